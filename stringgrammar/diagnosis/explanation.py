"""What `explain` finds, and how it reads."""

from dataclasses import dataclass

from stringgrammar.engines.chart.completion import Completion, listing, quoted
from stringgrammar.model.errors import Place

_WORDS_SHOWN = 8
_REASONS_SHOWN = 3


@dataclass(frozen=True, slots=True)
class Violation:
    """One place in a sentence where a restriction fails or a feature clashes.

    `name` is the restriction or the feature, `place` is where the restriction or the rule is written, `words`
    are the words involved, and `facts` say what about them does not fit. `statement` is the restriction's text,
    and `message` is what the grammar says to whoever breaks it.
    """

    name: str
    string: str
    place: Place | None
    words: tuple[str, ...]
    facts: tuple[str, ...]
    statement: str = ""
    message: str | None = None

    def __str__(self) -> str:
        where = f"{self.place.file}:{self.place.line}: " if self.place else ""
        words = f": {joined(list(map(quoted, self.words)))}" if self.words else ""
        written = self.statement or (self.place.text if self.place else "")
        texts = (" ".join(line.split()) for line in written.splitlines())
        quotation = [f"| {text}" if len(text) <= 200 else f"| {text[:200]}…" for text in texts]
        return "\n    ".join([f"{where}{self.name} in {self.string}{words}", *quotation, *self.facts])


@dataclass(frozen=True, slots=True)
class DeadEnd:
    """No sentence goes on with the token at `position`, which may be the end. `expected` could stand there.

    Unless `exact`, the grammar was too large to eliminate, and its restrictions were left out.
    """

    position: int
    expected: Completion
    exact: bool = True


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why a sentence is rejected; `str` gives it as text.

    Each of the `reasons` is a smallest set of restrictions (or features) without which the sentence would be
    accepted, with every place where they fail; the likeliest comes first. If the search passed its budget,
    `at_least` may be lower than that number of names. With no reasons, there is a `dead_end` or there are
    `unknown` words. `suggestions` pairs unknown and guessed words with listed words that they resemble.
    `mends` are the accepted sentences, best first, that differ from it in the forms of the fewest words.
    """

    sentence: str
    tokens: tuple[str, ...]
    accepted: bool = False
    reasons: tuple[tuple[Violation, ...], ...] = ()
    at_least: int = 0
    dead_end: DeadEnd | None = None
    unknown: tuple[str, ...] = ()
    guessed: tuple[str, ...] = ()
    suggestions: tuple[tuple[str, str], ...] = ()
    kind: str = "restriction"
    mends: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """The restrictions or features of the first reason."""
        return _names(self.reasons[0]) if self.reasons else ()

    def __str__(self) -> str:
        lines = [self.sentence, *(["Accepted: nothing blocks it."] if self.accepted else [])]
        hints = {word: f"; did you mean {quoted(listed)}?" for word, listed in self.suggestions}
        for word in self.unknown:
            lines.append(f"Unknown word {quoted(word)}{hints.get(word, '; add it to the lexicon.')}")
        for word in self.guessed:
            lines.append(f"Guessed from its shape: {quoted(word)}{hints.get(word, '.')}")
        lines += self._reasons() if self.reasons else self._dead_end(self.dead_end) if self.dead_end else []
        if self.mends:
            lines += ["\nThe grammar accepts:", *(f"    {mend}" for mend in self.mends)]
        return "\n".join(lines)

    def _reasons(self) -> list[str]:
        size = len(self.names)
        lines = _messages(self.reasons[0])
        lines.append(f"Blocked by {size} {self.kind}{'s' if size > 1 else ''}: {', '.join(self.names)}")
        if self.at_least < size:
            lines.append(
                f"The search passed its budget: fewer may be enough, though not fewer than {self.at_least}. "
                "Raise --budget to find out."
            )
        lines += [f"\n{violation}" for violation in self.reasons[0]]
        for reason in self.reasons[1:_REASONS_SHOWN]:
            lines += [f"\nOr, in another analysis, by {', '.join(_names(reason))}", *_messages(reason)]
            lines += [f"\n{violation}" for violation in reason]
        if others := [" + ".join(_names(reason)) for reason in self.reasons[_REASONS_SHOWN:]]:
            lines.append(f"\nOr by: {'; '.join(others)}")
        return lines

    def _dead_end(self, dead_end: DeadEnd) -> list[str]:
        at, expected = dead_end.position, dead_end.expected
        if not expected.viable:
            return ["The grammar has no sentence at all; 'stringgrammar check' says why."]
        read = quoted(" ".join(self.tokens[:at]))
        if at == len(self.tokens):
            fault = f"the sentence cannot end after {read}" if at else "a sentence cannot be empty"
        else:
            fault = f"word {at + 1}, {quoted(self.tokens[at])}, cannot "
            fault += f"follow {read}" if at else "begin a sentence"
        choices = [*listing(expected, _WORDS_SHOWN), *(["the end of the sentence"] * expected.can_end)]
        return [
            f"No {self.kind} is to blame: {fault}.",
            f"What could stand there{'' if dead_end.exact else f', with the {self.kind}s left out'}:",
            *(f"    {choice}" for choice in choices),
        ]


def _names(reason: tuple[Violation, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(violation.name for violation in reason))


def _messages(reason: tuple[Violation, ...]) -> list[str]:
    return list(dict.fromkeys(violation.message for violation in reason if violation.message))


def joined(items: list[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)
