"""Which part of a value cannot be said. The parts are left open, and filled in until the search fails."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from difflib import get_close_matches

from stringgrammar.generation.value_search import InverseGrammar
from stringgrammar.model.errors import MeaningError, did_you_mean
from stringgrammar.model.values import Json, member_path, shown
from stringgrammar.semantics.goals import ANY, Goal, Kind, goal_of

LOGIC = "Logical forms and lambda terms cannot be said; only records, lists, texts and numbers can."
_Test = Callable[[Goal], bool]
_NEAR = 20  # spellings that are tried in place of a text


def fault_in(value: Json, inverse: InverseGrammar, can_say: _Test) -> MeaningError:
    message = "cannot say " + _fault(value, "value", inverse, can_say)
    lexicon = inverse.bnf.source.lexicon
    if empty := [
        each.name for each in lexicon.categories if each.is_open and not inverse.words.index(each.name)
    ]:
        message += (
            f"\nNo words have been added to {' or '.join(empty)}; give them with --lexicon or with_words."
        )
    if places := inverse.inversion.logic + inverse.words.logic:
        return MeaningError(f"{message}\n{LOGIC} The grammar has such a term at {places[0]}.")
    return MeaningError(f"{message}\n{LOGIC}" if "(" in message else message)


def _fault(value: Json, path: str, inverse: InverseGrammar, can_say: _Test) -> str:
    if not isinstance(value, dict | list | tuple):
        texts = sorted({goal.atom for goal in _known(inverse) if isinstance(goal.atom, str)})
        near = get_close_matches(value, texts, _NEAR, 0.3) if isinstance(value, str) else []
        advice = did_you_mean(str(value), (text for text in near if can_say(goal_of(text))))
        return f"{path}: no sentence has {shown(value)} there, with the rest of the value{advice}"
    members: list[tuple[str | int, Json]]
    members = list(value.items() if isinstance(value, dict) else enumerate(value))
    whole = goal_of(value)
    goals = [goal_of(member) for _, member in members]

    def can_begin(first: list[Goal]) -> bool:
        fields = ((key, first[at] if at < len(first) else ANY) for at, (key, _) in enumerate(members))
        return can_say(whole._replace(fields=frozenset(fields)))

    if count := bisect_left(range(len(members)), True, key=lambda count: not can_begin(goals[:count])):
        (key, member), sound = members[count - 1], goals[: count - 1]
        return _fault(member, member_path(path, key), inverse, lambda goal: can_begin([*sound, goal]))
    if isinstance(value, dict):
        return _key_fault(set(value), path, inverse, can_say)
    rows = [each.name for each in inverse.bnf.source.strings if each.conjunction]
    advice = f"; conjuncts of {' or '.join(rows)} make one only if what joins them is 'and' or means {{and_}}"
    return f"{path}: no sentence has a list of {len(value)} there{advice if rows and value[1:] else ''}"


def _key_fault(keys: set[str], path: str, inverse: InverseGrammar, can_say: _Test) -> str:
    def can_have(keys: set[str]) -> bool:
        return can_say(Goal(Kind.RECORD, None, frozenset((key, ANY) for key in keys)))

    known = {key for goal in _known(inverse) for key, _ in goal.fields if isinstance(key, str)}
    if unknown := sorted(keys - known):
        advice = did_you_mean(unknown[0], known - keys)
        return f"{member_path(path, unknown[0])}: no record has this key{advice}"
    if missing := [key for key in sorted(known - keys) if can_have(keys | {key})]:
        return f"{path}: it lacks {' or '.join(member_path(path, key) for key in missing)}"
    if spare := [key for key in sorted(keys) if can_have(keys - {key})]:
        return f"{path}: it must leave out {' or '.join(member_path(path, key) for key in spare)}"
    return f"{path}: no sentence has a record with the keys {shown([*sorted(keys)])} there"


def _known(inverse: InverseGrammar) -> Iterator[Goal]:
    """All the values that the grammar writes, and their parts."""
    indexes = (inverse.words.index(category.name) for category in inverse.bnf.source.lexicon.categories)
    stack = list(inverse.inversion.written.union(*indexes))
    while stack:
        yield (goal := stack.pop())
        stack += (member for _, member in goal.fields)
