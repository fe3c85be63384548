# The strata of `engines/chart/strata.py`. They are added to the forest as nodes, and give their trees as any do.

cdef struct Stratum:
    long long cost
    double count


cdef struct Span:  # the strata of a node are consecutive nodes, cheapest first
    int first, stop


@cython.final
cdef class Strata:
    cdef Forest forest
    cdef Ints costs  # of each production
    cdef Records spans, kept
    cdef Records totals  # for each stratum its cost; a leaf is its own stratum, and costs nothing
    cdef double wanted

    def __cinit__(self, Forest forest, Ints costs):
        self.forest, self.costs = forest, costs
        self.spans, self.kept = Records(sizeof(Span)), Records(sizeof(Stratum))
        self.totals = Records(sizeof(long long))

    cdef inline Span* span(self, int node) noexcept nogil:
        return <Span*>self.spans.data + max(node, NOTHING)

    cdef inline Stratum* stratum(self, int number) noexcept nogil:
        return <Stratum*>self.kept.data + number

    cdef inline long long* total(self, int node) noexcept nogil:
        return <long long*>self.totals.data + node

    cdef int cut(self, double wanted) except -1 nogil:
        """Give each node its span, once the forest is counted and found finite."""
        cdef int at, node, nodes = self.forest.bottom_up.size
        self.wanted = wanted
        self.spans.resize(self.forest.nodes.size)
        self.totals.resize(self.forest.nodes.size)
        for at in range(nodes):
            node = self.forest.bottom_up.at[at]
            if self.forest.node(node).ways == NONE:
                self.span(node)[0], self.total(node)[0] = Span(node, node + 1), 0
            else:
                self._cut_node(node)
        return 0

    cdef int _cut_node(self, int node) except -1 nogil:
        cdef int at, first = self.forest.nodes.size
        self.kept.size = 0
        self._pair_parts(node, NONE)
        for at in range(self.kept.size):
            self.forest.add_node(self.forest.node(node).label, self.forest.node(node).start)
            self.forest.tallies.add()
            self.forest.stages.add(UNSEEN)
            (<long long*>self.totals.add())[0] = self.stratum(at).cost
        self._pair_parts(node, first)
        for at in range(self.kept.size):
            self.forest._tally(first + at)
        self.span(node)[0] = Span(first, first + self.kept.size)
        return 0

    cdef int _pair_parts(self, int node, int first) except -1 nogil:
        """Pair the strata of each way's parts: to choose what is kept, or as ways of the nodes from `first` on."""
        cdef int left, right, at, number = self.forest.node(node).ways
        cdef long long cost
        cdef Way way
        while number != NONE:
            way = self.forest.way(number)[0]
            for left in range(self.span(way.left).first, self.span(way.left).stop):
                for right in range(self.span(way.right).first, self.span(way.right).stop):
                    cost = self.total(right)[0] + (self.costs.at[~way.left] if way.left < 0 else self.total(left)[0])
                    at = 0
                    while at < self.kept.size and self.stratum(at).cost < cost:
                        at += 1
                    if first == NONE:
                        self._keep(at, cost, self.forest.tally(left).count * self.forest.tally(right).count)
                    elif at < self.kept.size:
                        self.forest.add_way(first + at, way.left if way.left < 0 else left, right)
            number = way.next
        return 0

    cdef int _keep(self, int at, long long cost, double count) except -1 nogil:
        """Count some trees in at their place, and drop the strata that are no longer needed."""
        cdef int later
        cdef double found = 0
        if at == self.kept.size or self.stratum(at).cost != cost:
            self.kept.add()
            for later in range(self.kept.size - 1, at, -1):
                self.stratum(later)[0] = self.stratum(later - 1)[0]
            self.stratum(at)[0] = Stratum(cost, 0)
        self.stratum(at).count += count
        at = 0
        while at < self.kept.size and found < self.wanted:
            found += self.stratum(at).count
            at += 1
        self.kept.size = at
        return 0
