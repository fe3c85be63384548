"""One string or category through the steps: its options and restrictions, its copies, and its variants."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.interning import remembered
from stringgrammar.cfg.names import typical_words
from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.elimination.selection import require
from stringgrammar.elimination.splitting import split_options
from stringgrammar.generation.yields import YieldTable
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.restrictions import Order, Restriction
from stringgrammar.model.symbols import Role
from stringgrammar.steps.listing import described, features_of, option_text, stated, strings_in, wrapped
from stringgrammar.support.arguments import checked
from stringgrammar.support.progress import Progress, quiet

_MOST_WORDS = 20  # of an example
_PHRASES_TRIED = 12  # for an example that no earlier variant has


@dataclass(frozen=True)
class Narrowed:
    """A copy or a variant: what sets it apart, which restrictions asked for that, and its options or entries.

    A variant has an `example` unless it needs a guessed word. That is empty only if the variant always is.
    """

    name: str
    narrowing: str
    restrictions: tuple[str, ...]
    size: int
    example: str | None = None


@dataclass(frozen=True)
class Story:
    """Each option comes with the names of its restrictions. `variants` holds the largest of `variant_count`."""

    name: str
    options: tuple[tuple[str, tuple[str, ...]], ...]
    restrictions: tuple[str, ...]
    copies: tuple[Narrowed, ...]
    variants: tuple[Narrowed, ...]
    variant_count: int
    helper_count: int

    def __str__(self) -> str:
        options = [f"{at}. {described(*option)}" for at, option in enumerate(self.options, 1)]
        helpers = f", with {self.helper_count:,} helpers" * bool(self.helper_count)
        more = self.variant_count - len(self.variants)
        variants = [*map(self._entry, self.variants), *([f"and {more:,} more"] if more else [])]
        parts = {
            f"Options of {self.name}:": options,
            "Restrictions:": self.restrictions,
            f"Copies after option splitting: {len(self.copies):,}": list(map(self._entry, self.copies)),
            f"Variants of {self.name} before sharing: {self.variant_count:,}{helpers}": variants or ["none"],
        }
        return "\n\n".join("\n".join([title, *_indented(rows)]) for title, rows in parts.items() if rows)

    def _entry(self, each: Narrowed) -> str:
        nouns = ("option", "options") if self.options else ("entry", "entries")
        example = {None: "", "": ", always empty"}.get(each.example, f', as in "{each.example}"')
        narrowing = described(each.narrowing, each.restrictions)
        return f"{each.name}: {each.size:,} {nouns[each.size != 1]}{example}\n{narrowing}"


def _indented(rows: Sequence[str]) -> list[str]:
    return [
        line for row in rows for at, part in enumerate(row.split("\n")) for line in wrapped(part, 2 + 4 * at)
    ]


@checked
def show(
    grammar: Grammar | BNF, string: str, n: int | None = 10, *, budget: float = 1, progress: Progress = quiet
) -> Story:
    """What elimination makes of a string or a category, with its `n` largest variants, or all for None."""
    source = source_of(grammar)
    known = {*source.by_name, *(category.name for category in source.lexicon.categories)}
    require([string], known, f"string or category of {source.name}")
    bnf = grammar if isinstance(grammar, BNF) else eliminate_cached(source, budget, progress)
    tests = [each for each in (*source.restrictions, *source.preferences) if each.string == string]
    options = []
    for at, option in enumerate(source.by_name[string].options if string in source.by_name else ()):
        elements = [f'"{e.name}"' if e.literal else source.spelled(e.name) for e in option.elements]
        text = "\n".join([option_text(option, elements, source), *features_of(option, source)])
        options.append((text, tuple(dict.fromkeys(each.name for each in tests if at in each.options))))
    own: list[Restriction | Order] = [*tests, *(each for each in source.orders if each.string == string)]
    texts = tuple(sorted({stated(each, source) for each in own}))
    copies = tuple(_copies(source, string, budget)) if options and not source.variants else ()
    made = {
        at: each for at, each in enumerate(bnf.symbols) if each.source == string and each.role != Role.LITERAL
    }
    sizes = {at: len(bnf.options[at] or bnf.entries(at)) for at in made if not made[at].helper}
    variants: list[Narrowed] = []
    for at in sorted(sizes, key=lambda at: (-sizes[at], made[at].name))[: n and max(n, 0)]:
        phrases, used = list(islice(_phrases(bnf, at), _PHRASES_TRIED)), {each.example for each in variants}
        example = min(phrases, key=used.__contains__, default=None)
        variants.append(
            Narrowed(made[at].name, made[at].narrowing, made[at].restrictions, sizes[at], example)
        )
    return Story(string, tuple(options), texts, copies, tuple(variants), len(sizes), len(made) - len(sizes))


def _copies(grammar: Grammar, string: str, budget: float) -> Iterator[Narrowed]:
    for each, name, text, causes in strings_in(split_options(grammar, budget)):
        if each.source == string and each.role is Role.STRING:
            kept = {rule.shape.option for rule in each.rules}
            lost = ", ".join(
                str(at + 1) for at in range(len(grammar.by_name[string].options)) if at not in kept
            )
            narrowing = "; ".join(filter(None, [text, lost and f"without option {lost}"]))
            yield Narrowed(name, narrowing, causes, len(kept))


def _phrases(bnf: BNF, symbol: int) -> Iterator[str]:
    """The shortest phrase of each option, shortest first. The empty one comes only if there is no other."""
    yields = remembered(YieldTable, bnf)

    def blank(above: int) -> list[int]:
        return [each for _, rhs, _ in yields.options[above] if not yields.least(rhs) for each in rhs]

    @cache
    def words_of(terminal: int) -> list[str]:
        spellings = list(map(" ".join, yields.spellings(terminal)))
        return typical_words(spellings) or spellings

    rows = [rhs for each in reachable([symbol], blank) for _, rhs, _ in yields.options[each]]
    if not rows:
        yield from words_of(symbol)
    for row in sorted(filter(yields.least, rows), key=yields.least) or rows[:1]:
        waiting, words = list(row[::-1]), list[str]()
        while (waiting := list(filter(yields.shortest.__getitem__, waiting))) and len(words) < _MOST_WORDS:
            if (first := waiting.pop()) in yields.simplest:
                waiting += reversed(yields.simplest[first].rhs)
            else:
                words.append(words_of(first)[0])
        yield " ".join(words) + " …" * bool(waiting)
