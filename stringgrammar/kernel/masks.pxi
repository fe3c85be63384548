# Bit masks as rows of 64-bit words. Single bits are addressed by byte, so the machine's byte order is no matter.

cdef object from_bytes = int.from_bytes
cdef uint64_t MIXER = 0x9E3779B97F4A7C15ULL
cdef unsigned char LOWEST_BIT[256]
LOWEST_BIT[:] = [max((byte & -byte).bit_length() - 1, 0) for byte in map(int, range(256))]


@cython.final
@cython.no_gc
cdef class Masks:
    """Masks of `bits` bits, in `width` words each. Adding one may move them all."""

    cdef Records rows
    cdef int bits, width, size

    def __cinit__(self, int bits):
        if bits < 0:
            raise ValueError("a mask cannot have fewer than no bits")
        self.bits, self.width = bits, bits // 64 + 1
        self.rows = Records(self.width * sizeof(uint64_t))

    cdef inline uint64_t* at(self, int number) noexcept:
        return <uint64_t*>(self.rows.data + number * self.rows.width)

    cdef inline void clear(self) noexcept:
        self.size = self.rows.size = 0

    cdef inline uint64_t* add_empty(self) except NULL:
        cdef void* row = self.rows.add()
        self.size += 1
        return <uint64_t*>memset(row, 0, self.rows.width)

    cdef inline uint64_t* add_copy(self, uint64_t* mask) except NULL:
        """The mask must be of this width, and lie elsewhere."""
        cdef void* row = self.rows.add()
        self.size += 1
        return <uint64_t*>memcpy(row, mask, self.rows.width)

    cdef inline void drop_last(self) noexcept:
        self.size = self.rows.size = self.size - 1

    cdef int add(self, mask) except -1:
        cdef bytes digits = digits_of(mask, self.bits)
        memcpy(self.add_empty(), <char*>digits, len(digits))
        return 0

    cdef object integer(self, int number):
        return integer_of(self.at(number), self.width)


@cython.final
cdef class DistinctMasks:
    """Masks in the order of their coming, with a hash table that finds them again by linear probing."""

    cdef Masks masks
    cdef Ints table, hashes

    def __cinit__(self, int bits):
        self.masks, self.table, self.hashes = Masks(bits), Ints(4, NONE), Ints()

    cdef int number_last(self) except -1:
        """The number of the mask that was just added to `masks`. If it was known, it is dropped again."""
        cdef Masks masks = self.masks
        cdef uint64_t* mask = masks.at(masks.size - 1)
        cdef uint64_t mixed = 0
        cdef int at, number
        for at in range(masks.width):
            if mask[at]:
                mixed = (mixed ^ mask[at] ^ mask[at] >> 32) * MIXER + at
                mixed ^= mixed >> 29
        cdef int hashed = <int>(mixed * MIXER >> 33), slot = hashed & (self.table.size - 1)
        while self.table.at[slot] != NONE:
            number = self.table.at[slot]
            if self.hashes.at[number] == hashed and not memcmp(masks.at(number), mask, masks.rows.width):
                masks.drop_last()
                return number
            slot = (slot + 1) & (self.table.size - 1)
        self.table.at[slot] = masks.size - 1
        self.hashes.add(hashed)
        if masks.size > self.table.size // 2:
            self._grow()
        return masks.size - 1

    cdef int _grow(self) except -1:
        cdef int number, slot
        self.table = Ints(4 * <Py_ssize_t>self.table.size, NONE)
        for number in range(self.hashes.size):
            slot = self.hashes.at[number] & (self.table.size - 1)
            while self.table.at[slot] != NONE:
                slot = (slot + 1) & (self.table.size - 1)
            self.table.at[slot] = number
        return 0


cdef object integer_of(uint64_t* mask, Py_ssize_t width):
    while width and not mask[width - 1]:
        width -= 1
    return from_bytes((<char*>mask)[:width * sizeof(uint64_t)], "little") if width else 0


cdef bytes digits_of(mask, int bits):
    """The mask in as few whole words as it needs."""
    cdef Py_ssize_t length = int.bit_length(mask)
    if length > bits:
        raise ValueError("a mask is too wide")
    return int.to_bytes(mask, (length + 63) // 64 * sizeof(uint64_t), "little")


cdef Ints bits_of(mask, int bits):
    """The positions of the set bits, lowest first."""
    cdef bytes digits = digits_of(mask, bits)
    cdef unsigned char* byte = digits
    cdef Ints found = Ints()
    cdef int at, left
    for at in range(len(digits)):
        left = byte[at]
        while left:
            found.add(8 * at + LOWEST_BIT[left])
            left &= left - 1
    return found


cdef dict transposed(Masks rows):
    """For each bit that is set in any row, the mask of the rows that have it."""
    cdef Masks columns = Masks(rows.size)
    cdef Numbered found = Numbered(64 * rows.width)
    cdef int row, at, left, column
    for row in range(rows.size):
        for at in range(8 * rows.width):
            left = (<unsigned char*>rows.at(row))[at]
            while left:
                column = found.find(8 * at + LOWEST_BIT[left])
                if column == NONE:
                    column = found.add(8 * at + LOWEST_BIT[left])
                    columns.add_empty()
                set_bit(columns.at(column), row)
                left &= left - 1
    return {found.members.at[column]: columns.integer(column) for column in range(columns.size)}


cdef inline void set_bit(uint64_t* mask, int bit) noexcept:
    (<unsigned char*>mask)[bit >> 3] |= 1 << (bit & 7)


cdef inline bint includes(uint64_t* mask, uint64_t* other, int width) noexcept:
    cdef int at
    for at in range(width):
        if other[at] & ~mask[at]:
            return False
    return True


cdef inline int common_bits(uint64_t* mask, uint64_t* other, Ints words) noexcept:
    """How many bits two masks share in the listed words."""
    cdef int at, count = 0
    for at in range(words.size):
        count += bit_count(mask[words.at[at]] & other[words.at[at]])
    return count


cdef inline int bit_count(uint64_t word) noexcept:
    """Counts by adding neighbouring fields (Warren 2002), which needs no special instruction."""
    word -= word >> 1 & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    return <int>(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56)


cdef Ints words_in_use(uint64_t* mask, int width):
    cdef Ints words = Ints()
    cdef int at
    for at in range(width):
        if mask[at]:
            words.add(at)
    return words


cdef inline int within(int number, int limit) except -1:
    if not 0 <= number < limit:
        raise ValueError("a number in the tables is out of range")
    return number


cdef Ints ints_of(numbers):
    cdef Ints found = Ints()
    for number in numbers:
        found.add(number)
    return found


@cython.final
cdef class Groups:
    """Numbers by their groups, from which a mask chooses. The twin is in `substitution/cases.py`."""

    cdef Ints firsts, members
    cdef int limit

    def __cinit__(self, Ints given not None, int groups):
        """A counting sort of the numbers by the group that is `given` for each. A negative group is none."""
        cdef int group, member
        self.firsts = Ints(within(groups, INT_MAX) + 1)
        for member in range(given.size):
            if given.at[member] >= 0:
                self.firsts.at[within(given.at[member], groups)] += 1
        for group in range(groups):
            self.firsts.at[group + 1] += self.firsts.at[group]
        self.members, self.limit = Ints(self.firsts.at[groups]), given.size
        for member in reversed(range(given.size)):
            group = given.at[member]
            if group >= 0:
                self.firsts.at[group] -= 1
                self.members.at[self.firsts.at[group]] = member

    cdef Ints chosen(self, mask):
        cdef Ints groups = bits_of(mask, self.firsts.size - 1), found = Ints()
        cdef int at, member
        for at in range(groups.size):
            for member in range(self.firsts.at[groups.at[at]], self.firsts.at[groups.at[at] + 1]):
                found.add(self.members.at[member])
        return found

    def union(self, mask):
        cdef Ints groups = bits_of(mask, self.firsts.size - 1)
        cdef Masks result = Masks(self.limit)
        cdef uint64_t* row = result.add_empty()
        cdef int at, place
        cdef int* members = self.members.at
        for at in range(groups.size):
            for place in range(self.firsts.at[groups.at[at]], self.firsts.at[groups.at[at] + 1]):
                set_bit(row, members[place])
        return result.integer(0)
