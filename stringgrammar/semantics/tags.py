"""Meanings from the tags of a JSGF grammar: a phrase means the list of its tags, in order."""

from collections.abc import Sequence
from itertools import chain

from stringgrammar.model.grammar import String
from stringgrammar.model.tree import Word
from stringgrammar.model.values import meaning_text
from stringgrammar.semantics.interface import Semantics
from stringgrammar.semantics.terms import Atom, Listing, Term

Tags = tuple[Term, ...]


def _terms(*tags: str) -> Tags:
    return tuple(Atom(tag, meaning_text(tag)) for tag in tags)


class TagMeanings(Semantics[Tags]):
    def word(self, word: Word) -> Tags:
        return _terms(*word.entry.tags) if word.entry else ()

    def option(self, string: String, number: int, elements: Sequence[Tags]) -> Tags:
        parts = list(elements)
        for at, tag in reversed(string.options[number].tags):
            parts.insert(at, _terms(tag))
        return self.adjuncts(parts)

    def adjuncts(self, members: Sequence[Tags]) -> Tags:
        return tuple(chain.from_iterable(members))

    def opaque(self, term: Term) -> Tags:
        return (term,)

    def term(self, value: Tags) -> Term:
        return Listing(value)

    def normal_forms(self, value: Tags) -> tuple[Term, Term]:
        return (term := self._reduced(self.term(value), in_record=True)), term
