# Arrays that grow without the GIL. Running out of memory raises MemoryError.

from cpython cimport array
from libc.limits cimport INT_MAX
from libc.stdlib cimport free, realloc

cdef enum:
    NONE = -1  # no record: the end of a linked list


@cython.final
cdef class Records:
    """C structs of one `width`. Adding some may move them all, so a pointer is good only until then."""

    cdef char* data
    cdef int size, room
    cdef size_t width

    def __cinit__(self, size_t width):
        self.width = width

    def __dealloc__(self):
        free(self.data)

    cdef inline void* add(self) except NULL nogil:
        if self.size == self.room:
            self.data = <char*>grown(self.data, &self.room, self.size + <Py_ssize_t>1, self.width)
        self.size += 1
        return self.data + (self.size - 1) * self.width

    cdef int resize(self, Py_ssize_t size) except -1 nogil:
        """What is added has no value yet."""
        if size > self.room:
            self.data = <char*>grown(self.data, &self.room, size, self.width)
        self.size = <int>size
        return 0


@cython.final
cdef class Ints:
    cdef int* at
    cdef int size, room

    def __cinit__(self, Py_ssize_t size=0, int value=0):
        self.extend(size, value)

    def __dealloc__(self):
        free(self.at)

    cdef inline int add(self, int value) except -1 nogil:
        if self.size == self.room:
            self.at = <int*>grown(self.at, &self.room, self.size + <Py_ssize_t>1, sizeof(int))
        self.at[self.size] = value
        self.size += 1
        return 0

    cdef inline int pop(self) noexcept nogil:
        self.size -= 1
        return self.at[self.size]

    cdef int add_checked(self, array.array numbers, int limit) except -1:
        """Add some numbers from Python, which must lie in `range(limit)`."""
        cdef Py_ssize_t at
        if numbers is None or numbers.ob_descr.typecode != b"i":
            raise TypeError("the tables must be arrays of int")
        for at in range(len(numbers)):
            if not 0 <= numbers.data.as_ints[at] < limit:
                raise ValueError("a number in the tables is out of range")
            self.add(numbers.data.as_ints[at])
        return 0

    cdef int push(self, int value) except -1 nogil:
        """With `pop_largest`, this keeps the numbers as a binary heap."""
        cdef int hole = self.size
        self.add(value)
        while hole and self.at[(hole - 1) // 2] < value:
            self.at[hole], hole = self.at[(hole - 1) // 2], (hole - 1) // 2
        self.at[hole] = value
        return 0

    cdef int pop_largest(self) noexcept nogil:
        cdef int largest = self.at[0], last = self.pop(), hole = 0, child = 1
        while child < self.size:
            child += child + 1 < self.size and self.at[child + 1] > self.at[child]
            if self.at[child] <= last:
                break
            self.at[hole], hole, child = self.at[child], child, 2 * child + 1
        self.at[hole] = last
        return largest

    cdef int extend(self, Py_ssize_t more, int value) except -1 nogil:
        cdef int* added
        cdef Py_ssize_t number
        if self.size + more >= self.room:
            self.at = <int*>grown(self.at, &self.room, self.size + more, sizeof(int))
        added = self.at + self.size
        for number in range(more):
            added[number] = value
        self.size += <int>more
        return 0


cdef void* grown(void* data, int* room, Py_ssize_t size, size_t width) except NULL nogil:
    cdef Py_ssize_t wanted = min(size + size // 2 + 16, INT_MAX)
    data = realloc(data, wanted * width) if size < INT_MAX else NULL
    if data == NULL:
        with gil:
            raise MemoryError
    room[0] = <int>wanted
    return data


cdef Ints checked(numbers, int limit):
    cdef Ints copy = Ints()
    copy.add_checked(numbers, limit)
    return copy


@cython.final
cdef class Graph:
    """For each vertex, its distinct successors: `targets` from `firsts[vertex]` up to `firsts[vertex + 1]`."""

    cdef Ints firsts, targets, _arcs

    def __cinit__(self):
        self._arcs = Ints()

    cdef inline int link(self, int vertex, int target) except -1 nogil:
        self._arcs.add(vertex)
        return self._arcs.add(target)

    cdef int finish(self, int vertices, int targets) except -1:
        """Group the arcs by vertex, through linked lists, and drop the repeated ones."""
        cdef Ints heads = Ints(vertices, NONE), seen_from = Ints(targets, NONE)
        cdef int* arcs = self._arcs.at
        cdef int arc, vertex
        for arc in range(self._arcs.size - 2, -1, -2):
            vertex = arcs[arc]
            arcs[arc], heads.at[vertex] = heads.at[vertex], arc
        self.firsts, self.targets = Ints(1), Ints()
        for vertex in range(vertices):
            arc = heads.at[vertex]
            while arc != NONE:
                if seen_from.at[arcs[arc + 1]] != vertex:
                    seen_from.at[arcs[arc + 1]] = vertex
                    self.targets.add(arcs[arc + 1])
                arc = arcs[arc]
            self.firsts.add(self.targets.size)
        self._arcs = None
        return 0

    cdef inline int mark_successors(self, int vertex, char* flags, char flag, Ints found) except -1 nogil:
        """Set the flag of each successor, and list those that lacked it."""
        cdef int arc, target
        for arc in range(self.firsts.at[vertex], self.firsts.at[vertex + 1]):
            target = self.targets.at[arc]
            if not flags[target] & flag:
                flags[target] |= flag
                found.add(target)
        return 0
