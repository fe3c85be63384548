# Finding the mask that has most in common with another. The twin is `Partners` in `reduction/sharing/partners.py`.


@cython.final
cdef class Partners:
    """A mask keeps its row. `order` lists the rows that are left."""

    cdef Masks masks
    cdef Ints order
    cdef dict rows
    cdef list numbers

    def __cinit__(self, int size):
        self.masks, self.order, self.rows, self.numbers = Masks(size), Ints(), {}, []

    def put(self, number, mask):
        self.masks.add(mask)
        cdef int row = self.masks.size - 1
        if number in self.rows:
            memcpy(self.masks.at(self.rows[number]), self.masks.at(row), self.masks.rows.width)
            self.masks.drop_last()
        else:
            self.numbers.append(number)
            self.order.add(row)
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

    def best(self, number):
        cdef int row = self.rows[number], partner = row, most = -1, at, count
        cdef uint64_t* mask = self.masks.at(row)
        cdef Ints words = words_in_use(mask, self.masks.width)
        self._unlist(row)
        for at in range(self.order.size):
            count = common_bits(mask, self.masks.at(self.order.at[at]), words)
            if count > most:
                most, partner = count, self.order.at[at]
        self.order.add(row)
        return max(most, 0), self.numbers[partner]
