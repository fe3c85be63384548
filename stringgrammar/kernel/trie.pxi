# The tables of a plain grammar. They never change once they are built, so threads share them.

from libc.string cimport memcpy

MISMATCH = "the tables do not belong together"

cdef enum:
    EMPTY_PREFIX = 0  # the root of the trie
    BLOCK = 8  # so many arcs are copied at once, so that most symbols need no loop


cdef struct Prefix:
    int parent
    int symbol  # its last
    int first, longer, stop  # the productions that begin with it; those before `longer` end with it
    int first_child, stop_child
    bint is_nullable


cdef inline bint has_bit(const int* row, int symbol) noexcept nogil:
    return <unsigned>row[symbol >> 5] >> (symbol & 31) & 1


cdef inline void set_bit(int* row, int symbol) noexcept nogil:
    row[symbol >> 5] |= <int>(1u << (symbol & 31))


cdef inline int add_successors(Ints found, Graph graph, int symbol) except -1 nogil:
    """The graph's targets must be followed by a `BLOCK` of padding."""
    cdef int first = graph.firsts.at[symbol], size = graph.firsts.at[symbol + 1] - first, end = found.size
    cdef int at
    if found.room - end <= size + BLOCK:
        found.extend(size + BLOCK, 0)
    for at in range(size // BLOCK + 1):
        memcpy(found.at + end + at * BLOCK, graph.targets.at + first + at * BLOCK, BLOCK * sizeof(int))
    found.size = end + size
    return 0


cdef int mark_reachable(int* row, Graph graph, Ints found) except -1 nogil:
    """Set the bits of the symbols found, and of all that they lead to through symbols whose bit was not set.

    It goes breadth first, and sifts a whole level without a branch, since no branch here could be predicted.
    """
    cdef int at, symbol, unmarked, end, level = 0
    cdef int* symbols
    while level < found.size:
        symbols, unmarked, end = found.at, level, level
        for at in range(level, found.size):
            symbol = symbols[unmarked] = symbols[at]
            unmarked += not has_bit(row, symbol)
        for at in range(level, unmarked):
            symbol = symbols[end] = symbols[at]
            end += not has_bit(row, symbol)
            set_bit(row, symbol)
        found.size = end
        for at in range(level, end):
            add_successors(found, graph, found.at[at])
        level = end
    return 0


cdef struct Shape:  # what `Order` needs of one
    bint is_helper, is_set
    int size, cost
    int precedence  # or NONE


@cython.final
cdef class Trie:
    """The prefixes of the right-hand sides of a `PackedBNF`, which is checked first: it may come from a file."""

    cdef int symbols, start, row  # a row of bits, one for each symbol, takes `row` numbers
    cdef Ints lhs, shape_numbers, nullable
    cdef Records prefixes, shapes
    cdef Ints lasts  # the last symbol of each prefix again, since a look at it rules most of them out
    cdef list source_shapes
    cdef Graph openings  # from a symbol to the prefixes in which it is a left corner
    cdef Graph corners  # from a string to its left corners
    cdef Graph begun  # from a symbol to the strings that have it as a left corner
    cdef Graph before  # from a symbol to those that can stand just before it in a production
    cdef Graph endings  # from a string to the symbols that can stand last in it

    def __cinit__(self, nullable, lhs, lengths, rhs, shape_numbers, list shapes not None, list precedences not None):
        self.nullable = checked(nullable, 2)
        self.symbols, self.start = self.nullable.size, self.nullable.size - 1
        self.row = self.symbols // 32 + 1
        self.source_shapes, self.shapes = list(shapes), Records(sizeof(Shape))
        for (fold, _, _, size, cost), precedence in zip(shapes, precedences, strict=True):
            is_helper, is_set = fold == "splice", fold in ("member", "slots")
            (<Shape*>self.shapes.add())[0] = Shape(is_helper, is_set, size, cost, precedence)
        self.lhs, self.shape_numbers = checked(lhs, self.symbols), checked(shape_numbers, self.shapes.size)
        if not (self.symbols and len(lhs) == len(lengths) == len(shape_numbers)):
            raise ValueError(MISMATCH)
        self.prefixes = Records(sizeof(Prefix))
        self._add_prefixes(checked(lengths, INT_MAX), checked(rhs, self.symbols))
        self._link_symbols()

    cdef inline Prefix* prefix(self, int number) noexcept nogil:
        return <Prefix*>self.prefixes.data + number

    cdef inline Shape* shape(self, int production) noexcept nogil:
        return <Shape*>self.shapes.data + self.shape_numbers.at[production]

    cdef inline object source_shape(self, int production):
        return self.source_shapes[self.shape_numbers.at[production]]

    cdef int _add_prefixes(self, Ints lengths, Ints rhs) except -1:
        """Breadth first. The productions are sorted, so those with one prefix stand together."""
        cdef Ints dots = Ints(), ends = Ints(1)  # for each production, where in `rhs` it goes on and ends
        cdef int number = 0, production, first, symbol
        cdef Prefix parent
        for production in range(lengths.size):
            if lengths.at[production] > rhs.size - ends.at[production]:
                raise ValueError(MISMATCH)
            dots.add(ends.at[production])
            ends.add(ends.at[production] + lengths.at[production])
        (<Prefix*>self.prefixes.add())[0] = Prefix(NONE, NONE, 0, 0, lengths.size, 0, 0, True)
        while number < self.prefixes.size:
            parent = self.prefix(number)[0]
            production = parent.first
            while production < parent.stop and dots.at[production] == ends.at[production + 1]:
                production += 1
            parent.longer, parent.first_child = production, self.prefixes.size
            while production < parent.stop:
                if dots.at[production] == ends.at[production + 1]:
                    raise ValueError("the productions are not sorted")
                first, symbol = production, rhs.at[dots.at[production]]
                while (
                    production < parent.stop
                    and dots.at[production] < ends.at[production + 1]
                    and rhs.at[dots.at[production]] == symbol
                ):
                    dots.at[production] += 1
                    production += 1
                (<Prefix*>self.prefixes.add())[0] = Prefix(
                    number, symbol, first, 0, production, 0, 0, parent.is_nullable and self.nullable.at[symbol]
                )
            parent.stop_child = self.prefixes.size
            self.prefix(number)[0] = parent
            number += 1
        return 0

    cdef int _link_symbols(self) except -1:
        cdef int number, production
        cdef Prefix* prefix
        cdef Graph graph
        self.openings, self.corners, self.begun = Graph(), Graph(), Graph()
        self.before, self.endings, self.lasts = Graph(), Graph(), Ints(1, NONE)
        for number in range(1, self.prefixes.size):
            prefix = self.prefix(number)
            self.lasts.add(prefix.symbol)
            if self.prefix(prefix.parent).is_nullable:
                self.openings.link(prefix.symbol, number)
                for production in range(prefix.first, prefix.stop):
                    self.corners.link(self.lhs.at[production], prefix.symbol)
                    self.begun.link(prefix.symbol, self.lhs.at[production])
            self._link_to_last(self.before, prefix.symbol, prefix.parent)
            for production in range(prefix.first, prefix.longer):
                self._link_to_last(self.endings, self.lhs.at[production], number)
        self.openings.finish(self.symbols, self.prefixes.size)
        for graph in (self.corners, self.begun, self.before, self.endings):
            graph.finish(self.symbols, self.symbols)
            graph.targets.extend(BLOCK, 0)
        return 0

    cdef int _link_to_last(self, Graph graph, int symbol, int prefix) except -1:
        """Link the symbol to each one that can be the last in the prefix to cover a word."""
        while prefix != EMPTY_PREFIX:
            graph.link(symbol, self.prefix(prefix).symbol)
            if not self.nullable.at[self.prefix(prefix).symbol]:
                break
            prefix = self.prefix(prefix).parent
        return 0


@cython.final
cdef class Terminals:
    """What starts at one position: for each word its symbols and its length in tokens; None at the end.

    `begins` and `may_end` are rows of bits: the symbols that have one of the words in their FIRST or FOLLOW set.
    """

    cdef Ints symbols, numbers, lengths, begins, may_end
    cdef Trie trie
    cdef bint is_end

    def __cinit__(self, Trie trie not None, list symbols, list lengths not None):
        cdef int number, length
        self.symbols, self.numbers, self.lengths = Ints(), Ints(), Ints()
        for number, length in enumerate(lengths):
            if length < 1:
                raise ValueError(MISMATCH)
            self.symbols.add_checked(symbols[number], trie.symbols)
            self.numbers.extend(self.symbols.size - self.numbers.size, number)
            self.lengths.extend(self.symbols.size - self.lengths.size, length)
        self.trie, self.begins, self.is_end = trie, Ints(trie.row), symbols is None
        cdef Ints found = Ints()
        for number in range(self.symbols.size):
            found.add(self.symbols.at[number])
        with nogil:
            mark_reachable(self.begins.at, trie.begun, found)

    cdef const int* follow(self) except NULL:
        """`may_end`, which is found on first use. It keeps the GIL, so that no thread replaces another's."""
        if self.may_end is not None:
            return self.may_end.at
        cdef Ints row = Ints(self.trie.row), found = Ints(self.is_end, self.trie.start)
        cdef int symbol
        for symbol in range(self.trie.symbols):
            if has_bit(self.begins.at, symbol):
                add_successors(found, self.trie.before, symbol)
        mark_reachable(row.at, self.trie.endings, found)
        self.may_end = row
        return row.at
