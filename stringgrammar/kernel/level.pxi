# The cases of one layer, and the paths through them. The twin is `substitution/level.py`.

cdef struct Move:
    Py_ssize_t length  # of its mask, in bytes
    int last  # byte of its mask
    int kept


cdef int compare_moves(const void* one, const void* other) noexcept nogil:
    """The masks of one case are disjoint, so their highest bytes put them in the order of their values."""
    cdef Move* first = <Move*>one
    cdef Move* second = <Move*>other
    if first.length != second.length:
        return 1 if first.length > second.length else -1
    return first.last - second.last


cdef inline void put(tuple fresh, Py_ssize_t at, item) noexcept:
    """Fill a place in a tuple that has just been made."""
    Py_INCREF(item)
    PyTuple_SET_ITEM(fresh, at, item)


cdef tuple inserted(tuple tail, Py_ssize_t at, element):
    cdef Py_ssize_t place, size = len(tail)
    cdef tuple longer = PyTuple_New(size + 1)
    put(longer, within(at, size + 1), element)
    for place in range(size):
        put(longer, place + (place >= at), tail[place])
    return longer


@cython.final
@cython.no_gc
cdef class Numbered:
    """Numbers below a limit, in the order of their coming: a sparse set (Briggs & Torczon 1993)."""

    cdef Ints members, places

    def __cinit__(self, int limit):
        self.members, self.places = Ints(), Ints(limit)

    cdef inline int find(self, int member) noexcept:
        cdef int place = self.places.at[member]
        return place if place < self.members.size and self.members.at[place] == member else NONE

    cdef inline int add(self, int member) except -1:
        self.places.at[member] = self.members.size
        self.members.add(member)
        return self.members.size - 1


@cython.final
@cython.internal
@cython.no_gc
cdef class Level:
    """The distinct sets of moves of one layer. Each set is put together in `masks`, and then numbered."""

    cdef Numbered targets
    cdef Masks masks, kept_masks
    cdef Ints firsts, kept_targets, table
    cdef Records order
    cdef int target_count

    def __cinit__(self, int projections, int targets, int states):
        self.targets, self.masks, self.kept_masks = Numbered(targets), Masks(projections), Masks(projections)
        self.firsts, self.kept_targets, self.table = Ints(1), Ints(), Ints(2 * <Py_ssize_t>states + 1, NONE)
        self.order, self.target_count = Records(sizeof(Move)), targets

    cdef inline uint64_t* mask_to(self, int target) except NULL:
        cdef int move = self.targets.find(target)
        if move != NONE:
            return self.masks.at(move)
        self.targets.add(target)
        return self.masks.add_empty()

    cdef int number(self) except -1:
        """The case of the moves that were put together. The next ones start afresh."""
        cdef int move, slot = <int>(self._hash() % <uint64_t>self.table.size)
        while self.table.at[slot] != NONE and not self._is_case(self.table.at[slot]):
            slot = (slot + 1) % self.table.size
        if self.table.at[slot] == NONE:
            self.table.at[slot] = self.firsts.size - 1
            for move in range(self.masks.size):
                self.kept_targets.add(self.targets.members.at[move])
                self.kept_masks.add_copy(self.masks.at(move))
            self.firsts.add(self.kept_targets.size)
        self.masks.clear()
        self.targets.members.size = 0
        return self.table.at[slot]

    cdef uint64_t _hash(self) noexcept:
        """A sum, since the moves come in any order."""
        cdef uint64_t total = 0, mixed
        cdef uint64_t* mask
        cdef int move, at
        for move in range(self.masks.size):
            mask = self.masks.at(move)
            for at in range(self.masks.width):
                if mask[at]:
                    mixed = mask[at] ^ (<uint64_t>self.targets.members.at[move] << 32 | <uint64_t>at) * MIXER
                    mixed = (mixed ^ mixed >> 32) * MIXER
                    total += mixed ^ mixed >> 29
        return total

    cdef bint _is_case(self, int case) noexcept:
        cdef int kept, move
        if self.firsts.at[case + 1] - self.firsts.at[case] != self.masks.size:
            return False
        for kept in range(self.firsts.at[case], self.firsts.at[case + 1]):
            move = self.targets.find(self.kept_targets.at[kept])
            if move == NONE or memcmp(self.masks.at(move), self.kept_masks.at(kept), self.masks.rows.width):
                return False
        return True

    cdef int finish(self) except -1:
        """Sort the moves of each case. Every mask has a bit, since every edge does."""
        cdef int case, kept, at, count
        cdef unsigned char* mask
        cdef Py_ssize_t length
        for kept in range(self.kept_masks.size):
            at = self.kept_masks.width
            while not self.kept_masks.at(kept)[at - 1]:
                at -= 1
            mask, length = <unsigned char*>self.kept_masks.at(kept), at * sizeof(uint64_t)
            while not mask[length - 1]:
                length -= 1
            (<Move*>self.order.add())[0] = Move(length, mask[length - 1], kept)
        for case in range(self.firsts.size - 1):
            count = self.firsts.at[case + 1] - self.firsts.at[case]
            if count > 1:
                qsort(<Move*>self.order.data + self.firsts.at[case], count, sizeof(Move), compare_moves)
        return 0

    def __len__(self):
        return self.firsts.size - 1

    def leaving(self, list later not None):
        cdef int case, kept
        cdef list counts = []
        for case in range(self.firsts.size - 1):
            count = 0
            for kept in range(self.firsts.at[case], self.firsts.at[case + 1]):
                count += later[self.kept_targets.at[kept]]
            counts.append(count)
        return counts

    def arriving(self, list entering not None):
        cdef int case, kept
        cdef list counts = [0] * self.target_count
        for case in range(self.firsts.size - 1):
            for kept in range(self.firsts.at[case], self.firsts.at[case + 1]):
                counts[self.kept_targets.at[kept]] += entering[case]
        return counts

    def extended(self, list tails not None, Py_ssize_t at, dict elements not None, make):
        cdef list longer = [], found
        cdef tuple tail
        cdef int case, place
        cdef Move move
        for case in range(self.firsts.size - 1):
            PyErr_CheckSignals()
            found = []
            for place in range(self.firsts.at[case], self.firsts.at[case + 1]):
                move = (<Move*>self.order.data)[place]
                key = (<char*>self.kept_masks.at(move.kept))[:move.length]
                element = elements.get(key)
                if element is None:
                    element = elements[key] = make(from_bytes(key, "little"))
                for tail in <list?>tails[self.kept_targets.at[move.kept]]:
                    found.append(inserted(tail, at, element))
            longer.append(found)
        return longer
