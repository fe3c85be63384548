"""Reading, reducing and printing terms, against NLTK's logic."""

from random import Random

import pytest
from nltk.sem.logic import ConstantExpression, Expression, LogicalExpressionException

from stringgrammar import BudgetError, MeaningError
from stringgrammar.model.errors import Place
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.reading import read_term
from stringgrammar.semantics.reduction import normal_form
from stringgrammar.semantics.terms import constant

nltk_term = Expression.fromstring


def reduced(text, **options):
    return show(normal_form(read_term(text), **options))


@pytest.mark.parametrize(
    "text",
    [
        r"\x y.see(x,y)",
        r"(\x y.see(x,y))(ann)(bob)",
        r"\x.P(x)(ann)",
        r"\x.P(x) & Q(ann)",
        r"\x(P(x))",
        "all x y.exists z.give(x,y,z)",
        "forall x (P(x) implies Q(x))",
        "some x.x = ann & P(ann)",
        "iota x.dog(x) = rex",
        "p1 & q1 & (r1 & s1) | t1 | (u1 | v1)",
        "p1 -> q1 -> r1 <-> s1 <=> t1",
        "not p1 and !q1 ^ -r1 or s1 => t1 iff u1",
        "ann != bob",
        "ann == bob = cat",
        "-ann = bob",
        "--P(x)",
        "allowed(notes,order,android,iota2)",
        "größer(猫,o'clock,a+b,?np)",
        "exists e.(walk(e) & agent(e,ann))",
        r"(\P.P(ann))(\x.(walk(x) & -talk(x)))",
        r"(\P.P(ann,bob))((p1 & q1))",
        "p1->q1",
        "p1<->q1",
    ],
)
def test_the_text_is_nltks(text):
    assert reduced(text) == str(nltk_term(text).simplify())


def typed_term(random, kind, scope, depth):
    """A random term of type e, t or (argument, result). Few names are used, so capture is always near."""
    names = [name for name, each in scope.items() if each == kind]
    if names and (depth <= 0 or random.random() < 0.25):
        return random.choice(names)

    def inner(kind, **bound):
        return typed_term(random, kind, scope | bound, depth - 1)

    if isinstance(kind, tuple):
        variable = random.choice("xyz" if kind[0] == "e" else "PQ")
        return rf"(\{variable}.({inner(kind[1], **{variable: kind[0]})}))"
    if kind == "e":
        return random.choice(["ann", *names])
    if depth <= 0:
        return f"see({inner('e')},{inner('e')})"
    variable, argument = random.choice("xyz"), random.choice(["e", "e", ("e", "t"), (("e", "t"), "t")])
    return random.choice(
        [
            lambda: f"({inner('t')} {random.choice(['&', '|', '->', '<->'])} {inner('t')})",
            lambda: f"(-({inner('t')}))",
            lambda: f"({inner('e')} = {inner('e')})",
            lambda: f"({random.choice(['all', 'exists'])} {variable}.({inner('t', **{variable: 'e'})}))",
            *[lambda: f"({inner((argument, 't'))}({inner(argument)}))"] * 4,
        ]
    )()


def test_random_terms_reduce_as_in_nltk():
    changed = 0
    for seed in range(300):
        text = typed_term(Random(seed), "t", {"x": "e", "y": "e", "P": ("e", "t")}, 6)
        expected = nltk_term(text).simplify()
        # Both go through text, since printing forgets how a chain of & was bracketed.
        assert nltk_term(reduced(text)) == nltk_term(str(expected)), text
        changed += expected != nltk_term(text)
    assert changed > 150


def test_random_rows_of_signs_are_read_as_nltk_reads_them():
    signs = ["P(x)", "ann", "Q", "&", "|", "->", "=", "!=", "-", r"\x.", "all y.", "(", ")", "(bob)"]
    random, compared = Random(0), 0
    for _ in range(6000):
        text = " ".join(random.choices(signs, weights=[5, 3, 2, *[1] * 11], k=random.randint(3, 7)))
        try:
            expected = nltk_term(text).simplify()
        except LogicalExpressionException:
            continue
        if nltk_term(str(expected)) == expected:
            assert nltk_term(reduced(text)) == expected, text
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"(\y x.see(x,y))(x)", r"\y.see(y,x)"),
        (r"(\P.exists x.P(x))(\y.see(y,x))", "exists y.see(y,x)"),
        (r"\np vp.vp(np)", r"\n P.P(n)"),
        (r"(\x.ann)((\P.P(P))(\P.P(P)))", "ann"),
        ("(all x.P(x)) = ann", "((all x.P(x)) = ann)"),
        ("turn-on(a1 & b1)", "turn_on((a1 & b1))"),
    ],
)
def test_printed_terms_are_legal_in_nltk_and_capture_nothing(text, expected):
    assert reduced(text) == expected
    nltk_term(expected)


def test_connectives_can_apply_pointwise():
    assert reduced("(sing & -(dance | hum))(ann)", pointwise=True) == "(sing(ann) & -(dance(ann) | hum(ann)))"


@pytest.mark.parametrize(
    "word", ["a", "I", "all", "and", "Mr.", ",", "--", "guinea pig", "3.5", "e2", "?", "_"]
)
def test_any_word_makes_a_constant(word):
    assert isinstance(nltk_term(constant(word).text), ConstantExpression)


@pytest.mark.parametrize("text", [r"(\P.P(P))(\P.P(P))", r"(\P.grow(P(P)))(\P.grow(P(P)))"])
def test_endless_reduction_passes_the_budget(text):
    with pytest.raises(BudgetError, match=r"(?s)steps in reducing one meaning.*--budget"):
        reduced(text, budget=0.01)


def test_depth_is_no_obstacle():
    nested = "f1(" * 5000 + "ann" + ")" * 5000
    assert reduced(nested.replace("f1", r"(\x.think(x))")) == nested.replace("f1", "think")
    quantified = reduced("exists x.(P(x) & " * 3000 + "end" + ")" * 3000)
    assert len({part.partition(".")[0] for part in quantified.split("exists ")[1:]}) == 3000


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("see(ann,, bob)", 15, "unexpected ','"),
        ("see(ann", 14, r"missing '\)'"),
        ("see(ann))", 15, "closes nothing"),
        ("ann bob", 11, "unexpected 'bob'"),
        ("see(and)", 11, "write and_"),
        ("some(dog)", 11, "write some_"),
        ("", 5, "empty"),
        (r"\x.DRS([],[dog(x)])", 10, "DRS"),
    ],
)
def test_a_malformed_term_is_named_with_its_place(text, column, message):
    with pytest.raises(MeaningError, match=message) as caught:
        read_term(text, Place("g.sg", 3, 5, f"dog {{ {text}}}"))
    assert (caught.value.place.line, caught.value.place.column) == (3, column)
