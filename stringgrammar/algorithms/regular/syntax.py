"""Reading a regular expression into its syntax tree, by recursive descent."""

from __future__ import annotations

import re
import string
from dataclasses import dataclass

from stringgrammar.algorithms.regular.characters import (
    SPACE,
    WRITABLE,
    Ranges,
    common,
    general_categories,
    joined,
    ranges_of,
    script,
    without,
)

MOST_REPEATS = 1_000
MOST_PARTS = 10_000  # once the repetitions are written out
_DEEPEST = 50
_CLASSES = {
    "d": ranges_of(string.digits),
    "w": ranges_of(string.ascii_letters + string.digits + "_"),
    "s": SPACE,
}
_SIGNS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_BOUNDS = re.compile(r"\{(?:([0-9]+)|([0-9]*),([0-9]*))\}")
_CODE = re.compile(r"x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}")
_PROPERTY = re.compile(r"\{([^}]*)\}|([A-Z])|")
_UNWRITABLE = "a token is text on one line, with no control character and no space but the plain one"


@dataclass(frozen=True, slots=True)
class Characters:
    ranges: Ranges


@dataclass(frozen=True, slots=True)
class Concatenation:
    parts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Alternation:
    parts: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Repetition:
    body: Expression
    least: int
    most: int | None


@dataclass(frozen=True, slots=True)
class Capture:
    """The first group. The others only bracket."""

    body: Expression


Expression = Characters | Concatenation | Alternation | Repetition | Capture
EMPTY = Concatenation(())


class PatternError(Exception):
    """What is wrong, and at which character of the expression."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message, offset)
        self.message, self.offset = message, offset


def parts_of(expression: Expression) -> tuple[Expression, ...]:
    if isinstance(expression, Concatenation | Alternation):
        return expression.parts
    return () if isinstance(expression, Characters) else (expression.body,)


def first_group(expression: Expression) -> Expression | None:
    if isinstance(expression, Capture):
        return expression.body
    return next(filter(None, map(first_group, parts_of(expression))), None)


def _written_out(expression: Expression) -> int:
    inside = sum(map(_written_out, parts_of(expression)))
    if isinstance(expression, Repetition):
        return 1 + inside * (expression.most or expression.least + 1)
    return 1 + inside


def parsed(pattern: str) -> Expression:
    reader = _Reader(pattern)
    expression = reader.alternation(0)
    if reader.at < len(pattern):
        raise PatternError("this ')' closes nothing; for the character, write \\)", reader.at)
    if _written_out(expression) > MOST_PARTS:
        raise PatternError(
            f"with its repetitions written out, the expression has over {MOST_PARTS:,} parts; "
            "lower the bounds, or write + or *"
        )
    return expression


class _Reader:
    def __init__(self, pattern: str) -> None:
        self._pattern, self.at = pattern, 0
        self._has_group = False

    def _ahead(self, count: int = 1) -> str:
        return self._pattern[self.at : self.at + count]

    def _took(self, text: str) -> bool:
        found = self._pattern.startswith(text, self.at)
        self.at += len(text) * found
        return found

    def alternation(self, depth: int) -> Expression:
        parts = [self._concatenation(depth)]
        while self._took("|"):
            parts.append(self._concatenation(depth))
        return parts[0] if len(parts) == 1 else Alternation(tuple(parts))

    def _concatenation(self, depth: int) -> Expression:
        parts = []
        while self._ahead() not in ("", "|", ")"):
            part = self._atom(depth)
            if bounds := self._bounds():
                part = Repetition(part, *bounds)
                if self._ahead() in ("?", "*", "+", "{"):
                    raise PatternError(
                        "a repetition cannot be lazy, possessive or repeated; remove this sign, or add brackets",
                        self.at,
                    )
            parts.append(part)
        return parts[0] if len(parts) == 1 else Concatenation(tuple(parts))

    def _bounds(self) -> tuple[int, int | None] | None:
        start, sign = self.at, self._ahead()
        if sign in _SIGNS:
            self.at += 1
            return _SIGNS[sign]
        if sign != "{":
            return None
        if not (found := _BOUNDS.match(self._pattern, start)):
            raise PatternError("write bounds as {2}, {2,5} or {2,}; for the character, write \\{", start)
        self.at = found.end()
        if any(float(bound) > MOST_REPEATS for bound in found.groups() if bound):
            raise PatternError(f"a bound may be {MOST_REPEATS:,} at most; for more, write + or *", start)
        least, most = int(float(found[1] or found[2] or 0)), found[1] or found[3]
        if most and float(most) < least:
            raise PatternError("the lower bound comes first", start)
        return least, int(float(most)) if most else None

    def _atom(self, depth: int) -> Expression:
        start, character = self.at, self._ahead()
        if character in "?*+{":
            raise PatternError(f"there is nothing to repeat; for the character, write \\{character}", start)
        if character in "^$":
            raise PatternError(
                f"a token always matches as a whole; remove this anchor, or write \\{character} for the character",
                start,
            )
        if self._took("("):
            return self._group(start, depth + 1)
        ranges = WRITABLE if self._took(".") else self._class(start) if self._took("[") else self._member()
        if not (ranges := common(ranges, WRITABLE)):
            raise PatternError(f"this can match nothing: {_UNWRITABLE}", start)
        return Characters(ranges)

    def _group(self, start: int, depth: int) -> Expression:
        if depth > _DEEPEST:
            raise PatternError(f"groups may nest {_DEEPEST} deep at most", start)
        is_first = not self._took("?:") and not self._has_group
        if self._pattern.startswith("(?", start) and self.at == start + 1:
            raise PatternError("a group is (…) or (?:…); it has no lookaround, name or flags", start)
        self._has_group |= is_first
        body = self.alternation(depth)
        if not self._took(")"):
            raise PatternError("this '(' is never closed; for the character, write \\(", start)
        return Capture(body) if is_first else body

    def _class(self, start: int) -> Ranges:
        negated = self._took("^")
        members: list[tuple[int, int]] = []
        while not (members and self._took("]")):
            first = self.at
            if not self._ahead():
                raise PatternError("this '[' is never closed; for the character, write \\[", start)
            if self._ahead(2) == "[:":
                raise PatternError("classes have no names here; list the characters, as in [A-Za-z]", first)
            member = self._member()
            if self._ahead() == "-" and self._ahead(2) not in ("-", "-]"):
                self.at += 1
                low, high = member[0][0], (last := self._member())[0][0]
                if member != ((low, low),) or last != ((high, high),) or low > high:
                    raise PatternError("a range goes from one character up to another, as in a-z", first)
                member = ((low, high),)
            members += member
        return without(WRITABLE, joined(members)) if negated else joined(members)

    def _member(self) -> Ranges:
        """One character, or an escape."""
        start, escaped = self.at, self._took("\\")
        character = self._ahead()
        if escaped and (code := _CODE.match(self._pattern, self.at)):
            self.at = code.end()
            return ranges_of(chr(int(code[0][1:], 16)))
        self.at += 1
        if not character:
            raise PatternError("a backslash needs a character after it", start)
        if not escaped or not (character.isascii() and character.isalnum()):
            return ranges_of(character)
        if character.lower() in _CLASSES:
            return _CLASSES.get(character) or without(WRITABLE, _CLASSES[character.lower()])
        if character in "pP" and (named := _PROPERTY.match(self._pattern, self.at)):
            self.at, known, name = named.end(), general_categories(), named[1] or named[2] or ""
            if not (ranges := known.get(name) or script(re.sub("(?i)^(script|sc)=", "", name))):
                raise PatternError(
                    f"write a script, as in \\p{{Greek}}, or a general category: one of {' '.join(known)}",
                    start,
                )
            return ranges if character == "p" else without(WRITABLE, ranges)
        if character in "tnr":
            return ranges_of({"t": "\t", "n": "\n", "r": "\r"}[character])
        if character.isdigit():
            raise PatternError("a back-reference is not regular; write out what may stand here", start)
        raise PatternError(
            f"there is no escape \\{character}; use \\d, \\w, \\s, \\p{{L}} or a class such as [a-z]", start
        )
