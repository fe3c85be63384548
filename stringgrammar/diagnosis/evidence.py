"""Which words make a restriction fail: the answers that decide its test, each traced down to where it arose."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stringgrammar.algorithms.graphs import bits, reachable
from stringgrammar.diagnosis.explanation import Violation, joined
from stringgrammar.diagnosis.relaxed import Phrase, spoken
from stringgrammar.elimination.constraints.restrictions.answers import word_answer
from stringgrammar.elimination.constraints.restrictions.descriptions import describe
from stringgrammar.elimination.constraints.restrictions.formulas import FormulaLeaf, Predicate, Some, no
from stringgrammar.elimination.constraints.restrictions.guarded_predicates import answer_of
from stringgrammar.elimination.intermediate import Condition, IntermediateGrammar
from stringgrammar.engines.chart.completion import quoted
from stringgrammar.lexicon.trie import trie_of
from stringgrammar.model.folding import Fold
from stringgrammar.model.restrictions import (
    Carries,
    Contains,
    Fits,
    Has,
    Inside,
    Order,
    Restriction,
    Within,
    simple_tests,
)


class _Query(NamedTuple):
    """A predicate, by its number, put to a phrase."""

    phrase: Phrase
    predicate: int


class Evidence:
    def __init__(self, intermediate: IntermediateGrammar, tokens: Sequence[str]) -> None:
        self._nonterminals, self._formulas = intermediate.nonterminals, intermediate.formulas
        self._tokens, self._trie = tokens, trie_of(intermediate.grammar)
        self._strings = intermediate.grammar.by_name
        self._answers: dict[_Query, bool] = {}

    def violations(self, phrase: Phrase, conditions: Sequence[Condition]) -> Iterator[Violation]:
        failed: dict[Restriction | Order, list[_Query]] = {}
        for formula, source in conditions:
            if source and not self._holds(phrase, formula):
                failed.setdefault(source, []).extend(self._deciding(phrase, formula))
        for source, queries in failed.items():
            if isinstance(source, Order):
                involved, facts = self._disorder(phrase, queries)
            else:
                involved, facts = self._facts(queries)
                facts += self._context(phrase, source)
            words = spoken(involved, self._tokens) or spoken([phrase], self._tokens)
            string = self._strings[source.string].written or source.string
            yield Violation(source.name, string, source.place, words, tuple(facts), source.statement)

    def _disorder(self, stretch: Phrase, queries: list[_Query]) -> tuple[list[Phrase], list[str]]:
        first, later = _member(stretch), [member for query in queries for member in self._origins(query)]
        assert stretch.rule and stretch.rule.shape.option is not None
        name = self._strings[stretch.rule.shape.string].options[stretch.rule.shape.option].name
        facts = []
        for query in queries:
            predicate = self._predicate(query)
            assert isinstance(predicate, Has)
            other = f"{'another ' * (predicate.option == name)}{predicate.option}"
            facts.append(
                f"{name} {self._said([first])} stands before {other} {self._said(self._origins(query))}"
            )
        return [first, *later], facts

    def _facts(self, queries: list[_Query]) -> tuple[list[Phrase], list[str]]:
        """One line for each element. Where it has answers that are yes, their words are the ones to show."""
        # A query to a run of conjuncts, or to each member of a set, stands for queries to those.
        queries = reachable(queries, lambda query: self._below(query) if self._asks_row(query) else ())
        by_element: dict[Phrase, list[_Query]] = {}
        for query in queries:
            if not self._asks_row(query):
                by_element.setdefault(query.phrase, []).append(query)
        involved, facts = [], []
        for element, asked in sorted(by_element.items(), key=lambda item: (item[0].start, item[0].end)):
            asked.sort(key=lambda query: not self._answer(query))
            telling = [query for query in asked if self._answer(query)] or asked
            origins = [origin for query in telling for origin in self._origins(query)]
            involved += origins if spoken(origins, self._tokens) else [element]
            claims = list(map(self._claim, asked))
            name = self._nonterminals[element.nonterminal].source
            if name in self._strings:
                name = self._strings[name].written.removesuffix("?") or name
            facts.append(f"{name} {self._said([element])} {joined(list(dict.fromkeys(claims)))}")
        return involved, facts

    def _claim(self, query: _Query) -> str:
        """What holds only of one entry of a word is said of this reading, and not of the word."""
        predicate, answer = self._predicate(query), self._answer(query)
        claim = describe(self._formulas, predicate, answer)[1]
        for entry in (each.entry for each in self._origins(query) if each.entry):
            node = self._trie.node_at(entry.word.split(" ")) if isinstance(predicate, Carries) else None
            entries = (word.entry for word in node.words if word.entry) if node else ()
            if any(e.category == entry.category and word_answer(e, predicate) != answer for e in entries):
                return f"is {'' if answer else 'not '}read here as {claim.split()[-1]}"
        return claim

    def _context(self, phrase: Phrase, restriction: Restriction) -> list[str]:
        holding = {narrowing.text for narrowing in self._nonterminals[phrase.nonterminal].context}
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

    def _predicate(self, query: _Query) -> Predicate:
        return self._formulas.predicates[query.predicate]

    def _asks_row(self, query: _Query) -> bool:
        return isinstance(self._predicate(query), Some | Fits)

    def _origins(self, query: _Query) -> list[Phrase]:
        """The core word for a subcategory, the member or target for what is held; else the phrase itself."""

        def sources(each: _Query) -> list[_Query]:
            predicate, answer = self._predicate(each), self._answer(each)
            below = self._below(each) if isinstance(predicate, Carries | Has | Contains | Some) else []
            if isinstance(predicate, Carries):
                return [other for other in below if other.predicate == each.predicate]
            return [other for other in below if self._answer(other)] if answer else []

        ends = [each for each in reachable([query], sources) if not sources(each)]
        return [_member(end.phrase) if self._answer(end) else end.phrase for end in ends]

    def _below(self, query: _Query) -> list[_Query]:
        phrase = query.phrase
        if phrase.rule is None:
            return []
        return self._deciding(phrase, answer_of(self._formulas, phrase.rule, self._predicate(query)))

    def _deciding(self, phrase: Phrase, formula: int) -> list[_Query]:
        """Enough of the elements' answers to give the formula the value that it has."""
        formulas = self._formulas
        if leaf := formulas.as_leaf(formula):
            return [_Query(phrase.children[leaf.position], leaf.predicate)]
        operands = sorted(formulas.disjuncts(no(formula) if formula & 1 else formula))
        if true := [self._deciding(phrase, operand) for operand in operands if self._holds(phrase, operand)]:
            return min(true, key=len)
        return [query for operand in operands for query in self._deciding(phrase, operand)]

    def _holds(self, phrase: Phrase, formula: int) -> bool:
        def has_value(leaf: FormulaLeaf, value: bool) -> bool:
            return self._answer(_Query(phrase.children[leaf.position], leaf.predicate)) == value

        return self._formulas.may_hold(formula, has_value)

    def _answer(self, wanted: _Query) -> bool:
        """Worked out from the words upward, since a signature leaves out the answers that never vary."""
        stack = [wanted]
        while wanted not in self._answers:
            query = stack[-1]
            phrase, predicate = query.phrase, self._predicate(query)
            if phrase.rule is None:
                self._answers[stack.pop()] = bool(phrase.entry and word_answer(phrase.entry, predicate))
                continue
            formula = answer_of(self._formulas, phrase.rule, predicate)
            asked = self._formulas.asked(formula).items()
            needed = [_Query(phrase.children[at], each) for at, mask in asked for each in bits(mask)]
            if missing := [each for each in needed if each not in self._answers]:
                stack += missing
            else:
                self._answers[query] = self._holds(phrase, formula)
                stack.pop()
        return self._answers[wanted]


def _member(phrase: Phrase) -> Phrase:
    """The first member of a stretch of a set; any other phrase as it is."""
    if phrase.rule is None or phrase.rule.shape.fold is not Fold.MEMBER:
        return phrase
    return phrase.cut(phrase.rule.shape.size)
