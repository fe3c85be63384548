"""The compiled inner loops. Each has a twin in Python that gives the same results."""

import os
from functools import cache
from importlib import import_module
from pathlib import Path
from zlib import crc32

_MODULES = ("chart", "elimination", "recogniser")


def is_compiled() -> bool:
    """Whether the kernel is to be used: it was built, and `STRINGGRAMMAR_PURE` does not forbid it."""
    return os.environ.get("STRINGGRAMMAR_PURE", "0") in ("", "0") and _is_built()


def source_checksum() -> int:
    sources = sorted(path for path in Path(__file__).parent.iterdir() if path.suffix in (".pyx", ".pxi"))
    return crc32(b"".join(path.read_bytes() for path in sources))


@cache
def _is_built() -> bool:
    """In a checkout, what was built from other sources does not count."""
    try:
        return {import_module(f"{__name__}.{name}").BUILT_FROM for name in _MODULES} == {source_checksum()}
    except (ImportError, AttributeError, OSError):
        return False
