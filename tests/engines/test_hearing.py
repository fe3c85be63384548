"""Text as people say it: skipped words, wildcards, spelt numbers, and the lattice that they share."""

import random
from itertools import combinations, product
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.assembly import Assembly
from stringgrammar.engines.chart.changes import changed, cheapest_changes
from stringgrammar.lexicon.arcs import Change
from stringgrammar.parser import ENGINES

CASES = Path(__file__).parents[1] / "cases"
REQUESTS = sg.load(CASES / "requests.sg")


def value(parser, sentence):
    return parser.parse(sentence).analyses[0].value


@pytest.mark.parametrize("engine", ENGINES)
def test_the_requests_pass_in_every_engine(engine):
    parser = sg.Parser(REQUESTS, engine)
    expected = {
        "Start the dryer.": ({"intent": "start", "name": "dryer"}, ()),
        "start Here Comes the Rain": ({"intent": "play", "title": "Here Comes the Rain"}, ()),
        "add things to do to the list": ({"intent": "add", "item": "things to do"}, ()),
        "Please, add Tom’s salt,pepper (fine)!": (
            {"intent": "add", "item": "Tom’s salt,pepper (fine)"},
            ("please", ","),
        ),
        "add, milk": ({"intent": "add", "item": "milk"}, (",",)),
        "add milk, please": ({"intent": "add", "item": "milk, please"}, ()),
        "Um, Wait, you know,twenty um one minutes. Please": (
            {"intent": "wait", "minutes": 21},
            ("um", ",", ",", "you know", ",", "um", "please"),
        ),
    }
    for sentence, (meant, skipped) in expected.items():
        result = parser.parse(sentence, 1)
        assert (result.analyses[0].value, result.skipped, result.sentence) == (meant, skipped, sentence)
        assert parser.accepts(sentence)
    assert not any(map(parser.accepts, ["please", "wait um minutes", "add .", "wait you two minutes"]))
    assert parser.parse(["um", "wait", "two", "minutes"]).tokens == ("wait", "two", "minutes")


SKIPPING = """
start S
S = X+ / "c" "um" X
X = "a" / "a b" / "b" / "a" "b" / "oh" "c" / "an" "a"
shape vowel: "a*" "o*" "u*"
before vowel: an
"""


@pytest.mark.parametrize("engine", ["chart", "restricted", "pure"])
def test_skipping_agrees_with_trying_every_subset(engine, monkeypatch):
    if engine == "pure":
        monkeypatch.setattr("stringgrammar.kernel.is_compiled", lambda: False)
    plain = sg.Parser(sg.loads(SKIPPING))
    parser = sg.Parser(sg.loads(SKIPPING + "skip: um oh c er"), engine.replace("pure", "chart"))
    chooser, skipping = random.Random(1), 0
    for _ in range(250):
        tokens = chooser.choices(["a", "b", "c", "an", "um", "oh", "er"], k=chooser.randint(1, 6))
        places = [at for at, token in enumerate(tokens) if token in ("um", "oh", "c", "er")]
        subsets = (each for size in range(len(places) + 1) for each in combinations(places, size))
        rests = (tuple(token for at, token in enumerate(tokens) if at not in each) for each in subsets)
        accepted = [rest for rest in rests if plain.accepts(rest)]
        result = parser.parse(" ".join(tokens))
        assert result.accepted == bool(accepted), tokens
        if accepted:
            assert result.tokens in accepted and len(result.skipped) == len(tokens) - len(accepted[0])
            assert result.count == plain.parse(result.tokens).count
            skipping += bool(result.skipped)
    assert skipping > 40


def test_a_skip_word_is_not_unknown_and_may_stand_inside_an_open_token():
    parser = sg.Parser(sg.loads('start S\ncategory N\nS = "dial" N {N}\ntoken N: /\\d(?: \\d)*/\nskip: um'))
    assert value(parser, "dial 1 um 2") == "1 2"
    assert parser.parse("um dial it").unknown == ("it",)


WILD = """
start S
category W
wildcard W
S = one: W {[all: W]} / two: W "by" W "on" W {[a: W#1, b: W#2, c: W#3]} / "play" W {[song: W]} / "stop" "." {1}
avoid long in S.two
"""


@pytest.mark.parametrize("engine", ENGINES)
def test_analyses_in_which_wildcards_cover_less_come_first(engine):
    parser = sg.Parser(sg.loads(WILD.replace("W#", "W")), engine)
    result = parser.parse("Play X by Y by Z on TV.")
    assert result.count == len(result.analyses) == 4
    assert [len(each.value) for each in result.analyses] == [3, 3, 1, 1]
    assert [each.value for each in result.analyses[2:]] == [
        {"song": "X by Y by Z on TV"},
        {"all": "Play X by Y by Z on TV"},
    ]
    assert parser.parse("Play X by Y by Z on TV.", 1).analyses == result.analyses[:1]


def test_several_wildcards_in_a_long_sentence_are_counted_exactly():
    parser = sg.Parser(sg.loads("start S\ncategory W\nwildcard W\nS = W W W W"))
    assert parser.parse(" ".join(f"w{at}" for at in range(60)), 1).count == 59 * 58 * 57 // 6


def test_a_wildcard_takes_a_suffix_and_gives_way_to_a_listed_word():
    text = (
        'start S\ncategory W\nwildcard W\nS = "valot" W "ssä" {W}\nattach left: "ssä"\nwords W: eteinen {1}'
    )
    parser = sg.Parser(sg.loads(text))
    assert value(parser, "Valot Iso keittiössä.") == "Iso keittiö"
    assert [each.value for each in parser.parse("valot eteinen ssä").analyses] == [1]


def test_a_spelt_number_is_heard_without_its_hyphens_and_generated_once():
    grammar = sg.loads("start S\ncategory N\nS = N\nnumbers N: 96 to 97 spelled fr\nwords N: x-y")
    for parser in sg.Parser(grammar), sg.Parser(grammar, "transducer", ignore_case=True):
        assert value(parser, "Quatre vingt dix sept") == value(parser, "quatre-vingt-dix-sept") == 97
        assert not parser.accepts("x y")
    assert sorted(sg.generate(grammar, 10)).count("quatre vingt seize") == 0
    listed = 'start S\ncategory N\nS = N\nnumbers N: 21 spelled en\nwords N: "twenty one" {21}'
    assert sg.Parser(sg.loads(listed)).parse("twenty one").count == 1


def test_general_categories_match_any_script():
    parser = sg.Parser(sg.loads('start S\ncategory N\nS = "hi" N\ntoken N: /\\p{Lu}[\\pL\\p{M}]*\\P{L}?/'))
    assert all(parser.accepts(f"hi {name}") for name in ("Łukasz", "Ζωή", "Я東京", "Aहिंदी7"))
    assert not any(parser.accepts(f"hi {name}") for name in ("łukasz", "Ab77", "7"))
    with pytest.raises(sg.GrammarError, match=r"general category.* Lu "):
        sg.loads("start N\ncategory N\ntoken N: /\\p{Elvish}/")


def test_a_final_stop_hides_no_listed_word_and_no_suffix():
    parser = sg.Parser(sg.load(CASES / "faults" / "final-stop.sg"))
    assert value(parser, "start lamp.") == value(parser, "start lamp") == {"name": "lamp"}
    assert value(parser, "start my lamp.") == {"text": "my lamp."}
    assert sg.Parser(sg.load(CASES / "faults" / "suffix-and-stop.sg")).parse("valot keittiössä.").count == 1


@pytest.mark.parametrize("engine", ["chart", "restricted"])
def test_the_cheapest_changes_are_all_the_least_sets_in_order(engine):
    text = 'start S\nS = "a" "a" "a" / "b" "b" "a" / "b a" "b" / "a" "b" "b"'
    parts: Assembly = sg.Parser(sg.loads(text), engine)._parts
    language = [tuple(each) for each in ("aaa", "bba", "bab", "abb")]
    for tokens in product("ab", repeat=3):
        changes = [Change(at, at + 1, ("b" if token == "a" else "a",)) for at, token in enumerate(tokens)]
        sets = {each: {at for at in range(3) if each[at] != tokens[at]} for each in language}
        least = {each for each in language if not any(other < sets[each] for other in sets.values())}
        found = [
            changed(tokens, made) for made in cheapest_changes(parts.engine, parts.scanner, tokens, changes)
        ]
        assert sorted(found) == sorted(least)
        assert found == sorted(found, key=lambda each: len(sets[each]))


def test_no_capital_follows_a_sign_of_code():
    grammar = sg.loads('start S\nS = "{" "key" "}" / "¿" "qué" "?"')
    assert sorted(sg.generate(grammar, 2, natural=True)) == ["{ key }", "¿ Qué?"]


@pytest.mark.parametrize(
    "call",
    [
        lambda parser: parser.parse(None),
        lambda parser: parser.parse(b"add milk"),
        lambda parser: parser.parse(["add", ""]),
        lambda parser: parser.accepts(["add", 1]),
        lambda parser: parser.parse("add milk", None),
        lambda parser: parser.parse_all(None),
        lambda parser: parser.parse_all(["add milk"], jobs="2"),
        lambda parser: sg.Parser("requests.sg"),
        lambda parser: sg.Parser(REQUESTS, "transducer", limit="2"),
        lambda parser: sg.Parser(REQUESTS, budget="2"),
    ],
)
def test_a_wrong_argument_is_an_input_error(call):
    with pytest.raises(sg.InputError):
        call(sg.Parser(REQUESTS))


def test_a_wildcard_is_found_wherever_the_rules_allow_it():
    """The transducer tries it between any two tokens."""
    grammar = sg.loads(
        """
        start S
        category W
        category V
        wildcard W
        S = V W? RS / "a b" W "c"
        conjoin S with "and" zeroing V
        adjuncts RS = "b" W / "c"
        words V: a "c a"
    """.replace("\n        ", "\n")
    )
    chart, anywhere = sg.Parser(grammar), sg.Parser(grammar, "transducer")
    chooser, counts = random.Random(2), set()
    for _ in range(150):
        tokens = ["a", *chooser.choices(["a", "b", "c", "and", "x"], k=chooser.randint(0, 5))]
        counts.add(count := chart.parse(tokens, 0).count)
        assert count == anywhere.parse(tokens, 0).count, tokens
    assert len(counts) > 5


def test_an_example_may_have_skip_words():
    parser = sg.Parser(sg.cut(REQUESTS, examples=["please add milk", "wait twenty one minutes"]))
    assert [parser.accepts(each) for each in ("um add tea", "wait twenty-one minutes", "start it")] == [
        True,
        True,
        False,
    ]


def test_an_open_token_may_name_a_script():
    parser = sg.Parser(sg.loads("start N\ncategory N\ntoken N: /\\p{Cyrillic}+|\\p{sc=Grek}\\P{Script=Han}/"))
    texts = ("Ёжик", "Eжик", "αb", "α中", "ab")
    assert list(map(parser.accepts, texts)) == [True, False, True, False, False]
