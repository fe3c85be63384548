"""Meanings of feature grammars, against NLTK's parser."""

import re
from collections import Counter
from random import Random

import pytest
from nltk.grammar import FeatureGrammar
from nltk.parse.featurechart import FeatureChartParser, InstantiateVarsChart
from nltk.sem.logic import (
    AbstractVariableExpression,
    Expression,
    LogicalExpressionException,
    VariableBinderExpression,
)

import stringgrammar as sg

ENGINES = ("chart", "restricted", "incremental")


def drawn_sentences(grammar, number, longest):
    """Sentences of the grammar's backbone. Some break agreement, so they have no meaning."""
    random, found = Random(0), set()
    for _ in range(number * 50):
        words, pending = [], [grammar.start()]
        while pending and len(words) + len(pending) <= longest:
            symbol = pending.pop()
            if isinstance(symbol, str):
                words.append(symbol)
            else:
                pending += reversed(random.choice(grammar.productions(lhs=symbol)).rhs())
        if not pending:
            found.add(tuple(words))
        if len(found) == number:
            break
    return sorted(found)


def renamed(text):
    """A term with each bound variable as a number, or a value with its @variables in order."""
    try:
        term = Expression.fromstring(text)
    except LogicalExpressionException:
        numbers = {}
        return re.sub(r"\bz\d+", lambda found: f"z{numbers.setdefault(found[0], len(numbers))}", text)

    def spelled(term, bound):
        if isinstance(term, VariableBinderExpression):
            return type(term).__name__, spelled(term.term, (term.variable, *bound))
        if isinstance(term, AbstractVariableExpression):
            return bound.index(term.variable) if term.variable in bound else term.variable.name
        return type(term).__name__, *term.visit(lambda part: spelled(part, bound), list)

    return spelled(term, ())


def assert_meanings_are_nltks(text, number, *, longest=12, path=("SEM",), least=1, **nltk_options):
    grammar = FeatureGrammar.fromstring(text)
    theirs = FeatureChartParser(grammar, max_time=None, **nltk_options)
    ours = [sg.Parser(sg.loads(text, "fcfg"), engine, limit=20) for engine in ENGINES]
    meaningful = 0
    for words in drawn_sentences(grammar, number, longest):
        expected = Counter()
        for tree in theirs.parse(words):
            value = tree.label()
            for feature in path:
                value = value[feature]
            expected[renamed(repr(value) if isinstance(value, dict) else str(value))] += 1
        meaningful += bool(expected)
        for parser in ours:
            found = Counter(renamed(analysis.meaning) for analysis in parser.parse(words, 500).analyses)
            assert found == expected, (parser.engine, words)
    assert meaningful >= least


@pytest.mark.parametrize(
    ("name", "number", "least"), [("simple-sem", 120, 40), ("sql0", 32, 32), ("sql1", 70, 70)]
)
def test_the_books_grammars(corpora, name, number, least):
    assert_meanings_are_nltks((corpora / "nltk" / f"{name}.fcfg").read_text(), number, least=least)


def test_nltks_older_spelling_of_application():
    text = "%start S\nS[SEM=<app(?n, ?v)>] -> N[SEM=?n] V[SEM=?v]\n"
    text += "N[SEM=<\\P.P(kim)>] -> 'kim'\nV[SEM=<\\x.bark(x)>] -> 'barks'"
    assert sg.Parser(sg.loads(text, "fcfg")).parse("kim barks").analyses[0].meaning == "bark(kim)"


def test_pulmans_grammar(cases):
    assert_meanings_are_nltks((cases / "pulman.fcfg").read_text(), 80, least=80)


def test_cooper_storage(corpora):
    text = (corpora / "nltk" / "storage.fcfg").read_text()
    assert_meanings_are_nltks(text, 25, least=25, chart_class=InstantiateVarsChart)


NESTED = r"""
S[HEAD=[SEM=<?t(?vp(?np))>]] -> NP[HEAD=[SEM=?np, NUM=?n]] VP[HEAD=[SEM=?vp, NUM=?n, TENSE=?t]]
VP[HEAD=?h] -> V[HEAD=?h]
VP[HEAD=[SEM=<\x.(?a(x) & ?b(x))>, NUM=?n, TENSE=?t]] -> V[HEAD=[SEM=?a, NUM=?n, TENSE=?t]] 'and' VP[HEAD=[SEM=?b]]
NP[HEAD=[SEM=<him>, NUM=sg]] -> 'he'
NP[HEAD=[SEM=<dogs>, NUM=pl]] -> 'dogs'
V[HEAD=[SEM=<\y.exists x.eat(y,x)>, NUM=sg, TENSE=<\P.now(P)>]] -> 'eats'
V[HEAD=[SEM=<sleep>, TENSE=<past>]] -> 'slept'
"""
GAPS = r"""
S[SEM=<?vp(?np)>] -> NP[SEM=?np] VP[SEM=?vp]
S[SEM=?s] -> NP[SEM=?topic] ',' S[SEM=?s]/NP[SEM=?topic]
S[SEM=<?vp(?np)>]/NP[SEM=?gap] -> NP[SEM=?np] VP[SEM=?vp]/NP[SEM=?gap]
VP[SEM=<?v(?o)>] -> V[SEM=?v] NP[SEM=?o]
VP[SEM=<?v(?o)>]/NP[SEM=?o] -> V[SEM=?v]
VP[SEM=<\x.think(x,?s)>]/NP[SEM=?gap] -> 'thinks' S[SEM=?s]/NP[SEM=?gap]
NP[SEM=<ann>] -> 'Ann'
NP[SEM=<bob>] -> 'Bob'
V[SEM=<\y x.see(x,y)>] -> 'sees'
"""
VALUES = r"""
S[sem=[ALL={?a + ?b}, PAIR=(?n, ?m), LIST=[?n, <f1>], +DONE, KIND=k[N=?n]]] -> W[sem=?a, N=?n] R[sem=?b, N=?m]
R[sem={?a + ?b}, N=?n] -> W[sem=?a, N=?n] R[sem=?b]
R[sem={/}, N=0] ->
W[sem={red, <big(ann)>}, N=1] -> 'one'
W[sem={red, blue}, N='two too'] -> 'two'
"""
OTHER_NAME = r"""
S[FORM=<?a(?b)>] -> PAIR[FORM=?a] A[FORM=?b]
PAIR[FORM=<?a & ?b>] -> A[FORM=?a] A[FORM=?b]
S[FORM=<?a(?a)>] -> A[FORM=?a]
A[FORM=<sing>] -> 'sing'
"""


@pytest.mark.parametrize(
    ("text", "path"),
    [(NESTED, ("HEAD", "SEM")), (GAPS, ("SEM",)), (VALUES, ("sem",)), (OTHER_NAME, ("FORM",))],
)
def test_other_ways_to_write_meanings(text, path):
    assert_meanings_are_nltks("%start S" + text, 20, longest=7, path=path, least=2)


def meanings(text, sentence, **options):
    results = [
        sg.Parser(sg.loads(f"%start S\n{text}", "fcfg"), engine, **options).parse(sentence)
        for engine in ENGINES
    ]
    (found,) = {(tuple(each.meaning for each in result.analyses), result.notes) for result in results}
    return found


def test_a_plain_value_inside_a_term_is_a_constant():
    text = "S[SEM=<?t(?v)>] -> V[SEM=?v, TENSE=?t]\nV[SEM=<rain>, TENSE=past] -> 'rained'"
    assert meanings(text, "rained") == (("past(rain)",), ())


def test_a_rule_or_word_without_sem_gets_the_default():
    text = """
S -> CLAUSE
CLAUSE[SEM=<?v(?n)>] -> NP[SEM=?n] V[SEM=?v]
NP -> D N
D -> 'a'
N -> 'dog'
V[SEM=<bark>] -> 'barks'
"""
    assert meanings(text, "a dog barks") == (("bark(NP(a_,dog))",), ())


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("S[SEM=<f1(?a)>] -> A[SEM=?a]\nA[SEM=(x, y)] -> 'a'", "?a is a tuple"),
        ("S[SEM=<f1(?a)>] -> A[SEM=?a]\nA[SEM=[CORE=<b1>]] -> 'a'", "?a is a record"),
        ("S[SEM=?a] -> A[SEM=?a]\nA[SEM=<dog(>] -> 'a'", "in the entry for 'a'"),
        ("S[SEM=?a] -> A[SEM=?a]\nA[SEM=<([x],[dog(x)])>] -> 'a'", "DRS"),
    ],
)
def test_what_cannot_be_interpreted_is_named_and_parsing_goes_on(text, named):
    found, (note,) = meanings(text, "a", trace=True)
    assert found == (None,)
    assert named in note


def test_discourse_representations_are_named_once(corpora):
    grammar = sg.load(corpora / "nltk" / "drt.fcfg")
    for engine in ENGINES:
        parser = sg.Parser(grammar, engine)
        result = parser.parse("every dog chases a boy")
        assert result.count == 1
        assert ["DRS" in note for note in result.notes] == [True]
        assert parser.parse("every dog chases a boy", 0).notes == ()
    assert 1 <= sum("DRS" in warning for warning in sg.check(grammar)) <= 3


def test_check_finds_the_line_of_a_faulty_term(tmp_path):
    path = tmp_path / "g.fcfg"
    path.write_text(
        "S[SEM=<?vp(?subj)>] -> N[SEM=?sub] V[SEM=?vp]\nN[SEM=<ann>] -> 'Ann'\nV[SEM=<run(,)>] -> 'runs'\n%start S"
    )
    misspelt, malformed = sg.check(sg.load(path))
    assert "g.fcfg:1:12: nothing in this rule gives ?subj a value; did you mean '?sub'?" in misspelt
    assert "g.fcfg:3:12: cannot read the term 'run(,)'" in malformed


@pytest.mark.parametrize("name", ["simple-sem", "sql0", "sql1", "storage"])
def test_check_passes_sound_terms(corpora, name):
    assert not [
        each for each in sg.check(sg.load(corpora / "nltk" / f"{name}.fcfg")) if "term" in each or "?" in each
    ]
