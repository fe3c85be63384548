"""How often the first analyses of some sentences use each option and word, in each element of each parent."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path

from stringgrammar.engines.splicing import unspliced
from stringgrammar.model.errors import InputError, located
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Kind, Node, Tree
from stringgrammar.read.bundled import DATA
from stringgrammar.read.sentences import read_suite, suite_of_lines
from stringgrammar.specialisation.cut import Examples, Warn

Context = tuple[str, int | None, int] | None  # a string, its option and an element; None stands for anywhere
Choice = int | Fold | Entry | None  # an option, a way to conjoin, a word, or the end of a set
TOP: Context = ("", None, 0)
Parse = Callable[[list[str]], Iterable[Result]]


class Counts:
    """`uses` has what was chosen for each string or category in each context. `longest` is in tokens."""

    def __init__(self, results: Iterable[Result], is_default: bool = True) -> None:
        self.is_default = is_default
        results = [result for result in results if result.analyses]
        self.longest = max((len(result.tokens) for result in results), default=0)
        trees = [unspliced(tree) for result in results if (tree := result.analyses[0].tree)]
        uses: defaultdict[tuple[str, Context], Counter[Choice]] = defaultdict(Counter)
        stack: list[tuple[Node, Context]] = [(tree, TOP) for tree in trees]
        while stack:
            node, context = stack.pop()
            if isinstance(node, Tree):
                stack += [
                    (child, context if node.option is None else (node.label, node.option, at))
                    for at, child in enumerate(node.children)
                    if not child.zeroed
                ]
            for each in (context, None):
                if isinstance(node, Tree):
                    uses[node.label, each][_choice(node)] += 1
                elif node.entry and not node.entry.guessed:
                    uses[node.entry.category, each][node.entry] += 1
        self.uses = dict(uses)
        self.totals = {key: found.total() for key, found in uses.items()}

    def chance(self, name: str, choice: Choice, context: Context, prior: float) -> float:
        """Each level counts one use more than it saw, which is shared out as in the level that knows less."""
        for key in dict.fromkeys([(name, None), (name, context)]):
            if key in self.uses:
                prior = (self.uses[key][choice] + prior) / (self.totals[key] + 1)
        return prior


NO_COUNTS = Counts(())


def _choice(tree: Tree) -> Choice:
    if tree.kind is not Kind.CONJOINED:
        return tree.option
    last = tree.children[-1]
    return Fold.SHARE if isinstance(last, Tree) and any(each.zeroed for each in last.children) else Fold.JOIN


def bundled_counts(grammar: Grammar, parse: Parse) -> Counts:
    """Those of a bundled grammar's sample, or else of its suite. Any other grammar has none."""
    for path in (Path(name).resolve() for name, _ in grammar.files[:1]):
        for sample in (DATA / "samples" / f"{path.stem}.txt", DATA / f"{path.stem}.txt"):
            if path.parent == DATA.resolve() and sample.is_file():
                return Counts(
                    parse(
                        [
                            each.sentence
                            for case in read_suite(sample)
                            for each in case.judgements
                            if each.good
                        ]
                    )
                )
    return NO_COUNTS


def counts_like(like: Examples, parse: Parse, warn: Warn, encoding: str | None = None) -> Counts:
    """Those of a suite's good sentences. The ones without an analysis are left out, with one warning."""
    cases = read_suite(like, encoding) if isinstance(like, str | PathLike) else suite_of_lines("like", like)
    good = [(each.sentence, case.place) for case in cases for each in case.judgements if each.good]
    results = list(parse([sentence for sentence, _ in good]))
    rejected = [place for (_, place), result in zip(good, results, strict=True) if not result.analyses]
    advice = "; 'stringgrammar explain' says why"
    if len(rejected) == len(results):
        raise InputError(
            f"the grammar accepts no sentence of the sample{advice}", [*rejected, cases[0].place][0]
        )
    if rejected:
        message = (
            f"left out {len(rejected)} of the sample's {len(results)} sentences, of which this is the first"
        )
        warn(located(message + advice, rejected[0]))
    return Counts(results, is_default=False)
