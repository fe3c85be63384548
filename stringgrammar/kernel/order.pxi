# The order of `engines/chart/order.py`, for a forest with no cycle. A derivation is found when the one before it
# is left behind (Jiménez & Marzal 2000).

cdef enum:
    UNKNOWN = -2  # a derivation that nobody has asked for yet
    END = INT_MAX  # the key that follows each element


cdef struct Item:  # a node in a context, as `_Item` in Python
    int node, anchor, stretches
    bint is_last
    int first  # its derivations, as a linked list
    int candidates  # a skew heap of those that may come next
    int next  # another item of the same node


cdef struct Hyperedge:
    int left, right  # items
    int distance
    int key  # or NONE


cdef struct Derivation:
    long long cost, distance
    int item, way  # a word has no way
    int left, right, key
    int next, heap_left, heap_right


@cython.final
cdef class Order:
    cdef Forest forest
    cdef Records items, derivations
    cdef dict childless  # by production: the phrases with no elements, such as empty sets, which all trees share
    cdef Ints unsolved, waiting, ones, others  # stacks

    def __cinit__(self, Forest forest):
        self.forest, self.items, self.derivations = forest, Records(sizeof(Item)), Records(sizeof(Derivation))
        self.childless = {}
        self.unsolved, self.waiting, self.ones, self.others = Ints(), Ints(), Ints(), Ints()

    cdef inline Item* item(self, int number) noexcept nogil:
        return <Item*>self.items.data + number

    cdef inline Derivation* derivation(self, int number) noexcept nogil:
        return <Derivation*>self.derivations.data + number

    cdef list trees(self, int root, long long wanted, list words, fold):
        """The first trees of a forest that has just been counted."""
        cdef list trees = []
        cdef dict folded = {}
        cdef int found
        self.items.size = self.derivations.size = self.unsolved.size = self.waiting.size = 0
        with nogil:
            found = self._first(self._item(root, 0, 1, True))
        while found != NONE and len(trees) < wanted:
            PyErr_CheckSignals()
            trees.append(self._tree(found, words, fold, folded))
            if len(trees) < wanted:
                found = self._next(found)
        return trees

    cdef int _item(self, int node, int anchor, int stretches, bint is_last) except -1 nogil:
        cdef int number = self.forest.tally(node).items
        cdef Item* item
        if self.forest.node(node).start == NOWHERE:
            anchor = NOWHERE
        is_last = is_last or not stretches
        while number != NONE:
            item = self.item(number)
            if item.anchor == anchor and item.stretches == stretches and item.is_last == is_last:
                return number
            number = item.next
        item = <Item*>self.items.add()
        item[0] = Item(node, anchor, stretches, is_last, UNKNOWN, NONE, self.forest.tally(node).items)
        self.forest.tally(node).items = self.items.size - 1
        return self.items.size - 1

    cdef int _hyperedge(self, int number, int way, Hyperedge* edge) except -1 nogil:
        cdef Item item = self.item(number)[0]
        cdef int left = self.forest.way(way).left, right = self.forest.way(way).right
        cdef int start = self.forest.node(right).start, width = self.forest.tally(right).width
        cdef Shape* shape
        edge[0] = Hyperedge(NONE, NONE, 0, NONE)
        if left < 0:
            shape = self.forest.trie.shape(~left)
            if not shape.is_helper:
                item.anchor, item.stretches = start, width - shape.size if shape.is_set else 0
            edge.key, edge.right = shape.precedence, self._item(right, item.anchor, item.stretches, item.is_last)
            return 0
        if width == 1:
            edge.distance = max(start - item.anchor, 0) if item.is_last else 0
            edge.key = NONE if item.stretches else END
            edge.right = self._item(right, start, 1, item.is_last)
        else:
            edge.right = self._item(right, item.anchor, min(item.stretches, width), item.is_last)
        if left != NOTHING:
            item.is_last &= start == NOWHERE
            edge.left = self._item(left, item.anchor, max(item.stretches - width, 0), item.is_last)
        return 0

    cdef int _derived(self, int item, int way, Hyperedge* edge, int left, int right) except -1 nogil:
        """A new derivation, from one of each part."""
        cdef Derivation made = Derivation(0, edge.distance, item, way, left, right, edge.key, UNKNOWN, NONE, NONE)
        if self.forest.way(way).left < 0:
            made.cost = self.forest.trie.shape(~self.forest.way(way).left).cost
        made.cost += self.derivation(right).cost
        made.distance += self.derivation(right).distance
        if left != NONE:
            made.cost += self.derivation(left).cost
            made.distance += self.derivation(left).distance
        (<Derivation*>self.derivations.add())[0] = made
        return self.derivations.size - 1

    cdef int _first(self, int root) except -2 nogil:
        """The first derivation of an item. Only the ways that cost least need to be looked into."""
        cdef int item, node, way, best, made, height
        cdef Hyperedge edge
        if root == NONE:
            return NONE
        self.unsolved.add(root)
        while self.unsolved.size:
            item, height = self.unsolved.at[self.unsolved.size - 1], self.unsolved.size
            if self.item(item).first != UNKNOWN:
                self.unsolved.pop()
                continue
            node, best = self.item(item).node, NONE
            way = self.forest.node(node).ways
            if way == NONE:
                (<Derivation*>self.derivations.add())[0] = Derivation(
                    self.forest.tally(node).cost, 0, item, NONE, NONE, NONE,
                    NONE if node == NOTHING else self.forest.node(node).length, NONE, NONE, NONE,
                )
                best = self.derivations.size - 1
            while way != NONE:
                if self.forest.cost(way) == self.forest.tally(node).cost:
                    self._hyperedge(item, way, &edge)
                    if self._known(edge.left) == UNKNOWN:
                        self.unsolved.add(edge.left)
                    if self._known(edge.right) == UNKNOWN:
                        self.unsolved.add(edge.right)
                    if self.unsolved.size == height:
                        made = self._derived(item, way, &edge, self._known(edge.left), self._known(edge.right))
                        if best == NONE:
                            best = made
                        else:
                            if self._precedes(made, best):
                                self.derivation(best)[0] = self.derivation(made)[0]
                            self.derivations.size -= 1
                way = self.forest.way(way).next
            if self.unsolved.size == height:
                self.item(item).first = best
        return self.item(root).first

    cdef inline int _known(self, int item) noexcept nogil:
        return NONE if item == NONE else self.item(item).first

    cdef int _next(self, int root) except -2:
        """The derivation after the last one found for an item, or NONE."""
        cdef Derivation last
        cdef Hyperedge edge
        cdef int number, way, best
        cdef bint moves_left
        self.waiting.add(root)
        while self.waiting.size:
            number = self.waiting.at[self.waiting.size - 1]
            last = self.derivation(number)[0]
            if last.next != UNKNOWN:
                self.waiting.pop()
                continue
            # Each pair of parts is reached in just one way: the left part moves on only beside the first right one.
            moves_left = last.left != NONE and self._known(self.derivation(last.right).item) == last.right
            if self.derivation(last.right).next == UNKNOWN:
                self.waiting.add(last.right)
            elif moves_left and self.derivation(last.left).next == UNKNOWN:
                self.waiting.add(last.left)
            else:
                way = self.forest.node(self.item(last.item).node).ways if self._known(last.item) == number else NONE
                while way != NONE:
                    if way != last.way:
                        self._hyperedge(last.item, way, &edge)
                        self._offer(last.item, way, &edge, self._first(edge.left), self._first(edge.right))
                    way = self.forest.way(way).next
                self._hyperedge(last.item, last.way, &edge)
                if self.derivation(last.right).next != NONE:
                    self._offer(last.item, last.way, &edge, last.left, self.derivation(last.right).next)
                if moves_left and self.derivation(last.left).next != NONE:
                    self._offer(last.item, last.way, &edge, self.derivation(last.left).next, last.right)
                best = self.derivation(number).next = self.item(last.item).candidates
                if best != NONE:
                    self._meld(last.item, self.derivation(best).heap_left, self.derivation(best).heap_right)
        return self.derivation(root).next

    cdef int _offer(self, int item, int way, Hyperedge* edge, int left, int right) except -1:
        return self._meld(item, self.item(item).candidates, self._derived(item, way, edge, left, right))

    cdef int _meld(self, int item, int one, int other) except -1:
        """Make two skew heaps into the item's candidates (Sleator & Tarjan 1986)."""
        cdef int* link = &self.item(item).candidates
        cdef Derivation* top
        while one != NONE and other != NONE:
            if self._precedes(other, one):
                one, other = other, one
            link[0], top = one, self.derivation(one)
            one, top.heap_right, link = top.heap_right, top.heap_left, &top.heap_left
        link[0] = max(one, other)
        return 0

    cdef bint _precedes(self, int first, int second) except -1 nogil:
        """The stacks hold derivations still to be read, and ~derivation for the key of one."""
        cdef Derivation* one = self.derivation(first)
        cdef Derivation* other = self.derivation(second)
        cdef int by_entry = 0
        if one.cost != other.cost or one.distance != other.distance:
            return one.cost < other.cost or (one.cost == other.cost and one.distance < other.distance)
        self.ones.size = self.others.size = 0
        self.ones.add(first)
        self.others.add(second)
        while self.ones.size and self.others.size:
            first, second = self.ones.pop(), self.others.pop()
            if first == second:
                continue
            if first >= 0 or second >= 0:
                self._open(first, self.ones)
                self._open(second, self.others)
                continue
            one, other = self.derivation(~first), self.derivation(~second)
            if one.key != other.key:
                return one.key < other.key
            if one.way == other.way == NONE and not by_entry:
                by_entry = self._node(one).label - self._node(other).label
        return by_entry < 0

    cdef inline Node* _node(self, Derivation* derivation) noexcept nogil:
        return self.forest.node(self.item(derivation.item).node)

    cdef inline int _open(self, int number, Ints stack) except -1 nogil:
        """Push a derivation's key and its parts, last first."""
        if number < 0:
            return stack.add(number)
        cdef Derivation* opened = self.derivation(number)
        if opened.key == END:
            stack.add(~number)
        if opened.right != NONE:
            stack.add(opened.right)
        if opened.left != NONE:
            stack.add(opened.left)
        return stack.add(~number) if NONE < opened.key < END else 0

    cdef object _tree(self, int root, list words, fold, dict folded):
        """`folded` has the nodes of the phrases built so far, which later trees share."""
        cdef list built = []
        cdef Ints tasks = Ints(1, root)  # a derivation; or ~derivation, above the index where its nodes begin
        cdef int number, first, left
        cdef Derivation* top
        while tasks.size:
            number = tasks.pop()
            top = self.derivation(~number if number < 0 else number)
            left = NOTHING if top.way == NONE else self.forest.way(top.way).left
            if number < 0:
                first = tasks.pop()
                built[first:] = folded[~number] = fold(self.forest.trie.source_shape(~left), built[first:])
            elif top.way == NONE:
                if top.key != NONE:
                    built.append(words[self._node(top).start][self._node(top).label])
            elif left < 0 and self.forest.way(top.way).right == NOTHING:
                if left not in self.childless:
                    self.childless[left] = fold(self.forest.trie.source_shape(~left), [])
                built.extend(self.childless[left])
            elif left < 0 and number in folded:
                built.extend(folded[number])
            else:
                if left < 0 and not self.forest.trie.shape(~left).is_helper:
                    tasks.add(len(built))
                    tasks.add(~number)
                tasks.add(top.right)
                if top.left != NONE:
                    tasks.add(top.left)
        return built[0]
