cdef extern from *:
    unsigned long SOURCE_CHECKSUM  # defined by hatch_build.py

BUILT_FROM = SOURCE_CHECKSUM
