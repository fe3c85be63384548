"""The subject and main verb of a sentence, by a dependency treebank and by an analysis of `english`."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import stringgrammar as sg

_SUBJECTS = ("SUBJECT", "DUMMY")
_CLAUSES = ("ASSERTION", "EXPLETIVE", "STATEMENT", "YESNO", "EXPLETIVEQ")
_ADJUNCTS = ("LN", "RN", "SA", "ENDSA", "LV", "RV", "INTRODUCER", "FOCUS")
_VERB_STRINGS = ("PREDICATE", "VO", "OBJBE", "BEO", "VENPASS", "VENO", "LVO", "OBJECT", "VERBS")


class Clause(NamedTuple):
    subject: str
    verb: str


def gold_clauses(path: Path) -> Iterator[Clause | None]:
    """For each sentence, the root or its copula, with its subject. An expletive is the subject if there is one."""
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        rows = [line.split("\t") for line in block.splitlines() if line.split("\t")[0].isdigit()]
        root = next(row for row in rows if row[6] == "0")
        below = {row[7].split(":")[0]: row[1].lower() for row in reversed(rows) if row[6] == root[0]}
        subject = below.get("expl") or below.get("nsubj") or below.get("csubj")
        yield Clause(subject, below.get("cop", root[1].lower())) if subject else None


def has_clause(tree: sg.Tree | sg.Word | None, gold: Clause) -> bool:
    """Whether the first main clause has the treebank's subject among its heads, and its verb among its verbs."""
    clause = next(_clauses(tree), None) if isinstance(tree, sg.Tree) else None
    if clause is None:
        return False
    parts = [child for child in clause.children if isinstance(child, sg.Tree)]
    subject = [word for part in parts if part.label in (*_SUBJECTS, "WHN", "NSTG") for word in _heads(part)]
    verbs = [word for part in (*parts, clause) for word in _verbs(part)]
    return gold.subject in subject and any(verb.startswith(gold.verb) for verb in verbs)


def _clauses(tree: sg.Tree) -> Iterator[sg.Tree]:
    """The outermost strings that have a subject, in order, but a report ahead of what it quotes."""
    parts = [child for child in tree.children if isinstance(child, sg.Tree)]
    labels = {part.label for part in parts}
    if labels & {*_SUBJECTS, "VERBAL"} or tree.label in ("REPORT", "PRESENTATION"):
        yield tree
        return
    for part in sorted(parts, key=lambda part: part.label != "REPORT"):
        if part.label not in _ADJUNCTS:
            yield from _clauses(part)


def _heads(node: sg.Tree | sg.Word) -> Iterator[str]:
    """The words of a noun string outside its adjuncts, and all those of a name."""
    if isinstance(node, sg.Word):
        yield from node.text.lower().split()
    elif node.label not in _ADJUNCTS:
        for child in node.children:
            yield from _heads(child)
    elif node.label == "LN":
        yield from (word.lower() for word in _words(node) if word[0].isupper())


def _words(node: sg.Tree | sg.Word) -> Iterator[str]:
    if isinstance(node, sg.Word):
        yield node.text
    else:
        for child in node.children:
            yield from _words(child)


def _verbs(tree: sg.Tree) -> Iterator[str]:
    """The auxiliaries of a clause and the verb that they lead to."""
    if tree.label in (*_VERB_STRINGS, *_CLAUSES, "TENSE", "VERBAL", "REPORT", "PRESENTATION"):
        for child in tree.children:
            if isinstance(child, sg.Word):
                yield from child.text.lower().split()
            elif child.label not in _CLAUSES:
                yield from _verbs(child)
