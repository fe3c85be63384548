"""Open tokens in the exports. Each stands in the rules as one made-up word, until it is listed or written out."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from stringgrammar.algorithms.interning import Numbering
from stringgrammar.algorithms.regular.automata import Automaton, TooManyStatesError, determinised
from stringgrammar.algorithms.regular.characters import SPACE, Ranges
from stringgrammar.algorithms.regular.state_removal import BEGINNING, END, with_states_removed
from stringgrammar.algorithms.regular.syntax import EMPTY, Characters, Expression, Repetition, parts_of
from stringgrammar.cfg.rules import (
    Definition,
    Item,
    Row,
    Rules,
    reachable_only,
    substituted,
    trimmed,
    words_of,
)
from stringgrammar.lexicon.open_tokens import category_of, language_of, placeholder
from stringgrammar.model.errors import ExportError
from stringgrammar.model.lexicon import OpenToken

Languages = dict[str, Automaton]  # the texts that each made-up word stands for
TokenRow = tuple[Expression | int, ...]  # a number refers to another rule of the same token
TokenRules = Sequence[Sequence[TokenRow]]  # the first is the whole token
_READABLE = 120  # parts of an expression
_FEW_RULES = 20  # a token with more is unreadable anyway, and shorter with a rule for each state
_MOST_GENERATED = 1_900  # llama.cpp refuses a repetition that makes 2,000 rules
_LONG_COPIES = 5_000  # characters


def tokens_in(rules: Rules, tokens: Iterable[OpenToken]) -> dict[str, OpenToken]:
    """The tokens that some sentence has, by their made-up words."""
    by_word = {placeholder(token): token for token in tokens}
    words = words_of(rules) if by_word else set()
    return {word: token for word, token in by_word.items() if word in words}


def with_texts_listed(rules: Rules, texts: Mapping[str, Sequence[str]]) -> Rules:
    """Each of these made-up words gives way to its texts. So far it stands only in word classes."""

    def listed(row: Row) -> list[Row]:
        return [(text,) for text in texts[row[0]]] if isinstance(row[0], str) and row[0] in texts else [row]

    def options(each: Definition) -> Iterable[Row]:
        return (new for row in each.options for new in listed(row)) if each.is_word_class else each.options

    return trimmed([each.having(options(each)) for each in rules]) if texts else rules


def languages_of(tokens: Mapping[str, OpenToken]) -> Languages:
    languages = {}
    for word, token in tokens.items():
        try:
            languages[word] = language_of(token)
        except TooManyStatesError:
            raise ExportError(
                f"the token {token.entry.category} {token} needs too many states to be exported; "
                "simplify it, or give its texts with --vocabulary",
                token.place,
            ) from None
    return languages


def with_tokens_written(
    rules: Rules,
    languages: Languages,
    shaped: Callable[[str, Automaton], TokenRules],
    spelt: Callable[[Expression], str],
) -> tuple[Rules, dict[str, str]]:
    """Each token gets rules of its own. Their expressions are new made-up words, whose texts come second."""
    if not languages:
        return rules, {}
    result = list(rules)
    words: dict[Expression, str] = {}
    numbers: dict[Item, Item] = {}

    def item(part: Expression | int, name: str, first: int) -> Item:
        if isinstance(part, int):
            return first + part
        if part not in words:
            words[part] = f"{name}\t{len(words)}"
        return words[part]

    for word, owner in {word: each for each in rules for word in each.words()}.items():
        if (bare := word.removesuffix(" ")) in languages:
            name, numbers[word] = f"{category_of(bare)}_token", len(result)
            language = languages[bare] if bare == word else _with_space(languages[bare])
            first, origin = len(result), f"the token {' '.join(bare.split())}"
            for options in shaped(bare, language):
                rows = tuple(tuple(item(part, name, first) for part in row) for row in options)
                result.append(
                    Definition(name, rows, owner.source, origin * (len(result) == first), owner.rank)
                )
    written = {word: spelt(part) for part, word in words.items()}
    uses, end = Counter(word for each in result[len(rules) :] for word in each.words()), len(result)
    for word, text in written.items():
        if (uses[word] - 1) * len(
            text
        ) > _LONG_COPIES:  # such as all letters, at each state of a bounded token
            numbers[word] = len(result)
            result.append(replace(result[-1], name=category_of(word), options=((word,),), origin=""))
    kept = [each.having(substituted(row, numbers) for row in each.options) for each in result[:end]]
    return reachable_only(kept + result[end:]), written


def _with_space(language: Automaton) -> Automaton:
    def moves(state: int) -> Iterator[tuple[Ranges, int]]:
        yield from language.arcs[state] if state != END else ()
        if state in language.finals:
            yield SPACE, END

    return determinised([0], moves, lambda states: END in states)


def by_expressions(_: str, language: Automaton) -> TokenRules:
    """One expression if that is short; or else rules that read something, and then end or refer to the next."""
    graph = with_states_removed(language, _READABLE)
    expressions = (each for arcs in graph.values() for each in arcs.values())
    if len(graph) > _FEW_RULES or max(map(_generated, expressions)) > _MOST_GENERATED:
        graph = with_states_removed(language, 0)
    numbers = Numbering([BEGINNING])

    def row(expression: Expression, target: int) -> TokenRow:
        read = () if expression == EMPTY else (expression,)
        return read if target == END else (*read, numbers[target])

    return [[row(each, target) for target, each in graph[state].items()] for state in numbers.by_number]


def _generated(expression: Expression) -> int:
    """At most how many rules llama.cpp counts for the brackets and repetitions."""
    inside = 1 + sum(map(_generated, parts_of(expression)))
    if isinstance(expression, Repetition):
        return inside * (expression.most or expression.least or 1)
    return 0 if isinstance(expression, Characters) else inside


def by_characters(_: str, language: Automaton) -> TokenRules:
    """A rule for the texts that lead to each state. Left recursion costs an Earley parser the least."""
    rules: list[list[TokenRow]] = [[] for _ in language.arcs]
    reentered = any(target == 0 for arcs in language.arcs for _, target in arcs)
    for state, arcs in enumerate(language.arcs):
        for ranges, target in arcs:
            if state == 0:
                rules[target].append((Characters(ranges),))
            if state or reentered:
                rules[target].append((state + 1, Characters(ranges)))
    return [[(state + 1,) for state in sorted(language.finals)], *rules]
