"""Option splitting (type A): one copy of a string for each context that a restriction can tell apart.

A context is the set of `within` and `inside` tests that hold. In each copy those tests are constants, so an
option either drops out or keeps only conditions on its own elements. In a grammar that is cut to examples,
a string also has a copy for each of its usages.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from stringgrammar.algorithms.graphs import reachable
from stringgrammar.elimination.allowance import Allowance, blaming
from stringgrammar.elimination.constraints.restrictions.answers import OptionAnswer
from stringgrammar.elimination.constraints.restrictions.formulas import (
    FALSE,
    TRUE,
    Formulas,
    Predicate,
    Some,
    no,
)
from stringgrammar.elimination.intermediate import (
    ROOT,
    Condition,
    ConjunctRow,
    IntermediateGrammar,
    Narrowing,
    Nonterminal,
    Penalties,
    Penalty,
    Rule,
)
from stringgrammar.model import limits
from stringgrammar.model.features import FeatureRule, Structure
from stringgrammar.model.folding import Fold, Shape
from stringgrammar.model.grammar import Element, Grammar, Option, String
from stringgrammar.model.restrictions import (
    And,
    Ask,
    Assignment,
    Every,
    Inside,
    Not,
    Or,
    Preference,
    Restriction,
    Test,
    Took,
    Within,
    simple_tests,
)
from stringgrammar.model.specialisation import EXAMPLES, JOINER, Position, Usage
from stringgrammar.model.symbols import Role

Context = tuple[Within | Inside, ...]
_ROW = -1  # stands for an option number in the conjoined form of a string


def split_options(
    grammar: Grammar, budget: float = 1, *, tolerant: bool = False, to_substitute: bool = False
) -> IntermediateGrammar:
    """The reachable strings, each in its contexts. `tolerant` keeps the conditions that a context settles."""
    return _Splitter(grammar, budget, tolerant, to_substitute).run()


def outside_in(size: int, pivot: int) -> tuple[int, ...]:
    """An order of decision that leaves a contiguous stretch undecided at every step."""
    return (*range(pivot), *range(size - 1, pivot, -1), pivot) if size else ()


class _TransparentAnswer(OptionAnswer):
    """`X?` and a member of `X*` take the option that X takes."""

    __slots__ = ()

    def __call__(self, predicate: Predicate) -> int:
        if isinstance(predicate, Took):
            return self.formulas.ask(0, predicate) if self.option.elements else FALSE
        return OptionAnswer.__call__(self, predicate)


class _Splitter:
    def __init__(self, grammar: Grammar, budget: float, tolerant: bool, to_substitute: bool) -> None:
        self.grammar, self.budget, self.tolerant = grammar, budget, tolerant
        self.formulas = Formulas(budget)
        foreseen = Allowance(limits.MEMORY, budget) if to_substitute else None
        self.intermediate = IntermediateGrammar(
            grammar, self.formulas, [Nonterminal(Role.STRING, "")], foreseen
        )
        size = sum(1 + len(option.elements) for string in grammar.strings for option in string.options)
        for allowance in filter(None, (self.intermediate.memory, foreseen)):
            allowance.left += size * limits.SOURCE_ALLOWANCE
        self.numbers: dict[tuple[Element, Context, Usage | None], int] = {}
        self.waiting: list[tuple[Nonterminal, String, Context]] = []
        self.restrictions: defaultdict[tuple[str, int], list[Restriction]] = defaultdict(list)
        self.assignments: defaultdict[tuple[str, int], list[Assignment]] = defaultdict(list)
        cut = grammar.specialisation
        for restriction in (*grammar.restrictions, *(cut.restrictions if cut else ())):
            for key in _sites(restriction):
                self.restrictions[key].append(restriction)
        for assignment in grammar.assignments:
            for key in _sites(assignment):
                self.assignments[key].append(assignment)
        preferences = [each for each in grammar.preferences if each.weight and not tolerant]
        self.preferences: defaultdict[tuple[str, int], list[Preference]] = defaultdict(list)
        for preference in preferences:
            for key in _sites(preference):
                self.preferences[key].append(preference)
        self.relevant = _relevant_tests(grammar, preferences)
        self.lost = {Element(text, literal=True) for text in (cut.lost_literals if cut else ())}
        self.usages = cut.by_position if cut else {}
        self.usage_counts = Counter(
            name for name, _ in {(at.name, usage) for at, usage in self.usages.items()}
        )

    def run(self) -> IntermediateGrammar:
        features = FeatureRule(Structure(), (self.grammar.start_features or Structure(),))
        for start in self.grammar.starts:
            rhs = (self._nonterminal(Element(start), None, None, (), 0, 0),)
            rule = Rule(rhs, Shape(Fold.SPLICE, start), lambda _: FALSE, (0,), (), features)
            self.intermediate.nonterminals[ROOT].rules.append(rule)
        for nonterminal, string, context in self.waiting:
            if len(self.waiting) - len(self.grammar.strings) > limits.SPLIT_STRINGS.limit(self.budget):
                raise limits.SPLIT_STRINGS.exceeded(self.budget, self._culprits())
            with blaming(self._culprits):
                self._fill(nonterminal, string, context)
                self.intermediate.pay_for(nonterminal.rules)
        return self.intermediate

    def _nonterminal(
        self,
        element: Element,
        parent: str | None,
        option: str | None,
        outer: Context,
        option_number: int,
        at: int,
    ) -> int:
        """The part for element `at` of `parent`, which took `option` in the context `outer`."""
        usage = None
        if self.usages and not element.literal:
            usage = self.usages.get(Position(element.name, parent or "", option_number, at))
        tests = {} if element.literal else self.relevant.get(element.name, {})
        context = tuple(test for test in tests if self._holds(test, parent, option, outer))
        number = self.numbers.get((element, context, usage))
        if number is None:
            string = None if element.literal else self.grammar.by_name.get(element.name)
            role = Role.LITERAL if element.literal else Role.STRING if string else Role.WORD_CLASS
            nonterminal = Nonterminal(
                role, element.name, context=tuple(_narrowing(test, tests[test]) for test in context)
            )
            nonterminal.usage = usage
            if usage and self.usage_counts[element.name] > 1:
                nonterminal.context += (_use_in(parent or "start", nonterminal.context),)
            number = self.numbers[element, context, usage] = self.intermediate.add(nonterminal)
            if string:
                self.waiting.append((nonterminal, string, context))
        return number

    def _holds(self, test: Within | Inside, parent: str | None, option: str | None, outer: Context) -> bool:
        return test in outer if parent in self.grammar.transparent else _holds(test, parent, option, outer)

    def _fill(self, nonterminal: Nonterminal, string: String, context: Context) -> None:
        for number in nonterminal.usage.options if nonterminal.usage else range(len(string.options)):
            option = string.options[number]
            if not self.lost.isdisjoint(option.elements):
                continue
            conditions = self._conditions(string, number, context)
            if self.tolerant or all(condition.formula != FALSE for condition in conditions):
                name = option.name
                rhs = tuple(
                    self._nonterminal(element, string.name, name, context, number, at)
                    for at, element in enumerate(option.elements)
                )
                assignments = self._assignments(string, number, context)
                answering = _TransparentAnswer if string.written else OptionAnswer
                answer = answering(self.formulas, string.name, option, assignments)
                shape = Shape(Fold.OPTION, string.name, number)
                penalties = self._penalties(string, number, context)
                nonterminal.rules.append(
                    Rule(rhs, shape, answer, self._order(option), conditions, option.features, penalties)
                )
        may_conjoin = not nonterminal.usage or nonterminal.usage.conjoined
        if string.conjunction and may_conjoin and string.conjunction.joiner not in self.lost:
            nonterminal.row = ConjunctRow(
                self._nonterminal(string.conjunction.joiner, string.name, None, context, JOINER, 0),
                self._conditions(string, _ROW, context),
                self._assignments(string, _ROW, context),
                self._penalties(string, _ROW, context),
            )

    def _conditions(self, string: String, number: int, context: Context) -> tuple[Condition, ...]:
        return tuple(
            Condition(formula, restriction)
            for restriction in self.restrictions.get((string.name, number), ())
            if (formula := self._formula(restriction.test, string, number, context)) != TRUE or self.tolerant
        )

    def _penalties(self, string: String, number: int, context: Context) -> Penalties:
        return tuple(
            Penalty(formula, preference)
            for preference in self.preferences.get((string.name, number), ())
            if (formula := self._formula(preference.test, string, number, context)) != FALSE
        )

    def _assignments(
        self, string: String, number: int, context: Context
    ) -> tuple[tuple[str, bool, int], ...]:
        return tuple(
            (
                assignment.subcategory,
                assignment.given,
                self._formula(assignment.test, string, number, context),
            )
            for assignment in self.assignments.get((string.name, number), ())
        )

    def _formula(self, test: Test, string: String, number: int, context: Context) -> int:
        match test:
            case Ask(element, question):
                at = 0 if number == _ROW else string.options[number].position(element)
                return self.formulas.ask(at, question)
            case Within() | Inside():
                return TRUE if test in context else FALSE
            case Not(inner):
                return no(self._formula(inner, string, number, context))
            case Every(name, inner):
                broken = no(self._formula(inner, string, number, context))
                return no(self.formulas.ask(0, Some(broken, joiners=name != string.name)))
            case And(tests) | Or(tests):
                operands = [self._formula(inner, string, number, context) for inner in tests]
                return self.formulas.all(operands) if isinstance(test, And) else self.formulas.any(operands)

    def _order(self, option: Option) -> tuple[int, ...]:
        """Decide the core late, since word classes cost no strings; but its adjuncts depend on it (B(b))."""
        strings = [None if e.literal else self.grammar.by_name.get(e.name) for e in option.elements]
        size, pivot = len(strings), option.core
        if any(string and string.written for string in strings):
            # Such options can be long. From left to right, the cases share each of their endings.
            return tuple(range(size))
        if pivot is None:
            words = (at for at, e in enumerate(option.elements) if not e.literal and not strings[at])
            pivot = next(words, size - 1)
        adjuncts = [at for at, string in enumerate(strings) if string and string.is_set and at != pivot]
        return (*(at for at in outside_in(size, pivot) if at not in adjuncts), *adjuncts)

    def _culprits(self) -> str:
        name, copies = Counter(nonterminal.source for nonterminal, _, _ in self.waiting).most_common(1)[0]
        causes = sorted({cause for causes in self.relevant.get(name, {}).values() for cause in causes})
        causes += [EXAMPLES] if self.usage_counts[name] > 1 else []
        return f"{name} stands in {copies:,} contexts, told apart by {', '.join(causes)}."


def _sites(statement: Restriction | Assignment) -> list[tuple[str, int]]:
    numbers = (*statement.options, _ROW) if statement.conjoined else statement.options
    return [(statement.string, number) for number in numbers]


def _holds(test: Within | Inside, parent: str | None, option: str | None, outer: Context) -> bool:
    if isinstance(test, Within) or parent is None:
        return test == Within(parent or "")
    return test.target.covers(parent, option) or (test in outer and _passes(test, parent, option))


def _passes(test: Inside, string: str, option: str | None) -> bool:
    return not any(site.covers(string, option) for site in (test.target, *test.barriers))


def _relevant_tests(
    grammar: Grammar, preferences: list[Preference]
) -> dict[str, dict[Within | Inside, list[str]]]:
    """For each string, the context tests made in it or below it, and the restrictions that make them."""
    holders: defaultdict[str, list[tuple[str, str | None]]] = defaultdict(list)
    for string in grammar.strings:
        for option in string.options:
            for element in option.elements:
                holders[element.name].append((string.name, option.name))
        if string.conjunction:
            holders[string.conjunction.joiner.name].append((string.name, None))

    def affected(test: Within | Inside, origin: str) -> Iterable[str]:
        if isinstance(test, Within):
            return reachable([origin], lambda name: (s for s, _ in holders[name] if s in grammar.transparent))
        return reachable(
            [origin], lambda name: (s for s, option in holders[name] if _passes(test, s, option))
        )

    relevant: dict[str, dict[Within | Inside, list[str]]] = {}
    statements: list[Restriction | Assignment] = [*grammar.restrictions, *grammar.assignments, *preferences]
    for statement in statements:
        cause = statement.name if isinstance(statement, Restriction) else f"assign {statement.subcategory}"
        for test in dict.fromkeys(simple_tests(statement.test)):
            if not isinstance(test, Ask):
                for name in affected(test, statement.string):
                    relevant.setdefault(name, {}).setdefault(test, []).append(cause)
    return relevant


def _use_in(parent: str, context: tuple[Narrowing, ...]) -> Narrowing:
    label = "" if any(each.label == f"in_{parent}" for each in context) else f"in_{parent}"
    return Narrowing(label, f"as the examples use it in {parent}", (EXAMPLES,))


def _narrowing(test: Within | Inside, causes: list[str]) -> Narrowing:
    word, site = ("within", test.string) if isinstance(test, Within) else ("inside", str(test.target))
    return Narrowing(f"in_{site.replace('.', '_')}", f"{word} {site}", tuple(sorted(set(causes))))
