"""`?`, `*`, `+`, choices, `concord` and `before`, as a user meets them."""

import re
from itertools import product
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.engines.decomposition import decomposition
from stringgrammar.exporters.options import ENDINGS
from stringgrammar.parser import ENGINES

CASES = Path(__file__).parents[1] / "cases"
GERMAN, FRENCH = CASES / "german.sg", CASES / "french.sg"
WORDS = """
start S
group number: sg pl
category T: sg pl
category A: sg pl
category N: sg pl
words T sg: a an
words T: the
words A: old big
words A pl: many
words N sg: dog owl hour
words N pl: dogs
words N: sheep
"""
VOWEL = 'shape vowel: "[aeiou]*" hour except "uni*" one\nbefore vowel: an\nbefore not vowel: a\n'


def accepted(text, *sentences, engine=None, **options):
    parser = sg.Parser(sg.loads(WORDS + text, **options), engine)
    return [sentence for sentence in sentences if parser.accepts(sentence)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("path", [GERMAN, FRENCH], ids=["german", "french"])
def test_the_suites_pass(path, engine):
    scores = sg.run_suite(sg.Parser(sg.load(path), engine), path.with_suffix(".txt"))
    assert scores.passed == scores.total > 10


@pytest.mark.parametrize("target", ENDINGS)
@pytest.mark.parametrize(("path", "word"), [(GERMAN, "Keller"), (FRENCH, "homme")], ids=["german", "french"])
def test_every_target_takes_them(path, word, target):
    assert word in sg.export(sg.load(path), target)


def test_no_output_shows_a_transparent_string():
    grammar, sentence = sg.load(GERMAN), "bitte schalte den kleinen neuen Lüfter aus"
    tree = "(COMMAND bitte schalte (NP (T den) (A kleinen) (A neuen) (N Lüfter)) (STATE aus))"
    for engine in ENGINES[:4]:
        (analysis,) = sg.Parser(grammar, engine).parse(sentence).analyses
        assert str(analysis.tree) == tree
        shown = [decomposition(analysis.tree), analysis.affixed or ""]
        assert "_" not in " ".join([*shown, *(analysis.statements or ()), *(analysis.states or ())])
    assert "A_any_dat* -> A_dat* (A_any_dat*)" in sg.affix_grammar(grammar).rules
    assert str(sg.affix_grammar(grammar).read(analysis.affixed)) == tree
    (analysis,) = sg.Parser(grammar, "transducer").parse("schalte die kleine Lampe ein").analyses
    assert analysis.statements[:5] == ("COMMAND/schalte", "T/die", "NP/T", "A/kleine", "NP\\A")
    partial = sg.Parser(grammar, partial=True).parse("die kleine Lampe").analyses[0]
    assert list(map(str, partial.pieces)) == ["(NP (T die) (A kleine) (N Lampe))"]
    trace = sg.Parser(grammar, "incremental", trace=True).parse(sentence).analyses[0].trace
    assert "{NP, A* N," in trace and "A_any" not in trace
    assert "A_any" not in str(sg.transducer(grammar, "dot"))


@pytest.mark.parametrize("sign", "?*")
def test_forty_elements_stay_linear_under_a_concord_and_before(sign):
    def size(n):
        names = [f"A{at}" for at in range(n)]
        lines = [f"S = T {' '.join(name + sign for name in names)} ^N", VOWEL]
        lines.append(f"concord c in S: T, {', '.join(names)}, N in number")
        for name in names:
            lines += [
                f"category {name}: sg pl",
                f"words {name}: o{name} b{name}",
                f"words {name} pl: p{name}",
            ]
            lines += [f"words {name} sg: s{name}", f"before vowel: s{name}"]
        bnf = sg.eliminate(sg.loads(WORDS + "\n".join(lines)))
        for engine in ("chart", "transducer", "incremental"):
            parser = sg.Parser(bnf, engine)
            assert parser.accepts("a sA1 oA7 bA9 dog")
            assert not parser.accepts("a sA1 bA7 dog") and not parser.accepts("a oA7 dog")
            assert not parser.accepts("the pA1 oA7 dog")
        return bnf.stages[-1].symbols

    assert size(40) < 2.3 * size(20)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S = X?\nX = N / empty", "X can already be empty"),
        ("S = (T? A*)+", r"\(T\? A\*\) can already be empty"),
        ("S = L*\nadjuncts L = A", "L can already be empty"),
        ("S = A* N\nrestriction r in S: A is pl", "put 'every' or 'some'"),
        ("S = A* N\nrestriction r in S: A agrees with N in number", "use concord"),
        ("S = A* N\nassign number from A to S", "use concord"),
        ("S = (A / T) N\nrestriction r in S: A is pl", "A stands inside"),
        ("S = (^A / T) ^N", "one core at most"),
        ("S = A* N\nrestriction r in A_any: A is pl", "'A_any' is not a string"),
        ("S = T / N\nconcord c in S: T, N in number", "has two of the elements"),
        ("S = T N\nconcord c in S: T, N in numbr", "did you mean 'number'"),
        ("S = T N\nconcord c in S: T, N[2] in number", r"no N\[2\]"),
        ("S = T N\nbefore vowel: a", "'vowel' is not a shape"),
        ('S = T N\nshape v: "a*"\nbefore v N: an', "'an' is not a word of N"),
        ("S = T N\nshape v: [aeiou]*", "stands in quotes"),
    ],
)
def test_mistakes_are_refused_with_their_place(text, message):
    with pytest.raises(sg.GrammarError, match=message) as raised:
        sg.loads(WORDS + text)
    assert raised.value.place.line > WORDS.count("\n")


def test_no_keyword_or_sign_is_reserved():
    text = """S = before shape concord A_any A* "?" “+”?
before = "("
shape = "*"
concord = except
concord += T
A_any = N
category except
words except: a? b* c+ (d) except “e”?
"""
    sentences = [["(", "*", word, "dog", "old", "?"] for word in ("a?", "(d)", "except", "“e”?")]
    assert accepted(text, *sentences) == sentences


def test_a_concord_of_unmarked_words_leaves_the_string_unmarked():
    text = "S = NP\nNP = T A* ^N\nconcord c in NP: T, A, N in number\nrestriction r in S: NP is not pl"
    assert accepted(text, "the sheep", "a sheep", "the many sheep", "the dogs") == ["the sheep", "a sheep"]


def test_without_its_concord_a_string_still_carries_what_its_elements_share():
    text = "S = NP\nNP = T ^N\nconcord c in NP: T, N in number\nrestriction r in S: NP is sg"
    assert accepted(text, "a sheep", "a dog", "the dogs", ignore="c") == ["a sheep", "a dog"]
    assert sg.Parser(sg.load(GERMAN, ignore="noun_phrase")).accepts("schalte den kleine Lüfter aus")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_guessed_word_has_the_shape_of_its_spelling(engine):
    sentences = ["an Emu", "a unicorn", "an hour", "a", "a Emu", "an unicorn", "a hour", "an", "an one"]
    assert accepted(f"S = T N?\nguess N: any\n{VOWEL}", *sentences, engine=engine) == sentences[:4]


def test_a_large_grammar_comes_whole_from_the_cache(tmp_path):
    path = tmp_path / "large.sg"
    text = "S = T? (A / N)* A+ ^N\nconcord c in S: T, A, N in number\nrestriction r in S: some A is not pl\n"
    path.write_text(f"{WORDS}{text}{VOWEL}guess N: any\n#{' ' * 60_000}\n")
    first, second = sg.load(path), sg.load(path)
    assert repr(first.strings) == repr(second.strings) and first == second
    assert sg.Parser(second).accepts("an old emu") and not sg.Parser(second).accepts("a old emu")


def test_before_splits_only_what_it_must():
    bnf = sg.eliminate(sg.loads(f'{WORDS}S = NP "sees" NP\nNP = T A? ^N\n{VOWEL}'))
    assert [symbol.name for symbol in bnf.symbols if symbol.source in ("S", "NP")] == ["S", "NP"]
    assert sg.complete(bnf, "an").words == {"A": ("old",), "N": ("hour", "owl")}


def test_explain_names_the_statement_and_the_words():
    ((violation,),) = sg.explain(sg.load(GERMAN), "schalte den kleinen neue Lüfter aus").reasons
    assert violation.name == "noun_phrase" and "neue" in violation.words
    assert sg.explain(sg.load(GERMAN), "schalte der Lampe ein").names == ("object",)
    ((violation,),) = sg.explain(sg.load(FRENCH), "L'héros veut du pain.").reasons
    assert (violation.name, violation.string, violation.words) == ("vowel", "NP", ("l'", "héros"))
    assert violation.place.text.startswith("before vowel")


@pytest.mark.parametrize(
    ("path", "name"), [(GERMAN, "noun_phrase"), (FRENCH, "vowel")], ids=["concord", "before"]
)
def test_minimal_pairs_and_the_report_know_them_by_name(path, name):
    grammar = sg.load(path)
    strict, lax = sg.Parser(grammar), sg.Parser(sg.load(path, ignore=name))
    pairs = sg.minimal_pairs(grammar, name, 5)
    assert len(pairs) == 5
    assert all(strict.accepts(good) and lax.accepts(bad) and not strict.accepts(bad) for good, bad in pairs)
    report = sg.report(grammar)
    added = report.restrictions.set_index("restriction")["added_options"]
    assert added[name] > 0
    assert added.sum() == pytest.approx(report.stages.options.iloc[-1] - report.stages.options.iloc[0])


@pytest.mark.parametrize("engine", ["chart", "incremental"])
@pytest.mark.parametrize(
    ("option", "sentence", "meaning"),
    [
        ("T? A* ^N {T(N)}", "the old big dog", "old(big(the(dog)))"),
        ("T? A* ^N {T(A(N))}", "old big dog", "old(big(dog))"),
        ('"please"? ^A ("to" N / T)', "please old to dog", "old(dog)"),
        ("T (^N / A ^N)", "the big dog", "dog(big,the)"),
    ],
)
def test_meanings_are_those_of_the_option_written_out(option, sentence, meaning, engine):
    parser = sg.Parser(sg.loads(f"{WORDS}S = {option}"), engine, meanings=True)
    assert [analysis.meaning for analysis in parser.parse(sentence).analyses] == [meaning]


def test_a_starred_line_with_an_unknown_word_is_warned_of(tmp_path):
    suite = tmp_path / "suite.txt"
    lines = ["* the boys eat the meet", "* the boys eat the meat # good", "* the boys eats", "the boyz eat"]
    suite.write_text("\n".join(lines))
    misspelt, commented = sg.run_suite(sg.load("salkoff"), suite).warnings
    assert "suite.txt:1:" in misspelt and "'meet'" in misspelt
    assert "suite.txt:2:" in commented and "comment on a line of its own" in commented


@pytest.mark.parametrize("engine", ["chart", "restricted"])
@pytest.mark.parametrize(("first", "second"), list(product(["", "?", "*", "+"], repeat=2)))
def test_a_concord_takes_each_occurrence_of_a_name_with_its_own_sign(first, second, engine):
    text = f"""start S
group gender: m f
category A: m f
category N: m f
S = NP
NP = A{first} ^N A{second}
concord c in NP: A, N in gender
restriction r in S: NP is not f
words A m: m
words A f: f
words A: u
words N m f: n
"""
    parser = sg.Parser(sg.loads(text), engine)
    rows = ["".join(row) for size in range(3) for row in product("mfu", repeat=size)]
    for before, after in product(rows, repeat=2):
        sentence = f"{before}n{after}"
        is_formed = re.fullmatch(f"[mu]{first}n[mu]{second}", sentence)
        assert parser.parse(list(sentence)).count == int(bool(is_formed) and "m" in sentence), sentence


OPEN_AFTER_BEFORE = """start S
category NUM
S = ("a" / "an") (NUM / "80" "s")+
token NUM: /[0-9]+/
shape vowel: "8*"
before vowel: an
before not vowel: a
"""


@pytest.mark.parametrize("engine", ENGINES)
def test_an_open_token_has_no_shape_though_a_word_that_is_spelt_alike_has(engine):
    grammar = sg.loads(OPEN_AFTER_BEFORE)
    parser = sg.Parser(grammar, engine)
    expected = {"a 8": 1, "an 8": 0, "a 80": 1, "an 80": 0, "an 80 s": 1, "a 80 s": 0, "an 80 s 80 80 s": 1}
    assert {sentence: parser.parse(sentence).count for sentence in expected} == expected


@pytest.mark.parametrize(
    ("sentence", "blocked_by"),
    [("a 8", ()), ("a 80", ()), ("an 8", ("vowel",)), ("an 80", ("vowel",)), ("a 80 s", ("vowel",))],
)
def test_explain_knows_that_an_open_token_has_no_shape(sentence, blocked_by):
    explanation = sg.explain(sg.loads(OPEN_AFTER_BEFORE), sentence)
    assert explanation.accepted == (not blocked_by)
    assert ("Blocked by 1 restriction: vowel" in str(explanation)) == bool(blocked_by)


def test_a_choice_of_marks_gets_a_readable_name():
    assert "<mark_optional> ::=" in sg.export(sg.loads('start S\nS = "go" ("." / "!")?'))
