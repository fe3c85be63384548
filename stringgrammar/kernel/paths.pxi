# Counting and listing the paths through the cases of a diagram. The twins are in `substitution/paths.py`.


def path_counts(list level not None, list later not None):
    cdef list counts = [], moves
    for moves in level:
        count = 0
        for _, case in moves:
            count += later[case]
        counts.append(count)
    return counts


def extended(list level not None, list tails not None, elements, Py_ssize_t at):
    cdef list longer = [], found, moves
    cdef tuple tail, middle
    for moves in level:
        PyErr_CheckSignals()
        found = []
        for projections, case in moves:
            middle = (elements[projections],)
            for tail in <list?>tails[case]:
                found.append(tail[:at] + middle + tail[at:] if at else middle + tail)
        longer.append(found)
    return longer
