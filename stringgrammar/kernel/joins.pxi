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
    cdef readonly list incoming
    cdef bytearray packed
    cdef Masks kept  # what is copied, and what is tested
    cdef DistinctMasks projections
    cdef Masks effects  # of the blocks, laid out as states
    cdef dict blocks  # for each residue, the number of each block's effect, and its edge
    cdef int answers, start, stop
    cdef Py_ssize_t state_bytes, edge_bytes, bits_in_a_byte

    def __cinit__(self, copied, tested, prices, int given, int answers, bytearray packed not None):
        self.kept, self.projections, self.packed = Masks(given), DistinctMasks(given), packed
        self.kept.add(copied)
        self.kept.add(tested)
        self.state_bytes, self.edge_bytes, self.bits_in_a_byte = prices
        self.states, self.incoming, self.answers = States(answers), [], answers
        self.effects, self.blocks = Masks(answers + 64), {}

    @property
    def width(self):
        return self.projections.masks.size

    def project(self, list signatures not None, int first):
        cdef Py_ssize_t size = self.kept.rows.width, number
        cdef uint64_t* copied = self.kept.at(0)
        cdef uint64_t* tested = self.kept.at(1)
        cdef uint64_t* signature
        cdef uint64_t* row
        cdef int at
        cdef list numbers = []
        for number in range(len(self.packed) // size, len(signatures)):
            self.packed += int.to_bytes(signatures[number], size, "little")
        for number in range(within(first, INT_MAX), min(len(signatures), len(self.packed) // size)):
            signature, row = <uint64_t*>(<char*>self.packed + number * size), self.projections.masks.add_empty()
            for at in range(self.kept.width):
                row[at] = signature[at] & (copied[at] | tested[at])
            numbers.append(self.projections.number_last())
        return numbers

    cdef States _as_states(self, before):
        """The first layer begins from a list."""
        if isinstance(before, States) and (<States>before).words == self.states.words:
            return before
        return States(self.answers, before)

    def begin(self, before, origins):
        cdef States states = self._as_states(before)
        cdef int origin
        self.blocks = {}
        for origin in origins:
            self.blocks.setdefault(states.rows.masks.at(within(origin, len(states)))[states.words], [])
        return list(self.blocks)

    def batch(self, int start, int stop):
        cdef Masks row = Masks(self.kept.bits)
        cdef uint64_t* holding = row.add_empty()
        cdef int number, at
        cdef list found = []
        self.start = within(start, self.projections.masks.size)
        self.stop = max(start, min(stop, self.projections.masks.size))
        for number in range(self.start, self.stop):
            for at in range(row.width):
                holding[at] = self.projections.masks.at(number)[at] & self.kept.at(1)[at]
            found.append(row.integer(0))
        return found

    def add_blocks(self, residue, steps):
        cdef Masks given = Masks(self.effects.bits), members = Masks(self.stop - self.start)
        cdef Ints step_of = Ints(members.bits, NONE), counts = Ints(), lasts = Ints()
        cdef DistinctMasks effects = DistinctMasks(self.effects.bits)
        cdef int number, block, at, copied_words = min(self.kept.width, self.states.words)
        cdef uint64_t* row
        cdef Ints taking
        for step, alike in steps:
            taking = bits_of(alike, members.bits)
            for at in range(taking.size):
                step_of.at[taking.at[at]] = given.size
            self.states.add_to(given, step)
        for number in range(members.bits):
            if step_of.at[number] != NONE:
                row = effects.masks.add_copy(given.at(step_of.at[number]))
                for at in range(copied_words):
                    row[at] |= self.projections.masks.at(self.start + number)[at] & self.kept.at(0)[at]
                block = effects.number_last()
                if block == members.size:
                    members.add_empty()
                    counts.add(0)
                    lasts.add(0)
                set_bit(members.at(block), number)
                counts.at[block] += 1
                lasts.at[block] = self.start + number
        cdef list blocks = self.blocks[residue]
        cdef Py_ssize_t size = 0
        for block in range(members.size):
            if counts.at[block] == 1:
                blocks.append((self.effects.size, ~lasts.at[block]))
            else:
                size += (lasts.at[block] + 1) // self.bits_in_a_byte
                blocks.append((self.effects.size, members.integer(block) << self.start))
            self.effects.add_copy(effects.masks.at(block))
        return members.size, size

    def join(self, before, origins, most_states, most_bytes):
        cdef States sources = self._as_states(before), states = self.states
        cdef Py_ssize_t size = 0, known = len(self.incoming)
        cdef int effect, target, at, source
        cdef uint64_t* row
        cdef dict edges
        for origin in origins:
            PyErr_CheckSignals()
            source = within(origin, sources.rows.masks.size)
            for effect, edge in <list>self.blocks[sources.rows.masks.at(source)[states.words]]:
                row = states.rows.masks.add_copy(self.effects.at(effect))
                for at in range(states.words):
                    row[at] |= sources.rows.masks.at(source)[at]
                target = states.rows.number_last()
                if target == len(self.incoming):
                    self.incoming.append({origin: edge})
                    size += self.state_bytes
                    continue
                edges = self.incoming[target]
                old = edges.get(origin)
                if old is None:
                    edges[origin] = edge
                    size += self.edge_bytes
                else:
                    mask = edges[origin] = as_mask(old) | as_mask(edge)
                    size += <Py_ssize_t>mask.bit_length() // self.bits_in_a_byte
            if size > most_bytes or len(self.incoming) - known > most_states:
                break
        self.effects, self.blocks = Masks(self.effects.bits), {}
        return size


cdef object as_mask(edge):
    return <object>1 << ~edge if edge < 0 else edge
