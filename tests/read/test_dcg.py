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


HELPERS = r"""
s --> [W], {kind(W, K), \+ banned(K), K \== rock}, rest.
s --> [a, a], {size(N), M is N * 2 - 7 // -2, M >= 7, M mod 4 =\= 1}.
s --> [b, b], {conc(X, Y, [u, v]), append(X, Y, Z), Z = [_, _], memberchk(u, Z)}, [b].
s --> [W, W, a], {atom_concat('', b, W), T =.. [f, W], T = f(b), write('')}.
s([b, a, b, a | Rest], Rest).
rest([W|Rest], Rest) :- isa(W, _).
rest --> [].
kind(W, K) :- isa(W, K).
kind(W, K) :- isa(W, M), kind(M, K), (M = bird ; M = bird).
isa(a, b). isa(b, a0) :- fail. isa(b, bird) :- size(_).
banned(b). size(1). size(2). size(16'A).
conc([], L, L).
conc([H|T], L, [H|R]) :- conc(T, L, R).
"""
SUMS = """
s(r(V, W, F, L)) --> n(A), more(A, V), tree(T), {W is T}, verb(P), {F =.. [P, V, x]}, list(L).
more(V, V) --> [].
more(A, V) --> [minus], n(B), {C is A - B}, more(C, V).
more(A, V) --> [over], n(B), {C is A / B}, more(C, V).
tree(A * (B + 1)) --> n(A), n(B).
n(N) --> [N], {member(N, [2, 7, 8])}.
verb(go) --> [goes].
list([]) --> [].
list(L) --> pair(A), list(B), {append(A, B, L)}.
pair([p, q]) --> [pair].
"""


@needs_prolog
def test_helper_clauses_and_tests_have_the_counts_of_prolog(tmp_path):
    (expected,) = prolog_counts(tmp_path, [(HELPERS, "s")])
    assert counts(HELPERS) == expected
    assert sum(map(bool, expected)) > 5


@needs_prolog
def test_computed_meanings_are_those_of_prolog(tmp_path):
    sentences = ["8 minus 2 minus 7 2 7 goes", "8 over 2 8 8 goes pair pair", "7 over 2 2 2 goes pair"]
    goals = [f":- phrase(s(M), [{each.replace(' ', ',')}]), write_canonical(M), nl." for each in sentences]
    (tmp_path / "g.pl").write_text("\n".join([SUMS, *goals, ":- halt."]))
    run = subprocess.run(["swipl", "-q", tmp_path / "g.pl"], capture_output=True, text=True, check=True)
    for engine in ("chart", "restricted"):
        parser = sg.Parser(sg.loads(SUMS, "dcg"), engine)
        assert [parser.parse(each).analyses[0].meaning for each in sentences] == run.stdout.split()


def test_loaded_files_keep_their_places_and_are_read_again_when_they_change(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "top.pl").write_text(":- use_module(library(lists)), [sub/words, top].\ns --> n, [nests].")
    for word in ("wren", "heron"):
        (tmp_path / "sub" / "words.pl").write_text(f"n --> [{word}].")
        assert list(sg.generate(sg.load(tmp_path / "top.pl"), every=True)) == [f"{word} nests"]
    for text, says in (("\nn --> [a], !.", "words.pl:2:12: a cut"), ("n --> []. s --> n.", "multifile")):
        (tmp_path / "sub" / "words.pl").write_text(text)
        with pytest.raises(sg.GrammarError, match=says):
            sg.load(tmp_path / "top.pl")


@pytest.mark.parametrize(
    ("line", "says"),
    [(":- assertz(w(b)).", "not run"), (":- consult(nowhere).", "no file"), ("go :- s(_, []).", "'go/0'")],
)
def test_what_is_passed_over_gets_a_warning_at_its_line(line, says):
    (note,) = sg.loads(f":- dynamic w/1. s --> [W], {{w(W)}}. w(a).\n{line}", "dcg").notes
    assert note.startswith("grammar:2:")
    assert says in note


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
        ("s --> {assert(x)}.", 8, "no facts for assert/1"),
        ("s --> {X is 1 // 0}.", 13, "arithmetic fails"),
        ("s --> {p(_)}. p(a). p(X) :- q(X).", 29, "no facts for q/1"),
        ("s --> {p(_)}. p(a). p(f(X)) :- p(X).", 32, "recurs without end"),
        ("s --> n(X), {X > 1}. n(2) --> [a].", 14, "decides what is accepted"),
        ("s --> n(X), {\\+ p(X)}. n(2) --> [a]. p(1).", 14, "decides what is accepted"),
        ("s --> n(X), {Y is X + 1}, n(Y). n(2) --> [a].", 14, "decides what is accepted"),
        ("s --> n(X), {3 is X + 1}. n(2) --> [a].", 14, "decides what is accepted"),
        ("s --> n(X), {Y is X + 1}, [Y]. n(2) --> [a].", 14, "decides what is accepted"),
        ("s --> n(X), n(X). n(0) --> []. n(N) --> [a], n(M), {N is M + 1}.", 53, "decides what is accepted"),
        ("s --> t(3). t(V) --> u(V). u(V) --> n(X), {V is X}. n(2) --> [a].", 44, "decides what is accepted"),
        ("s --> {member(_, _)}.", 18, "written out"),
        ("s --> [_].", 8, "any word"),
        ("s --> {X = f(X)}.", 8, "contains itself"),
        ("s --> np(a). np --> [].", 7, "did you mean 'np//0'"),
        ("s --> d. d(S, T) :- e(S, T).", 10, "write it with '-->'"),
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
