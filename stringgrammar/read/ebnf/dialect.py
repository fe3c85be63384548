"""What the bare words and signs of a file mean. That is worked out once, from the whole file.

Textbooks leave words bare, so their signs are mostly words. Tools quote words, so their signs are notation.
Where a sign could be either, it gets a warning or an error.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from stringgrammar.model.errors import GrammarError, some_of
from stringgrammar.read.decoding import Source
from stringgrammar.read.ebnf.characters import is_range
from stringgrammar.read.ebnf.tokens import Scan, ScannedRule, Token

EPSILONS = ("ε", "ϵ")
DOTS = ("..", "...", "…")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_REPEATS = ("?", "*", "+")
_OPERANDS = ("name", "quoted", "bare", "class")
_EDGE = Token("bar", "|", 0)  # what stands beyond each end of a rule
_MOST_NOTES = 10


class _Pair(NamedTuple):
    """Two brackets that match, by their positions. A choice has a bar directly between them."""

    opening: int
    closing: int
    is_choice: bool


def _at(tokens: Sequence[Token], position: int) -> Token:
    return tokens[position] if 0 <= position < len(tokens) else _EDGE


def _ends_operand(token: Token) -> bool:
    return token.kind in (*_OPERANDS, "close", "repeat")


def _begins_operand(token: Token) -> bool:
    return token.kind in (*_OPERANDS, "open")


def _pairs(tokens: Sequence[Token], opener: str) -> tuple[list[_Pair], list[Token]]:
    """The brackets of one kind that enclose something, and the others."""
    pairs, odd = [], []
    stack: list[tuple[int, int]] = []
    bars = 0
    for at, token in enumerate(tokens):
        bars += token.kind == "bar"
        if token.is_sign(opener):
            stack.append((at, bars))
        elif token.is_sign(_CLOSERS[opener]) and not stack:
            odd.append(token)
        elif token.is_sign(_CLOSERS[opener]):
            opening, bars_before = stack.pop()
            if all(tokens[inner].kind == "bar" for inner in range(opening + 1, at)):
                odd.append(tokens[opening])
            else:
                pairs.append(_Pair(opening, at, bars > bars_before))
            bars = bars_before
    return pairs, odd + [tokens[at] for at, _ in stack]


class Dialect:
    """`rules` have no bare word or sign left. Their kinds of token are those that the reader knows."""

    def __init__(self, source: Source) -> None:
        self._source = source
        scan = Scan(source, words_are_bare=False)
        self._names = {rule.name for rule in scan.rules if not rule.has_angles}
        self._has_angles = not scan.rules or scan.rules[0].has_angles
        tokens = [token for rule in scan.rules for token in rule.tokens]
        self._has_quotes = any(token.kind == "quoted" for token in tokens)
        if self._has_angles:
            bare = {token.text for token in tokens if token.kind == "bare"} - self._names - set(EPSILONS)
            self._quotes_words = self._has_quotes and not bare
        else:
            self._quotes_words = self._has_quotes or any(token.kind == "class" for token in tokens)
        if not self._quotes_words:
            scan = Scan(source, words_are_bare=True)
        if scan.fault:
            raise scan.fault
        self.rules, self.start, self._notes = scan.rules, scan.start, scan.notes
        self._settle_ends()
        self._is_extended = not self._has_angles or any(map(self._shows_ebnf, self.rules))
        self._settle_brackets()
        for rule in self.rules:
            self._settle_repeats(rule.tokens)
            self._settle_ranges(rule.tokens)
        self._refuse_other_notations()
        self._settle_commas()
        self._settle_words()

    @property
    def notes(self) -> list[str]:
        first = sorted(self._notes.items(), key=lambda note: note[1])[:_MOST_NOTES]
        return [self._source.note(message, offset) for message, offset in first]

    def _tokens(self) -> Iterator[Token]:
        return (token for rule in self.rules for token in rule.tokens)

    def _error(self, message: str, token: Token) -> GrammarError:
        return self._source.error(message, token.offset)

    def _settle_ends(self) -> None:
        """A semicolon or a stop may end a rule, and a semicolon may begin a comment."""
        lasts = [_at(rule.tokens, len(rule.tokens) - 1) for rule in self.rules]
        remarks_end = self._quotes_words or all(last.kind == "remark" for last in lasts)
        stops_end = all(last.is_sign(".") for last in lasts) and (self._has_quotes or len(lasts) > 1)
        for rule in self.rules:
            if remarks_end:
                rule.tokens = [token for token in rule.tokens if token.kind != "remark"]
            if rule.tokens and rule.tokens[-1].is_sign(".") and stops_end:
                rule.tokens.pop()
            for at, token in enumerate(rule.tokens):
                if token.kind in ("semicolon", "remark"):
                    if self._has_quotes or token.text[1:].partition("#")[0].strip():
                        message = "this ';' could be a word or a comment; quote it, or use # for the comment"
                        raise self._error(message, token)
                    rule.tokens[at] = Token("word", ";", token.offset)

    def _shows_ebnf(self, rule: ScannedRule) -> bool:
        """In plain BNF that quotes its words, a bare sign is one more word."""
        return any(pair.is_choice for pair in _pairs(rule.tokens, "(")[0]) or any(
            token.kind == "class" or token.is_sign(*"[]{}") or self._is_attached_repeat(rule.tokens, at)
            for at, token in enumerate(rule.tokens)
        )

    def _settle_brackets(self) -> None:
        for opener in "[{(":
            found = [(rule.tokens, *_pairs(rule.tokens, opener)) for rule in self.rules]
            odd = [token for _, _, others in found for token in others]
            if odd and self._quotes_words and self._is_extended:
                message = f"this '{odd[0].text}' has no partner, or nothing inside; quote it if it is a word"
                raise self._error(message, odd[0])
            indexes = (self._is_index(tokens, pair) for tokens, pairs, _ in found for pair in pairs)
            if opener != "(" and (odd or any(indexes)):
                continue  # brackets of this kind are words
            for tokens, pairs, _ in found:
                for pair in pairs:
                    if opener != "(" or self._is_group(tokens, pair):
                        self._mark(tokens, pair)

    def _is_index(self, tokens: list[Token], pair: _Pair) -> bool:
        """Whether the brackets are part of a bare word, as in `x[0]`."""
        before = _at(tokens, pair.opening - 1)
        is_word = before.kind == "bare" and before.text not in self._names and not self._quotes_words
        return is_word and tokens[pair.opening].touches

    def _is_group(self, tokens: list[Token], pair: _Pair) -> bool:
        """Parentheses that would change nothing as a group are likely to be words."""
        if self._quotes_words:
            return self._is_extended
        first, last = tokens[pair.opening + 1], tokens[pair.closing - 1]
        is_edged = "bar" in (first.kind, last.kind) or first.text == last.text == "*"  # as in (* | *)
        return (pair.is_choice and not is_edged) or self._is_attached_repeat(tokens, pair.closing + 1)

    def _mark(self, tokens: list[Token], pair: _Pair) -> None:
        opening, closing = tokens[pair.opening], tokens[pair.closing]
        tokens[pair.opening], tokens[pair.closing] = (
            opening._replace(kind="open"),
            closing._replace(kind="close"),
        )
        if not self._quotes_words:
            meaning = {"(": "a choice", "[": "an optional part", "{": "a repeated part"}[opening.text]
            message = (
                f"{opening.text} {closing.text} is read as {meaning}; quote the brackets if they are words"
            )
            self._notes.setdefault(message, opening.offset)

    def _is_attached_repeat(self, tokens: list[Token], at: int) -> bool:
        """`<a>+` repeats, but `<a>+<b>` adds."""
        token, after = _at(tokens, at), _at(tokens, at + 1)
        is_tight = after.touches and (_begins_operand(after) or after.is_sign("(", *_REPEATS))
        return token.is_sign(*_REPEATS) and token.touches and not is_tight

    def _settle_repeats(self, tokens: list[Token]) -> None:
        for at, token in enumerate(tokens):
            before, after = _at(tokens, at - 1), _at(tokens, at + 1)
            if not token.is_sign(*_REPEATS) or not _ends_operand(before):
                continue
            if not (self._quotes_words and self._is_extended):
                is_word = before.kind == "bare" and before.text not in self._names
                repeats = not is_word and self._is_attached_repeat(tokens, at)
            elif token.text == "*" and before.kind == "bare" and before.text.isdecimal():
                tokens[at - 1 : at + 1] = [before._replace(kind="times"), token._replace(kind="joiner")]
                continue
            else:
                is_clear = self._is_attached_repeat(tokens, at) or not _begins_operand(after)
                repeats = is_clear or token.text == "?" or not self._has_angles
                if not repeats:
                    message = f"this '{token.text}' could be a word or a repetition"
                    raise self._error(f"{message}; quote it, or write <a>{token.text} <b>", token)
            if repeats:
                tokens[at] = token._replace(kind="repeat")

    def _settle_ranges(self, tokens: list[Token]) -> None:
        """`"a".."z"`, `"a"-"z"` and `a | ... | z`."""
        for at, token in enumerate(tokens):
            if not token.is_sign(*DOTS, "-"):
                continue
            before, after = _at(tokens, at - 1), _at(tokens, at + 1)
            has_bars = before.kind == after.kind == "bar" and token.text != "-"
            first, last = (_at(tokens, at - 2), _at(tokens, at + 2)) if has_bars else (before, after)
            kinds = {first.kind, last.kind}
            is_quoted = kinds == {"quoted"} and (token.text != "-" or self._quotes_words)
            is_bare = kinds == {"bare"} and token.text != "-" and is_range(first.text, last.text)
            if is_quoted or (is_bare and self._names.isdisjoint((first.text, last.text))):
                tokens[at] = token._replace(kind="range")
                if has_bars:
                    tokens[at - 1], tokens[at + 1] = (
                        before._replace(kind="joiner"),
                        after._replace(kind="joiner"),
                    )
            elif token.text != "-" and (has_bars or (self._quotes_words and self._is_extended)):
                message = f"'{token.text}' does not stand between the two ends of a range; list the words"
                raise self._error(f"{message}, or quote it if it is one", token)
            elif self._quotes_words and self._is_extended and _ends_operand(before):
                tokens[at] = token._replace(kind="except")

    def _refuse_other_notations(self) -> None:
        if self._has_angles or not self._quotes_words:
            return
        for token, after in pairwise(self._tokens()):
            if token.is_sign("/"):
                raise self._error("write '|' between options, or quote this '/' if it is a word", token)
            if token.is_sign("?"):
                raise self._error("a special sequence between '?' cannot be read; list its words", token)
            if token[:2] == ("open", "{") and after.kind == "bare" and after.text.isdecimal():
                raise self._error("a count in braces cannot be read; write the repetitions out", token)

    def _settle_commas(self) -> None:
        """Commas join the elements if they part all of them, and do more than that in lists that recur."""
        neighbours = [pair for rule in self.rules for pair in pairwise([_EDGE, *rule.tokens, _EDGE])]
        beside = {each.kind for pair in neighbours if any(one.is_sign(",") for one in pair) for each in pair}
        parts_all = all(
            (not _begins_operand(other) or not _ends_operand(one))
            and (other.kind != "sign" or (other.text == "," and _ends_operand(one)))
            for one, other in neighbours
        )
        texts = [(rule.name, {token.text for token in rule.tokens}) for rule in self.rules]
        in_lists = "quoted" not in beside and all(name in own for name, own in texts if "," in own)
        if not self._quotes_words or (self._has_angles and (in_lists or "bar" in beside or not parts_all)):
            return
        for rule in self.rules:
            for at, token in enumerate(rule.tokens):
                if token.is_sign(","):
                    rule.tokens[at] = token._replace(kind="joiner")
                    if self._has_angles and "quoted" not in beside:
                        message = "this comma is read as joining two elements; quote it if it is a word"
                        self._notes.setdefault(message, token.offset)

    def _settle_words(self) -> None:
        """What is left of the bare words and signs is a name or a word."""
        words: dict[str, int] = {}
        pieces = [name.split() for name in self._names]
        beginnings = {" ".join(each[:size]) for each in pieces for size in range(2, len(each) + 1)}
        for rule in self.rules:
            rule.tokens = [self._name_or_word(token) for token in self._joined(rule, beginnings)]
            for token in rule.tokens:
                if token.kind == "word" and token.text:
                    words.setdefault(token.text, token.offset)
        if words and (self._has_quotes or not self._has_angles):
            why = "though the file quotes others" if self._has_quotes else "since no rule has such a name"
            message = f"read as bare words, {why}: {some_of(words)}. Quote what is a word"
            self._notes[message] = min(words.values())

    def _joined(self, rule: ScannedRule, beginnings: set[str]) -> list[Token]:
        """The pieces of a bare word such as `:=` become one, as do those of ISO's names with spaces."""
        runs: list[list[Token]] = []
        for token in rule.tokens:
            last = runs[-1][-1] if runs else _EDGE
            kinds = {token.kind, last.kind}
            is_name = kinds == {"bare"} and bool(beginnings) and _spelling([*runs[-1], token]) in beginnings
            is_word = token.touches and self._names.isdisjoint((token.text, last.text))
            if is_name or (is_word and kinds <= {"bare", "sign"}):
                runs[-1].append(token)
            else:
                runs.append([token])
        return [run[0]._replace(text=_spelling(run)) if len(run) > 1 else run[0] for run in runs]

    def _name_or_word(self, token: Token) -> Token:
        if token.kind not in ("bare", "sign"):
            return token
        if token.text in EPSILONS and token.text not in self._names:
            return token._replace(kind="word", text="")
        is_lexers = token.text.isupper() and not all(map(str.isupper, self._names))  # such as NUMBER or EOF
        is_name = token.text in self._names or (token.kind == "bare" and self._quotes_words and not is_lexers)
        return token._replace(kind="name" if is_name else "word")


def _spelling(run: Sequence[Token]) -> str:
    return "".join(" " * (not token.touches) + token.text for token in run).lstrip()
