# Earley's algorithm (1970) over a trie of all the productions, with one word of lookahead.
#
# An edge is a prefix over some words. Phrases over no words are found once, and stepped over (Aycock & Horspool
# 2002). At each position, the edges are made one origin at a time, the latest first. So an array by prefix finds
# an edge again, and no array is ever cleared: an entry counts only if the record that it names points back at it
# (Briggs & Torczon 1993).

cdef enum:
    STEPS_BETWEEN_SIGNALS = 1 << 20
    # FOLLOW sets keep right recursion linear. Up to this many tokens, they cost more to find than they save.
    SHORT_SENTENCE = 60


class TooManyEdges(Exception):
    """Its argument is the number of the word at which the allowance ran out."""


cdef struct Position:
    const char* lookahead
    const int* terminals
    const int* numbers
    const int* lengths
    int size  # of those three
    int scans  # a linked list of the words that end here
    int steps  # a linked list of the steps that are still to be taken with this origin
    int first_slot, slot_mask  # the hash table of its goals


cdef struct Goal:  # a symbol that is predicted at a position
    int symbol
    int waiters


cdef struct Waiter:  # the edge `left`, which the goal's phrase makes into `prefix`
    int prefix, origin, left, next


cdef struct Step:  # a way to make an edge that ends at the present position
    int prefix, left, right, next


cdef struct Scan:  # a word that some edges wait for
    int leaf, waiters, next


@cython.final
cdef class Chart:
    """The room for one sentence at a time, which the next sentence uses again. A thread needs its own."""

    cdef Trie trie
    cdef Forest forest
    cdef Order order
    cdef Records positions, goals, waiters, steps, scans
    cdef Ints slots, predicted  # `predicted` has a row of bits for each position
    cdef Ints origins  # a heap of those that have steps
    cdef Ints empty_phrases, empty_before  # the latter has for an opening the edge of its empty elements
    cdef Ints edge_of, phrase_of, goal_of, opening_of
    cdef int row, empty_nodes, empty_ways, here, origin, first_node
    cdef bint uses_follow
    cdef long long allowance, next_signal

    def __cinit__(self, Trie trie not None):
        self.trie, self.forest, self.row = trie, Forest(trie), trie.symbols // 32 + 1
        self.order = Order(self.forest)
        self.positions, self.goals = Records(sizeof(Position)), Records(sizeof(Goal))
        self.waiters, self.steps, self.scans = Records(sizeof(Waiter)), Records(sizeof(Step)), Records(sizeof(Scan))
        self.slots, self.predicted, self.origins = Ints(), Ints(), Ints()
        self.edge_of, self.opening_of = Ints(trie.prefixes.size), Ints(trie.prefixes.size)
        self.phrase_of, self.goal_of = Ints(trie.symbols), Ints(trie.symbols)
        self._add_empty_phrases()

    cdef int _add_empty_phrases(self) except -1:
        cdef int symbol, number, child, production, edge
        cdef Prefix* prefix
        self.empty_phrases, self.empty_before = Ints(self.trie.symbols, NONE), Ints(self.trie.prefixes.size, NOTHING)
        for symbol in range(self.trie.symbols):
            if self.trie.nullable.at[symbol]:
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
        return <Py_ssize_t>self.forest.ways.room + self.waiters.room + self.predicted.room

    def parse(self, list terminals not None, long long allowance, long long wanted, list words, fold):
        """The number of analyses and, unless they are endless, the first `wanted` trees.

        It is given the `Terminals` at each position and at the end, and the `words` that those stand for.
        """
        cdef Terminals each
        cdef int root
        self.positions.size = 0
        terminals = list(terminals)  # ours alone, so they outlive the pointers into them
        self.uses_follow = len(terminals) > SHORT_SENTENCE
        for each in terminals:
            if each is None or each.trie is not self.trie:
                raise ValueError(MISMATCH)
            if self.uses_follow:
                each.add_follow()
            (<Position*>self.positions.add())[0] = Position(
                each.lookahead, each.symbols.at, each.numbers.at, each.lengths.at, each.symbols.size,
                NONE, NONE, 0, 0,
            )
        self.allowance, self.next_signal = allowance, allowance - STEPS_BETWEEN_SIGNALS
        with nogil:
            self._run()
        root = self.empty_phrases.at[self.trie.start] if len(terminals) <= 1 else self._whole_sentence()
        if root == NONE:
            return 0, []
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
        cdef int here, first_goal
        self.forest.nodes.size, self.forest.ways.size = self.empty_nodes, self.empty_ways
        self.goals.size = self.waiters.size = self.scans.size = 0
        self.slots.size = self.predicted.size = self.origins.size = 0
        for here in range(self.positions.size):
            self.here, self.first_node, first_goal = here, self.forest.nodes.size, self.goals.size
            self.predicted.extend(self.row, 0)
            if here == 0:
                self._goal_for(self.trie.start)
            self._complete()
            self._predict(first_goal)
            self._index_goals(first_goal)
            self._scan()
        return 0

    cdef int _complete(self) except -1 nogil:
        """Make every edge and phrase that ends here."""
        cdef int origin, edge, scan = self.position(self.here).scans
        cdef Step step
        self.steps.size, self.origin = 0, NONE
        while scan != NONE:
            self._advance((<Scan*>self.scans.data)[scan].waiters, (<Scan*>self.scans.data)[scan].leaf)
            scan = (<Scan*>self.scans.data)[scan].next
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
        cdef const char* lookahead = self.position(self.here).lookahead
        cdef int production, symbol, phrase
        for production in range(prefix.first, prefix.longer):
            symbol = self.trie.lhs.at[production]
            if self._is_predicted(symbol, origin) and (lookahead[symbol] & MAY_END or not self.uses_follow):
                phrase = self.phrase_of.at[symbol]
                if not self._is_new(phrase, ~symbol):
                    phrase = self.phrase_of.at[symbol] = self.forest.add_node(~symbol, origin)
                    self._advance(self._waiters_for(symbol, origin), phrase)
                self.forest.add_way(phrase, ~production, edge)
        return 0

    cdef inline int _go_on(self, Prefix* prefix, int origin, int edge) except -1 nogil:
        """Wait for each symbol that can come next, and step over those that can be empty."""
        cdef const char* lookahead = self.position(self.here).lookahead
        cdef int child, symbol, empty
        for child in range(prefix.first_child, prefix.stop_child):
            symbol = self.trie.prefix(child).symbol
            empty = self.empty_phrases.at[symbol]
            if (lookahead[symbol] & BEGINS or empty != NONE) and self._is_wanted(self.trie.prefix(child), origin):
                if lookahead[symbol] & BEGINS:
                    self._wait(symbol, child, origin, edge)
                if empty != NONE:
                    self._add_step(child, origin, edge, empty)
        return 0

    cdef inline bint _is_predicted(self, int symbol, int position) noexcept nogil:
        return <unsigned>self.predicted.at[position * self.row + (symbol >> 5)] >> (symbol & 31) & 1

    cdef inline bint _is_wanted(self, Prefix* prefix, int origin) noexcept nogil:
        cdef int production
        for production in range(prefix.first, prefix.stop):
            if self._is_predicted(self.trie.lhs.at[production], origin):
                return True
        return False

    cdef inline int _advance(self, int number, int phrase) except -1 nogil:
        cdef Waiter* waiter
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
        """The goal for a symbol here, which is predicted if it was not."""
        if not self._is_predicted(symbol, self.here):
            (<unsigned*>self.predicted.at)[self.here * self.row + (symbol >> 5)] |= 1u << (symbol & 31)
            self.goal_of.at[symbol] = self.goals.size
            (<Goal*>self.goals.add())[0] = Goal(symbol, NONE)
        return self.goal_of.at[symbol]

    cdef inline int _wait(self, int symbol, int prefix, int origin, int left) except -1 nogil:
        cdef Goal* goal = self.goal(self._goal_for(symbol))
        (<Waiter*>self.waiters.add())[0] = Waiter(prefix, origin, left, goal.waiters)
        goal.waiters = self.waiters.size - 1
        return 0

    cdef int _predict(self, int goal) except -1 nogil:
        """Open the productions of each goal, and so of its left corners. Several goals share an opening."""
        cdef const char* lookahead = self.position(self.here).lookahead
        cdef const int* firsts = self.trie.openings.firsts.at
        cdef const int* corners = self.trie.corners.at
        cdef int symbol, arc, opening, known, first_waiter = self.waiters.size
        while goal < self.goals.size:
            symbol = self.goal(goal).symbol
            for arc in range(firsts[symbol], firsts[symbol + 1]):
                if lookahead[corners[arc]] & BEGINS:
                    opening = self.trie.openings.targets.at[arc]
                    known = self.opening_of.at[opening]
                    if not (first_waiter <= known < self.waiters.size and self.waiter(known).prefix == opening):
                        self.opening_of.at[opening] = self.waiters.size
                        self._wait(corners[arc], opening, self.here, self.empty_before.at[opening])
            goal += 1
        return 0

    cdef int _index_goals(self, int first_goal) except -1 nogil:
        cdef Position* position = self.position(self.here)
        cdef int goal
        position.first_slot, position.slot_mask = self.slots.size, 1
        while position.slot_mask < 2 * (self.goals.size - first_goal):
            position.slot_mask = 2 * position.slot_mask + 1
        self.slots.extend(position.slot_mask + 1, NONE)
        for goal in range(first_goal, self.goals.size):
            self._slot(self.goal(goal).symbol, position)[0] = goal
        return 0

    cdef inline int* _slot(self, int symbol, Position* position) noexcept nogil:
        """Where the symbol's goal is, or would be: multiplicative hashing, with linear probing."""
        cdef int* slots = self.slots.at + position.first_slot
        cdef unsigned at = (<unsigned>symbol * 2654435761u >> 10) & position.slot_mask
        while slots[at] != NONE and self.goal(slots[at]).symbol != symbol:
            at = (at + 1) & position.slot_mask
        return slots + at

    cdef inline int _waiters_for(self, int symbol, int origin) noexcept nogil:
        return self.goal(self._slot(symbol, self.position(origin))[0]).waiters

    cdef int _scan(self) except -1 nogil:
        """Hand each word that starts here, and is waited for, to the position where it ends."""
        cdef Position* position = self.position(self.here)
        cdef Position* end
        cdef int at, terminal, leaf
        for at in range(position.size):
            terminal = position.terminals[at]
            if self._is_predicted(terminal, self.here) and position.lengths[at] < self.positions.size - self.here:
                end = position + position.lengths[at]
                leaf = self.forest.add_node(position.numbers[at], self.here, position.lengths[at])
                (<Scan*>self.scans.add())[0] = Scan(leaf, self.goal(self.goal_of.at[terminal]).waiters, end.scans)
                end.scans = self.scans.size - 1
        return 0
