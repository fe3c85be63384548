"""A matcher as the logits processor of transformers and of llama-cpp-python."""

from typing import Protocol, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from stringgrammar.masks.matcher import Matcher
from stringgrammar.model.errors import InputError

_KEPT_CALLS = 32  # assisted generation goes back over the tokens that it drafted


class Tensor(Protocol):
    """What is used of torch's."""

    shape: tuple[int, ...]

    def tolist(self) -> list[list[int]]: ...
    def __add__(self, other: Self) -> Self: ...


_Scores = TypeVar("_Scores", Tensor, NDArray[np.float32])


class LogitsProcessor:
    """Gives each token that the matcher forbids a score of minus infinity. Each text starts where it stands now.

    Beam search moves rows about, so a row is known by its tokens. Rows that go on from none of the last calls are
    new prompts, and so are rows that have all ended: a host would have stopped.
    """

    def __init__(self, matcher: Matcher) -> None:
        if not isinstance(matcher, Matcher):
            raise InputError(f"expected a Matcher, not {matcher!r:.80}")
        self._first = matcher.copy()
        self._rows: dict[tuple[int, ...], Matcher | None] = {}  # None once a row has ended

    def __call__(self, input_ids: Tensor | NDArray[np.intc], scores: _Scores) -> _Scores:
        rows: list[tuple[int, ...]] = list(
            map(tuple, np.atleast_2d(np.array(input_ids.tolist(), int)).tolist())
        )
        matchers = {row: self._after(row) for row in {*rows} if row and row[:-1] in self._rows}
        if len(matchers) < len({*rows}) or not any(matchers.values()):
            matchers = dict.fromkeys(rows, self._first)
        kept = [each for each in self._rows.items() if each[0] not in matchers]
        self._rows = dict(kept[-_KEPT_CALLS * len(rows) :]) | matchers
        penalties = {row: self._penalties(matcher, scores.shape[-1]) for row, matcher in matchers.items()}
        added = np.stack([penalties[row] for row in rows]).reshape(tuple(scores.shape))
        return scores + cast(_Scores, getattr(scores, "new_tensor", np.asarray)(added))

    def _after(self, row: tuple[int, ...]) -> Matcher | None:
        """A beam may be filled with a forbidden token, which ends it too."""
        vocabulary, before = self._first.vocabulary, self._rows[row[:-1]]
        if before is None or row[-1] in vocabulary.eos or not 0 <= row[-1] < len(vocabulary):
            return None
        return matcher if (matcher := before.copy()).advance(row[-1]) else None

    def _penalties(self, matcher: Matcher | None, width: int) -> NDArray[np.float32]:
        found = np.full(width, -np.inf, np.float32)
        if matcher is None:
            allowed = np.array(self._first.vocabulary.eos, int)
        else:
            allowed = np.unpackbits(matcher.mask().astype("<i4").view(np.uint8), bitorder="little").nonzero()[
                0
            ]
        if not len(allowed := allowed[allowed < width]):
            raise InputError(
                "no token can come next: the vocabulary lacks an end token, or a character of the text"
            )
        found[allowed] = 0
        return found
