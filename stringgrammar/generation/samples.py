"""Sample texts for the open tokens, which stand in for them when sentences are made."""

import re
import string
import unicodedata
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from random import Random

from stringgrammar.algorithms.regular.automata import TooManyStatesError
from stringgrammar.algorithms.regular.characters import Ranges, holds
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.algorithms.regular.syntax import Alternation, Characters, Expression, Repetition, parts_of
from stringgrammar.lexicon.open_tokens import entry_of, language_of
from stringgrammar.model.lexicon import Entry, Lexicon, OpenToken
from stringgrammar.model.limits import TOKEN_SAMPLES

_DRAWS = 400  # many are drawn twice or look unusual
_MORE_REPEATS = 4  # than a repetition needs
_LONGEST_LISTED = 200  # in characters, beyond the automaton's number of states
_PLAINEST = (string.ascii_lowercase + string.digits, string.ascii_uppercase, string.punctuation)
_ODD = re.compile(r"(?<![0-9.,:])0[0-9]|[0-9]{5}")  # a leading zero, or a long number


def entries_by_profile(lexicon: Lexicon) -> list[tuple[Entry, ...]]:
    """For each profile, its listed entries and the samples of its open tokens."""
    found = list(lexicon.entries_by_profile)
    for token in lexicon.open_tokens:
        entries = filter(None, (entry_of(token, text) for text in samples(token)))
        found[lexicon.profile_of(token.entry)] += tuple(entries)
    return found


@lru_cache(64)
def samples(token: OpenToken) -> list[str]:
    """All its texts if they are few, and otherwise some ordinary ones. They are the same on every run."""
    shortest: list[str] = []
    with suppress(TooManyStatesError):
        language = language_of(token)
        shortest = list(islice(language.texts(len(language.arcs) + _LONGEST_LISTED), TOKEN_SAMPLES + 1))
        if len(shortest) <= TOKEN_SAMPLES:
            return shortest
    random, expression = Random(token.pattern), matcher_for(token.pattern).expression
    drawn = dict.fromkeys(unicodedata.normalize("NFC", _drawn(expression, random)) for _ in range(_DRAWS))
    texts = [text for text in drawn if "  " not in text and entry_of(token, text)]
    return ([text for text in texts if not _ODD.search(text)] or texts or shortest)[:TOKEN_SAMPLES]


def _drawn(expression: Expression, random: Random, spare: int = _MORE_REPEATS) -> str:
    if isinstance(expression, Characters):
        return random.choice(_plainest(expression.ranges))
    if isinstance(expression, Alternation):
        return _drawn(random.choice(expression.parts), random, spare)
    if isinstance(expression, Repetition):
        most = expression.least + spare if expression.most is None else expression.most
        count = random.randint(expression.least, min(most, expression.least + spare))
        return "".join(_drawn(expression.body, random, spare // 2) for _ in range(count))
    return "".join(_drawn(part, random, spare) for part in parts_of(expression))


@lru_cache(1024)
def _plainest(ranges: Ranges) -> list[str]:
    first = [chr(code) for low, high in ranges for code in range(low, high + 1)[:TOKEN_SAMPLES]]
    choices = ([each for each in kind if holds(ranges, ord(each))] for kind in _PLAINEST)
    return next(filter(None, choices), None) or list(filter(str.isalnum, first)) or first
