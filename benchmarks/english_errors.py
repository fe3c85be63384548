"""The sentences of a dependency treebank, each with one error of grammar put into it."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

KINDS = ("agreement", '"a" with a plural', "the verb after a modal")

_OTHER_NUMBER = {"is": "are", "am": "is", "are": "is", "was": "were", "were": "was", "has": "have"}
_THIRD_PERSON = {"be": "is", "have": "has", "do": "does", "go": "goes"}
_PLURALS = {"child": "children", "man": "men", "woman": "women", "person": "people", "life": "lives"}


class Token(NamedTuple):
    number: str
    form: str
    lemma: str
    tag: str
    head: str
    relation: str
    start: int


class Error(NamedTuple):
    kind: str
    sentence: str


def with_errors(path: Path) -> Iterator[tuple[str, list[Error]]]:
    """Each sentence of a CoNLL-U file, and a copy of it for each place where an error fits."""
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        lines = block.splitlines()
        text = next(line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))
        tokens = list(_tokens(text, lines))
        errors = [
            Error(kind, text[: token.start] + form + text[token.start + len(token.form) :])
            for token in tokens
            if _stands_alone(text, token)
            for kind, form in _wrong_forms(token, tokens)
        ]
        yield text, errors


def _tokens(text: str, lines: list[str]) -> Iterator[Token]:
    end = 0
    for row in (line.split("\t") for line in lines):
        if row[0].isdigit():
            start = text.index(row[1], end)
            end = start + len(row[1])
            yield Token(row[0], row[1], row[2], row[4], row[6], row[7], start)


def _stands_alone(text: str, token: Token) -> bool:
    """Whether the token is in small letters, and is a word of its own or has only "n't" after it."""
    before, after = text[: token.start], text[token.start + len(token.form) :]
    return token.form.islower() and not re.search(r"[\w'’-]$", before) and not re.match(r"-|['’]", after)


def _wrong_forms(token: Token, tokens: list[Token]) -> Iterator[tuple[str, str]]:
    below = [each for each in tokens if each.head == token.number]
    is_helper = token.relation.startswith(("aux", "cop"))
    clause = [each for each in tokens if each.head == token.head] if is_helper else below
    has_subject = any(each.relation.startswith("nsubj") for each in clause)
    earlier = [each for each in clause if each.start < token.start and each.relation.startswith("aux")]
    if has_subject and (token.tag in ("VBZ", "VBP") or token.form in ("was", "were")):
        other = token.lemma if token.tag == "VBZ" else _third_person(token.lemma)
        yield KINDS[0], _OTHER_NUMBER.get(token.form, other)
    has_article = any(each.lemma == "a" and each.relation == "det" for each in below)
    has_plural = not token.form.endswith("s") and token.form not in ("lot", "bit", "couple")
    if token.tag == "NN" and has_article and has_plural:
        yield KINDS[1], _PLURALS.get(token.form, _with_s(token.form))
    if token.tag == "VB" and earlier and earlier[-1].tag == "MD":
        yield KINDS[2], _third_person(token.lemma)


def _third_person(verb: str) -> str:
    return _THIRD_PERSON.get(verb, _with_s(verb))


def _with_s(stem: str) -> str:
    if re.search("[^aeiou]y$", stem):
        return stem[:-1] + "ies"
    return stem + ("es" if stem.endswith(("s", "x", "z", "ch", "sh")) else "s")
