"""Which words make a restriction fail: the answers that decide its test, each traced down to where it arose."""

from collections.abc import Iterator, Sequence

from stringgrammar.algorithms.graphs import bits, reachable
from stringgrammar.diagnosis.explanation import Breach, joined
from stringgrammar.diagnosis.lenient import Phrase, spoken
from stringgrammar.eliminate.answers import word_answer
from stringgrammar.eliminate.draft import Condition, Draft
from stringgrammar.eliminate.formulas import Leaf, Question, Some, no
from stringgrammar.eliminate.guards import answer_of
from stringgrammar.model.folding import Fold
from stringgrammar.model.restrictions import (
    Carries,
    Contains,
    Has,
    Inside,
    IsEmpty,
    Order,
    Restriction,
    Took,
    Within,
    simple_tests,
)
from stringgrammar.parse.completion import quoted

Topic = tuple[Phrase, int]  # a phrase, and the number of a question put to it


class Evidence:
    def __init__(self, draft: Draft, tokens: Sequence[str]) -> None:
        self._parts, self._formulas, self._tokens = draft.parts, draft.formulas, tokens
        self._strings = draft.grammar.by_name
        self._answers: dict[Topic, bool] = {}

    def breaches(self, phrase: Phrase, conditions: Sequence[Condition]) -> Iterator[Breach]:
        failed: dict[Restriction | Order, list[Topic]] = {}
        for formula, source in conditions:
            if source and not self._holds(phrase, formula):
                failed.setdefault(source, []).extend(self._deciding(phrase, formula))
        for source, topics in failed.items():
            if isinstance(source, Order):
                involved, facts = self._disorder(phrase, topics)
            else:
                involved, facts = self._facts(topics)
                facts += self._context(phrase, source)
            words = spoken(involved, self._tokens) or spoken([phrase], self._tokens)
            yield Breach(source.name, source.string, source.place, words, tuple(facts))

    def _disorder(self, stretch: Phrase, topics: list[Topic]) -> tuple[list[Phrase], list[str]]:
        first, later = _member(stretch), [member for topic in topics for member in self._origins(topic)]
        assert stretch.rule and stretch.rule.shape.option is not None
        name = self._strings[stretch.rule.shape.string].options[stretch.rule.shape.option].name
        facts = []
        for topic in topics:
            question = self._formulas.questions[topic[1]]
            assert isinstance(question, Has)
            other = f"{'another ' * (question.option == name)}{question.option}"
            facts.append(
                f"{name} {self._said([first])} stands before {other} {self._said(self._origins(topic))}"
            )
        return [first, *later], facts

    def _facts(self, topics: list[Topic]) -> tuple[list[Phrase], list[str]]:
        """One line for each element. Where it has answers that are yes, their words are the ones to show."""
        # A question to a run of conjuncts stands for questions to the conjuncts.
        topics = reachable(topics, lambda topic: self._below(topic) if self._asks_row(topic) else ())
        by_element: dict[Phrase, list[Topic]] = {}
        for topic in topics:
            if not self._asks_row(topic):
                by_element.setdefault(topic[0], []).append(topic)
        involved, facts = [], []
        for element, asked in sorted(by_element.items(), key=lambda item: (item[0].start, item[0].end)):
            asked.sort(key=lambda topic: not self._answer(topic))
            telling = [topic for topic in asked if self._answer(topic)] or asked
            origins = [origin for topic in telling for origin in self._origins(topic)]
            involved += origins if spoken(origins, self._tokens) else [element]
            claims = [_claim(self._formulas.questions[topic[1]], self._answer(topic)) for topic in asked]
            name = self._parts[element.part].source
            facts.append(f"{name} {self._said([element])} {joined(list(dict.fromkeys(claims)))}")
        return involved, facts

    def _context(self, phrase: Phrase, restriction: Restriction) -> list[str]:
        holding = {narrowing.text for narrowing in self._parts[phrase.part].context}
        claims = []
        for test in simple_tests(restriction.test):
            if isinstance(test, Within | Inside):
                text = f"within {test.string}" if isinstance(test, Within) else f"inside {test.target}"
                claims.append(f"is {text}" if text in holding else f"is not {text}")
        said = self._said([_member(phrase)])
        return [f"{restriction.string} {said} {joined(list(dict.fromkeys(claims)))}"] if claims else []

    def _said(self, phrases: Sequence[Phrase]) -> str:
        if words := spoken(phrases, self._tokens):
            return ", ".join(map(quoted, words))
        at = phrases[0].start
        return f"(no words, after {quoted(self._tokens[at - 1])})" if at else "(no words, at the start)"

    def _asks_row(self, topic: Topic) -> bool:
        return isinstance(self._formulas.questions[topic[1]], Some)

    def _origins(self, topic: Topic) -> list[Phrase]:
        """The core word for a subcategory, the member or target for what is held; else the phrase itself."""

        def sources(each: Topic) -> list[Topic]:
            question, answer = self._formulas.questions[each[1]], self._answer(each)
            below = self._below(each) if isinstance(question, Carries | Has | Contains | Some) else []
            if isinstance(question, Carries):
                return [other for other in below if other[1] == each[1]]
            return [other for other in below if self._answer(other)] if answer else []

        ends = [each for each in reachable([topic], sources) if not sources(each)]
        return [_member(phrase) if self._answer((phrase, asked)) else phrase for phrase, asked in ends]

    def _below(self, topic: Topic) -> list[Topic]:
        phrase, question = topic
        if phrase.rule is None:
            return []
        return self._deciding(
            phrase, answer_of(self._formulas, phrase.rule, self._formulas.questions[question])
        )

    def _deciding(self, phrase: Phrase, formula: int) -> list[Topic]:
        """Enough of the elements' answers to give the formula the value that it has."""
        formulas = self._formulas
        if leaf := formulas.as_leaf(formula):
            return [(phrase.children[leaf.position], leaf.question)]
        parts = sorted(formulas.disjuncts(no(formula) if formula & 1 else formula))
        if true := [self._deciding(phrase, part) for part in parts if self._holds(phrase, part)]:
            return min(true, key=len)
        return [topic for part in parts for topic in self._deciding(phrase, part)]

    def _holds(self, phrase: Phrase, formula: int) -> bool:
        def has_value(leaf: Leaf, value: bool) -> bool:
            return self._answer((phrase.children[leaf.position], leaf.question)) == value

        return self._formulas.may_hold(formula, has_value)

    def _answer(self, wanted: Topic) -> bool:
        """Worked out from the words upward, since an atom leaves out the answers that never vary."""
        stack = [wanted]
        while wanted not in self._answers:
            phrase, number = topic = stack[-1]
            question = self._formulas.questions[number]
            if phrase.rule is None:
                self._answers[stack.pop()] = bool(phrase.entry and word_answer(phrase.entry, question))
                continue
            formula = answer_of(self._formulas, phrase.rule, question)
            asked = self._formulas.asked(formula).items()
            needed = [(phrase.children[at], each) for at, mask in asked for each in bits(mask)]
            if missing := [each for each in needed if each not in self._answers]:
                stack += missing
            else:
                self._answers[topic] = self._holds(phrase, formula)
                stack.pop()
        return self._answers[wanted]


def _member(phrase: Phrase) -> Phrase:
    """The first member of a stretch of a set; any other phrase as it is."""
    if phrase.rule is None or phrase.rule.shape.fold is not Fold.MEMBER:
        return phrase
    return phrase.cut(phrase.rule.shape.size)


def _claim(question: Question, answer: bool) -> str:
    match question:
        case Carries(name) | Took(name):
            return f"is {name}" if answer else f"is not {name}"
        case Has(option, subcategories):
            return " ".join(("has" if answer else "has no", *subcategories, option))
        case Contains(target, subcategories, _, twice):
            amounts = (
                ("contains at most one", "contains more than one") if twice else ("contains no", "contains")
            )
            return " ".join((amounts[answer], *subcategories, str(target)))
    assert isinstance(question, IsEmpty)
    return "is empty" if answer else "is not empty"
