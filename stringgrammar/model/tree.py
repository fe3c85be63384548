"""An analysis as a tree in the source grammar's names. Nothing here recurses, so any depth is safe."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

from stringgrammar.algorithms.regular.matching import Span
from stringgrammar.model.lexicon import Entry

_T = TypeVar("_T")
_BRACKETS = str.maketrans({"(": "-LRB-", ")": "-RRB-"})


@dataclass(frozen=True, slots=True)
class Word:
    """A leaf: the entry taken for a word, or a literal, which has none. Its `span` is as in a tree."""

    text: str
    entry: Entry | None = None
    zeroed: bool = False
    features: Mapping[str, str] | None = field(default=None, compare=False, repr=False)
    span: Span | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        text = "" if self.zeroed else self.text.translate(_BRACKETS)
        text += " " * text.endswith("\\")  # to NLTK, a backslash escapes the bracket after it
        return f"({_label(self.entry.category, self.features)}{text and ' '}{text})" if self.entry else text


class Kind(StrEnum):
    STRING = "string"  # one child for each element of the option
    SET = "set"  # the children are members
    MEMBER = "member"  # one child for each element of the set's option
    CONJOINED = "conjoined"  # conjuncts, with a conjunction between each two


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Tree:
    """A string and the option it took. A `zeroed` node is unspoken: it repeats the conjunct before.

    `features` has the text of each feature's value, if the parser was asked for them. In a parser's result, `span`
    has the offsets of the characters that it covers in the sentence as typed, unless it is empty or unspoken.
    `head` is its core word, if it has one.
    """

    label: str
    option: int | None
    children: tuple[Tree | Word, ...]
    kind: Kind = Kind.STRING
    zeroed: bool = False
    features: Mapping[str, str] | None = None
    span: Span | None = None
    head: Word | None = None

    def nodes(self, *, spoken_only: bool = False) -> Iterator[Tree | Word]:
        """This node and all below it, each before its children."""
        stack: list[Tree | Word] = [self]
        while stack:
            node = stack.pop()
            if not (spoken_only and node.zeroed):
                yield node
                if isinstance(node, Tree):
                    stack.extend(reversed(node.children))

    def words(self) -> list[Word]:
        """The spoken leaves, in order."""
        return [node for node in self.nodes(spoken_only=True) if isinstance(node, Word)]

    def evaluate(self, word: Callable[[Word], _T], tree: Callable[[Tree, Sequence[_T]], _T]) -> _T:
        """Compute a value from the leaves upward, zeroed nodes included."""
        values: list[_T] = []
        for node in reversed(list(self.nodes())):
            if isinstance(node, Word):
                values.append(word(node))
            else:
                values.append(tree(node, [values.pop() for _ in node.children]))
        return values[0]

    def __str__(self) -> str:
        """Bracketed, as `nltk.Tree.fromstring` reads it. A zeroed element has a label and no leaves."""
        pieces: list[str] = []
        stack: list[Tree | Word | str] = [self]
        while stack:
            node = stack.pop()
            if isinstance(node, str):
                pieces.append(node)
            elif isinstance(node, Word):
                pieces.append(f" {text}" if (text := str(node)) else "")
            else:
                if node.kind is not Kind.MEMBER:
                    pieces.append(f" ({_label(node.label, node.features)}")
                    stack.append(")")
                stack.extend(() if node.zeroed else reversed(node.children))
        return "".join(pieces)[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def to_nltk(self) -> Any:
        """The same tree as an `nltk.Tree`. NLTK must be installed."""
        from nltk import Tree as NltkTree  # type: ignore[import-untyped]

        def word(leaf: Word) -> list[Any]:
            tokens = [] if leaf.zeroed else leaf.text.split()
            return [NltkTree(leaf.entry.category, tokens)] if leaf.entry else tokens

        def tree(node: Tree, parts: Sequence[list[Any]]) -> list[Any]:
            children = [] if node.zeroed else [child for part in parts for child in part]
            return children if node.kind is Kind.MEMBER else [NltkTree(node.label, children)]

        return self.evaluate(word, tree)[0]

    def _repr_html_(self) -> str:
        """The tree as nested boxes, for notebooks."""
        return self.evaluate(_word_box, _phrase_box)

    def _flat(self) -> tuple[Word | tuple[str, int | None, int, Kind, bool], ...]:
        return tuple(
            node
            if isinstance(node, Word)
            else (node.label, node.option, len(node.children), node.kind, node.zeroed)
            for node in self.nodes()
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and self._flat() == other._flat()

    def __hash__(self) -> int:
        return hash(self._flat())

    def __reduce__(self) -> tuple[Any, ...]:
        trees = (node for node in self.nodes() if isinstance(node, Tree))
        return _from_flat, (self._flat(), [(tree.features, tree.span, tree.head) for tree in trees])


Node = Tree | Word


def _from_flat(
    flat: Sequence[Word | tuple[str, int | None, int, Kind, bool]],
    details: list[tuple[Mapping[str, str] | None, Span | None, Word | None]],
) -> Node:
    built: list[Node] = []
    for item in reversed(flat):
        if isinstance(item, Word):
            built.append(item)
        else:
            label, option, size, kind, zeroed = item
            built.append(
                Tree(label, option, tuple(built.pop() for _ in range(size)), kind, zeroed, *details.pop())
            )
    return built[0]


def written_features(features: Mapping[str, str]) -> list[str]:
    """A subcategory is a feature whose value is its own name."""
    return [name if name == value else f"{name}={value}" for name, value in features.items()]


def _label(name: str, features: Mapping[str, str] | None) -> str:
    if features:
        name += "[" + ",".join(written_features(features)) + "]"
    return "_".join(name.translate(_BRACKETS).split())


def _escaped(text: str) -> str:
    from html import escape  # its tables are slow to load

    return escape(text)


def _word_box(word: Word) -> str:
    text = f'<i style="padding:0 .3em">{_escaped(word.text)}</i>'
    return _box(word.entry.category, text, word.zeroed) if word.entry else text


def _phrase_box(tree: Tree, children: Sequence[str]) -> str:
    inner = "".join(children)
    return _box(tree.label, inner, tree.zeroed) if inner and tree.kind is not Kind.MEMBER else inner


def _box(label: str, inner: str, zeroed: bool) -> str:
    return (
        f'<div style="display:inline-block;text-align:center;margin:0 .2em;opacity:{0.4 if zeroed else 1}">'
        f"{_escaped(label)}"
        f'<div style="display:flex;justify-content:center;border-top:1px solid">{inner}</div></div>'
    )
