"""How the meaning of a phrase comes from those of its parts. Every engine goes through this one interface."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Generic, NewType, TypeVar

from stringgrammar.model.grammar import Grammar, String
from stringgrammar.model.tree import Kind, Node, Tree, Word
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.reduction import normal_form
from stringgrammar.semantics.terms import LAMBDA, Binder, Term

Value = TypeVar("Value")
# To an engine, the value of some semantics: it hands it back and never looks inside.
PhraseValue = NewType("PhraseValue", object)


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

    def text(self, value: Value, missing: Sequence[str] = ()) -> str:
        """The meaning in normal form, as a function of the `missing` variables."""
        term = normal_form(self.term(value), self.budget, pointwise=self.pointwise)
        for variable in reversed(missing):
            term = Binder(LAMBDA, variable, term)
        return show(term)

    def of_tree(self, tree: Node) -> str:
        return self.text(self.word(tree) if isinstance(tree, Word) else tree.evaluate(self.word, self._node))

    def _node(self, tree: Tree, parts: Sequence[Value]) -> Value:
        string = self.grammar.by_name[tree.label]
        if tree.option is not None:
            return self.option(string, tree.option, parts)
        return self.adjuncts(parts) if tree.kind is Kind.SET else self.row(string, parts)
