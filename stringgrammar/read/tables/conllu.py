"""CoNLL-U, the format of the Universal Dependencies treebanks: ten fields on a line for each word."""

import re
from functools import lru_cache

from stringgrammar.model.errors import GrammarError
from stringgrammar.read.decoding import Source
from stringgrammar.read.tables.cells import Row, Sheet
from stringgrammar.read.tables.tags import TaggedWords, Tags

_FIELDS = 10
_ID = re.compile(r"[0-9]+([-.][0-9]+)?")
_NOTHING = "_"


def is_conllu(source: Source) -> bool:
    first = next((line for line in source.lines if _is_word_line(line)), "").rstrip().split("\t")
    return len(first) == _FIELDS and bool(_ID.fullmatch(first[0].strip()))


def read_conllu(source: Source, tags: Tags) -> TaggedWords:
    words = TaggedWords(source, tags)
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
            words.add(number, word if lemma == _NOTHING else lemma, word, category, _values(features))
    return words


def _is_word_line(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")


@lru_cache(maxsize=4096)
def _values(features: str) -> tuple[str, ...]:
    """`Case=Acc,Nom` gives both values.

    A layered feature, such as `Gender[psor]=Masc`, describes another word. It stays whole, and so matches nothing.
    """
    values = []
    for feature in features.split("|"):
        name, _, listed = feature.rpartition("=")
        values += [feature] if "[" in name else [value.strip() for value in listed.split(",")]
    return tuple(value for value in values if value not in ("", _NOTHING))
