# The packed forest of `engines/chart/forest.py`, with the same counts.

from math import inf

cdef enum:
    NOTHING = 0  # the edge before a production's first element
    NOWHERE = -1  # the start of a node over no words

cdef enum:  # the stages of a node
    UNSEEN, OPEN, COUNTED

cdef double EXACT = 2.0 ** 53  # a double holds every whole number below this


cdef struct Node:
    int label  # an edge's prefix, ~symbol for a phrase, or the number of a leaf among the words at its start
    int start
    int length  # of a leaf, in tokens
    int ways  # a linked list; a leaf has none


cdef struct Way:
    int left  # a shorter edge; in a phrase, ~production
    int right
    int next


cdef struct Tally:
    double count
    long long cost  # of the cheapest tree
    int width  # how many nodes of the source's tree it gives
    int items  # a linked list, for `Order`


@cython.final
cdef class Forest:
    cdef Records nodes, ways, tallies
    cdef Trie trie
    cdef Ints stages, stack, bottom_up
    cdef Records costs  # of the words, by position
    cdef Ints first_costs

    def __cinit__(self, Trie trie):
        self.trie = trie
        self.nodes, self.ways, self.tallies = Records(sizeof(Node)), Records(sizeof(Way)), Records(sizeof(Tally))
        self.stages, self.stack, self.bottom_up = Ints(), Ints(), Ints()
        self.costs, self.first_costs = Records(sizeof(long long)), Ints()
        self.add_node(EMPTY_PREFIX, NOWHERE)

    cdef inline Node* node(self, int number) noexcept nogil:
        return <Node*>self.nodes.data + number

    cdef inline Way* way(self, int number) noexcept nogil:
        return <Way*>self.ways.data + number

    cdef inline Tally* tally(self, int node) noexcept nogil:
        """A production counts as NOTHING does: once."""
        return <Tally*>self.tallies.data + max(node, NOTHING)

    cdef inline int add_node(self, int label, int start, int length=0) except -1 nogil:
        (<Node*>self.nodes.add())[0] = Node(label, start, length, NONE)
        return self.nodes.size - 1

    cdef inline int add_way(self, int node, int left, int right) except -1 nogil:
        (<Way*>self.ways.add())[0] = Way(left, right, self.node(node).ways)
        self.node(node).ways = self.ways.size - 1
        return 0

    cdef int charge(self, list costs) except -1:
        self.costs.size = self.first_costs.size = 0
        for row in costs:
            self.first_costs.add(self.costs.size)
            for cost in row:
                (<long long*>self.costs.add())[0] = cost
        return 0

    cdef object count(self, int root):
        """The number of trees, exactly; `inf` if the root lies above a cycle."""
        cdef bint is_finite
        with nogil:
            is_finite = self._tally_below(root)
        if not is_finite:
            return inf
        return int(self.tally(root).count) if self.tally(root).count < EXACT else self._large_count(root)

    cdef bint _tally_below(self, int root) except -1 nogil:
        """Depth first. A node stays on the stack until all below it are counted."""
        cdef int node, way
        self.tallies.resize(self.nodes.size)
        self.stages.size = self.stack.size = self.bottom_up.size = 0
        self.stages.extend(self.nodes.size, UNSEEN)
        self._tally(NOTHING)
        self.stack.add(root)
        while self.stack.size:
            node = self.stack.at[self.stack.size - 1]
            if self.stages.at[node] == UNSEEN:
                self.stages.at[node] = OPEN
                way = self.node(node).ways
                while way != NONE:
                    if not (self._visit(max(self.way(way).left, NOTHING)) and self._visit(self.way(way).right)):
                        return False
                    way = self.way(way).next
            elif self.stages.at[self.stack.pop()] == OPEN:
                self._tally(node)
        return True

    cdef inline bint _visit(self, int node) except -1 nogil:
        if self.stages.at[node] == UNSEEN:
            self.stack.add(node)
        return self.stages.at[node] != OPEN

    cdef int _tally(self, int node) except -1 nogil:
        cdef int way = self.node(node).ways
        cdef Tally total = Tally(1, 0, node != NOTHING, NONE)
        if way != NONE:
            total = Tally(0, self.cost(way), self._width(self.way(way)), NONE)
        elif self.costs.size and node != NOTHING:
            total.cost = (<long long*>self.costs.data)[self.first_costs.at[self.node(node).start] + self.node(node).label]
        while way != NONE:
            total.count += self.tally(self.way(way).left).count * self.tally(self.way(way).right).count
            total.cost = min(total.cost, self.cost(way))
            way = self.way(way).next
        self.tally(node)[0] = total
        self.stages.at[node] = COUNTED
        return self.bottom_up.add(node)

    cdef inline long long cost(self, int number) noexcept nogil:
        """Of the cheapest tree that takes this way."""
        cdef Way* way = self.way(number)
        cdef long long left = self.trie.shape(~way.left).cost if way.left < 0 else self.tally(way.left).cost
        return left + self.tally(way.right).cost

    cdef inline int _width(self, Way* way) noexcept nogil:
        if way.left < 0 and not self.trie.shape(~way.left).is_helper:
            return 1
        return self.tally(way.left).width + self.tally(way.right).width

    cdef object _large_count(self, int root):
        cdef dict counts = {}
        cdef int at, node, way
        for at in range(self.bottom_up.size):
            PyErr_CheckSignals()
            node = self.bottom_up.at[at]
            way = self.node(node).ways
            total = int(way == NONE)
            while way != NONE:
                total += counts[max(self.way(way).left, NOTHING)] * counts[self.way(way).right]
                way = self.way(way).next
            counts[node] = total
        return counts[root]
