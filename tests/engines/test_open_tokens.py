"""`token` and `numbers`, from the file to every engine."""

import re
from itertools import product

import pytest

import stringgrammar as sg

ENGINES = ["chart", "restricted", "transducer", "affix", "incremental"]
TIMER = """
start S
group number: singular plural
category NUM: singular plural
category UNIT: singular plural
category NAME
S = "wait" NUM UNIT {NUM} / "call" NAME "to" NAME? "." {NAME[1]}
restriction amount in S: NUM agrees with UNIT in number
words NUM singular: 1 {1}
token NUM plural: /[0-9]+(?:\\.[0-9]+)?/ as number
token NAME: /"([A-Za-z,. ]+)"/  # a comment, with a / in it
words UNIT singular: second
words UNIT plural: seconds
"""


def one_token(statement, row="T"):
    return sg.loads(f"start S\ncategory T\nS = {row} {{T}}\n{statement}\n")


def values(grammar, sentence, **options):
    return [analysis.value for analysis in sg.Parser(grammar, **options).parse(sentence).analyses]


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(engine):
    parser = sg.Parser(sg.loads(TIMER), engine)
    expected = {
        "wait 1 second": [1],
        "Wait 030 seconds": [30],
        "wait 1.5 seconds": [1.5],
        "wait 1 seconds": [],
        "wait 30 second": [],
        "wait 1 . 5 seconds": [],
        'call "way to wait, Dr. No" to.': ["way to wait, Dr. No"],
        'call “to  be” to "b".': ["to  be"],
        'call "way to wait to.': [],
    }
    for _ in range(2):  # the second time, the engines have remembered the words
        for sentence, wanted in expected.items():
            assert [each.value for each in parser.parse(sentence).analyses] == wanted, sentence
            assert parser.accepts(sentence) == bool(wanted)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_text_that_begins_with_a_listed_word(engine):
    parser = sg.Parser(one_token("token T: /[a-z ]+/", '"to" T "to" T'), engine)
    sentences = ["to to", "to a to b", "to to to to to", "to a to b to c to d"]
    assert [parser.parse(sentence).count for sentence in sentences] == [0, 1, 2, 3]


def test_a_stop_may_belong_to_the_text_or_to_the_sentence():
    assert values(one_token("token T: /[a-z.]+/", '"open" T "."'), "open a.org.") == ["a.org"]
    assert values(one_token("token T: /[a-z.]+/", '"open" T'), "open a.org.") == ["a.org."]
    assert values(one_token("token T: /[!?]+/", '"say" T'), "say !") == ["!"]


def test_the_text_keeps_its_case():
    assert values(sg.loads(TIMER), 'CALL "a Wait b" TO .', ignore_case=True) == ["a Wait b"]


def test_a_long_text():
    assert values(sg.loads(TIMER), f'call "{"a" * 3000} {"b " * 3000}" to.') == [
        f"{'a' * 3000} {'b ' * 3000}"
    ]
    assert not values(one_token("token T: /(a+)+b/"), "a" * 20_000)


@pytest.mark.parametrize("engine", ["chart", "restricted"])
def test_a_token_has_no_shape(engine):
    grammar = sg.loads(
        "start S\ncategory D\ncategory N\ncategory T\nS = D N / D T\nwords D: a an the\nwords N: ox cat\n"
        'token T: /[a-z]+/\nshape vowel: "[aeiou]*"\nbefore vowel: an\nbefore not vowel: a'
    )
    parser = sg.Parser(grammar, engine)
    counts = {"a": [1, 2, 1], "an": [1, 0, 0], "the": [2, 2, 1]}
    for article, (at, noun) in product(counts, enumerate(["ox", "cat", "egg"])):
        assert parser.parse([article, noun]).count == counts[article][at]
        assert sg.explain(grammar, [article, noun]).accepted == bool(counts[article][at])


def test_a_token_beats_a_guess_of_its_own_category_only():
    grammar = sg.loads(
        "start S\ncategory A\ncategory B\nS = A / B\ntoken A: /[0-9]+/\nguess A: any\nguess B: any"
    )
    assert [sg.Parser(grammar).parse(word).count for word in ("12", "x")] == [2, 2]
    assert sg.Parser(grammar, guess=False).parse("12").count == 1


def test_a_word_at_a_time():
    listener = sg.Parser(sg.loads(TIMER), "incremental").listen()
    assert all(listener.feed(word) for word in ["call", '"way,', "to", "go", 'on"', "to", "."])
    assert listener.result().count == 1


def test_explain_and_complete():
    grammar = sg.loads(TIMER)
    assert sg.explain(grammar, "wait 30 second").names == ("amount",)
    assert sg.complete(grammar, "wait", guess=False).guesses == {"NUM": (r"/[0-9]+(?:\.[0-9]+)?/",)}
    assert sg.complete(grammar, "wait 30").words == {"UNIT": ("seconds",)}
    inside = sg.complete(grammar, 'call "way, to')
    assert inside.viable
    assert not inside.unknown
    assert not sg.complete(grammar, 'wait "way').viable


def test_generated_sentences_parse():
    grammar = sg.loads(TIMER)
    sentences = list(sg.generate(grammar, 60))
    assert all(map(sg.Parser(grammar).accepts, sentences))
    assert any(re.fullmatch("wait [0-9.]+ seconds", each) for each in sentences)
    assert any(each.startswith('call "') for each in sentences)
    assert list(sg.generate(one_token("token T: /[ab]x?/"), None, every=True)) == ["a", "ax", "b", "bx"]
    assert len(sg.minimal_pairs(grammar, "amount", 1)) == 1


def test_a_cut_to_examples_keeps_the_token_and_its_exceptions():
    cut = sg.eliminate(sg.loads(TIMER), examples=["wait 30 seconds"])
    assert [sg.Parser(cut).accepts(each) for each in ("wait 31 seconds", "wait 1 seconds")] == [True, False]


@pytest.mark.parametrize(
    ("pattern", "text", "value"),
    [
        ("-?[0-9]+", "-07", -7),
        ("[0-9]{1,3}(?:,[0-9]{3})*", "1,500", 1500),
        ("[0-9]+,[0-9]+", "1,500", 1.5),
        (r"\$([0-9]+)", "$12", 12),
    ],
)
def test_as_number(pattern, text, value):
    assert values(one_token(f"token T: /{pattern}/ as number"), text) == [value]


@pytest.mark.parametrize(
    ("statement", "text", "value"),
    [
        ("-5 to 5", "-3", -3),
        ("0 to 100 spelled en", "one hundred", 100),
        ("0 to 100 spelled de", "einundzwanzig", 21),
        ("0 to 100 spelled fr-CA", "quatre-vingt-onze", 91),
        ("1 spelled fr feminine", "une", 1),
    ],
)
def test_numbers(statement, text, value):
    assert values(one_token(f"numbers T: {statement}"), text) == [value]


@pytest.mark.parametrize(
    ("statement", "at", "says"),
    [
        ("token T: /a*/", "a*", "empty text"),
        ("token T: //", "/$", "empty text"),
        (r"token T: /(a)\1/", r"\1", "back-reference"),
        ("token T: /a(?=b)/", "(?=", "lookaround"),
        ("token T: /^a/", "^", "anchor"),
        ("token T: /a+?/", "?", "lazy"),
        ("token T: /a{1,9999}/", "{", "1,000 at most"),
        ("token T: /a{3,2}/", "{", "lower bound"),
        ("token T: /(a{500}){500}/", "(", "written out"),
        ("token T: /x[z-a]/", "z", "range"),
        ("token T: /x[ab/", "[", "never closed"),
        ("token T: /x(ab/", "(", "never closed"),
        ("token T: /ab)/", ")", "closes nothing"),
        (r"token T: /a\q/", r"\q", "no escape"),
        (r"token T: /a\n/", r"\n", "one line"),
        ("token T: / a/", " a", "space"),
        ("token T: /a/i", "i", "unexpected"),
        ("token T: /[a-c]+/ as number", "[", "no number"),
        ("token T: /a/ as date", "date", "as number"),
        ("numbers T: 0 to 1000000000", "1", "1,000,000,001 numbers"),
        ("numbers T: 9 to 1", "9", "smaller"),
        ("numbers T: 0 to 1.5", "1", "whole number"),
        ("numbers T: 0 to 9 spelled xx", "xx", "no rules"),
        ("numbers T: 0 to 9 spelled fr dual", "dual", "feminine"),
    ],
)
def test_mistakes(statement, at, says):
    with pytest.raises(sg.GrammarError) as caught:
        one_token(statement)
    assert says in caught.value.message
    assert (caught.value.place.line, caught.value.place.column) == (4, f"{statement}$".index(at) + 1)
