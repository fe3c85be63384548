# What tells symbols apart in merging. The twin is `equivalence` in `reduction/merging.py`.

from libc.stdlib cimport qsort


cdef int compare_rows(const void* one, const void* other) noexcept nogil:
    """Any total order will do. A row begins with its length."""
    cdef int* first = (<int**>one)[0]
    cdef int* second = (<int**>other)[0]
    return first[0] - second[0] if first[0] != second[0] else memcmp(first, second, first[0] * sizeof(int))


@cython.final
cdef class Behaviours:
    """Each option is a row: its length, the number of its shape, and its elements."""

    cdef Ints firsts, rows

    def __cinit__(self, options, meant):
        cdef int symbols = len(options)
        cdef Ints aliases = Ints()
        cdef dict shapes = {}
        cdef tuple rhs
        cdef int number = NONE
        last_shape = None
        self.firsts, self.rows = Ints(1), Ints()
        for symbol in meant:
            aliases.add(within(symbol, symbols))
        for found in options:
            PyErr_CheckSignals()
            for shape, rhs in found:
                if shape is not last_shape:
                    last_shape, number = shape, shapes.setdefault(shape, len(shapes))
                self.rows.add(2 + len(rhs))
                self.rows.add(number)
                for element in rhs:
                    self.rows.add(aliases.at[within(element, aliases.size)])
            self.firsts.add(self.rows.size)

    def elements(self, int symbol):
        cdef int at, row = self.firsts.at[within(symbol, self.firsts.size - 1)]
        cdef set found = set()
        while row < self.firsts.at[symbol + 1]:
            for at in range(row + 2, row + self.rows.at[row]):
                found.add(self.rows.at[at])
            row += self.rows.at[row]
        return found

    def behaviour(self, int symbol, list blocks not None):
        """The distinct rows, with blocks for elements, sorted and joined."""
        cdef int at, row = 0, first = self.firsts.at[within(symbol, self.firsts.size - 1)]
        cdef Ints rows = Ints(self.firsts.at[symbol + 1] - first), joined = Ints(1)
        cdef Records order = Records(sizeof(int*))
        if rows.size:
            memcpy(rows.at, self.rows.at + first, rows.size * sizeof(int))
        while row < rows.size:
            for at in range(row + 2, row + rows.at[row]):
                rows.at[at] = blocks[rows.at[at]]
            (<int**>order.add())[0] = rows.at + row
            row += rows.at[row]
        cdef int** ordered = <int**>order.data
        if order.size > 1:
            qsort(ordered, order.size, sizeof(int*), compare_rows)
        for row in range(order.size):
            if not row or compare_rows(ordered + row - 1, ordered + row):
                for at in range(ordered[row][0]):
                    joined.add(ordered[row][at])
        return (<char*>joined.at)[:joined.size * sizeof(int)]
