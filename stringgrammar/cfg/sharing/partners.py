"""Finding the mask that has most bits in common with another. `kernel/partners.pxi` is the compiled twin."""

from typing import TYPE_CHECKING

from stringgrammar import kernel

if TYPE_CHECKING:
    from stringgrammar.kernel import elimination


class Partners:
    """Numbered masks, in the order in which they were first put or last asked about."""

    def __init__(self) -> None:
        self._masks: dict[int, int] = {}

    def put(self, number: int, mask: int) -> None:
        self._masks[number] = mask

    def remove(self, number: int) -> None:
        del self._masks[number]

    def best(self, number: int) -> tuple[int, int]:
        """How many bits, and the first mask that shares so many. A mask that is alone is its own partner."""
        mask = self._masks.pop(number)
        counts = list(map(int.bit_count, map(mask.__and__, self._masks.values())))
        most = max(counts, default=0)
        partner = list(self._masks)[counts.index(most)] if counts else number
        self._masks[number] = mask
        return most, partner


def partners_for(size: int) -> "Partners | elimination.Partners":
    """For masks of `size` bits."""
    if not kernel.is_compiled():
        return Partners()
    from stringgrammar.kernel import elimination

    return elimination.Partners(size)
