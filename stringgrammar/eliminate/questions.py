"""The type B restrictions of a string grammar: views and atoms are masks of yes-or-no questions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from stringgrammar.algorithms.graphs import bits, mask_of, reachable
from stringgrammar.eliminate.answers import word_answer
from stringgrammar.eliminate.draft import Draft, Narrowing, Rule
from stringgrammar.eliminate.formulas import FALSE, TRUE, Formulas, Leaf, Question, Some, Taking, no
from stringgrammar.eliminate.guards import answer_of, guarded
from stringgrammar.eliminate.method import Fact
from stringgrammar.model import limits
from stringgrammar.model.bnf import Role
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.restrictions import Carries, Contains, Has, IsEmpty, Took

Topic = tuple[int, int]  # a part, and a question put to it
Pending = tuple[int, tuple[tuple[int, int], ...]]  # the condition and the answers that are still open


class QuestionJoin:
    """A state is the mask of answers known to be yes, and the number of what is still open."""

    def __init__(self, formulas: Formulas, size: int, condition: int, answers: dict[int, int]) -> None:
        self._formulas = formulas
        self._pending: list[Pending] = []
        self._numbers: dict[Pending, int] = {}
        self._steps: dict[tuple[int, int, int], tuple[int, int] | None] = {}
        # Most answers are simply passed up from an element, which a mask does at once.
        self._copied = [0] * size
        self._tested = [0] * size
        computed = []
        for question, formula in answers.items():
            rest = []
            for part in formulas.disjuncts(formula):
                leaf = formulas.as_leaf(part)
                if leaf and leaf.question == question and not part & 1:
                    self._copied[leaf.position] |= 1 << question
                else:
                    rest.append(part)
            computed.append((question, formulas.any(rest)))
        for formula in (condition, *(formula for _, formula in computed)):
            for position, mask in formulas.asked(formula).items():
                self._tested[position] |= mask
        self.start = self._state(condition, computed)

    def _state(self, condition: int, answers: Sequence[tuple[int, int]]) -> tuple[int, int] | None:
        if condition == FALSE:
            return None
        pending = (condition, tuple(answer for answer in answers if answer[1] > TRUE))
        if pending not in self._numbers:
            self._numbers[pending] = len(self._pending)
            self._pending.append(pending)
        return sum(1 << question for question, formula in answers if formula == TRUE), self._numbers[pending]

    def project(self, position: int, atom: int) -> tuple[int, int]:
        return atom & self._copied[position], atom & self._tested[position]

    def advance(
        self, state: tuple[int, int], position: int, projection: tuple[int, int]
    ) -> tuple[int, int] | None:
        key = (state[1], position, projection[1])
        try:
            step = self._steps[key]
        except KeyError:
            step = self._steps[key] = self._step(*key)
        return step and (state[0] | step[0] | projection[0], step[1])

    def _step(self, pending: int, position: int, true: int) -> tuple[int, int] | None:
        settle = self._formulas.settle
        condition, answers = self._pending[pending]
        if (condition := settle(condition, position, true)) == FALSE:
            return None
        return self._state(
            condition, [(number, settle(formula, position, true)) for number, formula in answers]
        )

    def sieve(self, position: int) -> None:
        """None is needed: a projection holds so little that most of them fit."""

    def finish(self, state: tuple[int, int]) -> int:
        return state[0]


class Questions:
    """The method for string grammars. A question whose answer is the same for a whole part is never put."""

    blind = 0
    budgets = (limits.JOINS, limits.STATES)

    def __init__(self, draft: Draft) -> None:
        self._draft, self._formulas = draft, draft.formulas
        self._profiles: defaultdict[str, list[Entry]] = defaultdict(list)
        for entry in draft.grammar.lexicon.profiles:
            self._profiles[entry.category].append(entry)
        self._values: dict[Topic, set[bool]] = {}
        self._answers: dict[tuple[Rule, int], int] = {}
        self._conditions: dict[Rule, int] = {}
        self._askers: defaultdict[Topic, set[Topic]] = defaultdict(set)
        self._restrictions: defaultdict[Topic, set[str]] = defaultdict(set)
        self._causes: dict[Topic, tuple[str, ...]] = {}

    def union(self, view: int, other: int) -> int:
        return view | other

    def size(self, view: int) -> int:
        return view.bit_count()

    def asks(self, part: int, rule: Rule, view: int) -> list[int]:
        asks = [0] * len(rule.rhs)
        for formula in (self._condition(part, rule), *self._answers_in(part, rule, view).values()):
            for position, mask in self._formulas.asked(formula).items():
                asks[position] |= mask
        return asks

    def join(
        self, part: int, rule: Rule, view: int, given: Sequence[int], order: Sequence[int]
    ) -> QuestionJoin:
        answers = self._answers_in(part, rule, view)
        return QuestionJoin(self._formulas, len(rule.rhs), self._condition(part, rule), answers)

    def atom(self, entry: Entry | None, view: int) -> int:
        questions = self._formulas.questions
        return sum(1 << number for number in bits(view) if entry and word_answer(entry, questions[number]))

    def facts(self, part: int, view: int, atoms: Sequence[int]) -> list[Fact]:
        facts = []
        for value in (True, False):
            for number in bits(view):
                label, text = self._describe(self._formulas.questions[number], value)
                holds = mask_of(at for at, atom in enumerate(atoms) if atom >> number & 1 == value)
                facts.append(Fact(Narrowing(label, text, self._causes_of((part, number))), holds))
        return facts

    def simplified(self, rule: Rule, formula: int) -> int:
        """The formula without the questions that have only one possible answer."""

        def replacement(leaf: Leaf) -> int:
            values = self._possible((rule.rhs[leaf.position], leaf.question))
            return self._formulas.leaf(leaf) if len(values) == 2 else TRUE if True in values else FALSE

        formulas = self._formulas
        return formulas.rewrite(guarded(formulas, formulas.rewrite(formula, replacement)), replacement)

    def _condition(self, part: int, rule: Rule) -> int:
        if not rule.conditions:
            return TRUE
        if rule not in self._conditions:
            formulas = [self.simplified(rule, condition.formula) for condition in rule.conditions]
            for formula, (_, source) in zip(formulas, rule.conditions, strict=True):
                for topic in self._topics(rule, formula):
                    self._restrictions[topic].add(source.name if source else f"conjoin {rule.shape.string}")
            self._conditions[rule] = self._formulas.all(formulas)
        return self._conditions[rule]

    def _answers_in(self, part: int, rule: Rule, view: int) -> dict[int, int]:
        answers = {}
        for number in bits(view):
            if (rule, number) not in self._answers:
                formula = self.simplified(
                    rule, answer_of(self._formulas, rule, self._formulas.questions[number])
                )
                self._answers[rule, number] = formula
                for topic in self._topics(rule, formula):
                    self._askers[topic].add((part, number))
            answers[number] = self._answers[rule, number]
        return answers

    def _topics(self, rule: Rule, formula: int) -> Iterable[Topic]:
        asked = self._formulas.asked(formula)
        return ((rule.rhs[position], number) for position, mask in asked.items() for number in bits(mask))

    def _possible(self, wanted: Topic) -> set[bool]:
        """The answers that a part might give: the least fixed point over all that the question leads to."""
        if wanted in self._values:
            return self._values[wanted]
        self._values[wanted] = set()
        agenda, found = [], [wanted]
        readers: defaultdict[Topic, list[tuple[Topic, Rule, int]]] = defaultdict(list)
        for topic in found:
            part, question = self._draft.parts[topic[0]], self._formulas.questions[topic[1]]
            if part.role is Role.LITERAL:
                self._values[topic].add(False)
            elif part.role is Role.WORD_CLASS:
                self._values[topic].update(
                    word_answer(entry, question) for entry in self._profiles[part.source]
                )
            for rule in part.rules:
                agenda.append((topic, rule, answer_of(self._formulas, rule, question)))
                for below in self._topics(rule, agenda[-1][2]):
                    readers[below].append(agenda[-1])
                    if below not in self._values:
                        self._values[below] = set()
                        found.append(below)
        while agenda:
            topic, rule, formula = agenda.pop()
            for value in {True, False} - self._values[topic]:
                if self._may_hold(rule, formula if value else no(formula)):
                    self._values[topic].add(value)
                    agenda += readers[topic]
        return self._values[wanted]

    def _may_hold(self, rule: Rule, formula: int) -> bool:
        return self._formulas.may_hold(
            formula, lambda leaf, value: value in self._values[rule.rhs[leaf.position], leaf.question]
        )

    def _causes_of(self, topic: Topic) -> tuple[str, ...]:
        if topic not in self._causes:
            above = reachable([topic], self._askers.__getitem__)
            self._causes[topic] = tuple(
                sorted({name for asker in above for name in self._restrictions[asker]})
            )
        return self._causes[topic]

    def _describe(self, question: Question, value: bool) -> tuple[str, str]:
        """An answer as part of a name, and in words."""
        match question:
            case Carries(name) | Took(name):
                return (name, f"is {name}") if value else (f"not_{name}", f"is not {name}")
            case Taking(options, carries):
                what = " ".join((carries.subcategory, *options[: len(options) == 1]))
                label, text = ("", "is") if value else ("not", "is not")
            case IsEmpty():
                return ("empty", "is empty") if value else ("nonempty", "is not empty")
            case Has(option, subcategories):
                what = " ".join((*subcategories, option))
                label, text = ("with", "has") if value else ("no", "has no")
            case Contains(target, subcategories, _, twice):
                what = " ".join((*subcategories, str(target)))
                label, text = _AMOUNTS[twice, value]
            case Some(formula, joiners):
                what = self._phrase(formula if value else no(formula))
                label = "some" if value else "all"
                kind = "conjunction" if joiners else "conjunct"
                text = f"has a {kind}:" if value else f"has only {kind}s:"
        return f"{label}_{what}", f"{text} {what}"

    def _phrase(self, formula: int) -> str:
        formulas = self._formulas
        if leaf := formulas.as_leaf(formula):
            return self._describe(formulas.questions[leaf.question], not formula & 1)[0]
        if formula & 1:
            return " and ".join(map(self._phrase, sorted(formulas.conjuncts(formula)))) or "any"
        return " or ".join(map(self._phrase, sorted(formulas.disjuncts(formula)))) or "none"


_AMOUNTS = {
    (False, True): ("with", "contains"),
    (False, False): ("no", "contains no"),
    (True, True): ("several", "contains more than one"),
    (True, False): ("max_one", "contains at most one"),
}
