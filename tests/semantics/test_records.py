"""Records, lists, quoted texts and numbers as meanings, and their values."""

import json
import pickle
import random
import subprocess
import sys
from dataclasses import fields

import pytest

import stringgrammar as sg
from stringgrammar.model.errors import Place
from stringgrammar.model.values import meaning_text
from stringgrammar.parser import ENGINES
from stringgrammar.semantics.printing import show
from stringgrammar.semantics.reading import read_term
from stringgrammar.semantics.reduction import normal_form

WORDS = """
start S
category N
category A
category T
category NUM
words N: lamp "hall light" Mr. all 7 true fan {"fan.1"}
words A: big red
words T: the
words NUM: one {1} two {2} half {0.5} minus {-3}
"""


def analysis(grammar, sentence):
    """The one analysis, on whose meaning and value every engine agrees."""
    bnf = sg.eliminate(grammar)
    found = [sg.Parser(bnf, engine, limit=9).parse(sentence).analyses for engine in ENGINES]
    assert len({(each.meaning, json.dumps(each.value)) for (each,) in found}) == 1
    return found[0][0]


def value(rules, sentence):
    return analysis(sg.loads(WORDS + rules), sentence).value


ITEM = "\nITEM = NUM ^N {[count: NUM, thing: N]}"
ONE_LAMP, TWO_FANS = {"count": 1, "thing": "lamp"}, {"count": 2, "thing": "fan.1"}


@pytest.mark.parametrize(
    ("rules", "sentence", "expected"),
    [
        ("S = N", "fan", "fan.1"),
        ("S = NUM", "half", 0.5),
        ("S = NUM", "minus", -3),
        ("S = N {0}", "lamp", 0),
        ('S = N {""}', "lamp", ""),
        ("S = N {[:]}", "lamp", {}),
        ("S = N {[a:N]}", "lamp", {"a": "lamp"}),
        ("S = N {[a: N]}", "hall light", {"a": "hall light"}),
        ("S = N N N N {[a: [N[1], N[2], N[3], N[4]]]}", "Mr. all 7 true", {"a": ["Mr.", "all", "7", "true"]}),
        ("S = N {[on: true, all: false, by: turn-on,]}", "lamp", {"on": True, "all": False, "by": "turn-on"}),
        ('S = N {["a b": -1.5e2, größe: [N: N]]}', "lamp", {"a b": -150.0, "größe": {"N": "lamp"}}),
        ("S = N {[a: 'x.y', b: “N”]}", "lamp", {"a": "x.y", "b": "N"}),
        (r'S = N {"a, b & (c) \"d\" \u007b \w # ([], ["}', "lamp", r'a, b & (c) "d" { \w # ([], ['),
        ("S = A N {[form: A(N)]}", "big lamp", {"form": "big(lamp)"}),
        (r"S = N {(\x.[a: x])(N)}", "hall light", {"a": "hall light"}),
        ('S = N STATE {[on: STATE]}\nSTATE = "on" / "off"', "lamp off", {"on": "off"}),
        # Absent elements
        ("S = N NUM? {[a: N, b: NUM]}", "lamp", {"a": "lamp"}),
        ("S = N NUM? {[a: N, b: NUM]}", "lamp two", {"a": "lamp", "b": 2}),
        ("S = N NUM? {[a: [N, NUM]]}", "lamp", {"a": ["lamp"]}),
        ("S = N X {[a: N, b: X]}\nX = NUM / empty", "lamp", {"a": "lamp"}),
        ("S = N X {[a: N, b: X]}\nX = NUM? {NUM}", "lamp", {"a": "lamp"}),
        ("S = N X {[a: N, b: X]}\nX = NUM / empty {0}", "lamp", {"a": "lamp", "b": 0}),
        # Lists
        ("S = A* ^N {[a: A]}", "big red lamp", {"a": ["big", "red"]}),
        ("S = A* ^N {[a: A]}", "big lamp", {"a": ["big"]}),
        ("S = A* ^N {[a: A]}", "lamp", {"a": []}),
        ("S = LN ^N {[a: LN]}\nadjuncts LN = A", "big red lamp", {"a": ["big", "red"]}),
        ("S = ITEM+" + ITEM, "one lamp two fan", [ONE_LAMP, TWO_FANS]),
        ("S = NUM+ {NUM}", "one two", [1, 2]),
        ('S = X {[a: X]}\nX = "for" ITEM+' + ITEM, "for one lamp", {"a": [ONE_LAMP]}),
        ("S = X {[a: X]}\nX = N+ {N}", "lamp fan", {"a": ["lamp", "fan.1"]}),
        ('S = ITEM\nconjoin ITEM with "and"' + ITEM, "one lamp and two fan", [ONE_LAMP, TWO_FANS]),
        ('S = X {[a: X]}\nX = N\nconjoin X with "and"', "lamp and fan", {"a": ["lamp", "fan.1"]}),
        # Data is no function, and what stands beside it does not hide it.
        ("S = A* ^N {[a: N]}", "big lamp", {"a": "lamp"}),
        ("S = N ITEM* {[a: N]}" + ITEM, "lamp one lamp two fan", {"a": "lamp"}),
        ("S = X {[a: X]}\nX = T A* ^N {N}", "the big red lamp", {"a": "lamp"}),
        ("S = X {[a: X]}\nX = T A* ^N", "the big fan", {"a": "fan.1"}),
        ("S = T LN ^ITEM\nadjuncts LN = A" + ITEM, "the big one lamp", ONE_LAMP),
        ("S = LN ^ITEM\nadjuncts LN = A {[a: A]}" + ITEM, "big one lamp", {**ONE_LAMP, "a": "big"}),
        ("S = LN ^ITEM\nadjuncts LN = A {\\r.[big: r]}" + ITEM, "big one lamp", {"big": ONE_LAMP}),
        # Logical forms have no value.
        ("S = A N {A(N)}", "big fan", None),
        ("S = N", "7", None),
        ('S = X\nX = N\nconjoin X with "and"', "lamp and fan", None),
    ],
)
def test_values(rules, sentence, expected):
    assert json.dumps(value(rules, sentence)) == json.dumps(expected)


def test_a_word_with_no_meaning_gives_its_lemma(tmp_path):
    (tmp_path / "nouns.csv").write_text("lemma,sg,pl\nHaus,Haus,Häuser\n", encoding="utf-8")
    (tmp_path / "tagged.tsv").write_text("go on\twent on\tN;PL\nox\toxen\tN;PL\n")
    (tmp_path / "g.sg").write_text(
        """
        start S
        category N: sg pl
        S = N+ {[words: N]} / "see" N {see(N)}
        form s: "" -> "s"
        inflection noun: stem sg / s pl
        words N (noun): dog cat {"tom"}
        words N pl: mice
        lexicon "nouns.csv" as N
        lexicon "tagged.tsv"
        """
    )
    grammar = sg.load(tmp_path / "g.sg")
    found = analysis(grammar, "dogs cats mice Häuser went on")
    assert found.value == {"words": ["dog", "tom", "mice", "Haus", "go on"]}
    assert analysis(grammar, "see dogs").meaning == "see(dogs)"


def test_the_meaning_is_the_record_as_text():
    found = analysis(sg.loads(WORDS + "S = ITEM+ A? {[items: ITEM, a: A]}" + ITEM), "half hall light")
    assert found.meaning == '[items: [[count: 0.5, thing: "hall light"]]]'
    assert show(normal_form(read_term(found.meaning))) == found.meaning


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("f([a,b])", "f([a,b])"),
        ("[past](run)", "[past](run)"),
        ("time(10:30)", "time(10:30)"),
        ('inches(5", 6")', 'inches(5",6")'),
        ("'s(x) & dog'(y)", "('s(x) & dog'(y))"),
        ('"say"(ann, "hi")', '"say"(ann,"hi")'),
        ("2(dog) & -1", "(2(dog) & -1)"),
        (r"(\x.5)(ann)", "5"),
    ],
)
def test_brackets_quotes_and_digits_are_still_letters_of_a_name(text, printed):
    assert show(normal_form(read_term(text))) == printed


def test_numbers_in_a_logical_form_stay_as_they_were():
    assert analysis(sg.loads(WORDS + 'S = NUM\nconjoin S with "and"'), "one and two").meaning == "(1 & 2)"


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("[a: 1, a: 2]", 13, "the key a twice"),
        ("[a: 1 b: 2]", 12, "unexpected 'b'; records look like"),
        ("[a: 1, b: 2", 17, "missing ']'"),
        ('[a: "x y]', 10, "never closed"),
        ("[a: , b: 1]", 10, "unexpected ','"),
    ],
)
def test_a_malformed_record_is_named_with_its_place(text, column, message):
    with pytest.raises(sg.MeaningError, match=message) as caught:
        read_term(text, Place("g.sg", 3, 5, f"dog {{{text}}}"))
    assert caught.value.place.column == column


def test_check_finds_a_misspelt_element_and_takes_no_key_or_text_for_one():
    warnings = sg.check(sg.loads(WORDS + 'S = T A N NUM {[N: "NUM", x: NUMM]}'))
    assert ["'NUMM' is no element" in warning for warning in warnings] == [True]


def test_two_values_for_one_key_give_a_note():
    grammar = sg.loads(WORDS + "S = LN ^ITEM\nadjuncts LN = A {[a: A]}" + ITEM)
    result = sg.Parser(grammar).parse("big red one lamp")
    assert result.analyses[0].value is None
    assert "different values to the key 'a'" in result.notes[0]


def test_results_can_be_pickled_and_hashed():
    parser = sg.Parser(sg.loads(WORDS + "S = ITEM+" + ITEM))
    result = parser.parse("one lamp")
    assert {result, pickle.loads(pickle.dumps(result)), parser.parse("one lamp")} == {result}
    assert fields(sg.Analysis)[-1].name == "value"


@pytest.mark.parametrize("engine", ["chart", "incremental"])
def test_lists_may_be_long_and_deep_records_give_a_note(engine):
    assert (
        sg.Parser(sg.loads(WORDS + "S = NUM+"), engine).parse("two " * 1500).analyses[0].value == [2] * 1500
    )
    parser = sg.Parser(sg.loads(WORDS + "S = NUM / S NUM {[before: S]}"), engine)
    assert pickle.loads(pickle.dumps(parser.parse("two " * 200))).analyses[0].value
    deep = parser.parse("two " * 1500)
    assert deep.analyses[0].meaning.count("before") == 1499
    assert "no value: its records nest more than 200 deep" in deep.notes[0]


def test_a_listener_shows_the_record_so_far():
    listener = sg.Parser(sg.loads(WORDS + "S = ITEM" + ITEM), "incremental").listen()
    listener.feed("one")
    assert listener.meanings() == (r"\x.[count: 1, thing: x]",)
    listener.feed("lamp")
    assert listener.result().analyses[0].value == ONE_LAMP


FEATURES = r"""
% start S
S[SEM=[intent=?v, object=?n, when=?w, +polite, form=<?f(?v)>, all=(?v, 2), row=[1, b]]] \
    -> V[SEM=?v, F=?f] NP[SEM=?n]
S[SEM=(?a + ?b)] -> 'list' X[SEM=?a] X[SEM=?b]
S[SEM=<?f(ann)>] -> V[F=?f]
NP[SEM=[kind=?k, count=?c]] -> NUM[SEM=?c] N[SEM=?k]
V[SEM='turn on', F=<\x.do(x)>] -> 'start'
NUM[SEM=2] -> 'two'
N -> 'A.C.'
X[SEM=(a, b)] -> 'ab'
"""


def test_a_feature_structure_gives_a_value():
    grammar = sg.loads(FEATURES, "fcfg")
    assert json.dumps(analysis(grammar, "start two A.C.").value) == json.dumps(
        {
            "all": ["turn on", 2],
            "form": "do(turn_on)",
            "intent": "turn on",
            "object": {"count": 2, "kind": "A.C."},
            "polite": True,
            "row": [1, "b"],
        }
    )
    assert analysis(grammar, "list ab ab").value == ["a", "b", "a", "b"]
    assert analysis(grammar, "start").value is None


@pytest.fixture
def items(tmp_path):
    (tmp_path / "items.sg").write_text(WORDS + 'S = "get" ITEM+ A? {[items: ITEM, kind: A]}' + ITEM)
    return tmp_path / "items.sg"


def test_parse_writes_the_value_as_json(run, items):
    (found,) = json.loads(run("parse", items, "get one lamp", "--format", "json").out)["analyses"]
    assert (list(found), found["value"]) == (["tree", "meaning", "value"], {"items": [ONE_LAMP]})
    assert "value" not in run("parse", "home", "open the door", "--format", "json").out


def suite(folder, *lines, name="suite.txt"):
    (folder / name).write_text(
        "\n".join(each if isinstance(each, str) else json.dumps(each) for each in lines)
    )
    return folder / name


def test_a_suite_mixes_values_with_judgements(items, tmp_path):
    valued = {"value": {"items": [{"thing": "lamp", "count": 1.0}]}, "sentence": "get  one lamp"}
    for lines in ([valued, "* get", "1 : get two fan"], ["* get", valued, {"sentence": "get two fan"}]):
        scores = sg.run_suite(sg.load(items), suite(tmp_path, *lines))
        assert (scores.passed, scores.total) == (3, 3)


@pytest.mark.parametrize(
    ("expected", "fault"),
    [
        ({"items": [{"count": 2, "thing": "lamp"}]}, "value.items[0].count is 1, not 2"),
        ({"items": [{"count": True, "thing": "lamp"}]}, "value.items[0].count is 1, not true"),
        ({"items": [{"count": 1}]}, 'value.items[0].thing is "lamp", and should be left out'),
        ({"items": [ONE_LAMP], "kind": "big"}, 'value.kind is missing, and should be "big"'),
        ({"items": []}, "value.items is a list of 1, not of 0"),
        (0, 'value is {"items": [{"count": 1, "thing": "lamp"}]}, not 0'),
    ],
)
def test_a_wrong_value_shows_the_difference(run, items, tmp_path, expected, fault):
    result = run("test", items, suite(tmp_path, {"sentence": "get one lamp", "value": expected}))
    assert result.status == 1
    assert f"suite.txt:1: {fault}: get one lamp\n" in result.out


def test_a_logical_form_fails_a_line_that_expects_a_value(run, tmp_path):
    result = run("test", "home", suite(tmp_path, {"sentence": "open the door", "value": "x"}))
    assert result.status == 1
    assert "no value, as the meaning do(make(" in result.out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('{"sentence": "get", "value": {a: 1}}', r"suite.txt:2:31: this line is not valid JSON"),
        ('{"sentence": 3}', "must be a text"),
        ('{"sentence": "get", "vaule": 1}', "did you mean 'value'"),
        ('{"sentence": "get", "value": null}', "null"),
    ],
)
def test_a_malformed_line_is_refused(items, tmp_path, line, message):
    with pytest.raises(sg.InputError, match=message):
        sg.run_suite(sg.load(items), suite(tmp_path, "* get", line))


def test_generated_lines_have_values_and_make_a_suite(run, items, tmp_path):
    lines = run("generate", items, "-n", 20, "--format", "json").out.splitlines()
    for record in map(json.loads, lines):
        numbers = [word for word in record["sentence"].split() if word in ("one", "two", "half", "minus")]
        assert list(record) == ["sentence", "value"]
        assert len(record["value"]["items"]) == len(numbers)
    assert sg.run_suite(sg.load(items), suite(tmp_path, *lines, name="made.jsonl")).passed == 20
    assert list(json.loads(run("generate", "home", "-n", 1, "--format", "json").out)) == ["sentence"]


@pytest.mark.parametrize("engine", ENGINES)
def test_open_tokens_and_numbers_fill_slots(cases, engine):
    scores = sg.run_suite(sg.Parser(sg.load(cases / "settings.sg"), engine), cases / "settings.txt")
    assert (scores.passed, scores.total) == (10, 10)


def random_json(rng, depth=0):
    def text():
        return "".join(rng.choices("aB1 \"'\\{}[]#:,“”„‘\n\t\0é\u0301\u2028\xa0😀u-", k=rng.randrange(6)))

    kind = rng.randrange(5 if depth < 3 else 3)
    if kind < 3:
        numbers = [0, 7, -7, 10**30, 0.5, -2.0, -0.0, 1e-7, -1e22, 1.5e300, 5e-324]
        return [text(), rng.choice(numbers), rng.choice([True, False, None, "null", "all", "N"])][kind]
    members = [random_json(rng, depth + 1) for _ in range(rng.randrange(3))]
    return members if kind == 3 else {text(): member for member in members}


def test_any_json_value_can_be_written_as_a_meaning():
    rng = random.Random(1)
    values = [random_json(rng) for _ in range(400)]
    words = "".join(f"words N: w{at} {{{meaning_text(each)}}}\n" for at, each in enumerate(values))
    parser = sg.Parser(sg.loads(f'start S\ncategory N\nS = "is" ^N / "in" N {{[it: N]}}\n{words}'))
    for at, each in enumerate(values):
        found = [parser.parse(f"{word} w{at}").analyses[0].value for word in ("is", "in")]
        assert json.dumps(found) == json.dumps([each, {"it": each}])


@pytest.mark.parametrize("bad", [float("nan"), {1: 2}, {"a": {3}}, b"x", "\ud800"])
def test_what_is_no_json_value_has_no_meaning(bad):
    with pytest.raises(sg.InputError):
        meaning_text(bad)


def test_a_compiled_file_gives_values_without_lark(tmp_path):
    sg.save(sg.loads(WORDS + "S = N {[it: N, not: null]}"), path := tmp_path / "it.sgc")
    program = "import sys; from stringgrammar.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    call = [sys.executable, "-c", program, "parse", path, "--format", "json", "fan"]
    answer, modules = subprocess.check_output(call, text=True).splitlines()
    assert json.loads(answer)["analyses"][0]["value"] == {"it": "fan.1", "not": None}
    assert "lark" not in modules.split()
