# Sharing. The twins have the same names, in `cfg/rules.py` and `cfg/sharing/`.

from heapq import heapify, heappop, heappush


def size(rows):
    cdef Py_ssize_t total = 0
    for row in rows:
        total += len(<tuple?>row) or 1
    return total


def references_in(rows):
    return tuple([item for row in rows for item in <tuple?>row if isinstance(item, int)])


def substituted(row, dict replacements):
    cdef tuple items = tuple(row), result = PyTuple_New(len(items))
    cdef Py_ssize_t at
    for at in range(len(items)):
        item = replacements.get(items[at], items[at])
        Py_INCREF(item)
        PyTuple_SET_ITEM(result, at, item)
    return result


def mentions_of(rules, set wanted):
    cdef dict found = {}
    for user, definition in enumerate(rules):
        if wanted.isdisjoint(definition.references()):
            continue
        for row in <tuple?>definition.options:
            for item in <tuple?>row:
                if item in wanted:
                    if (uses := found.get(item)) is None:
                        uses = found[item] = []
                    (<list>uses).append((user, row))
    return found


def holders_of(choices):
    cdef dict holders = {}
    for number, rows in enumerate(choices):
        for row in rows:
            if (found := holders.get(row)) is None:
                found = holders[row] = []
            (<list>found).append(number)
    return holders


@cython.final
cdef class _Pairs:
    """Numbers pairs from 1. So a sequence is the pair of its beginning and its last member, or 0 if it is empty."""

    cdef Ints slots  # a pair and its number in each, found by linear probing
    cdef int count, last_slot

    def __cinit__(self):
        self.slots, self.last_slot = Ints(3 * 64), 63

    cdef inline int* _slot(self, int first, int second) noexcept:
        cdef Py_ssize_t at = (<uint64_t>first << 32 | <uint64_t>second) * MIXER >> 33
        cdef int* slot
        while True:
            slot = self.slots.at + 3 * (at & self.last_slot)
            if not slot[2] or (slot[0] == first and slot[1] == second):
                return slot
            at += 1

    cdef inline int number(self, int first, int second) except -1:
        cdef int* slot = self._slot(first, second)
        if slot[2]:
            return slot[2]
        self.count += 1
        slot[0], slot[1], slot[2] = first, second, self.count
        if self.count > self.last_slot // 2:
            self._grow()
        return self.count

    cdef int _grow(self) except -1:
        cdef Ints old = self.slots
        cdef int at
        self.slots, self.last_slot = Ints(4 * <Py_ssize_t>old.size), 4 * self.last_slot + 3
        for at in range(0, old.size, 3):
            if old.at[at + 2]:
                memcpy(self._slot(old.at[at], old.at[at + 1]), old.at + at, 3 * sizeof(int))
        return 0


cdef struct Context:  # what stands around a stretch in some options of one definition
    int owner, before, after
    int count, inside  # how many options, and the symbols in their stretches
    int first  # of its members
    int next  # with the same stretches


cdef struct Member:  # an option in a context
    int option, stretch, next


def best_stretches(options, named, int longest, int cost):
    return _Stretches(options, named, longest, cost).chosen()


@cython.final
cdef class _Stretches:
    """Options are numbered through all definitions. `heads` and `tails` list the contexts of each set."""

    cdef _Pairs rows, sets
    cdef Records contexts, members
    cdef Ints heads, tails, candidates, positions, heap
    cdef dict items
    cdef set named
    cdef int cost

    def __cinit__(self, options, named, int longest, int cost):
        self.rows, self.sets, self.items, self.cost = _Pairs(), _Pairs(), {}, cost
        self.contexts, self.members = Records(sizeof(Context)), Records(sizeof(Member))
        self.heads, self.tails, self.candidates = Ints(), Ints(), Ints()
        self.positions, self.heap, self.named = Ints(), Ints(), set()
        cdef int number
        for owner, rows in options.items():
            if distinct := {row: at for at, row in enumerate(rows) if 1 < len(row) <= longest}:
                self._add(owner, distinct, longest + 1)
        for stretches in filter(None, named):
            for row in stretches:
                number = 0
                for item in row:
                    number = self.rows.number(number, self.items.setdefault(item, len(self.items)))
                self.heap.push(number)
            self.named.add(self._set_number())

    cdef int _set_number(self) except -1:
        """The number of the set of rows that is in `heap`, which is left empty."""
        cdef int number = 2 * self.heap.pop_largest()  # most sets have one row, and need no look-up
        while self.heap.size:
            number = 2 * self.sets.number(number, self.heap.pop_largest()) + 1
        return number

    cdef int _add(self, int owner, dict distinct, int width) except -1:
        cdef _Pairs around = _Pairs()
        cdef Ints spans = Ints(width * width), lasts = Ints()  # each part of an option; each context's last member
        cdef int base = self.contexts.size, length, start, end, item, at, number
        for row, position in distinct.items():
            length = len(row)
            for end in range(length):
                item = self.items.setdefault(row[end], len(self.items))
                for start in range(end == length - 1, end + 1):  # the whole option is no stretch
                    at = start * width + end
                    spans.at[at + 1] = self.rows.number(spans.at[at], item)
            for start in range(length):
                for end in range(start + 1, length + (start > 0)):
                    at = around.number(spans.at[start], spans.at[end * width + length]) - 1
                    number = self.members.size
                    if at == lasts.size:
                        lasts.add(number)
                        (<Context*>self.contexts.add())[0] = Context(owner, start, length - end, 0, 0, number, NONE)
                    else:
                        self._member(lasts.at[at]).next = number
                        lasts.at[at] = number
                    (<Member*>self.members.add())[0] = Member(self.positions.size, spans.at[start * width + end], NONE)
                    self._context(base + at).count += 1
                    self._context(base + at).inside += end - start
            self.positions.add(position)
        for at in range(base, self.contexts.size):
            if self._context(at).inside > 1:
                self._list(at)
        return 0

    cdef int _list(self, int context) except -1:
        """Add a context to those that have the same set of stretches."""
        cdef int member = self._context(context).first
        while member != NONE:
            self.heap.push(self._member(member).stretch)
            member = self._member(member).next
        cdef int number = self._set_number(), more = max(number + 1 - self.heads.size, 0)
        self.heads.extend(more, NONE)
        self.tails.extend(more, NONE)
        if self.heads.at[number] == NONE:
            self.heads.at[number] = context
            self.candidates.add(number)
        else:
            self._context(self.tails.at[number]).next = context
        self.tails.at[number] = context
        return 0

    cdef inline Context* _context(self, int number) noexcept:
        return <Context*>self.contexts.data + number

    cdef inline Member* _member(self, int number) noexcept:
        return <Member*>self.members.data + number

    cdef long long _saving(self, int stretches) except? -1:
        cdef long long saved = 0
        cdef int at = self.heads.at[stretches], inside = 0
        cdef Context* context
        while at != NONE:
            context = self._context(at)
            saved += (context.before + context.after) * (context.count - 1) + context.inside - 1
            inside, at = context.inside, context.next
        return saved if saved <= 0 or stretches in self.named else saved - inside - self.cost

    cdef void _keep_free(self, int stretches, Ints marks, int mark) noexcept:
        """Drop the contexts with an option that has this mark or a higher one, and mark the others' options."""
        cdef int* link = &self.heads.at[stretches]
        cdef int member
        while link[0] != NONE:
            member = self._context(link[0]).first
            while member != NONE and marks.at[self._member(member).option] < mark:
                member = self._member(member).next
            if member != NONE:
                link[0] = self._context(link[0]).next
            else:
                self._mark(link[0], marks, mark)
                link = &self._context(link[0]).next

    cdef void _mark(self, int context, Ints marks, int mark) noexcept:
        cdef int member = self._context(context).first
        while member != NONE:
            marks.at[self._member(member).option] = mark
            member = self._member(member).next

    cdef list _taken(self, int stretches, Ints marks):
        cdef int at = self.heads.at[stretches], member
        cdef Context* context
        occurrences = []
        while at != NONE:
            self._mark(at, marks, INT_MAX)
            context, positions = self._context(at), []
            member, at = context.first, context.next
            while member != NONE:
                positions.append(self.positions.at[self._member(member).option])
                member = self._member(member).next
            occurrences.append((context.owner, context.before, context.after, positions))
        return occurrences

    cdef list chosen(self):
        """An entry of the heap is one number: the saving, negated, above the candidate's position."""
        cdef Ints marks = Ints(self.positions.size)
        cdef long long saved, key, span = self.candidates.size
        cdef int at, turn = 0
        heap, found = [], []
        for at in range(self.candidates.size):
            if (saved := self._saving(self.candidates.at[at])) > 0:
                heap.append(at - saved * span)
        heapify(heap)
        while heap:
            PyErr_CheckSignals()
            key, turn = heappop(heap), turn + 1
            at = (key % span + span) % span
            self._keep_free(self.candidates.at[at], marks, turn)
            saved = self._saving(self.candidates.at[at])
            if saved > 0 and heap and heap[0] < -saved * span:
                heappush(heap, at - saved * span)
            elif saved > 0:
                found.append(self._taken(self.candidates.at[at], marks))
        return found


@cython.final
cdef class Partners:
    """A mask keeps its row. `order` lists the rows that are left."""

    cdef Masks masks
    cdef Ints order, counts
    cdef dict rows
    cdef list numbers

    def __cinit__(self, int size):
        self.masks, self.order, self.rows, self.numbers = Masks(size), Ints(), {}, []
        self.counts = Ints()

    def put(self, number, mask):
        self.masks.add(mask)
        cdef int row = self.masks.size - 1
        if number in self.rows:
            memcpy(self.masks.at(self.rows[number]), self.masks.at(row), self.masks.rows.width)
            self.masks.drop_last()
            self.counts.at[self.rows[number]] = mask.bit_count()
        else:
            self.numbers.append(number)
            self.order.add(row)
            self.counts.add(mask.bit_count())
            self.rows[number] = row

    def remove(self, number):
        self._unlist(self.rows.pop(number))

    cdef void _unlist(self, int row) noexcept:
        cdef int at, kept = 0
        for at in range(self.order.size):
            if self.order.at[at] != row:
                self.order.at[kept] = self.order.at[at]
                kept += 1
        self.order.size = kept

    def best(self, number, int bound):
        cdef int row = self.rows[number], partner = row, most = -1, at, count, word
        cdef uint64_t* mask = self.masks.at(row)
        cdef uint64_t* other
        cdef Ints words = words_in_use(mask, self.masks.width)
        self._unlist(row)
        for at in range(self.order.size):
            if self.counts.at[self.order.at[at]] <= most:
                continue
            other, count = self.masks.at(self.order.at[at]), 0
            for word in words.at[:words.size]:
                if mask[word] & other[word]:  # most have nothing in common
                    count += bit_count(mask[word] & other[word])
            if count > most:
                most, partner = min(count, bound), self.order.at[at]
                if most == bound:
                    break
        self.order.add(row)
        return max(most, 0), self.numbers[partner]
