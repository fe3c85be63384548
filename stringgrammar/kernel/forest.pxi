# The packed forest of `engines/chart/forest.py`, with the same counts and the same order of trees.

from math import inf

cdef enum:
    NOTHING = 0  # the edge before a production's first element
    NOWHERE = -1  # the start of a node over no words
    FAR = 1 << 20  # the cost of one word's distance

cdef enum:  # the stages of a node
    UNSEEN, OPEN, COUNTED, SORTED

cdef double EXACT = 2.0 ** 53  # a double holds every whole number below this


cdef struct Node:
    int label  # an edge's prefix, ~symbol for a phrase, or the number of a leaf among the words at its start
    int start
    int ways  # a linked list; a leaf has none


cdef struct Way:
    int left  # a shorter edge; in a phrase, ~production
    int right
    int next


cdef struct Tally:
    double count
    long long cost  # of the cheapest tree


@cython.final
cdef class Forest:
    cdef Records nodes, ways, tallies
    cdef Ints options, stages, stack, bottom_up

    def __cinit__(self, Ints options):
        self.options = options
        self.nodes, self.ways, self.tallies = Records(sizeof(Node)), Records(sizeof(Way)), Records(sizeof(Tally))
        self.stages, self.stack, self.bottom_up = Ints(), Ints(), Ints()
        self.add_node(EMPTY_PREFIX, NOWHERE)

    cdef inline Node* node(self, int number) noexcept nogil:
        return <Node*>self.nodes.data + number

    cdef inline Way* way(self, int number) noexcept nogil:
        return <Way*>self.ways.data + number

    cdef inline Tally* tally(self, int node) noexcept nogil:
        """A production counts as NOTHING does: once, and at no cost."""
        return <Tally*>self.tallies.data + max(node, NOTHING)

    cdef inline int add_node(self, int label, int start) except -1 nogil:
        (<Node*>self.nodes.add())[0] = Node(label, start, NONE)
        return self.nodes.size - 1

    cdef inline int add_way(self, int node, int left, int right) except -1 nogil:
        (<Way*>self.ways.add())[0] = Way(left, right, self.node(node).ways)
        self.node(node).ways = self.ways.size - 1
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
        cdef Tally total = Tally(1, 0) if way == NONE else Tally(0, self._cost(node, way))
        while way != NONE:
            total.count += self._count(way)
            total.cost = min(total.cost, self._cost(node, way))
            way = self.way(way).next
        self.tally(node)[0] = total
        self.stages.at[node] = COUNTED
        return self.bottom_up.add(node)

    cdef inline double _count(self, int way) noexcept nogil:
        return self.tally(self.way(way).left).count * self.tally(self.way(way).right).count

    cdef inline long long _cost(self, int node, int number) noexcept nogil:
        cdef Way* way = self.way(number)
        cdef long long distance = max(self.node(way.right).start - self.node(node).start, 0)
        return 1 + FAR * distance + self.tally(way.left).cost + self.tally(way.right).cost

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

    cdef object tree(self, int root, long long rank, list words, list shapes, fold):
        """The tree of this rank, once the forest is counted and found finite."""
        cdef list built = []
        cdef list tasks = [(root, rank)]  # a node with a rank; or ~production, with where its nodes begin
        cdef int node
        cdef long long base
        cdef Way* way
        while tasks:
            node, rank = tasks.pop()
            if node < 0:
                built[rank:] = fold(shapes[~node], built[rank:])
            elif self.node(node).ways != NONE:
                way = self._ranked_way(node, &rank)
                base = <long long>min(self.tally(way.right).count, EXACT)
                if way.left < 0:
                    tasks.append((way.left, len(built)))
                tasks.append((way.right, rank % base))
                if way.left > NOTHING:
                    tasks.append((way.left, rank // base))
            elif node != NOTHING:
                built.append(words[self.node(node).start][self.node(node).label])
        return built[0]

    cdef Way* _ranked_way(self, int node, long long* rank) noexcept:
        """The way that holds the rank, which becomes a rank within that way."""
        if self.stages.at[node] != SORTED:
            self._sort_ways(node)
        cdef int way = self.node(node).ways
        while rank[0] >= self._count(way) and self.way(way).next != NONE:
            rank[0] -= <long long>self._count(way)
            way = self.way(way).next
        return self.way(way)

    cdef void _sort_ways(self, int node) noexcept:
        """By insertion, since a node has few."""
        cdef int way, unsorted = self.node(node).ways
        cdef int* link
        self.node(node).ways = NONE
        while unsorted != NONE:
            way, unsorted = unsorted, self.way(unsorted).next
            link = &self.node(node).ways
            while link[0] != NONE and self._precedes(node, link[0], way):
                link = &self.way(link[0]).next
            self.way(way).next, link[0] = link[0], way
        self.stages.at[node] = SORTED

    cdef bint _precedes(self, int node, int first, int second) noexcept:
        """The cheaper way; then the earlier option and production; then the earlier start and word."""
        cdef Way* one = self.way(first)
        cdef Way* other = self.way(second)
        if self._cost(node, first) != self._cost(node, second):
            return self._cost(node, first) < self._cost(node, second)
        if one.left < 0:
            if self.options.at[~one.left] != self.options.at[~other.left]:
                return self.options.at[~one.left] < self.options.at[~other.left]
            return ~one.left < ~other.left
        if self.node(one.right).start != self.node(other.right).start:
            return self.node(one.right).start < self.node(other.right).start
        return one.right < other.right
