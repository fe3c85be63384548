# Merging the states of a decision diagram into cases. The twin is `substitution/cases.py`, which explains it.

cdef struct Edge:
    int before
    int start  # of its mask in `words`; or its only projection, if the `length` is 0
    int length

cdef struct Link:
    int edge
    int case
    int next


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

    cdef Level merge(self, Ints states, Ints cases, int case_count):
        """The cases before the layer. The states, with their cases, become those before it too."""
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
        level.finish()
        return level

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
        signature_of = [NONE] * states
        for signature, last_states in finals.items():
            for state in last_states:
                signature_of[within(state, states)] = signature
        self.finals = Groups(signature_of, max(finals) + 1)

    def reduced(self, wanted, pay):
        cdef Ints states = self.finals.chosen(wanted)
        cdef Ints cases = Ints(states.size)
        cdef Edges edges
        cdef int depth, case_count = 1
        cdef Level level
        cdef list levels = []
        for depth in reversed(range(len(self.layers))):
            edges = self.layers[depth]
            pay(depth, edges.entering(states), case_count)
            level = edges.merge(states, cases, case_count)
            levels.append(level)
            case_count = len(level)
        return levels[::-1]
