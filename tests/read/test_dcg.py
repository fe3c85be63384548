"""Definite clause grammars. The counts are compared with those of SWI-Prolog's phrase/2."""

import random
import shutil
import subprocess
from itertools import product

import pytest

import stringgrammar as sg

needs_prolog = pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
TREES = """
s(s(NP, VP)) --> np(N, NP), vp(N, VP).
np(N, np(det(D), n(W))) --> [D], {member(D, [a, the])}, [W], {noun(W, N)}.
np(sg, name('Ann')) --> ['Ann'].
vp(sg, vp([sees, NP])) --> [sees], np(_, NP).
vp(N, and(A, B)) --> vp(N, A), [too], vp(N, B).
noun(owl, sg).  noun(owls, pl).
"""
SYNTAX = r"""
:- module(odd, [s//0, op(700, xfx, likes)]).
:- op(200, xfy, [&, of]), op(100, yf, ++).
/* s --> [no]. */
s --> t(X), t(X).  % a comment
s --> [b], ( [a] | [a] ; [] ), {true}, {}.
s --> [b, b], u(_).
s --> [W, b, a], {word(W) ; W = b, 1 = 1 ; fail}.
t(1) --> [a].        t('1') --> [a].      t(1.0) --> [a].   t("1") --> [a].   t(0x1) --> [b].
t(0'a) --> [a].      t(97) --> [b].       t([]) --> [a].    t('[]') --> [b].  t(`a`) --> [a].
t([97|[]]) --> [b].  t(a-b-c) --> [a].    t(-(-(a,b),c)) --> [b].             t(a-(b-c)) --> [b].
t(- 1) --> [a].      t(-1) --> [b].       t(-(1)) --> [b].  t('it''s') --> [a].
t('it\'s') --> [b].  t('\x41\') --> [a].  t('A') --> [b].   t(x likes y&z) --> [a].
t(likes(x, &(y, z))) --> [b].             t(x++) --> [a].   t(++(x)) --> [b]. t({a,b}) --> [a].
t('{}'(','(a,b))) --> [b].                t(f(a)) --> [a].  t(f(a,_)) --> [b]. t(f) --> [b].
t(a:b:c) --> [a].    t(:(a,:(b,c))) --> [b].                t(\+a) --> [a].   t(\+(a)) --> [b].
t(a:b/c) --> [a].    t(/(:(a,b),c)) --> [b].                t(-a^b) --> [a].  t(-(^(a,b))) --> [b].
t --> [a].
u(X) --> [a], {same(X, Y), same(Y, f(_))}.
u(_) --> [a].
u(_) --> [a].
word(a). word(a). word(b).
same(X, X).
main :- read(X), ( phrase(s, X) -> format("yes~n") ; \+ X = [], !, halt(1) ).
"""
SENTENCES = [words for size in range(5) for words in product("ab", repeat=size)]


def counts(text, sentences=SENTENCES, engine=None):
    parser = sg.Parser(sg.loads(text, "dcg"), engine)
    return [parser.parse(words, 0).count for words in sentences]


def prolog_counts(folder, grammars):
    """For each text and its start, the number of solutions for each sentence."""
    lists = ",".join(f"[{','.join(words)}]" for words in SENTENCES)
    goals = []
    for number, (text, start) in enumerate(grammars):
        (folder / f"g{number}.pl").write_text(text)
        module = "odd" if "module(odd" in text else f"g{number}"
        goals.append(f":- g{number}:load_files(g{number}, []), counts({module}:{start}).")
    counting = "aggregate_all(count, phrase(S, L), N), format('~d ', [N])"
    (folder / "main.pl").write_text(
        "\n".join([f"counts(S) :- forall(member(L, [{lists}]), ({counting})), nl.", *goals, ":- halt."])
    )
    run = subprocess.run(
        ["swipl", "-q", "main.pl"], cwd=folder, capture_output=True, text=True, stdin=subprocess.DEVNULL
    )
    return [list(map(int, line.split())) for line in run.stdout.splitlines()]


def random_grammar(rng):
    """Only a later nonterminal may come before the first word, so Prolog ends."""
    nonterminals = [("s", rng.randint(0, 1)), ("p", 1), ("p", 2), ("q", rng.randint(0, 2))]

    def term(variables="XYZ_"):
        simple = [*variables, *variables, "u", "v"]
        inner = rng.choice(["u", "v", "_"])  # a variable inside a term could come to contain itself
        return rng.choice([*simple, *simple, f"f({inner})", f"f({inner},u)", f"[{inner}]"])

    def call(name, arity):
        return f"{name}({','.join(term() for _ in range(arity))})" if arity else name

    def part(callable_):
        goals = [f"{term()} = {term()}", f"fact({term()},{term()})", f"member({term()},[u,v,u])"]
        choices = ["[a]", "[b]", "[]", "([a] ; [b] | [a])", f"{{{rng.choice(goals)}}}"]
        return rng.choice(choices + [call(*each) for each in callable_])

    lines = []
    for at, nonterminal in enumerate(nonterminals):
        for _ in range(rng.randint(2, 3)):
            body = [part(nonterminals[at + 1 :]) for _ in range(rng.randint(1, 2))]
            if rng.random() < 0.4:
                body += [rng.choice(["[a]", f"[W], {{word(W,{term()})}}"]), part(nonterminals)]
            lines += [f"{call(*nonterminal)} --> {', '.join(body)}."] * rng.choice([1, 1, 1, 2])
    lines += [f"fact({term('X')},{term('X')})." for _ in range(3)]
    lines += [f"word({rng.choice('ab')},{term('_')})." for _ in range(3)]
    return "\n".join(lines), "s(_)" if nonterminals[0][1] else "s"


@needs_prolog
def test_random_grammars_have_the_counts_of_prolog(tmp_path):
    rng = random.Random(1)
    grammars = [random_grammar(rng) for _ in range(60)]
    expected = prolog_counts(tmp_path, grammars)
    for number, ((text, _), theirs) in enumerate(zip(grammars, expected, strict=True)):
        assert counts(text, engine="chart" if number % 3 else "restricted") == theirs, text
    assert sum(max(each) > 1 for each in expected) > 30


@needs_prolog
def test_constants_operators_and_directives_are_read_as_prolog_reads_them(tmp_path):
    assert [counts(SYNTAX)] == prolog_counts(tmp_path, [(SYNTAX, "s")])


@pytest.mark.parametrize("line", [":- include(words).", ":- [words].", "member(z, _).", "user:w(b)."])
def test_what_is_passed_over_gets_a_warning_at_its_line(line):
    (note,) = sg.loads(f":- dynamic w/1. s --> [W], {{w(W)}}. w(a).\n{line}", "dcg").notes
    assert note.startswith("grammar:2:")


def test_arguments_agree(cases):
    parser = sg.Parser(sg.load(cases / "files" / "dcg.pl"))
    assert [parser.parse(each).count for each in ("owl hoots", "owl hoot", "owls hoot")] == [1, 0, 1]
    assert parser.parse("owl hoots").analyses[0].meaning is None


def test_a_tree_is_the_meaning_and_splits_nothing():
    grammar = sg.loads(TREES, "dcg")
    (analysis,) = sg.Parser(grammar).parse("Ann sees a owl").analyses
    assert analysis.meaning == "s(name('Ann'),vp([sees,np(det(a),n(owl))]))"
    assert [symbol.source for symbol in sg.eliminate(grammar).symbols].count("vp") == 1


def test_left_recursion_works():
    assert counts(TREES, ["Ann sees Ann too sees Ann too sees Ann", "the owls sees Ann"]) == [2, 0]


def test_the_start_is_the_first_head_whatever_its_arguments():
    text = "s(one) --> [a].  s(two) --> [b].  s --> [c]."
    assert counts(text, "abc") == [1, 1, 0]
    assert sg.Parser(sg.loads(text, "dcg", start="s/0")).parse("c").count == 1


def test_a_counter_is_parsed_though_it_cannot_be_eliminated():
    text = "s --> n(a,N), n(b,N), n(c,N).  n(_,0) --> [].  n(W,s(N)) --> [W], {member(W,[a,b,c])}, n(W,N)."
    assert counts(text, ["a a b b c c", "a a b c c"]) == [1, 0]


def test_long_lists_bodies_and_unreadable_helpers_are_no_obstacle():
    words = ",".join(f"w{number}" for number in range(3000))
    text = f's --> {"[], " * 2000} [W], {{all(L), member(W, L)}}, "ab".\nall([{words}]).\nh(X) :- X #= 1.'
    assert counts(text, ["w2999 a b", "w1"]) == [1, 0]


@pytest.mark.parametrize(
    ("text", "column", "says"),
    [
        ("s --> [a], !.", 12, "a cut"),
        ("s --> [a], {!}.", 13, "a cut"),
        ("s --> \\+ [a].", 7, "a negation"),
        ("s --> ([a] -> [b] ; []).", 8, "if-then-else"),
        ("s --> {write(x)}.", 8, "no facts for write/1"),
        ("s --> {X is 1 + 1}.", 8, "no facts for is/2"),
        ("s --> {p(_)}. p(a). p(X) :- q(X).", 8, "not run"),
        ("s --> {member(_, _)}.", 18, "written out"),
        ("s --> [_].", 8, "any word"),
        ("s --> {X = f(X)}.", 8, "contains itself"),
        ("s --> np(a). np --> [].", 7, "did you mean 'np//0'"),
        ("s --> d. d([a|S], S).", 7, "d/2 are not run"),
        ("s --> [a]. s([b|S], S).", 12, "write it with '-->'"),
        ("s, [a] --> [b].", 1, "pushes words back"),
        ("s --> X.", 7, "must name"),
        ("s --> np (a).", 10, "remove the space"),
        ("s --> [a] t --> [b].", 11, "a full stop"),
        ("s --> [a]", 1, "never ends"),
        ("s -> [a].", 1, "'-->'"),
        ("s --> ['a].", 8, "never closed"),
        ("s --> " + "(" * 200 + "[]" + ")" * 200 + ".", 107, "100 deep"),
    ],
)
def test_what_cannot_be_read_has_its_place_and_cause(text, column, says):
    with pytest.raises(sg.GrammarError) as caught:
        sg.loads(text, "dcg")
    assert says in caught.value.message
    assert caught.value.place.column == column


def test_a_rule_that_unfolds_in_too_many_ways_is_refused(monkeypatch):
    monkeypatch.setattr("stringgrammar.read.dcg.unfolding.MOST_STEPS", 1000)
    with pytest.raises(sg.GrammarError, match="too many ways"):
        sg.loads("s --> " + ", ".join(["([a];[b])"] * 40) + ".", "dcg")
