"""What a writer is told besides the rules."""

from collections.abc import Callable
from dataclasses import dataclass, field

from stringgrammar.exporters.transforms.open_tokens import Languages
from stringgrammar.lexicon.natural import Attachments


@dataclass(frozen=True, slots=True)
class Request:
    """`name` is the grammar's, and `remarks` go at the head of the file.

    `languages` has the texts of the open tokens. With `attachments`, the spelling is to be natural.
    """

    name: str
    remarks: tuple[str, ...]
    language: str
    budget: float
    warn: Callable[[str], object]
    languages: Languages = field(default_factory=dict)
    attachments: Attachments | None = None
    shares: bool = True  # whether bnf writes what is repeated only once
    root: str | None = None  # the name of the start rule, which then begins all other names
    is_weighted: bool = False  # if so, the options must stay as they are
