# cython: language_level=3, cdivision=True, auto_pickle=False
"""The chart parser of a plain grammar, compiled. `engines/chart/left_corner.py` is its twin in Python."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

include "checksum.pxi"
include "buffers.pxi"
include "trie.pxi"
include "forest.pxi"
include "order.pxi"
include "earley.pxi"
