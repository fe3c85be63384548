"""From the rules of a definite clause grammar to a feature grammar.

The second argument of `np` is the feature `np_2`. A compound term is a structure whose type is its name and arity,
so it unifies with no other.
"""

from collections import Counter
from collections.abc import Iterator

from stringgrammar.cfg.names import Names
from stringgrammar.model.errors import GrammarError, did_you_mean, located, some_of
from stringgrammar.model.features import TYPE, FeatureRule, Structure, Value, compound_term
from stringgrammar.model.features import Variable as FeatureVariable
from stringgrammar.model.grammar import Element, Grammar
from stringgrammar.read.dcg.meanings import compared_result, meaning_arguments
from stringgrammar.read.dcg.program import Program
from stringgrammar.read.dcg.syntax import ClauseParser, Syntax
from stringgrammar.read.dcg.terms import (
    Constant,
    Predicate,
    Term,
    Variable,
    arguments_of,
    predicate_of,
    quoted,
    subterms,
)
from stringgrammar.read.dcg.tokens import clauses
from stringgrammar.read.dcg.unfolding import DECIDES, PlainRule, Unfolder
from stringgrammar.read.decoding import Source
from stringgrammar.read.rule_file import RuleFile, Start, WrittenRule, grammar_of

_MEANING = "SEM"


def read_dcg(source: Source) -> Grammar:
    program = Program(source)
    if not program.rules:
        raise GrammarError("the file has no grammar rules, such as: s --> np, vp.", source.place(1))
    return grammar_of(_Translator(program).translate(), strict=True)


def read_call(source: Source, grammar: Grammar) -> tuple[str, Structure]:
    """The name and the features of a call such as `np(plural, _).`, in a grammar that was read from a DCG."""
    call = ClauseParser(next(clauses(source)), Syntax(), source).clause()
    functor, arity = predicate_of(call) or ("", 0)
    for name in (f"{functor}/{arity}", functor):
        options = grammar.by_name[name].options if name in grammar.by_name else ()
        heads = [option.features.mother for option in options if option.features]
        heads += [
            entry.features for entry in grammar.lexicon.profiles if entry.category == name and entry.features
        ]
        known = {feature for head in heads for feature, _ in head.features} - {TYPE}
        if len(known) == arity:
            meaning = next((at for at in range(arity) if f"{name}_{at + 1}" not in known), None)
            return name, _category(name, meaning, call)
    raise GrammarError(f"{functor}//{arity} has no rule")


def _names(nonterminals: list[Predicate]) -> dict[Predicate | None, str]:
    """`np//1` and `np//2` have nothing in common, so a later one is called `np/2`."""
    taken = Names(name for name, _ in nonterminals)
    names: dict[Predicate | None, str] = {}
    seen = set()
    for name, arity in nonterminals:
        if name not in seen:
            names[name, arity] = name
        elif taken.claim(f"{name}/{arity}"):
            names[name, arity] = f"{name}/{arity}"
        else:
            names[name, arity] = taken.numbered(name, name)
        seen.add(name)
    return names


def _start(program: Program, rules: list[PlainRule]) -> Term:
    """The head of the file's own first rule. If it only loads others, the first that no other nonterminal calls."""
    heads = [head for head, _ in program.rules]
    calls = {
        (predicate_of(head), predicate_of(call))
        for head, parts in rules
        for call, is_word in parts
        if not is_word
    }
    called = {callee for caller, callee in calls if caller != callee}
    own = [head for head in heads if head.offset < len(program.source.text)]
    return (own or [head for head in heads if predicate_of(head) not in called] or heads)[0]


def _unused(program: Program, called: set[Predicate]) -> Iterator[str]:
    for error in program.unread.values():
        yield located(f"no rule calls this clause, which is not read: {error.message}", error.place)
    if unused := {
        f"{a}/{b}": each[0].head for (a, b), each in program.clauses.items() if (a, b) not in called
    }:
        message = f"no rule calls {some_of(unused)}; such clauses are not run"
        yield program.source.note(message, next(iter(unused.values())).offset)


class _Translator:
    def __init__(self, program: Program) -> None:
        self._program, self._file = program, RuleFile(program.source)
        self._names = _names(list(program.heads))
        unfolder = Unfolder(program)
        self._rules = [rule for head, body in program.rules for rule in unfolder.rules(head, body)]
        if compared := compared_result(self._rules):
            raise program.error(DECIDES, compared)
        self._file.notes += [*dict.fromkeys(program.notes), *_unused(program, unfolder.called)]
        self._start = _start(program, self._rules)
        meanings = meaning_arguments(self._rules)
        self._meanings = meanings if predicate_of(self._start) in meanings else {}
        self._copies: Counter[tuple[str, tuple[Element, ...]]] = Counter()

    def translate(self) -> RuleFile:
        place_at = self._program.source.place_at
        self._file.start = Start(self._name(self._start), place_at(self._start.offset), Structure())
        self._file.rules += map(self._written, self._rules)
        unfolded = {rule.name for rule in self._file.rules}
        for head, _ in self._program.rules:
            if (name := self._name(head)) not in unfolded:
                unfolded.add(name)
                self._file.rules.append(WrittenRule(name, place_at(head.offset), []))
                message = f"no rule for {name} has goals that can hold, so it can produce nothing"
                self._file.notes.append(self._file.source.note(message, head.offset))
        return self._file

    def _written(self, rule: PlainRule) -> WrittenRule:
        name, mother = self._name(rule.head), self._category(rule.head)
        elements = tuple(
            self._word(term) if is_word else Element(self._name(term)) for term, is_word in rule.parts
        )
        # Prolog counts every clause. A type of its own keeps this one from instantiating like an earlier one.
        self._copies[name, elements] += 1
        if (copy := self._copies[name, elements]) > 1:
            mother = Structure(tuple(sorted([(TYPE, f"clause {copy}"), *mother.features])))
        daughters = tuple(Structure() if is_word else self._category(term) for term, is_word in rule.parts)
        place = self._program.source.place_at(rule.head.offset)
        return WrittenRule(name, place, [elements], FeatureRule(mother, daughters))

    def _name(self, call: Term) -> str:
        predicate = predicate_of(call)
        if predicate in self._names:
            return self._names[predicate]
        name, arity = predicate or ("", 0)
        advice = did_you_mean(f"{name}//{arity}", (f"{a}//{b}" for a, b in self._program.heads), 0.75)
        advice = advice or f"; add one, or write [{quoted(name)}] if it is a word"
        raise self._program.error(f"{name}//{arity} has no rule{advice}", call)

    def _word(self, term: Term) -> Element:
        if isinstance(term, Variable):
            message = "this variable could be any word; list its words, as in [W], {member(W, [a, b])}"
            raise self._program.error(message, term)
        # To Prolog, co-pilot is a compound term.
        pieces = [each for each in subterms(term, ("-",)) if predicate_of(each) != ("-", 2)]
        texts = [
            chr(int(each.text)) if each.kind == "code" else each.text
            for each in pieces
            if isinstance(each, Constant)
        ]
        if len(texts) < len(pieces):
            raise self._program.error("a word must be an atom, a number or a string", term)
        text = " ".join("-".join(texts).split())
        if not text:
            raise self._program.error("spaces only part the words of a sentence; leave this one out", term)
        return Element(text, literal=True)

    def _category(self, call: Term) -> Structure:
        return _category(self._name(call), self._meanings.get(predicate_of(call)), call)


def _category(name: str, meaning: int | None, call: Term) -> Structure:
    features = {
        _MEANING if at == meaning else f"{name}_{at + 1}": _value(argument)
        for at, argument in enumerate(arguments_of(call))
    }
    return Structure(tuple(sorted(features.items())))


def _value(term: Term) -> Value:
    if isinstance(term, Variable):
        return FeatureVariable(f"?{term.name}")
    if isinstance(term, Constant):
        return term.spelling
    return compound_term(quoted(term.name), [_value(argument) for argument in term.arguments])
