"""From the statements of a `.sg` file to a grammar."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from stringgrammar.model.errors import GrammarError
from stringgrammar.model.grammar import Grammar
from stringgrammar.read.decoding import Source
from stringgrammar.read.sg.attach import with_attachments
from stringgrammar.read.sg.concord import ConcordReader
from stringgrammar.read.sg.declarations import Declarations
from stringgrammar.read.sg.heard import with_skips_and_messages
from stringgrammar.read.sg.lexicon import LexiconReader
from stringgrammar.read.sg.members import carrying_restrictions
from stringgrammar.read.sg.mistakes import agreement_warnings
from stringgrammar.read.sg.restrictions import RestrictionReader
from stringgrammar.read.sg.shapes import befores_in, refuse_unlisted_words
from stringgrammar.read.sg.statements import Statements


def read_sg(source: Source, path: Path | None, encoding: str | None) -> Grammar:
    """In `barring A iff b`, only what is declared shows whether `iff` is one of a list of names."""
    try:
        return _grammar(Statements(source, path, encoding, iff_is_name=False), source, path)
    except GrammarError as error:
        if error.place and (error.place.file != source.name or re.search(r"\biff\b", source.text)):
            with suppress(GrammarError):
                return _grammar(Statements(source, path, encoding, iff_is_name=True), source, path)
        raise


def _grammar(statements: Statements, source: Source, path: Path | None) -> Grammar:
    declared = Declarations(statements)
    if statements.start is None:
        example = next(iter(declared.strings), "SENTENCE")
        raise GrammarError(f"the grammar has no start; add a line such as: start {example}", source.place(1))
    befores = tuple(befores_in(statements, declared.categories))
    words = LexiconReader(statements, declared, befores)
    lexicon = words.lexicon()  # first, since a statement lost among words would show as other faults
    tests = RestrictionReader(statements, declared)
    cleared = [declared.string(name).name for names in statements.by_kind["clear"] for name in names]
    concord = ConcordReader(statements, declared)
    restrictions = (*tests.restrictions(), *carrying_restrictions(declared), *concord.restrictions)
    orders = tuple(tests.orders())
    assignments = tuple(tests.assignments())
    grammar = Grammar(
        name=Path(source.name).stem,
        starts=(statements.start.among(declared.names, "a string"),),
        strings=tuple(declared.strings.values()),
        lexicon=lexicon,
        restrictions=restrictions,
        orders=orders,
        assignments=(*assignments, *concord.assignments(assignments)),
        preferences=tuple(tests.preferences()),
        clearable=tuple(cleared) if statements.by_kind["clear"] else None,
        files=tuple(statements.files.items()) if path else (),
        notes=(
            *statements.notes,
            *words.notes,
            *(note for each in statements.included for note in each.notes),
        ),
        befores=befores,
    )
    refuse_unlisted_words(grammar, statements)
    notes = (*grammar.notes, *agreement_warnings(grammar, statements, declared.coreless))
    return with_skips_and_messages(with_attachments(replace(grammar, notes=notes), statements), statements)
