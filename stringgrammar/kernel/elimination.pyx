# cython: language_level=3, cdivision=True, auto_pickle=False
"""The loops of elimination, compiled. Each class names its twin in Python."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy, memset

include "checksum.pxi"
include "buffers.pxi"
include "masks.pxi"
include "level.pxi"
include "cases.pxi"
include "joins.pxi"
include "table.pxi"
include "sharing.pxi"


@cython.final
cdef class MaskTable:
    """Masks of `size` bits. The twin is `reduction/covering.py`."""

    cdef Masks masks

    def __cinit__(self, masks, int size):
        self.masks = Masks(size)
        for mask in masks:
            self.masks.add(mask)

    def cover(self, wanted, unwanted):
        cdef Masks given = Masks(self.masks.bits)
        cdef Ints candidates = Ints()
        cdef int width = given.width, number, at, best, most, left_count
        given.add(wanted)
        given.add(unwanted)
        cdef uint64_t* left = given.at(1)
        cdef uint64_t* needed = given.at(0)
        cdef int first = 0, end = width
        while first < end and not needed[first]:
            first += 1
        while first < end and not needed[end - 1]:
            end -= 1
        for number in range(self.masks.size):
            if includes(self.masks.at(number) + first, needed + first, end - first):
                candidates.add(number)
        chosen = []
        cdef Ints words = words_in_use(left, width)
        left_count = common_bits(left, left, words)
        # A mask never shuts out more than it did before, so most need no new count (Minoux 1978).
        cdef Ints gains = Ints(self.masks.size, left_count)
        while True:
            PyErr_CheckSignals()
            best, most = NONE, 0
            for at in range(candidates.size):
                number = candidates.at[at]
                if gains.at[number] > most:
                    gains.at[number] = left_count - common_bits(self.masks.at(number), left, words)
                    if gains.at[number] > most:
                        best, most = number, gains.at[number]
            if best == NONE:
                return chosen, given.integer(1) if left_count else 0
            chosen.append(best)
            gains.at[best], left_count = 0, left_count - most
            for at in range(width):
                left[at] &= self.masks.at(best)[at]
            words = words_in_use(left, width)
