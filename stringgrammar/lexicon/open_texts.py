"""Finding the texts of the open tokens in a sentence."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate

from stringgrammar.algorithms.regular.matching import Span, matcher_for
from stringgrammar.lexicon.open_tokens import entry_with
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError
from stringgrammar.model.lexicon import Entry, OpenToken

FINAL_MARKS = frozenset(".!?…。！？।؟")
_STRAIGHT = str.maketrans("’‘ʼ“”„", "'''\"\"\"")


def straight(text: str) -> str:
    """The text with straight quotes and apostrophes."""
    return text if text.isascii() else text.translate(_STRAIGHT)


class Respelt(str):
    """A token in the grammar's spelling. An open token reads it as it was `typed`.

    A wildcard reads it as it was `written`, with the spaces before it.
    """

    typed: str
    written: str


def respelt(typed: str, spelling: str, written: str | None = None) -> str:
    if spelling == typed and written is None:
        return typed
    token = Respelt(spelling)
    token.typed = typed.typed if isinstance(typed, Respelt) else typed
    token.written = f" {token.typed}" if written is None else written
    return token


def too_many_stretches(token: OpenToken) -> InputError:
    advice = (
        "shorten it" if token.is_wildcard else "put its text between quotes, or bound its length with {m,n}"
    )
    message = f"the token {token.entry.category} matches too many stretches of this sentence; {advice}"
    return InputError(message, token.place)


def spans_of(
    token: OpenToken, text: str, starts: Collection[int], ends: Collection[int], unfinished: bool = False
) -> dict[Span, str]:
    """Each match, with the text that it was found in: curly quotes may stand for straight ones."""
    found: dict[Span, str] = {}
    covered = 0
    for spelling in dict.fromkeys([text, straight(text)]):
        for start, end in matcher_for(token.pattern).spans(spelling, starts, ends, unfinished):
            if (covered := covered + end - start) > limits.TOKEN_CHARACTERS:
                raise too_many_stretches(token)
            is_excepted = not unfinished and spelling[start:end] in token.excepted_words
            if not is_excepted and token.allows(text[start:end]):
                found.setdefault((start, end), spelling)
    return found


def _laid_out(tokens: Sequence[str]) -> tuple[str, dict[int, int], dict[int, int]]:
    """The text, and the position among the tokens for each offset where one starts, and where one ends."""
    typed = [token.typed if isinstance(token, Respelt) else token for token in tokens]
    offsets = [0, *accumulate(len(token) + 1 for token in typed)]
    starts = {offset: at for at, offset in enumerate(offsets[:-1])}
    return " ".join(typed), starts, {offset - 1: at for at, offset in enumerate(offsets) if at}


def open_entries(open_tokens: Sequence[OpenToken], tokens: Sequence[str]) -> list[tuple[int, int, Entry]]:
    """Each entry, after the positions where it starts and ends."""
    text, starts, ends = _laid_out(tokens)
    found = {}
    for token in open_tokens:
        by_start: defaultdict[tuple[int, str], set[int]] = defaultdict(set)
        for (start, end), spelling in spans_of(token, text, starts, ends).items():
            by_start[start, spelling].add(end)
        for (start, spelling), matched in by_start.items():
            for end, group in sorted(matcher_for(token.pattern).groups(spelling, start, matched).items()):
                entry = entry_with(token, spelling[start:end], group)
                # As with listed words, a reading that is stated twice counts once.
                key = start, end, token.entry, entry.meaning and entry.meaning.text
                found[key] = starts[start], ends[end], entry
    return list(found.values())


def open_beginnings(
    open_tokens: Sequence[OpenToken], tokens: Sequence[str]
) -> Iterator[tuple[int, OpenToken]]:
    """The open tokens whose text may go on after these tokens, each with the position where it starts."""
    if open_tokens:
        text, starts, ends = _laid_out(tokens)
        for token in open_tokens:
            yield from ((starts[start], token) for start, _ in spans_of(token, text, starts, ends, True))
