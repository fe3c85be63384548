"""The file that a `lexicon` statement names."""

from pathlib import Path
from typing import NamedTuple

from stringgrammar.model.errors import InputError
from stringgrammar.read.decoding import Source, checked_encoding, digest_of, read_source
from stringgrammar.read.syntax import Text


class TableFile(NamedTuple):
    """`name` is the path as the statement writes it, and `category` is what follows its `as`."""

    name: Text
    category: Text | None
    source: Source
    digest: str


def read_table_file(
    path: Path, name: Text, category: Text | None, encoding: Text | None, default_encoding: str | None
) -> TableFile:
    """The statement's own `encoding` comes before the caller's."""
    if encoding is not None:
        try:
            checked_encoding(encoding)
        except InputError as error:
            raise encoding.error(error.message) from None
    source = read_source(path, encoding or default_encoding, name.place)
    return TableFile(name, category, source, digest_of(path.read_bytes(), default_encoding))
