"""Names for the variants, made from the few facts that set each one apart."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from stringgrammar.algorithms.graphs import bits
from stringgrammar.cfg.names import USUAL_LENGTH, Names, joined
from stringgrammar.elimination.constraints.domain import Fact
from stringgrammar.elimination.intermediate import Narrowing
from stringgrammar.elimination.reduction.covering import covering
from stringgrammar.elimination.reduction.merging import Reduced
from stringgrammar.elimination.substitution.fixpoint import DemandNode, Fixpoint
from stringgrammar.elimination.substitution.variants import Variant
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.symbols import Role, Symbol

_MOST_CASES = 4
_AND_SO_ON = " or …"
_NEGATION = re.compile(r"(?<![^\W_])(?:not|no|any|max_one)[_ ]")


class _Facts:
    """Facts about the signatures of one node. `cover` picks, by number, a few that set some signatures apart."""

    def __init__(self, facts: list[Fact], node: DemandNode) -> None:
        self.facts = facts
        self.narrowings = [fact.narrowing for fact in facts]
        self.cover = covering([fact.signatures for fact in facts], len(node.signatures))

    def in_order(self, numbers: list[int]) -> list[Narrowing]:
        return [self.narrowings[number] for number in sorted(numbers)]


class Namer:
    def __init__(self, fixpoint: Fixpoint) -> None:
        self._fixpoint, self._nonterminals = fixpoint, fixpoint.intermediate.nonterminals
        self._facts: dict[DemandNode, _Facts] = {}
        self._positive: dict[DemandNode, _Facts] = {}
        self._profiles: dict[Variant, tuple[int, ...]] = {}

    def profiles(self, variant: Variant) -> tuple[int, ...]:
        """Those whose words a variant holds. Only a word class has any."""
        if not (by_signature := variant.node.profiles):
            return ()
        if variant not in self._profiles:
            held = chain.from_iterable(map(by_signature.__getitem__, bits(variant.signatures)))
            self._profiles[variant] = tuple(sorted(held))
        return self._profiles[variant]

    def symbols(self, reduced: Reduced[Variant]) -> tuple[Symbol, ...]:
        """One symbol for each group of equivalent variants, described by the plainest of them."""
        chosen = [min(group, key=self._complexity) if group[1:] else group[0] for group in reduced.merged]
        described = [self._narrowings(variant) for variant in chosen]
        shapes: list[list[Shape]] = [[] for _ in chosen]
        for lhs, _, shape in reduced.productions:
            shapes[lhs].append(shape)
        names = self._names(chosen, described, shapes)
        symbols = []
        for variant, narrowings, name in zip(chosen, described, names, strict=True):
            nonterminal = self._nonterminals[variant.node.nonterminal]
            text = "; ".join([narrowing.text for narrowing in narrowings])
            causes = _merged(frozenset([narrowing.causes for narrowing in narrowings]))
            profiles = self.profiles(variant)
            symbols.append(
                Symbol(
                    name, nonterminal.role, nonterminal.source, text, causes, self._helper(variant), profiles
                )
            )
        return tuple(symbols)

    def _names(
        self,
        variants: Sequence[Variant],
        described: Sequence[Sequence[Narrowing]],
        shapes: Sequence[Sequence[Shape]],
    ) -> list[str]:
        """A source's own name goes to its only variant, or else to the one that nothing narrows."""
        grammar = self._fixpoint.intermediate.grammar
        names = Names([*grammar.by_name, *(category.name for category in grammar.lexicon.categories)])
        nonterminals = [self._nonterminals[variant.node.nonterminal] for variant in variants]
        wholes = Counter(
            nonterminal.source
            for nonterminal, each in zip(nonterminals, variants, strict=True)
            if not self._helper(each)
        )
        plain: set[str] = set()
        found = []
        for variant, nonterminal, narrowings, own in zip(
            variants, nonterminals, described, shapes, strict=True
        ):
            is_alone = (
                nonterminal.role is Role.STRING
                and not self._helper(variant)
                and wholes[nonterminal.source] == 1
            )
            is_plain = is_alone or not any(narrowing.label for narrowing in narrowings)
            if nonterminal.role is Role.LITERAL:
                found.append(nonterminal.source)
            elif is_plain and nonterminal.source not in plain:
                plain.add(nonterminal.source)
                found.append(nonterminal.source)
            else:
                found.append(self._made_up_name(variant, narrowings, own, names))
        return found

    def _made_up_name(
        self,
        variant: Variant,
        narrowings: Sequence[Narrowing],
        shapes: Sequence[Shape],
        names: Names,
    ) -> str:
        """What the variant is, if that can be said in a few words. Otherwise one telling fact and a number."""
        node, nonterminal = variant.node, self._nonterminals[variant.node.nonterminal]
        piece = [nonterminal.piece.label] if nonterminal.piece else []
        if variant.stretch:
            whole = _whole_name(nonterminal.source, narrowings)
            return whole if names.claim(whole) else names.numbered(whole, nonterminal.source)
        unwanted = ((1 << len(node.signatures)) - 1) ^ variant.signatures
        positive = self._positive_facts(node)
        telling, left_over = positive.cover(variant.signatures, unwanted)
        sites = [site.label for site in nonterminal.context]
        if not left_over:
            labels = [narrowing.label for narrowing in positive.in_order(telling)]
            if names.claim(described := joined(nonterminal.source, *piece, *labels, *sites)):
                return described
        only = None if telling or piece else self._only_option(nonterminal.source, shapes)
        if only and names.claim(joined(nonterminal.source, only)):
            return joined(nonterminal.source, only)
        if not any(narrowing.text.endswith(_AND_SO_ON) for narrowing in narrowings):
            whole = _whole_name(nonterminal.source, narrowings)
            is_brief = len(whole) <= USUAL_LENGTH and len(_NEGATION.findall(whole)) <= (not telling)
            if is_brief and names.claim(whole):
                return whole
        if nonterminal.role is Role.WORD_CLASS and not telling:
            return ""  # it is named after one of its words, once it has them
        facts = positive if telling else self._facts_of(node)
        if not telling:
            telling, _ = facts.cover(variant.signatures, unwanted)
        labels = [facts.narrowings[at].label for at in telling] + sites
        return names.numbered(
            joined(nonterminal.source, *piece, *[label for label in labels if label][:1]), nonterminal.source
        )

    def _only_option(self, source: str, shapes: Sequence[Shape]) -> str | None:
        """The name of the one option that a variant has kept, of several in its source."""
        kept = {shape.option for shape in shapes}
        string = self._fixpoint.intermediate.grammar.by_name.get(source)
        if string and len(string.options) > 1 and all(shape.fold is Fold.OPTION for shape in shapes):
            return next((each.name for at, each in enumerate(string.options) if kept == {at}), None)
        return None

    def _helper(self, variant: Variant) -> bool:
        return bool(variant.stretch or self._nonterminals[variant.node.nonterminal].piece)

    def _complexity(self, variant: Variant) -> tuple[bool, int, bool, int]:
        node = variant.node
        narrowed = variant.signatures.bit_count() < len(node.signatures)
        return (
            self._helper(variant),
            len(self._nonterminals[node.nonterminal].context),
            narrowed,
            len(node.signatures),
        )

    def _facts_of(self, node: DemandNode) -> _Facts:
        """The facts that hold of some of the node's signatures and not of all."""
        if node not in self._facts:
            everything = (1 << len(node.signatures)) - 1
            facts = self._fixpoint.domain.facts(node.nonterminal, node.demand, node.signatures)
            self._facts[node] = _Facts([fact for fact in facts if 0 < fact.signatures < everything], node)
        return self._facts[node]

    def _positive_facts(self, node: DemandNode) -> _Facts:
        if node not in self._positive:
            facts = [
                fact for fact in self._facts_of(node).facts if not _NEGATION.search(fact.narrowing.label)
            ]
            self._positive[node] = _Facts(facts, node)
        return self._positive[node]

    def _narrowings(self, variant: Variant) -> list[Narrowing]:
        node, nonterminal = variant.node, self._nonterminals[variant.node.nonterminal]
        found = [nonterminal.piece] if nonterminal.piece else []
        if variant.stretch:
            first, last = (self._nonterminals[variant.stretch[at]].source for at in (0, -1))
            rules = (diagram.rule for diagram in node.diagrams)
            causes = {source.name for rule in rules for _, source in rule.conditions if source}
            causes = causes or {
                cause
                for child in node.diagrams[0].children
                for narrowing in self._facts_of(child).narrowings
                for cause in narrowing.causes
            }
            text = f"the elements from {first} to {last}, shared by several options"
            return [*found, Narrowing(f"{first}_to_{last}", text, tuple(sorted(causes)))]
        unwanted = ((1 << len(node.signatures)) - 1) ^ variant.signatures
        if unwanted:
            found += _described(self._facts_of(node), variant.signatures, unwanted)
        return [*found, *nonterminal.context]


def _whole_name(source: str, narrowings: Sequence[Narrowing]) -> str:
    return joined(source, *[narrowing.label for narrowing in narrowings])


@lru_cache(maxsize=4096)
def _merged(causes: frozenset[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(sorted(set[str]().union(*causes)))


def _described(facts: _Facts, wanted: int, unwanted: int) -> list[Narrowing]:
    """What all the wanted signatures have in common; then, if that is not enough, a few cases that cover them."""
    common, unwanted = facts.cover(wanted, unwanted)
    narrowings = facts.in_order(common)
    cases: list[list[Narrowing]] = []
    while unwanted and wanted and len(cases) < _MOST_CASES:
        case, _ = facts.cover(wanted & -wanted, unwanted)
        covered = wanted
        for number in case:
            covered &= facts.facts[number].signatures
        wanted ^= covered
        cases.append(facts.in_order(case))
    if any(cases):
        label = "_or_".join(["_".join([narrowing.label for narrowing in case]) for case in cases])
        text = " or ".join([" and ".join([narrowing.text for narrowing in case]) for case in cases])
        causes = _merged(frozenset([narrowing.causes for case in cases for narrowing in case]))
        narrowings.append(Narrowing(label, text + _AND_SO_ON if wanted else text, causes))
    return narrowings
