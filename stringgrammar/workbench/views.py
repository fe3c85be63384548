"""The library's results as the plain values that the page is sent."""

from collections.abc import Sequence
from dataclasses import asdict
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from stringgrammar.diagnosis.explanation import Explanation, Violation
from stringgrammar.engines.chart.completion import Completion
from stringgrammar.engines.decomposition import decomposition
from stringgrammar.model.bnf import BNF, Stage
from stringgrammar.model.errors import Place, StringGrammarError
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Kind, Node, Word
from stringgrammar.read.decoding import read_source
from stringgrammar.suites.scoring import Outcome, Scores

if TYPE_CHECKING:
    from pandas import DataFrame

Record = dict[str, object]
_T = TypeVar("_T")
_WORDS_OFFERED = 10
_REASONS_SHOWN = 3
_LINES_QUOTED = 12
_FAULTS_SHOWN = 500


def page(items: Sequence[_T], offset: int, size: int) -> Record:
    return {"items": list(items[offset : offset + size]), "offset": offset, "size": size, "total": len(items)}


def quotation(place: Place | None, encoding: str | None) -> Record | None:
    """A statement as it is written, with the indented lines that continue it if the file still has them."""
    if place is None:
        return None
    try:
        lines = read_source(Path(place.file), encoding).lines[place.line - 1 :]
    except StringGrammarError:
        lines = []
    quoted = [place.text]
    for line in lines[1:_LINES_QUOTED] if lines[:1] == quoted else []:
        if not line.strip() or _indent(line) <= _indent(place.text):
            break
        quoted.append(line)
    return {"place": _where(place), "text": "\n".join(quoted)}


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _where(place: Place) -> str:
    return f"{Path(place.file).name}:{place.line}"


def result(found: Result, engine: str) -> Record:
    return {
        "accepted": found.accepted,
        "count": "endlessly many" if found.count == inf else f"{found.count:,}",
        "hasMore": found.count > len(found.analyses),
        "engine": engine,
        "guessed": found.guessed,
        "notes": found.notes,
        "analyses": [
            {
                "tree": tree(analysis.tree) if analysis.tree else [],
                "decomposition": decomposition(analysis.tree) if analysis.tree else "",
                "meaning": analysis.meaning,
            }
            for analysis in found.analyses
        ],
    }


def tree(root: Node) -> list[Record]:
    """The nodes to draw, each after its parent, whose number it has. What covers no word is left out."""
    nodes: list[Record] = []
    filled: set[int] = set()
    for node in [] if isinstance(root, Word) else reversed(list(root.nodes())):
        if isinstance(node, Word) or any(id(child) in filled for child in node.children):
            filled.add(id(node))

    def add(label: str, kind: str, parent: int | None, zeroed: bool) -> int:
        nodes.append({"label": label, "kind": kind, "parent": parent, "zeroed": zeroed})
        return len(nodes) - 1

    stack: list[tuple[Node, int | None, bool]] = [(root, None, False)]
    while stack:
        node, parent, zeroed = stack.pop()
        zeroed = zeroed or node.zeroed
        if isinstance(node, Word):
            above = add(node.entry.category, "category", parent, zeroed) if node.entry else parent
            add(node.text, "word", above, zeroed)
        else:
            above = parent if node.kind is Kind.MEMBER else add(node.label, "string", parent, zeroed)
            stack.extend((child, above, zeroed) for child in reversed(node.children) if id(child) in filled)
    return nodes


def explanation(found: Explanation, encoding: str | None) -> Record:
    def described(violation: Violation) -> Record:
        return {
            "name": violation.name,
            "string": violation.string,
            "words": violation.words,
            "facts": violation.facts,
            "quotation": quotation(violation.place, encoding),
        }

    return {
        "kind": found.kind,
        "tokens": found.tokens,
        "unknown": found.unknown,
        "deadEnd": found.dead_end.position if found.dead_end else None,
        "reasons": [list(map(described, reason)) for reason in found.reasons[:_REASONS_SHOWN]],
        "mayBeFewer": found.at_least < len(found.names),
        "text": str(found).removeprefix(found.sentence).strip(),
    }


def completion(found: Completion, begun: str) -> Record:
    """The first few words of each category that begin with the letters typed so far."""
    groups = []
    for category, words in found.words.items():
        if fitting := [word for word in words if word.casefold().startswith(begun.casefold())]:
            groups.append({"category": category, **page(fitting, 0, _WORDS_OFFERED)})
    return {"groups": groups, "canEnd": found.can_end, "viable": found.viable, "guesses": list(found.guesses)}


def stage(size: Stage) -> Record:
    return asdict(size)


def growth(bnf: BNF) -> Record:
    """The report's tables but the one beside the paper, which can take a second elimination."""
    from stringgrammar.growth import frames

    return {
        "stages": table(frames.by_stage(bnf)),
        "restrictions": table(frames.by_restriction(bnf)),
        "strings": table(frames.by_string(bnf)),
        "categories": table(frames.by_category(bnf)),
    }


def table(frame: "DataFrame") -> Record:
    return {"columns": list(frame.columns), "rows": frame.to_dict("records")}


def scores(found: Scores, usual: Scores | None) -> Record:
    """The lines that fail. Given the `usual` scores, only those that pass there, and those that are mended."""

    def lines(outcomes: list[Outcome]) -> Record:
        faults = [{"place": _where(each.case.place), "text": "; ".join(each.faults)} for each in outcomes]
        return page(faults, 0, _FAULTS_SHOWN)

    failing = [outcome for outcome in found.outcomes if not outcome.passed]
    failed_before = [outcome for outcome in usual.outcomes if not outcome.passed] if usual else []
    now, before = ({outcome.case for outcome in outcomes} for outcomes in (failing, failed_before))
    return {
        "passed": found.passed,
        "total": found.total,
        "failing": lines([outcome for outcome in failing if outcome.case not in before]),
        "mended": lines([outcome for outcome in failed_before if outcome.case not in now]),
    }
