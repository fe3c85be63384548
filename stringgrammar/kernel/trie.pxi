# The tables of a plain grammar. They never change once they are built, so threads share them.

MISMATCH = "the tables do not belong together"

cdef enum:
    EMPTY_PREFIX = 0  # the root of the trie
    BEGINS = 1  # in a lookahead: the symbol has the next word in its FIRST set
    MAY_END = 2  # in a lookahead: the symbol has the next word in its FOLLOW set


cdef struct Prefix:
    int parent
    int symbol  # its last
    int first, longer, stop  # the productions that begin with it; those before `longer` end with it
    int first_child, stop_child
    bint is_nullable


cdef struct Shape:  # what `Order` needs of one
    bint is_helper, is_set
    int size, cost
    int precedence  # or NONE


@cython.final
cdef class Trie:
    """The prefixes of the right-hand sides of a `PackedBNF`, which is checked first: it may come from a file."""

    cdef int symbols, start
    cdef Ints lhs, shape_numbers, nullable
    cdef Records prefixes, shapes
    cdef list source_shapes
    cdef Graph openings  # from a string to the prefixes that end with a left corner of it
    cdef Ints corners  # that left corner for each arc, kept beside it because most are passed over
    cdef Graph begun  # from a symbol to the strings that have it as a left corner
    cdef Graph before  # from a symbol to those that can stand just before it in a production
    cdef Graph endings  # from a string to the symbols that can stand last in it

    def __cinit__(self, nullable, lhs, lengths, rhs, shape_numbers, list shapes not None, list precedences not None):
        self.nullable = checked(nullable, 2)
        self.symbols, self.start = self.nullable.size, self.nullable.size - 1
        self.source_shapes, self.shapes = list(shapes), Records(sizeof(Shape))
        for (fold, _, _, size, cost), precedence in zip(shapes, precedences, strict=True):
            (<Shape*>self.shapes.add())[0] = Shape(fold == "splice", fold in ("member", "slots"), size, cost, precedence)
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
        self.openings, self.begun, self.before, self.endings = Graph(), Graph(), Graph(), Graph()
        for number in range(1, self.prefixes.size):
            prefix = self.prefix(number)
            if self.prefix(prefix.parent).is_nullable:
                for production in range(prefix.first, prefix.stop):
                    self.openings.link(self.lhs.at[production], number)
                    self.begun.link(prefix.symbol, self.lhs.at[production])
            self._link_to_last(self.before, prefix.symbol, prefix.parent)
            for production in range(prefix.first, prefix.longer):
                self._link_to_last(self.endings, self.lhs.at[production], number)
        self.openings.finish(self.symbols, self.prefixes.size)
        self.corners = Ints()
        for number in range(self.openings.targets.size):
            self.corners.add(self.prefix(self.openings.targets.at[number]).symbol)
        self.begun.finish(self.symbols, self.symbols)
        self.before.finish(self.symbols, self.symbols)
        return self.endings.finish(self.symbols, self.symbols)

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

    `lookahead` has flags for every symbol of the grammar.
    """

    cdef Ints symbols, numbers, lengths
    cdef bytearray lookahead
    cdef Trie trie
    cdef bint is_end, has_follow

    def __cinit__(self, Trie trie not None, list symbols, list lengths not None):
        cdef int number, length
        self.symbols, self.numbers, self.lengths = Ints(), Ints(), Ints()
        for number, length in enumerate(lengths):
            if length < 1:
                raise ValueError(MISMATCH)
            self.symbols.add_checked(symbols[number], trie.symbols)
            self.numbers.extend(self.symbols.size - self.numbers.size, number)
            self.lengths.extend(self.symbols.size - self.lengths.size, length)
        self.trie, self.lookahead, self.is_end = trie, bytearray(trie.symbols), symbols is None
        cdef char* flags = self.lookahead
        cdef Ints beginning = Ints()
        cdef int at
        with nogil:
            for at in range(self.symbols.size):
                flags[self.symbols.at[at]] = BEGINS
                beginning.add(self.symbols.at[at])
            trie.begun.close(flags, BEGINS, beginning)

    cdef int add_follow(self) except -1:
        """Set MAY_END. It keeps the GIL, so that no other thread sees it half done."""
        cdef char* flags = self.lookahead
        cdef Ints ending = Ints(self.is_end, self.trie.start)
        cdef int symbol
        if not self.has_follow:
            for symbol in range(self.trie.symbols):
                flags[symbol] &= BEGINS  # an earlier try may have run out of memory
            if self.is_end:
                flags[self.trie.start] |= MAY_END
            for symbol in range(self.trie.symbols):
                if flags[symbol] & BEGINS:
                    self.trie.before.mark_successors(symbol, flags, MAY_END, ending)
            self.trie.endings.close(flags, MAY_END, ending)
            self.has_follow = True
        return 0
