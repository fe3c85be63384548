# The projections, states and edges of a layer. The twin is `substitution/joins.py`, which explains it.


@cython.final
cdef class States:
    """A row has the mask of the affirmed answers, and then a word for the residue."""

    cdef DistinctMasks rows
    cdef int words  # of the answers

    def __cinit__(self, int answers, states=()):
        self.words = within(answers, INT_MAX - 64) // 64 + 1
        self.rows = DistinctMasks(answers + 64)
        for state in states:
            self.add_to(self.rows.masks, state)
            self.rows.number_last()

    cdef int add_to(self, Masks masks, state) except -1:
        affirmed, residue = state
        cdef bytes digits = digits_of(affirmed, 64 * self.words)
        cdef uint64_t* row = masks.add_empty()
        memcpy(row, <char*>digits, len(digits))
        row[self.words] = residue
        return 0

    def __len__(self):
        return self.rows.masks.size

    def __getitem__(self, int number):
        if not 0 <= number < self.rows.masks.size:
            raise IndexError("there is no such state")
        cdef uint64_t* row = self.rows.masks.at(number)
        return integer_of(row, self.words), row[self.words]


@cython.final
cdef class Joins:
    """The element has signatures of `given` bits, and the rule has so many `answers`.

    `packed` has the element's signatures as rows. All the layers that take them share it, and fill it.
    """

    cdef readonly States states
    cdef readonly Edges edges
    cdef DistinctMasks ends  # of each edge
    cdef bytearray packed
    cdef Masks kept  # what is copied, and what is tested
    cdef DistinctMasks projections
    cdef Masks effects  # of the blocks, laid out as states
    cdef dict blocks  # for each residue, its edges; `before` holds the number of the effect
    cdef Ints testing  # for each projection of the batch, the number of its set of tested predicates
    cdef int answer_bits, start, tests
    cdef Py_ssize_t state_bytes, edge_bytes, bits_in_a_byte

    def __cinit__(self, copied, tested, prices, int given, int answers, bytearray packed not None):
        self.kept, self.projections, self.packed = Masks(given), DistinctMasks(given), packed
        self.kept.add(copied)
        self.kept.add(tested)
        self.state_bytes, self.edge_bytes, self.bits_in_a_byte = prices
        self.states, self.edges, self.ends, self.answer_bits = States(answers), Edges(), DistinctMasks(63), answers
        self.effects, self.blocks, self.testing = Masks(answers + 64), {}, Ints()

    def answers(self, int first):
        cdef Masks rows = self.states.rows.masks
        return [integer_of(rows.at(at), self.states.words) for at in range(within(first, INT_MAX), rows.size)]

    def project(self, list signatures not None):
        cdef Py_ssize_t size = self.kept.rows.width, number
        cdef uint64_t* copied = self.kept.at(0)
        cdef uint64_t* tested = self.kept.at(1)
        cdef uint64_t* signature
        cdef uint64_t* row
        cdef int at
        for number in range(len(self.packed) // size, len(signatures)):
            self.packed += int.to_bytes(signatures[number], size, "little")
        for number in range(self.edges.projection_of.size, len(self.packed) // size):
            signature, row = <uint64_t*>(<char*>self.packed + number * size), self.projections.masks.add_empty()
            for at in range(self.kept.width):
                row[at] = signature[at] & (copied[at] | tested[at])
            self.edges.projection_of.add(self.projections.number_last())
        self.edges.projections = self.projections.masks.size
        return self.edges.projections

    cdef States _as_states(self, before):
        """The first layer begins from a list."""
        if isinstance(before, States) and (<States>before).words == self.states.words:
            return before
        return States(self.answer_bits, before)

    def begin(self, before, origins):
        cdef States states = self._as_states(before)
        cdef int origin
        self.blocks = {}
        for origin in origins:
            residue = states.rows.masks.at(within(origin, len(states)))[states.words]
            if residue not in self.blocks:
                self.blocks[residue] = Records(sizeof(Edge))
        return list(self.blocks)

    def batch(self, int start, int stop):
        cdef DistinctMasks tests = DistinctMasks(self.kept.bits)
        cdef uint64_t* row
        cdef int number, at
        self.start, self.testing = within(start, self.projections.masks.size), Ints()
        for number in range(start, min(stop, self.projections.masks.size)):
            row = tests.masks.add_copy(self.projections.masks.at(number))
            for at in range(self.kept.width):
                row[at] &= self.kept.at(1)[at]
            self.testing.add(tests.number_last())
        self.tests = tests.masks.size
        return self.tests, transposed(tests.masks)

    def add_blocks(self, residue, steps):
        cdef Masks given = Masks(self.effects.bits)
        cdef Ints step_of = Ints(self.tests, NONE), block_of = Ints(self.testing.size, NONE), taking
        cdef DistinctMasks effects = DistinctMasks(self.effects.bits)
        cdef Records blocks = self.blocks[residue]
        cdef int number, block, at, known = blocks.size, copied_words = min(self.kept.width, self.states.words)
        cdef uint64_t* row
        cdef Edge* edge
        for step, alike in steps:
            taking = bits_of(alike, self.tests)
            for at in range(taking.size):
                step_of.at[taking.at[at]] = given.size
            self.states.add_to(given, step)
        for number in range(self.testing.size):
            if step_of.at[self.testing.at[number]] != NONE:
                row = effects.masks.add_copy(given.at(step_of.at[self.testing.at[number]]))
                for at in range(copied_words):
                    row[at] |= self.projections.masks.at(self.start + number)[at] & self.kept.at(0)[at]
                block = block_of.at[number] = known + effects.number_last()
                if block == blocks.size:
                    (<Edge*>blocks.add())[0] = Edge(self.effects.size, self.start + number, 0, 0)
                    self.effects.add_copy(row)
                (<Edge*>blocks.data)[block].last = self.start + number
        cdef Py_ssize_t size = 0
        for number in range(self.testing.size):
            if block_of.at[number] != NONE:
                edge = <Edge*>blocks.data + block_of.at[number]
                if not edge.length and edge.start != edge.last:
                    size += (edge.last + 1) // self.bits_in_a_byte
                    self.edges.new_mask(edge, edge.last)
                if edge.length:
                    set_bit(<uint64_t*>self.edges.words.data + edge.start, self.start + number)
        return blocks.size - known, size

    def join(self, before, origins, most_states, most_bytes):
        cdef States sources = self._as_states(before), states = self.states
        cdef Py_ssize_t size = 0, known = self.edges.states
        cdef int block, at, origin
        cdef uint64_t* row
        cdef Records blocks
        for origin in origins:
            PyErr_CheckSignals()
            blocks = self.blocks[sources.rows.masks.at(within(origin, sources.rows.masks.size))[states.words]]
            for block in range(blocks.size):
                row = states.rows.masks.add_copy(self.effects.at((<Edge*>blocks.data)[block].before))
                for at in range(states.words):
                    row[at] |= sources.rows.masks.at(origin)[at]
                size += self._link(origin, states.rows.number_last(), (<Edge*>blocks.data)[block])
            if size > most_bytes or self.edges.states - known > most_states:
                break
        self.effects, self.blocks = Masks(self.effects.bits), {}
        return size

    cdef Py_ssize_t _link(self, int before, int after, Edge edge) except -1:
        """Add an edge, or widen the one that is there. The result is the bytes that this takes."""
        self.ends.masks.add_empty()[0] = <uint64_t>before << 32 | <uint64_t>after
        cdef int number = self.ends.number_last()
        if number == self.edges.edges.size:
            self.edges.add(before, after, edge)
            if after < self.edges.states:
                return self.edge_bytes
            self.edges.states += 1
            return self.state_bytes
        cdef Edge* both = <Edge*>self.edges.edges.data + number
        cdef Edge old = both[0]
        cdef uint64_t* mask = self.edges.new_mask(both, max(old.last, edge.last))
        self.edges.add_to(mask, old)
        self.edges.add_to(mask, edge)
        return (both.last + 1) // self.bits_in_a_byte
