"""The file that a `lexicon` statement names."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from stringgrammar.model.errors import InputError, Place
from stringgrammar.read.decoding import Source, checked_encoding, decode, digest_of, read_bytes
from stringgrammar.read.syntax import Text

_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NAMING = "add 'encoding NAME' to its lexicon statement, or give --encoding NAME"


class TableFile(NamedTuple):
    """`category` is what follows the statement's `as`. A text file counts as one sheet."""

    category: Text | None
    sheets: Sequence[Source]
    digest: str


def read_table_file(
    path: Path,
    place: Place | None,
    category: Text | None,
    encoding: Text | None,
    default_encoding: str | None,
) -> TableFile:
    """`place` is where a statement names it. The statement's own `encoding` comes before the caller's."""
    if encoding is not None:
        try:
            checked_encoding(encoding)
        except InputError as error:
            raise encoding.error(error.message) from None
    data = read_bytes(path, place)
    sheets: Sequence[Source]
    if data.startswith(_SPREADSHEETS):
        from stringgrammar.read.tables.spreadsheets import read_sheets

        sheets = read_sheets(data, str(path), place)
    else:
        sheets = [Source(str(path), decode(data, str(path), encoding or default_encoding, naming=_NAMING))]
    # The statement's encoding is in the digest of the grammar's own file.
    return TableFile(category, sheets, digest_of(data, default_encoding))
