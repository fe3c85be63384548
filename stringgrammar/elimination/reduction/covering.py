"""Greedy set cover (Johnson 1974), over bit masks."""

from collections.abc import Callable, Sequence
from functools import partial

from stringgrammar import kernel

Cover = Callable[[int, int], tuple[list[int], int]]


def cover(masks: Sequence[int], wanted: int, unwanted: int) -> tuple[list[int], int]:
    """The numbers of masks that have all the wanted bits and shut out the unwanted, the most telling first; and the
    unwanted that are left over."""
    candidates = [number for number, mask in enumerate(masks) if mask & wanted == wanted]
    chosen = []
    while candidates and unwanted:
        left = unwanted.bit_count()
        counts = [(masks[number] & unwanted).bit_count() for number in candidates]
        if (fewest := min(counts)) == left:
            break
        chosen.append(candidates[counts.index(fewest)])
        unwanted &= masks[chosen[-1]]
        candidates = [number for number, count in zip(candidates, counts, strict=True) if count < left]
    return chosen, unwanted


def covering(masks: Sequence[int], size: int) -> Cover:
    """`cover` for these masks of `size` bits, in the kernel if there is one."""
    if not kernel.is_compiled():
        return partial(cover, masks)
    from stringgrammar.kernel.elimination import MaskTable

    return MaskTable(masks, size).cover
