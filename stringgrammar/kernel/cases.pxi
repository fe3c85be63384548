# Merging the states of a decision diagram into cases. The twin is `substitution/cases.py`, which explains it.

cdef struct Edge:
    int before
    int start  # of its mask in `words`; or its only projection, if the `length` is 0
    int length
    int last  # of its projections

cdef struct Link:
    int edge
    int case
    int next


@cython.final
cdef class Edges:
    """Those of one layer, and the state that each enters. `entering` groups them by it, once they are all there."""

    cdef Ints afters, projection_of
    cdef Records edges, words
    cdef Groups entering
    cdef Numbered origins
    cdef int projections, states

    def __cinit__(self):
        self.afters, self.projection_of = Ints(), Ints()
        self.edges, self.words = Records(sizeof(Edge)), Records(sizeof(uint64_t))

    cdef int add(self, int before, int after, Edge edge) except -1:
        edge.before = before
        (<Edge*>self.edges.add())[0] = edge
        return self.afters.add(after)

    cdef uint64_t* new_mask(self, Edge* edge, int last) except NULL:
        """Give an edge an empty mask, with room for the projections up to `last`."""
        edge.start, edge.length, edge.last = self.words.size, last // 64 + 1, last
        self.words.resize(<Py_ssize_t>edge.start + edge.length)
        return <uint64_t*>memset(<uint64_t*>self.words.data + edge.start, 0, edge.length * sizeof(uint64_t))

    cdef int finish(self, int origins) except -1:
        cdef int edge
        for edge in range(self.edges.size):
            within((<Edge*>self.edges.data)[edge].before, origins)
        self.origins, self.entering = Numbered(origins), Groups(self.afters, self.states)
        return 0

    def signatures(self):
        """The element's signatures, grouped by their projections."""
        return Groups(self.projection_of, self.projections)

    cdef Py_ssize_t count(self, Ints states) noexcept:
        cdef Py_ssize_t at, count = 0
        for at in range(states.size):
            count += self.entering.firsts.at[states.at[at] + 1] - self.entering.firsts.at[states.at[at]]
        return count

    cdef Level merge(self, Ints states, Ints cases, int case_count):
        """The cases before the layer. The states, with their cases, become those before it too."""
        cdef Records links = Records(sizeof(Link))
        cdef Ints heads = Ints()
        links.resize(self.count(states))
        cdef Edge* edges = <Edge*>self.edges.data
        cdef Link link
        cdef int* firsts = self.entering.firsts.at
        cdef int at, place, edge, origin, linked = 0
        self.origins.members.size = 0
        for at in range(states.size):
            for place in range(firsts[states.at[at]], firsts[states.at[at] + 1]):
                edge = self.entering.members.at[place]
                origin = self.origins.find(edges[edge].before)
                if origin == NONE:
                    origin = self.origins.add(edges[edge].before)
                    heads.add(NONE)
                (<Link*>links.data)[linked] = Link(edge, cases.at[at], heads.at[origin])
                heads.at[origin], linked = linked, linked + 1
        cdef Level level = Level(self.projections, case_count, heads.size)
        states.size = cases.size = 0
        for origin in range(heads.size):
            if origin % 1024 == 0:
                PyErr_CheckSignals()
            at = heads.at[origin]
            while at != NONE:
                link = (<Link*>links.data)[at]
                self.add_to(level.mask_to(link.case), edges[link.edge])
                at = link.next
            states.add(self.origins.members.at[origin])
            cases.add(level.number())
        level.finish()
        return level

    cdef inline void add_to(self, uint64_t* mask, Edge edge) noexcept:
        cdef int at
        if not edge.length:
            set_bit(mask, edge.start)
        for at in range(edge.length):
            mask[at] |= (<uint64_t*>self.words.data)[edge.start + at]


def edges_of(projection_of, incoming, int projections):
    """From a layer that was made in Python."""
    cdef Edges edges = Edges()
    cdef Edge edge
    cdef bytes digits
    edges.projection_of, edges.projections = ints_of(projection_of), projections
    for entering in incoming:
        PyErr_CheckSignals()
        for before, mask in (<dict?>entering).items():
            if mask <= 0:
                edge.start, edge.length = within(~mask, projections), 0
            else:
                digits = digits_of(mask, projections)
                memcpy(edges.new_mask(&edge, 8 * len(digits) - 1), <char*>digits, len(digits))
            edges.add(before, edges.states, edge)
        edges.states += 1
    return edges


@cython.final
cdef class Reducer:
    """A whole diagram, for one thread at a time."""

    cdef list layers
    cdef Groups finals

    def __cinit__(self, layers, finals, int signatures):
        cdef int states = 1
        self.layers = list(layers)
        for edges in self.layers:
            (<Edges?>edges).finish(states)
            states = (<Edges>edges).states
        self.finals = Groups(ints_of(finals), signatures)
        within(self.finals.limit, states + 1)

    def reduced(self, wanted, pay):
        cdef Ints states = self.finals.chosen(wanted)
        cdef Ints cases = Ints(states.size)
        cdef Edges edges
        cdef int depth, case_count = 1
        cdef Level level
        cdef list levels = []
        for depth in reversed(range(len(self.layers))):
            edges = self.layers[depth]
            pay(depth, edges.count(states), case_count)
            level = edges.merge(states, cases, case_count)
            levels.append(level)
            case_count = len(level)
        return levels[::-1]
