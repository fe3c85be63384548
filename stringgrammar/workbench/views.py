"""The library's results as the plain values that the page is sent."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from stringgrammar.comparison.difference import Comparison
from stringgrammar.diagnosis.explanation import Explanation, Violation
from stringgrammar.engines.chart.completion import Completion
from stringgrammar.engines.decomposition import decomposition
from stringgrammar.model.bnf import BNF, Stage
from stringgrammar.model.errors import Place, StringGrammarError
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Kind, Node, Word
from stringgrammar.read.decoding import read_source
from stringgrammar.suites.scoring import Outcome, Scores
from stringgrammar.workbench.advice import for_the_page

if TYPE_CHECKING:
    from pandas import DataFrame

Record = dict[str, object]
_T = TypeVar("_T")
_WORDS_OFFERED, _MORE_WORDS = 10, 200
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


def _counted(count: float) -> str:
    return "endlessly many" if count == inf else f"{count:,}"


def result(found: Result) -> Record:
    """With just the last of its analyses."""
    return {
        "accepted": found.accepted,
        "count": _counted(found.count),
        "at": len(found.analyses) - 1,
        "hasMore": found.count > len(found.analyses),
        "guessed": found.guessed,
        "skipped": found.skipped,
        "notes": list(map(for_the_page, found.notes)),
        "analyses": [
            {
                "tree": tree(analysis.tree) if analysis.tree else [],
                "decomposition": decomposition(analysis.tree) if analysis.tree else "",
                "meaning": analysis.meaning,
                "value": None if analysis.value is None else json.dumps(analysis.value, ensure_ascii=False),
            }
            for analysis in found.analyses[-1:]
        ],
    }


def tree(root: Node) -> list[Record]:
    """The nodes to draw, each after its parent, whose number it has. `detail` tells the entry or the option."""
    nodes: list[Record] = []

    def add(label: str, kind: str, detail: str, parent: int | None) -> int:
        nodes.append({"label": label, "kind": kind, "detail": detail, "parent": parent, "zeroed": zeroed})
        return len(nodes) - 1

    stack: list[tuple[Node, int | None, bool]] = [(root, None, False)]
    while stack:
        node, parent, zeroed = stack.pop()
        zeroed = zeroed or node.zeroed
        if isinstance(node, Word):
            if node.entry:
                parent = add(node.entry.category, "category", " ".join(node.entry.subcategories), parent)
            add(node.text, "word", "", parent)
        else:
            if node.kind is not Kind.MEMBER:
                parent = add(
                    node.label, "string", "" if node.option is None else f"option {node.option + 1}", parent
                )
            stack.extend((child, parent, zeroed) for child in reversed(node.children))
    return nodes


def changes(found: Comparison) -> Record:
    differences = [
        {
            "change": each.change,
            "sentence": each.sentence,
            "before": _counted(each.old),
            "after": _counted(each.new),
        }
        for each in found.differences
    ]
    return {"differences": differences, "isComplete": found.complete, "maxWords": found.max_words}


def explanation(found: Explanation, encoding: str | None) -> Record:
    def described(violation: Violation) -> Record:
        return {
            "name": violation.name,
            "string": violation.string,
            "message": violation.message,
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
        "mends": found.mends,
        "mayBeFewer": found.at_least < len(found.names),
        "text": for_the_page(str(found).removeprefix(found.sentence).strip()),
    }


def completion(found: Completion, begun: str, only: str, offset: int) -> Record:
    """The first few words of each category that begin with the letters typed so far; or more of `only` one."""
    groups = []
    for category, words in found.words.items():
        fitting = [word for word in words if word.casefold().startswith(begun.casefold())]
        if fitting and only in ("", category):
            groups.append(
                {"category": category, **page(fitting, offset, _MORE_WORDS if only else _WORDS_OFFERED)}
            )
    return {"groups": groups, "canEnd": found.can_end, "viable": found.viable, "guesses": list(found.guesses)}


def stage(size: Stage) -> Record:
    return asdict(size)


def growth(bnf: BNF) -> Record:
    """The report's tables but the one beside the paper, which can take a second elimination."""
    from stringgrammar.growth import frames
    from stringgrammar.growth.report import table_notes

    return {
        "notes": {name: for_the_page(note) for name, note in table_notes(bnf.source).items()},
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
