# Bit masks as rows of 64-bit words. Single bits are addressed by byte, so the machine's byte order is no matter.

cdef object from_bytes = int.from_bytes


@cython.final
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

    cdef int add(self, mask) except -1:
        cdef bytes digits = digits_of(mask, self.bits)
        memcpy(self.add_empty(), <char*>digits, len(digits))
        return 0

    cdef object integer(self, int number):
        cdef uint64_t* row = self.at(number)
        cdef Py_ssize_t used = self.width
        while used and not row[used - 1]:
            used -= 1
        return from_bytes((<char*>row)[:used * sizeof(uint64_t)], "little")


cdef bytes digits_of(mask, int bits):
    """The mask in as few whole words as it needs."""
    cdef Py_ssize_t length = int.bit_length(mask)
    if length > bits:
        raise ValueError("a mask is too wide")
    return int.to_bytes(mask, (length + 63) // 64 * sizeof(uint64_t), "little")


cdef inline void set_bit(uint64_t* mask, int bit) noexcept:
    (<unsigned char*>mask)[bit >> 3] |= 1 << (bit & 7)


cdef inline bint includes(uint64_t* mask, uint64_t* other, int width) noexcept:
    cdef int at
    for at in range(width):
        if other[at] & ~mask[at]:
            return False
    return True


cdef inline int common_bits(uint64_t* mask, uint64_t* other, int width) noexcept:
    """Counts by adding neighbouring fields (Warren 2002), which needs no special instruction."""
    cdef uint64_t word
    cdef int at, count = 0
    for at in range(width):
        word = mask[at] & other[at]
        if word:
            word -= word >> 1 & 0x5555555555555555ULL
            word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
            count += <int>(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56)
    return count


cdef inline int within(int number, int limit) except -1:
    if not 0 <= number < limit:
        raise ValueError("a number in the tables is out of range")
    return number


@cython.final
cdef class Groups:
    """Numbers by their groups, from which a mask chooses. The twin is in `substitution/cases.py`."""

    cdef Ints firsts, members
    cdef int limit

    def __cinit__(self, group_of, int groups):
        """A counting sort. A number whose group is negative is in none."""
        cdef Ints given = Ints()
        cdef int group, member
        self.firsts = Ints(within(groups, INT_MAX) + 1)
        for group in group_of:
            given.add(group)
            if group >= 0:
                self.firsts.at[within(group, groups)] += 1
        for group in range(groups):
            self.firsts.at[group + 1] += self.firsts.at[group]
        self.members, self.limit = Ints(self.firsts.at[groups]), given.size
        for member in reversed(range(given.size)):
            group = given.at[member]
            if group >= 0:
                self.firsts.at[group] -= 1
                self.members.at[self.firsts.at[group]] = member

    cdef Ints chosen(self, mask):
        cdef bytes digits = digits_of(mask, self.firsts.size - 1)
        cdef unsigned char* byte = digits
        cdef Ints found = Ints()
        cdef int at, group, member
        for at in range(len(digits)):
            if byte[at]:
                for group in range(8 * at, 8 * at + 8):
                    if byte[at] >> (group & 7) & 1:
                        for member in range(self.firsts.at[group], self.firsts.at[group + 1]):
                            found.add(self.members.at[member])
        return found

    def union(self, mask):
        cdef Ints members = self.chosen(mask)
        cdef Masks result = Masks(self.limit)
        cdef uint64_t* row = result.add_empty()
        cdef int at
        for at in range(members.size):
            set_bit(row, members.at[at])
        return result.integer(0)
