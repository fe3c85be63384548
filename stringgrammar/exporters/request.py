"""What a writer is told besides the rules."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Request:
    """`name` is the grammar's, and `remarks` go at the head of the file."""

    name: str
    remarks: tuple[str, ...]
    language: str
    budget: float
    warn: Callable[[str], object]
