"""The readers of the notations other than `.sg`. A `.sg` file can include their files."""

from stringgrammar.model.grammar import Grammar
from stringgrammar.read.decoding import Source
from stringgrammar.read.foreign import read_unless_foreign


def read_other_notation(source: Source, notation: str) -> Grammar:
    return read_unless_foreign(source, notation, lambda: _read(source, notation))


def _read(source: Source, notation: str) -> Grammar:
    # Only the reader in use is imported: one of them needs Lark, which is slow to load.
    if notation == "bnf":
        from stringgrammar.read.bnf import read_bnf

        return read_bnf(source)
    if notation in ("cfg", "pcfg"):
        from stringgrammar.read.cfg import read_cfg

        return read_cfg(source)
    if notation == "fcfg":
        from stringgrammar.read.fcfg.reader import read_fcfg

        return read_fcfg(source)
    if notation == "jsgf":
        from stringgrammar.read.jsgf import read_jsgf

        return read_jsgf(source)
    from stringgrammar.read.dcg.reader import read_dcg

    return read_dcg(source)
