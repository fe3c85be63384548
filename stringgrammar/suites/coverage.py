"""What a suite leaves untested."""

from dataclasses import astuple, dataclass
from itertools import chain

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.diagnosis.explainer import Explainer
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import Place
from stringgrammar.model.folding import Shape
from stringgrammar.model.grammar import Grammar
from stringgrammar.specialisation.forests import ExampleParser
from stringgrammar.suites.scoring import Scores
from stringgrammar.support.arguments import checked


@dataclass(frozen=True)
class Coverage:
    """The options in no analysis of a good sentence, and the restrictions to blame for no bad one.

    Each is a name with its place.
    """

    unused_options: tuple[tuple[str, Place | None], ...]
    idle_restrictions: tuple[tuple[str, Place | None], ...]

    def __str__(self) -> str:
        lines = [f"{place}: no good sentence uses {name}" for name, place in self.unused_options]
        lines += [
            f"{place}: the restriction {name} blocks no bad sentence"
            for name, place in self.idle_restrictions
        ]
        return "\n".join(lines) or "Every option is used, and every restriction blocks a bad sentence."


@checked
def coverage(
    grammar: Grammar | BNF,
    scores: Scores,
    *,
    guess: bool = True,
    ignore_case: bool = False,
    budget: float = 1,
) -> Coverage:
    """What the sentences of a suite that was run leave untested."""
    source = source_of(grammar)
    parser, explainer = (
        ExampleParser(source, budget, ignore_case),
        Explainer(source, guess, budget, ignore_case),
    )
    used: set[tuple[str, int | None]] = set()
    blamed: set[str] = set()
    for outcome in scores.outcomes:
        for judgement, result in zip(outcome.case.judgements, outcome.results, strict=True):
            if judgement.good and result.accepted:
                nodes = reachable(parser.parse(" ".join(result.tokens)), lambda node: node.parts)
                used.update(
                    (each.string, each.option) for node in nodes if isinstance(each := node.content, Shape)
                )
            elif not (judgement.good or result.accepted or result.error):
                reasons = explainer.explain(judgement.sentence, with_mends=False).reasons
                blamed.update(each.name for each in chain(*reasons))
    unused = (
        (f"{string.written or string.name}, option {option.label or number + 1}", option.place)
        for string in source.strings
        for number, option in enumerate(string.options)
        if (string.name, number) not in used and (option.elements or not string.written)
    )
    named = [(each.name, each.place) for each in source.restrictions]
    named += [(each.name, each.place) for each in source.orders]
    named += [(each.shape.name, each.place) for each in source.befores]
    places = dict(reversed(named))
    in_file_order = sorted(unused, key=lambda each: astuple(each[1])[:3] if each[1] else ())
    return Coverage(
        tuple(in_file_order), tuple((name, places[name]) for name in dict(named) if name not in blamed)
    )
