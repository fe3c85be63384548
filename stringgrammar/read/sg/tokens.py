"""The `token` statements of a `.sg` grammar."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.algorithms.regular.automata import TooManyStatesError, automaton_of, difference
from stringgrammar.algorithms.regular.characters import SPACE
from stringgrammar.algorithms.regular.matching import FINAL, Matcher, matcher_for
from stringgrammar.algorithms.regular.syntax import PatternError, first_group
from stringgrammar.lexicon.open_tokens import NUMBER_PATTERNS
from stringgrammar.model.errors import GrammarError, Place, located
from stringgrammar.model.lexicon import Entry, OpenToken


def open_token(pattern: str, entry: Entry, place: Place) -> OpenToken:
    """A token for the expression that starts at `place`."""
    try:
        matcher = matcher_for(pattern)
    except PatternError as error:
        raise GrammarError(error.message, replace(place, column=place.column + error.offset)) from None
    if matcher.matches(""):
        raise GrammarError(
            "this expression matches the empty text; write + for *, and make the element optional with ?",
            place,
        )
    if _is_always_padded(matcher):
        raise GrammarError("a token cannot begin or end with a space; remove it from the expression", place)
    return OpenToken(pattern, entry, place)


def _is_always_padded(matcher: Matcher) -> bool:
    def past_no_space(states: Iterable[int]) -> list[int]:
        return [matcher.targets[state][0] for state in states if matcher.characters[state] not in ((), SPACE)]

    later = reachable(past_no_space(matcher.start), matcher.targets.__getitem__)
    return FINAL not in matcher.closure(past_no_space([*matcher.start, *later]))


def as_number(token: OpenToken, note: Callable[[str], object]) -> OpenToken:
    """The decimal mark is a point, unless only a comma makes a number of every text."""
    expression = matcher_for(token.pattern).expression
    try:
        texts = automaton_of(Matcher(first_group(expression) or expression))
        others = {
            mark: difference(texts, automaton_of(matcher_for(numbers)))
            for mark, numbers in NUMBER_PATTERNS.items()
        }
    except TooManyStatesError:
        return replace(token, decimal_mark=".")
    mark = next((mark for mark in others if not others[mark].arcs), ".")
    if (example := others[mark].shortest()) is not None:
        fault = f"this token can mean '{example}', which is no number"
        if all(each == texts for each in others.values()):
            raise GrammarError(
                f"{fault}; put a group around the digits, or leave out 'as number'", token.place
            )
        note(located(f"{fault}, and so stays a text", token.place))
    return replace(token, decimal_mark=mark)
