"""CoNLL-U, the format of the Universal Dependencies treebanks: ten fields on a line for each word."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, lru_cache

from stringgrammar.model.errors import GrammarError, located, some_of
from stringgrammar.read.decoding import Source
from stringgrammar.read.tables.cells import Row, Sheet
from stringgrammar.read.tables.tags import TaggedWords, Tags

_FIELDS = 10
_ID = re.compile(r"[0-9]+([-.][0-9]+)?")
_NOTHING = "_"


def is_conllu(source: Source) -> bool:
    first = next((line for line in source.lines if _is_word_line(line)), "").rstrip().split("\t")
    return len(first) == _FIELDS and bool(_ID.fullmatch(first[0].strip()))


def read_conllu(source: Source, tags: Tags, warn: Callable[[str], object]) -> TaggedWords:
    rows = list(_word_rows(source))
    if typos := {line: word for line, _, word, _, features in rows if "Typo=Yes" in features}:
        warn(
            located(
                f"left out the rows with Typo=Yes: {some_of(set(typos.values()))}", source.place(min(typos))
            )
        )
    givers: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)  # the features that have a value
    for line, _, _, category, features in rows:
        for feature, value in _pairs(features):
            givers[category, value].setdefault(feature, line)

    @cache
    def tag(category: str, feature: str, value: str) -> str:
        """Of several features with one value, as in Mood=Imp and Tense=Imp, a group's name picks one."""
        rivals, declared = givers[category, value], tags.given or tags.categories.find(category)
        if declared and tags.of_category[declared].find(f"{feature}_{value}"):
            return f"{feature}_{value}"
        if len(rivals) == 1 or not (declared and tags.of_category[declared].find(value)):
            return value
        meant = [
            each for each in rivals if (group := tags.groups.find(each)) and tags.of_group[group].find(value)
        ]
        if not meant and feature == next(iter(rivals)):
            advice = f"say which is meant, as in 'group {feature}: {value}', or declare {feature}_{value}"
            message = f"'{value}' of {category} comes from several features ({', '.join(rivals)}); {advice}"
            warn(located(message, source.place(max(rivals.values()))))
        return value if feature in meant or not meant else f"{feature}={value}"

    words = TaggedWords(source, tags)
    for line, lemma, word, category, features in rows:
        if line not in typos:
            words.add(line, lemma, word, category, tuple(tag(category, *pair) for pair in _pairs(features)))
    for warning in words.unmarked_entries():
        warn(warning)
    return words


def _word_rows(source: Source) -> Iterator[tuple[int, str, str, str, str]]:
    """The line, lemma, form, category and features of each."""
    for number, line in enumerate(source.lines, 1):
        if not _is_word_line(line):
            continue
        row = Row(source, number, line.rstrip().split("\t"))
        if len(row.cells) != _FIELDS or not _ID.fullmatch(row.cell(0)):
            between = "cells" if isinstance(source, Sheet) else "fields, with tabs between them"
            message = (
                f"a word in CoNLL-U has a number and {_FIELDS - 1} more {between}; mend or delete this line"
            )
            raise GrammarError(message, source.place(number))
        if not row.cell(0).isdigit():  # a multiword token, whose words follow, or an empty node
            continue
        word, lemma, category, features = map(row.cell, (1, 2, 3, 5))
        if word and (word != _NOTHING or category in ("PUNCT", "SYM")):
            yield number, word if lemma == _NOTHING else lemma, word, category, features


def _is_word_line(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")


@lru_cache(maxsize=4096)
def _pairs(features: str) -> tuple[tuple[str, str], ...]:
    """`Case=Acc,Nom` gives both values.

    A layered feature, such as `Gender[psor]=Masc`, describes another word. It stays whole, and so matches nothing.
    """
    pairs = []
    for feature in features.split("|"):
        name, _, listed = feature.rpartition("=")
        pairs += [(name, feature)] if "[" in name else [(name, value.strip()) for value in listed.split(",")]
    return tuple(pair for pair in pairs if pair[1] not in ("", _NOTHING))
