# The options of all symbols, side by side in memory. The twin is `reduction/table.py`.

from cpython.object cimport PyTypeObject
from libc.stdlib cimport qsort

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t items)


cdef int compare_rows(const void* one, const void* other) noexcept nogil:
    """Any total order will do. A row begins with its length."""
    cdef int* first = (<int**>one)[0]
    cdef int* second = (<int**>other)[0]
    cdef int at
    for at in range(first[0]):
        if first[at] != second[at]:
            return first[at] - second[at]
    return 0


def productions_of(options, list numbers not None, type production not None):
    """`production` is a named tuple of three fields."""
    cdef list found = []
    cdef tuple rhs, renumbered
    cdef Py_ssize_t at
    if not issubclass(production, tuple):
        raise TypeError("a production must be a tuple")
    for lhs, own in enumerate(options):
        PyErr_CheckSignals()
        for shape, rhs in own:
            renumbered = PyTuple_New(len(rhs))
            for at in range(len(rhs)):
                put(renumbered, at, numbers[rhs[at]])
            made = PyType_GenericAlloc(<PyTypeObject*>production, 3)
            put(<tuple>made, 0, lhs)
            put(<tuple>made, 1, renumbered)
            put(<tuple>made, 2, shape)
            found.append(made)
    return tuple(found)


@cython.final
cdef class OptionTable:
    """Each option is a row: its length, the number of its shape, and its elements."""

    cdef Ints firsts, cells
    cdef Numbered seen
    cdef int symbols

    def __cinit__(self, options):
        cdef dict shapes = {}
        cdef tuple rhs
        cdef int number = NONE
        last_shape = None
        self.symbols = len(options)
        self.firsts, self.cells, self.seen = Ints(1), Ints(), Numbered(self.symbols)
        for found in options:
            PyErr_CheckSignals()
            for shape, rhs in found:
                if shape is not last_shape:
                    last_shape, number = shape, shapes.setdefault(shape, len(shapes))
                self.cells.add(2 + len(rhs))
                self.cells.add(number)
                for element in rhs:
                    self.cells.add(within(element, self.symbols))
            self.firsts.add(self.cells.size)
        self.symbols = within(self.firsts.size - 1, self.symbols + 1)

    cdef Ints _elements(self, int symbol):
        """Good until the next call."""
        cdef int at, row = self.firsts.at[symbol]
        self.seen.members.size = 0
        while row < self.firsts.at[symbol + 1]:
            for at in range(row + 2, row + self.cells.at[row]):
                if self.seen.find(self.cells.at[at]) == NONE:
                    self.seen.add(self.cells.at[at])
            row += self.cells.at[row]
        return self.seen.members

    def elements(self, int symbol):
        cdef Ints found = self._elements(within(symbol, self.symbols))
        return [found.at[at] for at in range(found.size)]

    cdef tuple _row(self, int row, list values):
        cdef int at
        cdef tuple found = PyTuple_New(self.cells.at[row] - 2)
        for at in range(len(found)):
            put(found, at, values[self.cells.at[row + 2 + at]])
        return found

    def rows(self, int symbol, list values not None):
        cdef int row = self.firsts.at[within(symbol, self.symbols)]
        cdef list found = []
        while row < self.firsts.at[symbol + 1]:
            found.append(self._row(row, values))
            row += self.cells.at[row]
        return found

    cdef Graph _users(self, Ints aliases):
        cdef Graph users = Graph()
        cdef Ints elements
        cdef int symbol, at
        for symbol in range(self.symbols):
            elements = self._elements(symbol)
            for at in range(elements.size):
                users.link(aliases.at[elements.at[at]], symbol)
        users.finish(self.symbols, self.symbols)
        return users

    def closure(self, given, unit, times):
        cdef list masks = list(given)
        cdef Graph users = self._users(ints_of(range(self.symbols)))
        cdef Ints agenda = ints_of(reversed(range(self.symbols))), waiting = Ints(self.symbols // sizeof(int) + 1)
        cdef dict products = {}, by_factor
        cdef int symbol, row, at, done = 0
        memset(waiting.at, 1, self.symbols)
        while done < agenda.size:
            PyErr_CheckSignals()
            symbol, done = agenda.at[done], done + 1
            (<char*>waiting.at)[symbol], row, mask = 0, self.firsts.at[symbol], masks[symbol]
            while row < self.firsts.at[symbol + 1]:
                product = unit
                for at in range(row + 2, row + self.cells.at[row]):
                    factor, by_factor = masks[self.cells.at[at]], products.get(product)
                    if by_factor is None:
                        by_factor = products[product] = {}
                    known = by_factor.get(factor)
                    product = by_factor.setdefault(factor, times(product, factor)) if known is None else known
                mask |= product
                row += self.cells.at[row]
            if mask != masks[symbol]:
                masks[symbol] = mask
                users.mark_successors(symbol, <char*>waiting.at, 1, agenda)
        return masks

    def equivalence(self, kinds, meant):
        """The refinement of `algorithms/partition.py`, though the blocks get other numbers."""
        cdef Ints aliases = Ints(), blocks = Ints(), unsettled = Ints(), sizes, moved
        cdef dict numbers = {}
        cdef int symbol, at
        for symbol in range(self.symbols):
            aliases.add(within(meant[symbol], self.symbols))
            blocks.add(numbers.setdefault(kinds[symbol], len(numbers)))
        sizes = Ints(len(numbers))
        for symbol in range(self.symbols):
            sizes.at[blocks.at[symbol]] += 1
            unsettled.add(symbol)
        cdef Graph users = self._users(aliases)
        cdef Ints flags = Ints(self.symbols // sizeof(int) + 1)
        while unsettled.size:
            moved = self._split(unsettled, aliases, blocks, sizes)
            unsettled.size = 0
            for at in range(moved.size):
                users.mark_successors(moved.at[at], <char*>flags.at, 1, unsettled)
            for at in range(unsettled.size):
                (<char*>flags.at)[unsettled.at[at]] = 0
        return [blocks.at[symbol] for symbol in range(self.symbols)]

    cdef Ints _split(self, Ints unsettled, Ints aliases, Ints blocks, Ints sizes):
        """Part these symbols by their behaviour, and list those that get a new block."""
        cdef dict pieces = {}
        cdef Ints moved = Ints()
        cdef list moving, piece
        cdef int at, symbol, block
        for at in range(unsettled.size):
            PyErr_CheckSignals()
            symbol = unsettled.at[at]
            if sizes.at[blocks.at[symbol]] > 1:
                behaviour = self._behaviour(symbol, aliases, blocks)
                (<dict>pieces.setdefault(blocks.at[symbol], {})).setdefault(behaviour, []).append(symbol)
        for block, by_behaviour in pieces.items():
            moving = sorted(by_behaviour.values(), key=len)
            if sum(map(len, moving)) == sizes.at[block]:
                moving.pop()
            for piece in moving:
                for symbol in piece:
                    blocks.at[symbol] = sizes.size
                    moved.add(symbol)
                sizes.at[block] -= len(piece)
                sizes.add(len(piece))
        return moved

    cdef bytes _behaviour(self, int symbol, Ints aliases, Ints blocks):
        """The distinct rows, with blocks for elements, sorted and joined."""
        cdef int at, row = 0, first = self.firsts.at[symbol]
        cdef Ints rows = Ints(self.firsts.at[symbol + 1] - first), joined = Ints(rows.size)
        cdef Records order = Records(sizeof(int*))
        memcpy(rows.at, self.cells.at + first, rows.size * sizeof(int))
        while row < rows.size:
            for at in range(row + 2, row + rows.at[row]):
                rows.at[at] = blocks.at[aliases.at[rows.at[at]]]
            (<int**>order.add())[0] = rows.at + row
            row += rows.at[row]
        cdef int** ordered = <int**>order.data
        if order.size > 1:
            qsort(ordered, order.size, sizeof(int*), compare_rows)
        joined.size = 0
        for row in range(order.size):
            if not row or compare_rows(ordered + row - 1, ordered + row):
                for at in range(ordered[row][0]):
                    joined.add(ordered[row][at])
        return (<char*>joined.at)[:joined.size * sizeof(int)]
