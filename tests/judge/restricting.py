"""Add random restrictions to a skeleton, choosing those that tell its sample trees apart."""

from dataclasses import replace
from itertools import islice
from random import Random

from tests.judge.grammar import (
    CONJOINED,
    Agrees,
    Assignment,
    Compound,
    Contains,
    Grammar,
    Has,
    Inside,
    Is,
    Order,
    Preference,
    Quantified,
    Reference,
    Restriction,
    Site,
    Test,
    Within,
    is_literal,
)
from tests.judge.trees import Node
from tests.judge.verdict import Phrase, carried, holds, obeys, place

_PHRASES_TRIED = 25
_KINDS = ("subcategory", "subcategory", "option", "empty", "has", "has", "contains", "contains", "agrees")
_KINDS_OF_CONTEXT = ("within", "inside")


def restrict(random: Random, grammar: Grammar, trees: list[Node]) -> Grammar:
    """A quarter of the trees at least stay analyses."""
    author = _Author(random, grammar, trees)
    drafts = (author.assignment() for _ in range(12))
    telling = (rule for rule in drafts if rule and author.is_legal(rule) and author.shows(rule))
    grammar = replace(grammar, assignments=tuple(islice(telling, random.choice((0, 1, 2, 3, 4)))))
    author = _Author(random, grammar, trees)
    alive, rules, wanted = author.trees, [], random.randint(2, 6)
    for number in range(4 * wanted):
        name = f"rule{number // 2}"
        rule = author.order(f"order{number}") if random.random() < 0.2 else author.restriction(name)
        if rule is None or (isinstance(rule, Restriction) and not author.is_legal(rule)):
            continue
        left = [tree for tree in alive if all(obeys(grammar, phrase, rule) for phrase in tree)]
        if len(left) >= max(len(trees) / 4, len(alive) / 2) and (
            len(left) < len(alive) or random.random() < 0.1
        ):
            alive = left
            rules.append(rule)
        if len(rules) == wanted:
            break
    return replace(
        grammar,
        restrictions=tuple(rule for rule in rules if isinstance(rule, Restriction)),
        orders=tuple(rule for rule in rules if isinstance(rule, Order)),
    )


def prefer(random: Random, grammar: Grammar, trees: list[Node]) -> Grammar:
    """The grammar with some preferences about what these trees show."""
    author = _Author(random, grammar, trees)
    rules = (author.restriction(f"taste{number % 3}") for number in range(8))
    preferences = (
        Preference(
            rule.name, rule.sites, rule.test if random.random() < 0.75 else None, random.choice((1, 1, 2, 5))
        )
        for rule in rules
        if rule and author.is_legal(rule)
    )
    return replace(grammar, preferences=tuple(preferences))


class _Author:
    """Writes each test about something that one of the sample trees shows."""

    def __init__(self, random: Random, grammar: Grammar, trees: list[Node]) -> None:
        self.random = random
        self.grammar = grammar
        self.trees = [
            [phrase for phrase in place(grammar, tree).walk() if not phrase.node.text] for tree in trees
        ]
        self.alike: dict[tuple[str, int | None], list[Phrase]] = {}
        for phrase in (phrase for tree in self.trees for phrase in tree if phrase.node.kind != "set"):
            self.alike.setdefault((phrase.node.name, phrase.node.option), []).append(phrase)
        self.reassigned = self._reassigned(trees) if grammar.assignments else []

    def _reassigned(self, trees: list[Node]) -> list[tuple[Phrase, Reference, str]]:
        """Where an assignment made an element gain or lose a subcategory. Only a test can show that."""
        unassigned = replace(self.grammar, assignments=())
        found = {}
        for tree in trees:
            for phrase, bare in zip(
                place(self.grammar, tree).walk(), place(unassigned, tree).walk(), strict=True
            ):
                for reference in (
                    self._elements(phrase) if phrase.option or phrase.node.kind == CONJOINED else ()
                ):
                    element = phrase.element(reference)
                    for name in sorted(element.carried ^ bare.element(reference).carried):
                        found[phrase.site, reference, element.site, name] = phrase, reference, name
        return list(found.values())

    def restriction(self, name: str) -> Restriction | None:
        if self.reassigned and self.random.random() < 0.4:
            phrase, reference, subcategory = self.random.choice(self.reassigned)
            phrases = self._phrases(like=phrase)
            test = Is(reference, "subcategory", subcategory)
            if phrase.node.kind == CONJOINED:
                test = Quantified(self.random.choice(("every", "some")), test)
            other = self._telling_test(phrases) if self.random.random() < 0.5 else None
            test = Compound("if", (test, other)) if other else test
        else:
            phrases = self._phrases()
            test = self._test(phrases, self.random.choice((0, 1, 1, 2)))
        if test is None:
            return None
        if sum(holds(self.grammar, test, phrase) for phrase in phrases) * 2 < len(phrases):
            test = Compound("not", (test,))
        return Restriction(name, self._sites(phrases[0]), test)

    def order(self, name: str) -> Order | None:
        sets = [name for name, string in self.grammar.strings.items() if string.is_set]
        if not sets:
            return None
        string = self.random.choice(sets)
        names = self._option_names(string)
        lengths = self.random.choice(((), (2,), (3,), (3,), (2, 2))) if len(names) > 1 else ()
        chains = tuple(self._some(names, length) for length in lengths)
        once = self._some(names, self.random.choice((0, 1) if chains else (1, 2)))
        return Order(name, string, chains, once) if chains or once else None

    def assignment(self) -> Assignment | None:
        phrases = self._phrases()
        test = self._test(phrases, self.random.choice((0, 0, 1))) if self.random.random() < 0.5 else None
        sites, size = self._sites(phrases[0]), self.random.choice((1, 1, 2))
        form = self.random.choice(("give", "give", "withhold", "copy", "copy"))
        if form == "give":
            return Assignment(self._some(["sg", "pl", "fem", "odd"], size), sites, test=test)
        if form == "withhold":
            present = sorted({name for phrase in phrases for name in phrase.carried})
            return Assignment(self._some(present, size), sites, withheld=True, test=test) if present else None
        elements = self._elements(phrases[0])
        if not elements or phrases[0].node.kind == CONJOINED:
            return None
        names = self.random.choice((("number",), ("number",), ("gender",), ("pl",), ("sg", "fem")))
        return Assignment(names, sites, source=self.random.choice(elements), test=test)

    def shows(self, rule: Assignment) -> bool:
        """It changes what some element carries. Nothing can ask what the root carries."""
        assigning = replace(self.grammar, assignments=(rule,))
        phrases = (phrase for tree in self.trees for phrase in tree if phrase.above)
        return any(carried(assigning, phrase) != phrase.carried for phrase in phrases)

    def is_legal(self, rule: Restriction | Assignment) -> bool:
        """Each place has an option with the elements, and no bare name stands for two of them."""
        for site in rule.sites:
            if site.option == CONJOINED:
                continue
            options = [o for o in self.grammar.strings[site.string].options if site.option in (None, o.name)]
            fitting = [option for option in options if option.has(rule.references)]
            bare = [name for name, occurrence, _ in rule.references if not occurrence]
            if not fitting or (site.option and fitting != options):
                return False
            if any(option.elements.count(name) > 1 for option in fitting for name in bare):
                return False
        return True

    def _some(self, items: list, most: int) -> tuple:
        return tuple(self.random.sample(items, min(most, len(items))))

    def _phrases(self, like: Phrase | None = None) -> list[Phrase]:
        """Some phrases that took one option, or some rows of one string."""
        key = (like.node.name, like.node.option) if like else self.random.choice(list(self.alike))
        return list(self._some(self.alike[key], _PHRASES_TRIED))

    def _option_names(self, string: str) -> list[str]:
        names = (option.name for option in self.grammar.strings[string].options)
        return [name for name in dict.fromkeys(names) if name and not is_literal(name)]

    def _site(self, site: Site) -> Site:
        """The place, with or without its option."""
        nameable = site.option and not is_literal(site.option)
        return site if nameable and self.random.random() < 0.5 else Site(site.string)

    def _sites(self, phrase: Phrase) -> tuple[Site, ...]:
        if phrase.node.kind == CONJOINED:
            return (Site(phrase.node.name, CONJOINED),)
        other = self._phrases()[0]
        if other.option and other.node.name != phrase.node.name and self.random.random() < 0.4:
            return self._site(phrase.site), self._site(other.site)
        return (self._site(phrase.site),)

    def _elements(self, phrase: Phrase) -> list[Reference]:
        if phrase.node.kind == CONJOINED:
            return [Reference(child.node.name) for child in phrase.children[:2] if child.node.name]
        elements = phrase.option.elements
        return [
            Reference(name, elements[: at + 1].count(name) if elements.count(name) > 1 else None)
            for at, name in enumerate(elements)
            if not is_literal(name)
        ]

    def _test(self, phrases: list[Phrase], depth: int) -> Test | None:
        if depth == 0:
            return self._telling_test(phrases)
        connective = self.random.choice(("if", "if", "and", "or", "or", "not"))
        size = {"not": 1, "if": 2}.get(connective) or self.random.choice((2, 2, 3))
        parts = tuple(self._test(phrases, self.random.randrange(depth)) for _ in range(size))
        return None if None in parts else Compound(connective, parts)

    def _telling_test(self, phrases: list[Phrase]) -> Test | None:
        """If possible, a simple test that holds of some phrases only, and whose details matter."""

        def answers(test: Test) -> list[bool]:
            if phrases[0].node.kind == CONJOINED and not isinstance(test, Within | Inside):
                test = Quantified(quantifier, test)
            return [holds(self.grammar, test, phrase) for phrase in phrases]

        quantifier = self.random.choice(("every", "some"))
        chosen = None
        for kind in self._some([*_KINDS, *_KINDS_OF_CONTEXT, "inside"], 6):
            for _ in range(3):
                test = self._simple_test(kind, self.random.choice(phrases))
                if test is None:
                    continue
                chosen, given = test, answers(test)
                details = (name for name in ("barriers", "subcategories") if getattr(test, name, ()))
                idle = any(given == answers(replace(test, **{name: ()})) for name in details)
                if len(set(given)) == 2 and not idle:
                    break
            else:
                continue
            break
        if chosen and phrases[0].node.kind == CONJOINED and not isinstance(chosen, Within | Inside):
            return Quantified(quantifier, chosen)
        return chosen

    def _simple_test(self, kind: str, phrase: Phrase) -> Test | None:
        if kind in _KINDS_OF_CONTEXT:
            return self._test_of_context(kind, phrase.above) if phrase.above else None
        elements = self._elements(phrase)
        if kind == "agrees":
            if len(elements) < 2 or phrase.node.kind == CONJOINED:
                return None
            groups = self._some(list(self.grammar.groups), self.random.choice((1, 2)))
            return Agrees(*self._some(elements, 2), groups)
        if not elements:
            return None
        reference = self.random.choice(elements)
        return self._test_of_element(kind, reference, phrase.element(reference))

    def _test_of_context(self, kind: str, above: tuple[Site, ...]) -> Test:
        if kind == "within":
            return Within(above[0].string)
        return Inside(self._site(self.random.choice(above)), self._barriers(list(above)))

    def _test_of_element(self, kind: str, reference: Reference, element: Phrase) -> Test | None:
        negated = self.random.random() < 0.4
        string = self.grammar.strings.get(reference.name)
        if kind == "subcategory" and element.carried:
            return Is(reference, kind, self._subcategories(element, 1)[0], negated)
        if kind == "option" and string and not string.is_set:
            names = self._option_names(reference.name) + [CONJOINED] * 2 * bool(string.joiner)
            return Is(reference, kind, self.random.choice(names), negated) if names else None
        if kind == "empty" and string:
            return Is(reference, kind, "empty", negated)
        if kind == "has" and element.node.kind == "set" and element.children:
            member = self.random.choice(element.children)
            if member.option.name in self._option_names(reference.name):
                subcategories = self._subcategories(member, self.random.choice((0, 1, 1, 2)))
                return Has(reference, member.option.name, subcategories, negated)
        if kind == "contains" and string:
            below = [phrase for phrase in element.walk() if phrase.node.name]
            target = self.random.choice(below)
            subcategories = self._subcategories(target, self.random.choice((0, 0, 1, 2)))
            amount = self.random.choice(("", "no", "one"))
            barriers = self._barriers([phrase.site for phrase in below if phrase.option])
            return Contains(reference, self._site(target.site), subcategories, amount, barriers)
        return None

    def _subcategories(self, phrase: Phrase, most: int) -> tuple[str, ...]:
        return self._some(sorted(phrase.carried), most)

    def _barriers(self, sites: list[Site]) -> tuple[Site, ...]:
        chosen = self._some(list(dict.fromkeys(sites)), self.random.choice((0, 1, 1, 2)))
        return tuple(dict.fromkeys(map(self._site, chosen)))
