"""Any text gives a grammar or an error of ours, in every notation but `.sg`."""

import random
import re
from contextlib import suppress

import pytest

import stringgrammar as sg

SEEDS = [
    ("bnf", '<s> ::= <t> "a" | ( <s> | "b" )+ // c\n<t> ::= "1".."5" , [ <s> ] { <t> } . /* d */'),
    ("bnf", "<s> ::= <t> + a | { <s> } ;\n<t> ::= 0 | ... | 9 | ε"),
    ("bnf", "[1] s ::= t? [a-c#x41]* [^#x9-a]? ('a' | #x20)\nt ::= 'b' s+"),
    ("bnf", 's t = 2 * "a", [u], {s t}; (* c *) u = "b" | ;'),
    ("jsgf", '#JSGF V1.0; grammar g; public <s> = /2/ a [<t>]* {x} | /1/ "b c"; <t> = (<NULL> | <g.s>)+ a;'),
    ("pcfg", "%start S\nS -> S T [0.5] | 'a' [0.5]\nT->'b' [1.0]"),
    (
        "fcfg",
        "% start S\nS[M=<\\x.f(x)>] -> T[F=?x, G=(1)[+H], I->(1)]/T 'a'\nT[F='''a''', G={a, b}] -> 'b' |",
    ),
    (
        "dcg",
        ':- op(200, xfy, &).\ns(f(X&Y)) --> t(X), ([a] ; "b"), [W], {w(W, Y), X = [_|_]}.\n'
        "t([0'a]) --> [].\nw(a, -1).",
    ),
]
DAMAGE = [
    *"<>|\"'`\\;#\n ()[]{}*+?/%.,-=:^“‘ε²_",
    "::=",
    "->",
    "-->",
    "..",
    "/*",
    "(*",
    "#x110000",
    "9" * 5000,
]


@pytest.mark.parametrize(("notation", "text"), SEEDS, ids=range(len(SEEDS)))
def test_a_damaged_text_is_read_or_refused_at_a_place_in_it(notation, text):
    sg.loads(text, notation)
    rng, read = random.Random(1), 0
    for trial in range(600):
        pieces = re.findall(r"\w+|\W", text)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(pieces))
            pieces[at : at + rng.choice([0, 1, 1, 4])] = [rng.choice([*DAMAGE, *pieces, *[""] * 20])]
        damaged = "".join(pieces)
        try:
            grammar = sg.loads(damaged, notation)
        except sg.GrammarError as error:
            assert error.place.text == damaged.split("\n")[error.place.line - 1], damaged
            continue
        read += 1
        if trial % 4 == 0:
            with suppress(sg.StringGrammarError):
                sg.Parser(grammar).parse("a b")
    assert 10 < read < 600


@pytest.mark.parametrize(
    ("notation", "head", "tail"),
    [("bnf", "s ::= 'a' ", ""), ("bnf", "<s> ::= a ", ""), ("jsgf", "<s> = a ", ";"), ("dcg", "s --> ", ".")],
)
@pytest.mark.parametrize("piece", ["(", "[", "{", "?", "* ", "/* ", "a ", "a,", "- ", "\\", "; ", "<"])
def test_a_long_run_of_one_sign_is_read_or_refused(notation, head, tail, piece):
    closer = {"(": ")", "[": "]", "{": "}"}.get(piece, "")
    try:
        grammar = sg.loads(head + piece * 3000 + "'b'" + closer * 3000 + tail, notation)
    except sg.GrammarError as error:
        assert error.place.line == 1
    else:
        assert grammar.starts == ("s",)
