# Merging the states of a decision diagram into cases. The twin is `substitution/cases.py`, which explains it.

cdef uint64_t MIXER = 0x9E3779B97F4A7C15ULL

cdef struct Edge:
    int before
    int start  # of its mask in `words`; or its only projection, if the `length` is 0
    int length

cdef struct Link:
    int edge
    int case
    int next


@cython.final
cdef class Numbered:
    """Numbers below a limit, in the order of their coming: a sparse set (Briggs & Torczon 1993)."""

    cdef Ints members, places

    def __cinit__(self, int limit):
        self.members, self.places = Ints(), Ints(limit)

    cdef inline int find(self, int member) noexcept:
        cdef int place = self.places.at[member]
        return place if place < self.members.size and self.members.at[place] == member else NONE

    cdef inline int add(self, int member) except -1:
        self.places.at[member] = self.members.size
        self.members.add(member)
        return self.members.size - 1


@cython.final
cdef class Level:
    """The distinct sets of moves of one layer. Each set is put together in `masks`, and then numbered."""

    cdef Numbered targets
    cdef Masks masks, kept_masks
    cdef Ints firsts, kept_targets, table

    def __cinit__(self, int projections, int targets, int states):
        self.targets, self.masks, self.kept_masks = Numbered(targets), Masks(projections), Masks(projections)
        self.firsts, self.kept_targets, self.table = Ints(1), Ints(), Ints(2 * <Py_ssize_t>states + 1, NONE)

    cdef inline uint64_t* mask_to(self, int target) except NULL:
        cdef int move = self.targets.find(target)
        if move != NONE:
            return self.masks.at(move)
        self.targets.add(target)
        return self.masks.add_empty()

    cdef int number(self) except -1:
        """The case of the moves that were put together. The next ones start afresh."""
        cdef int move, slot = <int>(self._hash() % <uint64_t>self.table.size)
        while self.table.at[slot] != NONE and not self._is_case(self.table.at[slot]):
            slot = (slot + 1) % self.table.size
        if self.table.at[slot] == NONE:
            self.table.at[slot] = self.firsts.size - 1
            for move in range(self.masks.size):
                self.kept_targets.add(self.targets.members.at[move])
                memcpy(self.kept_masks.add_empty(), self.masks.at(move), self.masks.rows.width)
            self.firsts.add(self.kept_targets.size)
        self.masks.clear()
        self.targets.members.size = 0
        return self.table.at[slot]

    cdef uint64_t _hash(self) noexcept:
        """A sum, since the moves come in any order."""
        cdef uint64_t total = 0, mixed
        cdef uint64_t* mask
        cdef int move, at
        for move in range(self.masks.size):
            mask = self.masks.at(move)
            for at in range(self.masks.width):
                if mask[at]:
                    mixed = mask[at] ^ (<uint64_t>self.targets.members.at[move] << 32 | <uint64_t>at) * MIXER
                    mixed = (mixed ^ mixed >> 32) * MIXER
                    total += mixed ^ mixed >> 29
        return total

    cdef bint _is_case(self, int case) noexcept:
        cdef int kept, move
        if self.firsts.at[case + 1] - self.firsts.at[case] != self.masks.size:
            return False
        for kept in range(self.firsts.at[case], self.firsts.at[case + 1]):
            move = self.targets.find(self.kept_targets.at[kept])
            if move == NONE or memcmp(self.masks.at(move), self.kept_masks.at(kept), self.masks.rows.width):
                return False
        return True

    cdef list moves(self):
        cdef int case, kept
        cdef list level = [], found
        for case in range(self.firsts.size - 1):
            found = []
            for kept in range(self.firsts.at[case], self.firsts.at[case + 1]):
                found.append((self.kept_masks.integer(kept), self.kept_targets.at[kept]))
            found.sort()
            level.append(found)
        return level


@cython.final
cdef class Edges:
    """Those of one layer, by the state that they enter."""

    cdef Ints firsts
    cdef Records edges, words
    cdef Numbered origins
    cdef int projections

    def __cinit__(self, incoming, int origins, int projections):
        cdef Edge edge
        cdef bytes digits
        self.firsts, self.origins, self.projections = Ints(1), Numbered(origins), projections
        self.edges, self.words = Records(sizeof(Edge)), Records(sizeof(uint64_t))
        places = {}
        for entering in incoming:
            PyErr_CheckSignals()
            for before, mask in (<dict?>entering).items():
                edge.before = within(before, origins)
                if mask <= 0:
                    edge.start, edge.length = within(~mask, projections), 0
                elif mask in places:
                    edge.start, edge.length = places[mask]
                else:
                    digits = digits_of(mask, projections)
                    edge.start, edge.length = self.words.size, len(digits) // sizeof(uint64_t)
                    self.words.resize(<Py_ssize_t>edge.start + edge.length)
                    memcpy(<uint64_t*>self.words.data + edge.start, <char*>digits, len(digits))
                    places[mask] = edge.start, edge.length
                (<Edge*>self.edges.add())[0] = edge
            self.firsts.add(self.edges.size)

    cdef Py_ssize_t entering(self, Ints states) noexcept:
        cdef Py_ssize_t at, count = 0
        for at in range(states.size):
            count += self.firsts.at[states.at[at] + 1] - self.firsts.at[states.at[at]]
        return count

    cdef list merge(self, Ints states, Ints cases, int case_count):
        """The moves of each case before the layer. The states, with their cases, become those before it too."""
        cdef Records links = Records(sizeof(Link))
        cdef Ints heads = Ints()
        cdef Edge* edges = <Edge*>self.edges.data
        cdef Link link
        cdef int at, edge, origin
        self.origins.members.size = 0
        for at in range(states.size):
            for edge in range(self.firsts.at[states.at[at]], self.firsts.at[states.at[at] + 1]):
                origin = self.origins.find(edges[edge].before)
                if origin == NONE:
                    origin = self.origins.add(edges[edge].before)
                    heads.add(NONE)
                (<Link*>links.add())[0] = Link(edge, cases.at[at], heads.at[origin])
                heads.at[origin] = links.size - 1
        cdef Level level = Level(self.projections, case_count, heads.size)
        states.size = cases.size = 0
        for origin in range(heads.size):
            if origin % 1024 == 0:
                PyErr_CheckSignals()
            at = heads.at[origin]
            while at != NONE:
                link = (<Link*>links.data)[at]
                self._add_to(level.mask_to(link.case), edges[link.edge])
                at = link.next
            states.add(self.origins.members.at[origin])
            cases.add(level.number())
        return level.moves()

    cdef inline void _add_to(self, uint64_t* mask, Edge edge) noexcept:
        cdef int at
        if not edge.length:
            set_bit(mask, edge.start)
        for at in range(edge.length):
            mask[at] |= (<uint64_t*>self.words.data)[edge.start + at]


@cython.final
cdef class Reducer:
    """A whole diagram, for one thread at a time."""

    cdef list layers
    cdef Groups finals

    def __cinit__(self, layers, finals):
        cdef int states = 1
        cdef Edges edges
        self.layers = []
        for incoming, projections in layers:
            edges = Edges(incoming, states, projections)
            self.layers.append(edges)
            states = edges.firsts.size - 1
        self.finals = Groups([finals.get(signature, ()) for signature in range(max(finals) + 1)], states)

    def reduced(self, wanted, pay):
        cdef Ints states = self.finals.chosen(wanted)
        cdef Ints cases = Ints(states.size)
        cdef Edges edges
        cdef int depth, case_count = 1
        cdef list levels = [], level
        for depth in reversed(range(len(self.layers))):
            edges = self.layers[depth]
            pay(depth, edges.entering(states), case_count)
            level = edges.merge(states, cases, case_count)
            levels.append(level)
            case_count = len(level)
        return levels[::-1]
