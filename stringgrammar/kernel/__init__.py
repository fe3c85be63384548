"""The compiled inner loops. Each has a twin in Python that gives the same results."""

import os
from functools import cache
from importlib import import_module

_MODULES = ("chart", "elimination")


def is_compiled() -> bool:
    """Whether the kernel is to be used: it was built, and `STRINGGRAMMAR_PURE` does not forbid it."""
    return os.environ.get("STRINGGRAMMAR_PURE", "0") in ("", "0") and _is_built()


@cache
def _is_built() -> bool:
    try:
        for name in _MODULES:
            import_module(f"{__name__}.{name}")
    except ImportError:
        return False
    return True
