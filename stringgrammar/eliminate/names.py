"""Names for the variants, made from the few facts that set each one apart."""

import re
from collections import Counter
from collections.abc import Sequence

from stringgrammar.eliminate.closure import Closure, Node
from stringgrammar.eliminate.draft import Narrowing
from stringgrammar.eliminate.method import Fact
from stringgrammar.eliminate.substitute import Variant
from stringgrammar.model.bnf import Role, Symbol
from stringgrammar.model.graphs import bits

_LONGEST_NAME = 64
_MOST_CASES = 4
_NOT_A_NAME = re.compile(r"[\x00-/:-@\[-^`{-\x7f\s]+")


def profiles_of(variant: Variant) -> tuple[int, ...]:
    return tuple(sorted(profile for atom in bits(variant.atoms) for profile in variant.node.profiles[atom]))


class Namer:
    def __init__(self, closure: Closure) -> None:
        self._closure, self._parts = closure, closure.draft.parts
        self._facts: dict[Node, list[Fact]] = {}

    def symbols(self, groups: Sequence[Sequence[Variant]]) -> tuple[Symbol, ...]:
        """One symbol for each group of equivalent variants, described by the plainest of them."""
        chosen = [min(group, key=self._complexity) for group in groups]
        wholes = Counter(
            self._parts[variant.node.part].source for variant in chosen if not self._helper(variant)
        )
        described = [self._narrowings(variant) for variant in chosen]
        grammar = self._closure.draft.grammar
        taken = {*grammar.by_name, *(category.name for category in grammar.lexicon.categories)}
        plain: set[str] = set()
        suffixes: Counter[str] = Counter()
        symbols = []
        for variant, narrowings in zip(chosen, described, strict=True):
            part = self._parts[variant.node.part]
            name, helper = part.source, self._helper(variant)
            alone = part.role is Role.STRING and not helper and wholes[name] == 1
            if part.role is not Role.LITERAL:
                if (alone or not any(each.label for each in narrowings)) and name not in plain:
                    plain.add(name)
                else:
                    name = stem = _name(name, narrowings)
                    while name in taken:
                        suffixes[stem] += 1
                        name = f"{stem}_{suffixes[stem] + 1}"
                    taken.add(name)
            text = "; ".join(narrowing.text for narrowing in narrowings)
            causes = tuple(sorted({cause for narrowing in narrowings for cause in narrowing.causes}))
            profiles = profiles_of(variant) if part.role is Role.WORD_CLASS else ()
            symbols.append(Symbol(name, part.role, part.source, text, causes, helper, profiles))
        return tuple(symbols)

    def _helper(self, variant: Variant) -> bool:
        return bool(variant.stretch or self._parts[variant.node.part].piece)

    def _complexity(self, variant: Variant) -> tuple[bool, int, bool, int]:
        node = variant.node
        narrowed = variant.atoms.bit_count() < len(node.atoms)
        return self._helper(variant), len(self._parts[node.part].context), narrowed, len(node.atoms)

    def facts(self, node: Node) -> list[Fact]:
        """The facts that hold of some of the node's atoms and not of all."""
        if node not in self._facts:
            everything = (1 << len(node.atoms)) - 1
            facts = self._closure.method.facts(node.part, node.view, node.atoms)
            self._facts[node] = [fact for fact in facts if 0 < fact.atoms < everything]
        return self._facts[node]

    def _narrowings(self, variant: Variant) -> list[Narrowing]:
        node, part = variant.node, self._parts[variant.node.part]
        found = [part.piece] if part.piece else []
        if variant.stretch:
            first, last = (self._parts[variant.stretch[at]].source for at in (0, -1))
            rules = (diagram.rule for diagram in node.diagrams)
            causes = {source.name for rule in rules for _, source in rule.conditions if source}
            causes = causes or {
                cause
                for at in node.diagrams[0].layers
                for f in self.facts(at.child)
                for cause in f.narrowing.causes
            }
            text = f"the elements from {first} to {last}, shared by several options"
            return [*found, Narrowing(f"{first}_to_{last}", text, tuple(sorted(causes)))]
        unwanted = ((1 << len(node.atoms)) - 1) ^ variant.atoms
        if unwanted:
            found += _described(self.facts(node), variant.atoms, unwanted)
        return [*found, *part.context]


def _name(source: str, narrowings: Sequence[Narrowing]) -> str:
    name = source
    for narrowing in narrowings:
        longer = f"{name}_{_NOT_A_NAME.sub('_', narrowing.label).strip('_')}".rstrip("_")
        if len(longer) > len(source) + _LONGEST_NAME:
            return longer[: len(source) + _LONGEST_NAME].rpartition("_")[0] if name == source else name
        name = longer
    return name


def _cover(facts: Sequence[Fact], wanted: int, unwanted: int) -> tuple[list[Fact], int]:
    """Greedily, facts true of all the wanted atoms that shut out the unwanted; and those left over."""
    candidates = [fact for fact in facts if fact.atoms & wanted == wanted]
    chosen = []
    while candidates := [fact for fact in candidates if unwanted & ~fact.atoms]:
        best = min(candidates, key=lambda fact: (fact.atoms & unwanted).bit_count())
        chosen.append(best)
        unwanted &= best.atoms
    return sorted(chosen, key=facts.index), unwanted


def _described(facts: Sequence[Fact], wanted: int, unwanted: int) -> list[Narrowing]:
    """What all the wanted atoms have in common; then, if that is not enough, a few cases that cover them."""
    common, unwanted = _cover(facts, wanted, unwanted)
    narrowings = [fact.narrowing for fact in common]
    cases: list[list[Narrowing]] = []
    while unwanted and wanted and len(cases) < _MOST_CASES:
        case, _ = _cover(facts, wanted & -wanted, unwanted)
        covered = wanted
        for fact in case:
            covered &= fact.atoms
        wanted ^= covered
        cases.append([fact.narrowing for fact in case])
    if any(cases):
        label = "_or_".join("_".join(narrowing.label for narrowing in case) for case in cases)
        text = " or ".join(" and ".join(narrowing.text for narrowing in case) for case in cases)
        causes = tuple(cause for case in cases for narrowing in case for cause in narrowing.causes)
        narrowings.append(Narrowing(label, f"{text} or …" if wanted else text, causes))
    return narrowings
