"""UniMorph tables: a lemma, a form and its tags on each line, with no header."""

import re

from stringgrammar.model.errors import GrammarError
from stringgrammar.read.decoding import Source
from stringgrammar.read.tables.cells import Row, delimiters, opening_rows, rows_after
from stringgrammar.read.tables.paradigms import is_heading, spellings_exist
from stringgrammar.read.tables.tags import TaggedWords, Tags

_TAG_LIST = re.compile(r"[^\s;]+( ?; ?[^\s;]*)+")
_TAG_OR_BRACKET = re.compile(r"[()]|[^;,./+{}()]+")
_NOUN = "N"


def unimorph_start(source: Source, tags: Tags) -> tuple[int, str] | None:
    """The line above the first form, and the delimiter, if most of the opening rows end in tags."""
    for delimiter in delimiters(source):
        rows = [row for row in opening_rows(source, delimiter) if sum(map(bool, row.cells)) > 1]
        tagged = [row for row in rows if _has_tags(row, tags)]
        if 2 * len(tagged) > len(rows) and not is_heading(rows[0].cells[1], tags):
            is_header = rows[0].cells[0].strip().casefold() == "lemma" and rows[0] != tagged[0]
            return rows[0].line - (not is_header), delimiter
    return None


def _has_tags(row: Row, tags: Tags) -> bool:
    last = row.cells[2].strip() if len(row.cells) > 2 else ""
    return bool(_TAG_LIST.fullmatch(last) or tags.categories.find(last))


def read_unimorph(source: Source, start: int, delimiter: str, tags: Tags) -> TaggedWords:
    words = TaggedWords(source, tags)
    split: dict[str, tuple[str, tuple[str, ...]]] = {}
    for row in rows_after(source, start, delimiter):
        lemma, word, listed = row.cell(0), row.cell(1), row.cell(2)
        if not (lemma or word or listed):
            continue
        if not (lemma and listed.strip(";./ ")):
            message = "a row of UniMorph has a lemma, a form and tags; fill it in, or begin the row with '# '"
            raise GrammarError(message, source.place(row.line))
        if listed not in split:
            split[listed] = _category_and_others(listed, tags)
        if spellings_exist(word) or word == lemma:
            words.add(row.line, lemma, word, *split[listed])
    return words


def _own_tags(listed: str) -> list[str]:
    """`NOM(SG)` gives both tags. Those of a possessor or a verb's object stay whole, and so match nothing."""
    found: list[str] = []
    owners: list[str] = []  # the tag before each open bracket
    before = ""
    for piece in filter(None, map(str.strip, _TAG_OR_BRACKET.findall(listed))):
        if piece in ("(", ")"):
            owners = [*owners, before] if piece == "(" else owners[:-1]
        else:
            is_verb = found[:1] == ["V"]
            other = next((each for each in owners if each == "PSS" or (is_verb and each != "NOM")), None)
            found.append(f"{other}({piece})" if other else piece)
            before = piece
    return found


def _category_and_others(listed: str, tags: Tags) -> tuple[str, tuple[str, ...]]:
    """The first tag that names a category, and the rest. If none does, the first stands for the category."""
    found = _own_tags(listed) or [listed]
    named = [tag for tag in found if tags.categories.find(tag)]
    if tags.given:
        # The N of a noun is not the subcategory n, which is neuter.
        if found[0] == _NOUN and tags.subcategories.find(_NOUN) not in (None, _NOUN):
            found = found[1:]
        return tags.given, tuple(tag for tag in found if tag not in named or tags.subcategories.find(tag))
    category = (named or found)[0]
    found.remove(category)
    return category, tuple(found)
