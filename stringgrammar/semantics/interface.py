"""How the meaning of a phrase comes from those of its parts. Every engine goes through this one interface."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Generic, NamedTuple, NewType, TypeVar

from stringgrammar.model.errors import MeaningError
from stringgrammar.model.grammar import Grammar, String
from stringgrammar.model.tree import Kind, Node, Tree, Word
from stringgrammar.model.values import Json
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.records import is_data, value_of
from stringgrammar.semantics.reduction import normal_form
from stringgrammar.semantics.terms import LAMBDA, Binder, Term

Value = TypeVar("Value")
# To an engine, the value of some semantics: it hands it back and never looks inside.
PhraseValue = NewType("PhraseValue", object)


class Interpretation(NamedTuple):
    """A sentence's meaning as text; its value, if it is data; and a note, if that value cannot be given."""

    meaning: str
    value: Json = None
    notes: tuple[str, ...] = ()


class Semantics(ABC, Generic[Value]):
    """The meanings of one grammar. A `Value` is what a phrase passes upward; it is used once."""

    pointwise = True

    def __init__(self, grammar: Grammar, budget: float) -> None:
        self.grammar, self.budget = grammar, budget

    @abstractmethod
    def word(self, word: Word) -> Value:
        """The value of an entry or a literal."""

    @abstractmethod
    def option(self, string: String, number: int, elements: Sequence[Value]) -> Value:
        """The value of an option of a string, or of a member of a set."""

    @abstractmethod
    def opaque(self, term: Term) -> Value:
        """A value that stands for a phrase of which only the term is known."""

    @abstractmethod
    def term(self, value: Value) -> Term:
        """The meaning in a value, not yet reduced."""

    def adjuncts(self, members: Sequence[Value]) -> Value:
        """The value of an adjunct set, if the notation has them."""
        raise NotImplementedError

    def row(self, string: String, parts: Sequence[Value]) -> Value:
        """The value of conjuncts with a conjunction between each two, if the notation has them."""
        raise NotImplementedError

    def trial(self) -> AbstractContextManager[None]:
        """Values that are used inside this block can be used again after it."""
        return nullcontext()

    @abstractmethod
    def normal_forms(self, value: Value) -> tuple[Term, Term]:
        """The meaning in a value, reduced: as it is printed, and as it would give a value."""

    def _reduced(self, term: Term, in_record: bool = False) -> Term:
        return normal_form(term, self.budget, pointwise=self.pointwise, in_record=in_record)

    def text(self, value: Value, missing: Sequence[str] = ()) -> str:
        """The meaning in normal form, as a function of the `missing` variables."""
        term, _ = self.normal_forms(value)
        for variable in reversed(missing):
            term = Binder(LAMBDA, variable, term)
        return show(term)

    def interpretation(self, value: Value) -> Interpretation:
        printed, data = self.normal_forms(value)
        try:
            return Interpretation(show(printed), value_of(data) if is_data(data) else None)
        except MeaningError as error:
            return Interpretation(show(printed), notes=(f"no value: {error}",))

    def of_tree(self, tree: Node) -> Interpretation:
        return self.interpretation(self.composed(tree))

    def composed(self, tree: Node) -> Value:
        return self.word(tree) if isinstance(tree, Word) else tree.evaluate(self.word, self._node)

    def _node(self, tree: Tree, parts: Sequence[Value]) -> Value:
        string = self.grammar.by_name[tree.label]
        if tree.option is not None:
            return self.option(string, tree.option, parts)
        return self.adjuncts(parts) if tree.kind is Kind.SET else self.row(string, parts)
