"""Run the restrictions on a finished tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from tests.judge.grammar import (
    CONJOINED,
    Agrees,
    Assignment,
    Carrying,
    Compound,
    Concord,
    Contains,
    Grammar,
    Has,
    Inside,
    Is,
    Option,
    Order,
    Preference,
    Quantified,
    Reference,
    Restriction,
    Site,
    Test,
    Within,
)
from tests.judge.trees import WORD_SHAPES, Node


@dataclass(slots=True)
class Phrase:
    """A node in its place. `above` holds the strings over it with their options' names, nearest first."""

    node: Node
    above: tuple[Site, ...]
    option: Option | None
    children: list["Phrase"]
    carried: frozenset[str] = frozenset()

    @property
    def site(self) -> Site:
        return Site(self.node.name, self.option.name if self.option else None)

    def walk(self) -> Iterator["Phrase"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def element(self, reference: Reference) -> "Phrase":
        named = [child for child in self.children if child.node.name == reference.name]
        return named[(reference.occurrence or 1) - 1]


def is_analysis(grammar: Grammar, tree: Node) -> bool:
    rules = (*grammar.restrictions, *grammar.orders, *grammar.concords, *grammar.carrying)
    phrases = place(grammar, tree).walk()
    return _words_suit(grammar, tree) and all(
        obeys(grammar, phrase, rule) for phrase in phrases for rule in rules
    )


def cost(grammar: Grammar, tree: Node) -> int:
    """What is inside a zeroed element has been paid for where it is spoken."""

    def spoken(phrase: Phrase) -> list[Phrase]:
        return (
            [] if phrase.node.zeroed else [phrase, *(p for child in phrase.children for p in spoken(child))]
        )

    return sum(
        rule.weight
        for phrase in spoken(place(grammar, tree))
        for rule in grammar.preferences
        if _applies(rule, phrase) and (rule.test is None or holds(grammar, rule.test, phrase))
    )


def _words_suit(grammar: Grammar, tree: Node) -> bool:
    words = tree.spoken() if grammar.befores else []
    for word, following in zip(words, [*words[1:], None], strict=False):
        for shape, wanted, text, category in grammar.befores:
            has_shape = following is not None and WORD_SHAPES[shape][1](following.text.split()[0].lower())
            if word.text == text and category in (None, word.name) and has_shape != wanted:
                return False
    return True


def _members(element: Phrase, option: str | None = None) -> list[Phrase]:
    members = element.children if element.node.kind in ("slot", "set") else [element]
    return [member for member in members if not option or _took(member, option)]


def _shared(grammar: Grammar, phrase: Phrase, rule: Concord) -> dict[str, frozenset[str] | None]:
    """For each group, what the elements have in common; None if none of them is marked for it."""
    listed = [each.partition(".") for each in rule.elements]
    named = [
        (child, option) for child in phrase.children for name, _, option in listed if child.node.name == name
    ]
    if phrase.option is None or not rule.site.matches(*phrase.site):
        return {}
    is_repeated = len(named) == 1 and (named[0][0].node.kind == "set" or _is_repeated(phrase, named[0][0]))
    if len(named) < 2 and not (is_repeated and len(rule.elements) == 1):
        return {}
    found = {}
    for group in rule.groups:
        values = [each.carried & {*grammar.groups[group]} for pair in named for each in _members(*pair)]
        found[group] = frozenset.intersection(*filter(None, values)) if any(values) else None
    return found


def _is_repeated(phrase: Phrase, child: Phrase) -> bool:
    at = next(at for at, each in enumerate(phrase.children) if each is child)
    return phrase.option.elements[at].endswith(("*", "+"))


def _in_concord(grammar: Grammar, phrase: Phrase, inherited: frozenset[str]) -> frozenset[str]:
    """A concord that fails leaves what the core carries."""
    governed, common, excluded = set(), set(), set()
    for rule in grammar.concords:
        for group, shared in _shared(grammar, phrase, rule).items():
            if shared != frozenset():
                governed.update(grammar.groups[group])
            if shared:
                common |= shared
                excluded |= {*grammar.groups[group]} - shared
    return (inherited - governed) | (common - excluded)


def obeys(grammar: Grammar, phrase: Phrase, rule: Restriction | Order | Concord | Carrying) -> bool:
    if isinstance(rule, Carrying):
        if phrase.option is None or (phrase.node.name, phrase.node.option) != (rule.string, rule.option):
            return True
        return all(
            each.carried.issuperset(rule.subcategories) for each in _members(phrase.children[rule.position])
        )
    if isinstance(rule, Concord):
        return frozenset() not in _shared(grammar, phrase, rule).values()
    if isinstance(rule, Restriction):
        return not _applies(rule, phrase) or holds(grammar, rule.test, phrase)
    if phrase.node.kind != "set" or phrase.node.name != rule.string:
        return True
    taken = [member.option.name for member in phrase.children]
    return all(taken.count(name) <= 1 for name in rule.once) and not any(
        ahead in chain and behind in chain and chain.index(ahead) > chain.index(behind)
        for chain in rule.chains
        for ahead, behind in combinations(taken, 2)
    )


def place(grammar: Grammar, node: Node, above: tuple[Site, ...] = ()) -> Phrase:
    """Find out what stands above each node, and which subcategories it carries."""
    option = None if node.option is None else grammar.strings[node.name].options[node.option]
    phrase = Phrase(node, above, option, [])
    for at, child in enumerate(node.children):
        # A member stands where its set does, and a conjunct where its row does.
        in_its_stead = node.kind in ("set", "slot") or (node.kind == CONJOINED and at % 2 == 0)
        phrase.children.append(place(grammar, child, above if in_its_stead else (phrase.site, *above)))
    phrase.carried = carried(grammar, phrase)
    return phrase


def _applies(rule: Restriction | Assignment | Preference, phrase: Phrase) -> bool:
    name = phrase.node.name
    if phrase.node.kind == CONJOINED:
        return Site(name, CONJOINED) in rule.sites
    return (
        phrase.option is not None
        and any(site.matches(name, phrase.option.name) for site in rule.sites)
        and phrase.option.has(rule.references)
    )


def _inherited(phrase: Phrase) -> frozenset[str]:
    if phrase.node.kind == CONJOINED:
        return frozenset.intersection(*(conjunct.carried for conjunct in phrase.children[::2]))
    if phrase.node.passes:
        return phrase.children[0].carried
    if phrase.option and phrase.option.core is not None:
        return phrase.children[phrase.option.core].carried
    return frozenset(phrase.node.subcategories)


def carried(grammar: Grammar, phrase: Phrase) -> frozenset[str]:
    given, lost = set(), set()
    for rule in grammar.assignments:
        if not _applies(rule, phrase) or (rule.test and not holds(grammar, rule.test, phrase)):
            continue
        if rule.source:
            members = {member for name in rule.names for member in grammar.groups.get(name, [name])}
            lost |= members
            given |= members & phrase.element(rule.source).carried
        elif rule.withheld:
            lost.update(rule.names)
        else:
            given.update(rule.names)
            lost.update(*(group for group in grammar.groups.values() if set(group) & set(rule.names)))
    return (_in_concord(grammar, phrase, _inherited(phrase)) - lost) | given


def holds(grammar: Grammar, test: Test, phrase: Phrase) -> bool:
    match test:
        case Compound("not", (part,)):
            return not holds(grammar, part, phrase)
        case Compound("if", (condition, consequence)):
            return holds(grammar, consequence, phrase) if holds(grammar, condition, phrase) else True
        case Compound("iff", (one, other)):
            return holds(grammar, one, phrase) == holds(grammar, other, phrase)
        case Compound(connective, parts):
            return (all if connective == "and" else any)(holds(grammar, part, phrase) for part in parts)
        case Quantified(quantifier, inner):
            if phrase.node.kind == CONJOINED:
                asked = phrase.children[0 if inner.element.name == phrase.node.name else 1 :: 2]
            else:
                asked = _members(phrase.element(inner.element), inner.element.member)
            return (all if quantifier == "every" else any)(_answer(inner, each) for each in asked)
        case Within(string):
            return bool(phrase.above) and phrase.above[0].string == string
        case Inside(target, barriers):
            stops = (site for site in phrase.above if _among(site, (target, *barriers)))
            nearest = next(stops, None)
            return nearest is not None and target.matches(*nearest)
        case Agrees(element, other, groups):
            sides = (
                _members(phrase.element(each), each.member) if each.member else [phrase.element(each)]
                for each in (element, other)
            )
            for group, *pair in product(groups, *sides):
                left, right = (each.carried & {*grammar.groups[group]} for each in pair)
                if left and right and not left & right:
                    return False
            return True
    return _answer(test, phrase.element(test.element))


def _among(site: Site, listed: tuple[Site, ...]) -> bool:
    return any(each.matches(*site) for each in listed)


def _answer(test: Is | Has | Contains, element: Phrase) -> bool:
    match test:
        case Is(_, "subcategory", value, negated):
            return (value in element.carried) != negated
        case Is(_, "several", terms, negated):
            return all(any(map(element.carried.issuperset, term)) for term in terms) != negated
        case Is(_, "option", value, negated):
            return _took(element, value) != negated
        case Is(_, "empty", _, negated):
            return element.node.covers_a_word() == negated
        case Has(_, option, subcategories, negated):
            members = (member for member in element.children if member.option.name == option)
            return any(member.carried.issuperset(subcategories) for member in members) != negated
    found = _targets(test, element)
    return {"": found > 0, "no": found == 0, "one": found == 1}[test.amount]


def _took(element: Phrase, option: str) -> bool:
    if element.node.kind == "slot":
        return any(_took(child, option) for child in element.children)
    if element.node.kind == CONJOINED:
        return option == CONJOINED or all(_took(conjunct, option) for conjunct in element.children[::2])
    return element.option.name == option


def _targets(test: Contains, phrase: Phrase) -> int:
    below = [_targets(test, child) for child in phrase.children]
    if phrase.node.kind == CONJOINED:
        return max(below)
    if phrase.node.kind in ("set", "slot"):
        return sum(below)
    is_target = test.target.matches(*phrase.site) and phrase.carried.issuperset(test.subcategories)
    return is_target + (0 if _among(phrase.site, test.barriers) else sum(below))
