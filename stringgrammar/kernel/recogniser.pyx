# cython: language_level=3, cdivision=True, auto_pickle=False
"""Earley sets that never change once they are made. `engines/recogniser.py` has their twin in Python.

As in `earley.pxi`, an item is a prefix with an origin, and prediction makes only a row of bits. There is no forest.
"""

cimport cython

include "checksum.pxi"
include "buffers.pxi"
include "trie.pxi"

cdef enum:
    LONG_RELATION = 1000  # for less, and for a set with lookahead, waiting to get the GIL back costs more


cdef struct Waiters:  # what later sets need of one, without the GIL
    void* column
    const int* predicted
    const int* slots  # a hash table by symbol, with chaining
    int slot_mask
    Waiter* at


cdef struct Waiter:  # an item that a phrase of the `symbol` makes into `prefix`
    Waiters* origin
    int prefix, symbol, next


cdef struct Item:
    Waiters* origin
    int label  # a prefix; or `~symbol` for a phrase; or EMPTY_PREFIX if some waiter has this origin
    int next


@cython.final
cdef class Predictions:
    """For each symbol that was waited for, two `sparse` rows: its left corners, and their `keys`."""

    cdef Trie trie
    cdef Relation keys
    cdef dict known

    def __cinit__(self, Trie trie not None, Relation keys not None):
        self.trie, self.keys, self.known = trie, keys, {}

    cdef tuple of(self, int symbol):
        if (found := self.known.get(symbol)) is None:
            corners, keys = Ints(self.trie.row), Ints()
            mark_reachable((<Ints>corners).at, self.trie.corners, Ints(1, symbol))
            self.keys.add_image(corners, keys)
            found = self.known[symbol] = sparse(corners), sparse(keys)
        return found


@cython.final
@cython.trashcan(True)
cdef class Column:
    """The set after some words, each given by the set where it starts and its symbols; with none, the first set.

    If the words `ahead` are known, it holds only what they need.
    """

    cdef readonly bint can_end
    cdef readonly long long steps
    cdef readonly object expected
    cdef Trie trie
    cdef Waiters own
    cdef Records waiters, items
    cdef Ints row, keys, slots
    cdef list origins  # a set lives just as long as some waiter needs it
    cdef const int* begins
    cdef const int* may_end

    def __cinit__(self, Predictions predictions not None, list words not None, Terminals ahead):
        cdef Trie trie = predictions.trie
        cdef Column origin
        cdef Ints symbols
        cdef int at
        self.trie, self.waiters, self.items = trie, Records(sizeof(Waiter)), Records(sizeof(Item))
        self.row, self.keys, self.slots = Ints(trie.row), Ints(), Ints(64, NONE)
        words = list(words)  # ours alone, so they outlive the pointers into them
        if ahead is not None:
            if ahead.trie is not trie:
                raise ValueError(MISMATCH)
            self.begins, self.may_end = ahead.begins.at, ahead.follow()
        for origin, numbers in words:
            if origin is None or origin.trie is not trie:
                raise ValueError(MISMATCH)
            symbols = checked(numbers, trie.symbols)
            for at in range(symbols.size):
                self._add_phrase(symbols.at[at], &origin.own)
        if ahead is None:
            with nogil:
                self._close()
        else:
            self._close()
        if not words:
            self.can_end = trie.nullable.at[trie.start]
            self._predict(predictions, trie.start)
        for at in range(self.waiters.size):
            self._predict(predictions, self.own.at[at].symbol)
        cdef Item* items = <Item*>self.items.data
        self.origins = [<object>items[at].origin.column for at in range(self.items.size) if not items[at].label]
        self.expected, self.items = mask_in(self.keys), None

    cdef inline int _predict(self, Predictions predictions, int symbol) except -1:
        if not has_bit(self.row.at, symbol):
            corners, keys = predictions.of(symbol)
            unite(self.row, corners, 0, (<Ints>corners).size)
            unite(self.keys, keys, 0, (<Ints>keys).size)
        return 0

    cdef int _close(self) except -1 nogil:
        cdef int done = 0
        cdef Item item
        while done < self.items.size:
            item, done = (<Item*>self.items.data)[done], done + 1
            if item.label < 0:
                self._advance(~item.label, item.origin)
            elif item.label != EMPTY_PREFIX:
                self._go_on(self.trie.prefix(item.label), item.origin)
        return self._index()

    cdef inline int _advance(self, int symbol, Waiters* start) except -1 nogil:
        """Hand a phrase to the productions that it can open, and to the items that wait for it."""
        cdef int arc, number = start.slots[symbol & start.slot_mask]
        self.can_end |= symbol == self.trie.start
        for arc in range(self.trie.openings.firsts.at[symbol], self.trie.openings.firsts.at[symbol + 1]):
            if self._is_wanted(self.trie.prefix(self.trie.openings.targets.at[arc]), start):
                self._add(self.trie.openings.targets.at[arc], start)
        while number != NONE:
            if start.at[number].symbol == symbol:
                self._add(start.at[number].prefix, start.at[number].origin)
            number = start.at[number].next
        return 0

    cdef inline int _go_on(self, Prefix* prefix, Waiters* origin) except -1 nogil:
        """End the phrases that are whole, wait for each symbol that can come next, and step over the empty."""
        cdef int production, child, symbol, before = self.waiters.size
        for production in range(prefix.first, prefix.longer):
            self._add_phrase(self.trie.lhs.at[production], origin)
        for child in range(prefix.first_child, prefix.stop_child):
            if self._is_wanted(self.trie.prefix(child), origin):
                symbol = self.trie.lasts.at[child]
                if self.begins == NULL or has_bit(self.begins, symbol):
                    (<Waiter*>self.waiters.add())[0] = Waiter(origin, child, symbol, NONE)
                if self.trie.nullable.at[symbol]:
                    self._add(child, origin)
        return self.waiters.size > before and self._add(EMPTY_PREFIX, origin)

    cdef inline bint _is_wanted(self, Prefix* prefix, Waiters* origin) noexcept nogil:
        cdef int production
        for production in range(prefix.first, prefix.stop):
            if has_bit(origin.predicted, self.trie.lhs.at[production]):
                return True
        return False

    cdef inline int _add_phrase(self, int symbol, Waiters* origin) except -1 nogil:
        if has_bit(origin.predicted, symbol) and (self.may_end == NULL or has_bit(self.may_end, symbol)):
            self._add(~symbol, origin)
        return 0

    cdef inline int* _slot(self, int label, Waiters* origin) noexcept nogil:
        return self.slots.at + (((<size_t>origin + label) * 0x9E3779B97F4A7C15ULL >> 32) & (self.slots.size - 1))

    cdef inline int _add(self, int label, Waiters* origin) except -1 nogil:
        """Until the set is closed, `slots` is the hash table of its items."""
        cdef Item* items = <Item*>self.items.data
        cdef int* slot = self._slot(label, origin)
        cdef int number = slot[0]
        self.steps += 1
        while number != NONE:
            if items[number].label == label and items[number].origin == origin:
                return 0
            number = items[number].next
        (<Item*>self.items.add())[0] = Item(origin, label, slot[0])
        slot[0] = self.items.size - 1
        if 2 * self.items.size > self.slots.size:
            items, number, self.slots.size = <Item*>self.items.data, self.slots.size, 0
            self.slots.extend(8 * <Py_ssize_t>number, NONE)
            for number in range(self.items.size):
                slot = self._slot(items[number].label, items[number].origin)
                items[number].next, slot[0] = slot[0], number
        return 0

    cdef int _index(self) except -1 nogil:
        cdef Waiter* waiters = <Waiter*>self.waiters.data
        cdef int number, mask = 1
        while mask < min(self.waiters.size, self.trie.symbols):
            mask = 2 * mask + 1
        self.slots.size = 0
        self.slots.at = <int*>grown(self.slots.at, &self.slots.room, mask + 1, sizeof(int))
        self.slots.extend(mask + 1, NONE)
        for number in range(self.waiters.size):
            waiters[number].next = self.slots.at[waiters[number].symbol & mask]
            self.slots.at[waiters[number].symbol & mask] = number
        self.own = Waiters(<void*>self, self.row.at, self.slots.at, mask, waiters)
        return 0


@cython.final
cdef class Relation:
    """For each of some numbers, a set of numbers as a `sparse` row."""

    cdef Ints sources, firsts, parts

    def __cinit__(self, dict targets not None):
        cdef unsigned target
        cdef long long place
        self.sources, self.firsts, self.parts = Ints(), Ints(1), Ints()
        for source, found in targets.items():
            place = NONE
            for target in found:
                if place != target >> 5:
                    place = target >> 5
                    self.parts.add(place)
                    self.parts.add(0)
                set_bit(&self.parts.at[self.parts.size - 1], target & 31)
            self.sources.add(source)
            self.firsts.add(self.parts.size)

    cdef int add_image(self, Ints given, Ints found) except -1 nogil:
        """Add the sets of the numbers in one row of bits to another row."""
        cdef int at
        for at in range(self.sources.size):
            if 0 <= self.sources.at[at] >> 5 < given.size and has_bit(given.at, self.sources.at[at]):
                unite(found, self.parts, self.firsts.at[at], self.firsts.at[at + 1])
        return 0


def image(list pairs not None):
    """The mask of all that each relation gives for the keys which its set expects."""
    cdef Ints found = Ints()
    cdef Relation relation
    cdef Column column
    for relation, column in pairs:
        if relation is None or column is None:
            raise TypeError(MISMATCH)
        if relation.parts.size > LONG_RELATION:
            with nogil:
                relation.add_image(column.keys, found)
        else:
            relation.add_image(column.keys, found)
    return mask_in(found)


cdef Ints sparse(Ints row):
    """The place and the value of each number in a row of bits that is not 0."""
    cdef Ints parts = Ints()
    for at in range(row.size):
        if row.at[at]:
            parts.add(at)
            parts.add(row.at[at])
    return parts


cdef inline int unite(Ints row, Ints parts, int first, int stop) except -1 nogil:
    cdef int at
    for at in range(first, stop, 2):
        if parts.at[at] >= row.size:
            row.extend(parts.at[at] + 1 - row.size, 0)
        row.at[parts.at[at]] |= parts.at[at + 1]
    return 0


cdef object mask_in(Ints row):
    cdef bytearray digits = bytearray(4 * row.size)
    cdef unsigned char* written = digits
    cdef int at
    for at in range(4 * row.size):
        written[at] = <unsigned>row.at[at >> 2] >> 8 * (at & 3)
    return int.from_bytes(digits, "little")
