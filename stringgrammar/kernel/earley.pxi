# Earley's algorithm (1970) over a trie of all the productions, with one word of lookahead.
#
# An edge is a prefix over some words. Phrases over no words are found once, and stepped over (Aycock & Horspool
# 2002). At each position, the edges are made one origin at a time, the latest first. So an array by prefix finds
# an edge again, and no array is ever cleared: an entry counts only if the record that it names points back at it
# (Briggs & Torczon 1993). Prediction makes no edges, only a row of bits: a production is opened when its left
# corner is found, as in a left-corner parser.

cdef enum:
    STEPS_BETWEEN_SIGNALS = 1 << 20
    # FOLLOW sets keep right recursion linear. Up to this many tokens they cost more to find than they save:
    # `english` counts web sentences 2.7 times as fast without them.
    SHORT_SENTENCE = 60


class TooManyEdges(Exception):
    """Its argument is the number of the word at which the allowance ran out."""


cdef struct Position:
    const int* begins
    const int* may_end  # or NULL
    const int* terminals
    const int* numbers
    const int* lengths
    int size  # of those three
    int scans  # a linked list of the words that end here
    int steps  # a linked list of the steps that are still to be taken with this origin
    int first_slot, slot_mask  # the hash table of its goals


cdef struct Goal:  # a symbol that some edges wait for at a position
    int symbol
    int waiters


cdef struct Waiter:  # the edge `left`, which the goal's phrase makes into `prefix`
    int prefix, origin, left, next


cdef struct Step:  # a way to make an edge that ends at the present position
    int prefix, left, right, next


cdef struct Scan:  # a word that is predicted
    int leaf, symbol, next


@cython.final
cdef class Chart:
    """The room for one sentence at a time, which the next sentence uses again. A thread needs its own."""

    cdef Trie trie
    cdef Forest forest
    cdef Order order
    cdef Records positions, goals, waiters, steps, scans
    cdef Ints slots, corners
    cdef Ints predicted  # a row of bits for each position, also set for the symbols that cannot begin there
    cdef Ints origins  # a heap of those that have steps
    cdef Ints empty_phrases, empty_before  # the latter has for an opening the edge of its empty elements
    cdef Ints nullable  # as a row of bits
    cdef Ints edge_of, phrase_of, goal_of
    cdef int empty_nodes, empty_ways, here, origin, first_node, first_goal
    cdef long long allowance, next_signal

    def __cinit__(self, Trie trie not None):
        self.trie, self.forest = trie, Forest(trie)
        self.order = Order(self.forest)
        self.positions, self.goals = Records(sizeof(Position)), Records(sizeof(Goal))
        self.waiters, self.steps, self.scans = Records(sizeof(Waiter)), Records(sizeof(Step)), Records(sizeof(Scan))
        self.slots, self.predicted, self.origins, self.corners = Ints(), Ints(), Ints(), Ints()
        self.edge_of, self.phrase_of, self.goal_of = Ints(trie.prefixes.size), Ints(trie.symbols), Ints(trie.symbols)
        self._add_empty_phrases()

    cdef int _add_empty_phrases(self) except -1:
        cdef int symbol, number, child, production, edge
        cdef Prefix* prefix
        self.empty_phrases, self.empty_before = Ints(self.trie.symbols, NONE), Ints(self.trie.prefixes.size, NOTHING)
        self.nullable = Ints(self.trie.row)
        for symbol in range(self.trie.symbols):
            if self.trie.nullable.at[symbol]:
                set_bit(self.nullable.at, symbol)
                self.empty_phrases.at[symbol] = self.forest.add_node(~symbol, NOWHERE)
        for number in range(self.trie.prefixes.size):
            prefix, edge = self.trie.prefix(number), NOTHING
            if not prefix.is_nullable:
                continue
            if number != EMPTY_PREFIX:
                edge = self.forest.add_node(number, NOWHERE)
                self.forest.add_way(edge, self.empty_before.at[number], self.empty_phrases.at[prefix.symbol])
            for child in range(prefix.first_child, prefix.stop_child):
                self.empty_before.at[child] = edge
            for production in range(prefix.first, prefix.longer):
                symbol = self.trie.lhs.at[production]
                if not self.trie.nullable.at[symbol]:
                    raise ValueError(MISMATCH)
                self.forest.add_way(self.empty_phrases.at[symbol], ~production, edge)
        for number in range(NOTHING + 1, self.forest.nodes.size):
            if self.forest.node(number).ways == NONE:
                raise ValueError(MISMATCH)
        self.empty_nodes, self.empty_ways = self.forest.nodes.size, self.forest.ways.size
        return 0

    @property
    def size(self):
        """How many records it has room for."""
        return <Py_ssize_t>self.forest.ways.room + self.waiters.room + self.predicted.room + self.order.derivations.room

    def parse(self, list terminals not None, long long allowance, long long wanted, list words, fold, list costs):
        """The number of analyses and, unless they are endless, the first `wanted` trees.

        It is given the `Terminals` at each position and at the end, and the `words` that those stand for.
        `costs` has those of the words, or is empty if all are free.
        """
        cdef Terminals each
        cdef const int* may_end = NULL
        cdef int root
        self.positions.size = 0
        terminals = list(terminals)  # ours alone, so they outlive the pointers into them
        for each in terminals:
            if each is None or each.trie is not self.trie:
                raise ValueError(MISMATCH)
            if len(terminals) > SHORT_SENTENCE:
                may_end = each.follow()
            (<Position*>self.positions.add())[0] = Position(
                each.begins.at, may_end, each.symbols.at, each.numbers.at, each.lengths.at, each.symbols.size,
                NONE, NONE, 0, 0,
            )
        self.allowance, self.next_signal = allowance, allowance - STEPS_BETWEEN_SIGNALS
        with nogil:
            self._run()
        root = self.empty_phrases.at[self.trie.start] if len(terminals) <= 1 else self._whole_sentence()
        if root == NONE:
            return 0, []
        self.forest.charge(costs)
        count = self.forest.count(root)
        return count, self.order.trees(root, wanted, words, fold) if wanted > 0 and count is not inf else []

    cdef inline Position* position(self, int number) noexcept nogil:
        return <Position*>self.positions.data + number

    cdef inline Goal* goal(self, int number) noexcept nogil:
        return <Goal*>self.goals.data + number

    cdef inline Waiter* waiter(self, int number) noexcept nogil:
        return <Waiter*>self.waiters.data + number

    cdef int _whole_sentence(self) noexcept:
        cdef int node = self.phrase_of.at[self.trie.start]
        cdef bint is_found = self.here == self.positions.size - 1 and self._is_new(node, ~self.trie.start)
        return node if is_found and self.forest.node(node).start == 0 else NONE

    cdef int _run(self) except -1 nogil:
        cdef int here
        self.forest.nodes.size, self.forest.ways.size = self.empty_nodes, self.empty_ways
        self.goals.size = self.waiters.size = self.scans.size = 0
        self.slots.size = self.predicted.size = self.origins.size = 0
        for here in range(self.positions.size):
            self.here, self.first_node, self.first_goal = here, self.forest.nodes.size, self.goals.size
            if here == 0:
                self._goal_for(self.trie.start)
            self._complete()
            self._predict()
            self._index_goals()
            self._scan()
        return 0

    cdef int _complete(self) except -1 nogil:
        """Make every edge and phrase that ends here."""
        cdef int origin, edge, number = self.position(self.here).scans
        cdef Scan scan
        cdef Step step
        self.steps.size, self.origin = 0, NONE
        while number != NONE:
            scan = (<Scan*>self.scans.data)[number]
            self._advance(scan.symbol, self.forest.node(scan.leaf).start, scan.leaf)
            number = scan.next
        while self.origins.size:
            origin, self.first_node = self.origins.pop_largest(), self.forest.nodes.size
            self.origin = origin
            while self.position(origin).steps != NONE:
                step = (<Step*>self.steps.data)[self.position(origin).steps]
                self.position(origin).steps = step.next
                edge = self.edge_of.at[step.prefix]
                if not self._is_new(edge, step.prefix):
                    edge = self.edge_of.at[step.prefix] = self.forest.add_node(step.prefix, origin)
                    self._end_phrases(self.trie.prefix(step.prefix), origin, edge)
                    self._go_on(self.trie.prefix(step.prefix), origin, edge)
                self.forest.add_way(edge, step.left, step.right)
        return 0

    cdef inline bint _is_new(self, int node, int label) noexcept nogil:
        """Whether the node has this label and was made for the present origin."""
        return self.first_node <= node < self.forest.nodes.size and self.forest.node(node).label == label

    cdef inline int _end_phrases(self, Prefix* prefix, int origin, int edge) except -1 nogil:
        cdef const int* may_end = self.position(self.here).may_end
        cdef const int* predicted = self._predicted(origin)
        cdef int production, symbol, phrase
        for production in range(prefix.first, prefix.longer):
            symbol = self.trie.lhs.at[production]
            if has_bit(predicted, symbol) and (may_end == NULL or has_bit(may_end, symbol)):
                phrase = self.phrase_of.at[symbol]
                if not self._is_new(phrase, ~symbol):
                    phrase = self.phrase_of.at[symbol] = self.forest.add_node(~symbol, origin)
                    self._advance(symbol, origin, phrase)
                self.forest.add_way(phrase, ~production, edge)
        return 0

    cdef inline int _go_on(self, Prefix* prefix, int origin, int edge) except -1 nogil:
        """Wait for each symbol that can come next, and step over those that can be empty."""
        cdef const int* begins = self.position(self.here).begins
        cdef const int* lasts = self.trie.lasts.at
        cdef const int* nullable = self.nullable.at
        cdef int child, symbol
        for child in range(prefix.first_child, prefix.stop_child):
            symbol = lasts[child]
            if has_bit(begins, symbol) | has_bit(nullable, symbol) and self._is_wanted(self.trie.prefix(child), origin):
                if has_bit(begins, symbol):
                    self._wait(symbol, child, origin, edge)
                if has_bit(nullable, symbol):
                    self._add_step(child, origin, edge, self.empty_phrases.at[symbol])
        return 0

    cdef inline int* _predicted(self, int position) noexcept nogil:
        return self.predicted.at + position * self.trie.row

    cdef inline bint _is_wanted(self, Prefix* prefix, int origin) noexcept nogil:
        cdef const int* predicted = self._predicted(origin)
        cdef int production
        for production in range(prefix.first, prefix.stop):
            if has_bit(predicted, self.trie.lhs.at[production]):
                return True
        return False

    cdef inline int _advance(self, int symbol, int start, int phrase) except -1 nogil:
        """Hand a phrase to the productions that it can open, and to the edges that wait for it."""
        cdef int arc, opening, goal = self._slot(symbol, self.position(start))[0]
        cdef int number = NONE if goal == NONE else self.goal(goal).waiters
        cdef Waiter* waiter
        for arc in range(self.trie.openings.firsts.at[symbol], self.trie.openings.firsts.at[symbol + 1]):
            opening = self.trie.openings.targets.at[arc]
            self._add_step(opening, start, self.empty_before.at[opening], phrase)
            self.allowance -= 1
        while number != NONE:
            waiter = self.waiter(number)
            self._add_step(waiter.prefix, waiter.origin, waiter.left, phrase)
            number = waiter.next
            self.allowance -= 1
        if self.allowance < 0 or self.allowance < self.next_signal:
            with gil:
                PyErr_CheckSignals()
                if self.allowance < 0:
                    raise TooManyEdges(self.here)
            self.next_signal = self.allowance - STEPS_BETWEEN_SIGNALS
        return 0

    cdef inline int _add_step(self, int prefix, int origin, int left, int right) except -1 nogil:
        if self.position(origin).steps == NONE and origin != self.origin:
            self.origins.push(origin)
        (<Step*>self.steps.add())[0] = Step(prefix, left, right, self.position(origin).steps)
        self.position(origin).steps = self.steps.size - 1
        return 0

    cdef inline int _goal_for(self, int symbol) except -1 nogil:
        cdef int known = self.goal_of.at[symbol]
        if not (self.first_goal <= known < self.goals.size and self.goal(known).symbol == symbol):
            self.goal_of.at[symbol] = self.goals.size
            (<Goal*>self.goals.add())[0] = Goal(symbol, NONE)
        return self.goal_of.at[symbol]

    cdef inline int _wait(self, int symbol, int prefix, int origin, int left) except -1 nogil:
        cdef Goal* goal = self.goal(self._goal_for(symbol))
        (<Waiter*>self.waiters.add())[0] = Waiter(prefix, origin, left, goal.waiters)
        goal.waiters = self.waiters.size - 1
        return 0

    cdef int _predict(self) except -1 nogil:
        """Mark the goals and their left corners."""
        cdef const int* begins = self.position(self.here).begins
        cdef int at
        self.predicted.extend(self.trie.row, 0)
        cdef int* row = self._predicted(self.here)
        for at in range(self.trie.row):
            row[at] = ~begins[at]
        self.corners.size = 0
        for at in range(self.first_goal, self.goals.size):
            self.corners.add(self.goal(at).symbol)
        return mark_reachable(row, self.trie.corners, self.corners)

    cdef int _index_goals(self) except -1 nogil:
        cdef Position* position = self.position(self.here)
        cdef int goal
        position.first_slot, position.slot_mask = self.slots.size, 1
        while position.slot_mask < 2 * (self.goals.size - self.first_goal):
            position.slot_mask = 2 * position.slot_mask + 1
        self.slots.extend(position.slot_mask + 1, NONE)
        for goal in range(self.first_goal, self.goals.size):
            self._slot(self.goal(goal).symbol, position)[0] = goal
        return 0

    cdef inline int* _slot(self, int symbol, Position* position) noexcept nogil:
        """Where the symbol's goal is, or would be: multiplicative hashing, with linear probing."""
        cdef int* slots = self.slots.at + position.first_slot
        cdef unsigned at = (<unsigned>symbol * 2654435761u >> 10) & position.slot_mask
        while slots[at] != NONE and self.goal(slots[at]).symbol != symbol:
            at = (at + 1) & position.slot_mask
        return slots + at

    cdef int _scan(self) except -1 nogil:
        """Hand each word that starts here, and is predicted, to the position where it ends."""
        cdef Position* position = self.position(self.here)
        cdef Position* end
        cdef int at, terminal, leaf
        for at in range(position.size):
            terminal = position.terminals[at]
            if has_bit(self._predicted(self.here), terminal) and position.lengths[at] < self.positions.size - self.here:
                end = position + position.lengths[at]
                leaf = self.forest.add_node(position.numbers[at], self.here, position.lengths[at])
                (<Scan*>self.scans.add())[0] = Scan(leaf, terminal, end.scans)
                end.scans = self.scans.size - 1
        return 0
