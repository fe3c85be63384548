"""The feature values of one derivation, unified so that meanings can be read out of them.

The parser has already checked that the features agree. So unification here only passes values along and never
fails, which also suits a grammar with some features ignored. It is destructive, with a trail to undo it
(Karttunen 1986).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from stringgrammar.model.features import Collection, Logic, Structure, Value, Variable
from stringgrammar.model.grammar import Option, String
from stringgrammar.semantics.terms import Application, Term, constant


class Open(NamedTuple):
    """A variable with no value yet."""

    name: str


class Default(NamedTuple):
    """The meaning of a rule that states none, unless another rule gives it one."""

    string: String
    option: Option
    elements: tuple[FeatureNode, ...]


class Known(NamedTuple):
    """A finished term. If `is_default`, it gives way like a `Default`."""

    term: Term
    is_default: bool = False


class AtomicValue(NamedTuple):
    value: str | int | bool | None


class Formula(NamedTuple):
    """A `<term>` in one use of a rule."""

    text: str
    rule: RuleUse


class Collected(NamedTuple):
    written: Collection
    nodes: tuple[FeatureNode, ...]


class Record(NamedTuple):
    features: dict[str, FeatureNode]
    is_list: bool = False


Content = Open | Default | Known | AtomicValue | Formula | Collected | Record


@dataclass(slots=True, eq=False, repr=False)
class FeatureNode:
    """A place for a value. Once unified, it holds the node that it has become."""

    content: Content | FeatureNode


def dereferenced(node: FeatureNode) -> FeatureNode:
    while isinstance(node.content, FeatureNode):
        node = node.content
    return node


class RuleUse:
    """One use of a rule or an entry, with variables of its own."""

    __slots__ = ("_variables", "origin")

    def __init__(self, origin: Option | str) -> None:
        self.origin = origin  # the option, or the word
        self._variables: dict[str, FeatureNode] = {}

    def variable(self, name: str) -> FeatureNode:
        if name not in self._variables:
            self._variables[name] = FeatureNode(Open(name))
        return self._variables[name]

    def category(self, structure: Structure) -> FeatureNode:
        return self._node_for(structure, {})

    def _node_for(self, value: Value, tagged: dict[int, FeatureNode]) -> FeatureNode:
        match value:
            case Variable(name):
                return self.variable(name)
            case Logic(text):
                return FeatureNode(Formula(text, self))
            case Collection(items):
                return FeatureNode(Collected(value, tuple(self._node_for(item, tagged) for item in items)))
            case Structure(features, tag, is_list):
                if tag in tagged:
                    return tagged[tag]
                node = FeatureNode(
                    Record({name: self._node_for(inner, tagged) for name, inner in features}, is_list)
                )
                return tagged.setdefault(tag, node) if tag else node
        return FeatureNode(AtomicValue(value))


def record_with(path: Sequence[str], node: FeatureNode) -> FeatureNode:
    for feature in reversed(path):
        node = FeatureNode(Record({feature: node}))
    return node


def _priority(node: FeatureNode) -> int:
    """Of two nodes that are unified, the content of the one with the higher priority stays."""
    content = node.content
    if isinstance(content, Open):
        return 0
    if isinstance(content, Default) or (isinstance(content, Known) and content.is_default):
        return 1
    return 2 if isinstance(content, Known) else 3


class Unifier:
    def __init__(self) -> None:
        self._trail: list[tuple[FeatureNode, Content | FeatureNode]] | None = None

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Undo afterwards whatever is unified in the block."""
        trail: list[tuple[FeatureNode, Content | FeatureNode]] = []
        outer, self._trail = self._trail, trail
        try:
            yield
        finally:
            for node, content in reversed(trail):
                node.content = content
            self._trail = outer

    def unify(self, first: FeatureNode, second: FeatureNode) -> None:
        pairs = [(first, second)]
        while pairs:
            loser, keeper = sorted(map(dereferenced, pairs.pop()), key=_priority)
            if loser is keeper:
                continue
            lost, kept = loser.content, keeper.content
            self._set(loser, keeper)
            if isinstance(lost, Record) and isinstance(kept, Record):
                pairs += [
                    (node, kept.features[name])
                    for name, node in lost.features.items()
                    if name in kept.features
                ]
                self._set(keeper, Record(lost.features | kept.features, kept.is_list))
            elif isinstance(lost, Known) and not lost.is_default and isinstance(kept, Record):
                # The parts of a phrase that is still to come are functions of it, as in CORE(x).
                for name, node in kept.features.items():
                    if isinstance(dereferenced(node).content, Open):
                        pairs.append((FeatureNode(Known(Application(constant(name), lost.term))), node))

    def _set(self, node: FeatureNode, content: Content | FeatureNode) -> None:
        if self._trail is not None:
            self._trail.append((node, node.content))
        node.content = content
