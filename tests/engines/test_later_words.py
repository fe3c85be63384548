"""Words that come at run time give what the same `words` lines give."""

import json
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.elimination import pipeline
from stringgrammar.read.sg import parsing

RULES = """start S
category N: singular plural mass rare
category V: singular plural
category D: singular
category NAME: light lock
group number: singular plural
form plural: "[^aeiou]y" -> "ies" / "" -> "s"
inflection noun: stem singular / plural plural
shape vowel: "[aeiou]*"
S = NP ^V {[who: NP]} / on: "light" NAME {[on: NAME]}
NP = D? ^N {N}
restriction number in S.NP: NP agrees with V in number
restriction count in NP: if D is singular then N is singular and N is not mass
restriction lights in S.on: NAME is light
token NAME light: /[a-z]+[0-9]/
words D singular: a an
words V singular: runs
words V plural: run
words N (noun): dog
before vowel: an
before not vowel: a
""".replace("S = NP", "S = NP: NP")
LISTED = RULES.replace("token NAME", "# token NAME")  # which every target can express
LATER = [
    ({"word": "owl", "category": "N", "inflection": "noun"}, "words N (noun): owl"),
    ({"word": "pony", "category": "N", "inflection": "noun", "value": 3}, "words N (noun): pony {3}"),
    ({"word": "dog", "category": "N", "subcategories": ["singular"]}, "words N singular: dog"),
    ({"word": "dog", "category": "N", "value": "cur"}, 'words N: dog {"cur"}'),
    ({"word": "oil", "category": "N", "subcategories": ["mass", "singular"]}, "words N mass singular: oil"),
    ({"word": "run", "category": "N", "subcategories": ["rare"]}, "words N rare: run"),
    ({"word": "a", "category": "N", "subcategories": ["singular"]}, "words N singular: a"),
    ({"word": "light", "category": "N"}, "words N: light"),
    ({"word": " dog  lamp", "category": "NAME", "subcategories": ["light"]}, 'words NAME light: "dog lamp"'),
    ({"word": "door1", "category": "NAME", "subcategories": ["lock"]}, "words NAME lock: door1"),
]
SENTENCES = [
    *(
        f"{d} {n} {v}"
        for d in ("", "a", "an")
        for n in ("dog", "owl", "ponies", "oil", "a", "run")
        for v in ("run", "runs")
    ),
    *("light runs", "light dog lamp", "light door1", "light door2"),
]


def outcomes(grammar, engine):
    parser = sg.Parser(grammar, engine)
    return [(r.count, [(str(a.tree), a.value) for a in r.analyses]) for r in map(parser.parse, SENTENCES)]


@pytest.mark.parametrize("seed", range(6))
def test_later_words_are_as_words_lines(seed):
    chance = random.Random(seed)
    chosen = chance.sample(LATER, chance.randint(3, len(LATER)))
    rules = (RULES if seed < 3 else LISTED) + ("open NAME N\n" if seed % 2 else "")
    written = sg.loads(rules + "\n".join(line for _, line in chosen))
    grammar = sg.loads(rules)
    grammar = sg.eliminate(grammar) if seed % 3 else grammar
    for part in (chosen[:2], chosen[2:]):
        later = sg.with_words(grammar, [entry for entry, _ in part])
        assert type(later) is type(grammar)
        grammar = later
    for engine in ("chart", "restricted", "transducer", "affix", "incremental"):
        assert outcomes(grammar, engine) == outcomes(written, engine)
    for target in ("gbnf", "lark", "llguidance") if seed < 3 else ("bnf", "nltk", "srgs"):
        assert sg.export(grammar, target) == sg.export(written, target)
    assert list(sg.generate(grammar, 20)) == list(sg.generate(written, 20))
    assert sg.complete(grammar, "an") == sg.complete(written, "an")


def test_an_open_category_changes_no_result():
    lines = "\n".join(line for _, line in LATER)
    closed, opened = sg.loads(LISTED + lines), sg.loads(f"{LISTED}open N NAME\n{lines}")
    assert outcomes(opened, "chart") == outcomes(closed, "restricted")
    written = sg.loads(sg.export(opened), "bnf")
    assert [sg.Parser(written).parse(each).count for each in SENTENCES] == [
        n for n, _ in outcomes(closed, "chart")
    ]


@pytest.fixture
def eliminations(monkeypatch):
    calls, eliminate = [], pipeline.eliminate
    monkeypatch.setattr(pipeline, "eliminate", lambda *arguments: calls.append(1) or eliminate(*arguments))
    return calls


def test_only_a_profile_that_the_rules_have_not_met_costs_an_elimination(eliminations):
    grammar = sg.loads(RULES + "open NAME")
    sg.Parser(grammar)
    known = [
        LATER[8][0],
        LATER[9][0],
        {"word": "cat", "category": "N", "subcategories": ["singular", "rare"]},
    ]
    assert sg.Parser(sg.with_words(grammar, known)).parse("a cat runs").count == 1
    assert len(eliminations) == 1
    assert sg.Parser(sg.with_words(grammar, [LATER[4][0]])).parse("oil runs").count == 1
    assert len(eliminations) == 2


def test_an_open_category_may_be_empty():
    grammar = sg.loads('start S\nopen NAME\nS = "call" NAME / "stop"')
    assert sg.check(grammar) == []
    assert list(sg.generate(grammar, every=True)) == ["stop"]
    assert sg.complete(grammar).words == {"(literal)": ("stop",)}
    assert "call" not in sg.export(grammar, "gbnf")
    with pytest.raises(sg.GrammarError, match="did you mean 'NAME'"):
        sg.loads('start S\ncategory NAME\nopen NAEM\nS = "call" NAME')
    assert sg.Parser(sg.loads('start open\nopen = "it"')).parse("it").count == 1


@pytest.mark.parametrize(
    "word", ['the "big" one', "{x}", "#1", "a\\b", "Ann’s lamp", "x = y / z", "cafe\u0301"]
)
def test_a_word_and_its_value_are_data(word):
    value = {"id": word, "none": None, "list": [1.5, [], {}]}
    entry = {"word": word, "category": "NAME", "subcategories": ["light"], "value": value}
    grammar = sg.with_words(sg.loads(LISTED), [entry])
    assert sg.Parser(grammar).parse(f"light {word}").analyses[0].value == {"on": value}
    assert sg.Parser(sg.loads(sg.export(grammar), "bnf")).parse(f"light {word}").count == 1


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"word": "x", "category": "NAEM"}, "did you mean 'NAME'"),
        ({"word": "x", "category": "N", "subcategories": ["light"]}, "'light' is not a subcategory of N"),
        (
            {"word": "x", "category": "N", "subcategory": ["mass"]},
            "unknown key 'subcategory'.* subcategories",
        ),
        ({"word": "x", "category": "N", "inflection": "verb"}, "'verb' is not an inflection"),
        ({"word": "x", "category": "V", "inflection": "noun", "forms": {"past": "y"}}, "the form 'past'"),
        ({"word": " \n", "category": "N"}, "its word is empty"),
        ({"word": 7, "category": "N"}, "must be text"),
        ({"word": "x\0", "category": "N"}, "control character"),
        ({"word": "x"}, "needs a category"),
        ({"word": "x", "category": "N", "value": float("nan")}, "no JSON value"),
        ("x", "an entry is a mapping"),
    ],
)
def test_a_bad_entry_is_named_and_changes_nothing(entry, message):
    grammar = sg.loads(RULES)
    with pytest.raises(sg.InputError, match=rf"^entry 2 \(.*{message}"):
        sg.with_words(grammar, [LATER[0][0], entry])
    assert sg.Parser(grammar).parse("owls run").unknown == ("owls",)


def test_irregular_forms_and_features():
    mouse = {"word": "mouse", "category": "N", "inflection": "noun", "forms": {"plural": "mice"}}
    assert sg.Parser(sg.with_words(sg.loads(RULES), [mouse])).parse("mice run").count == 1
    grammar = sg.loads(
        "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'dog'\nV[NUM=sg] -> 'runs'\nV[NUM=pl] -> 'run'", "fcfg"
    )
    parser = sg.Parser(
        sg.with_words(grammar, [{"word": "mice", "category": "N[NUM=pl]"}, {"word": "deer", "category": "N"}])
    )
    assert [parser.parse(each).count for each in ("mice run", "mice runs", "deer run", "deer runs")] == [
        1,
        0,
        1,
        1,
    ]


def test_threads_use_the_old_grammar_and_new_ones_at_once():
    grammar = sg.loads(RULES + "open NAME")
    old = sg.Parser(grammar)

    def counts(number):
        entry = {"word": f"dog {number}", "category": "NAME", "subcategories": ["light"]}
        new = sg.Parser(sg.with_words(grammar, [entry]))
        return [
            parser.parse(f"light dog {each}").count for parser in (old, new) for each in (number, number + 1)
        ]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(counts, range(40))) == [[0, 0, 1, 0]] * 40


def test_a_table_on_the_command_line(tmp_path, capsys):
    (tmp_path / "g.sg").write_text(RULES)
    (tmp_path / "more.csv").write_text('word,category,inflection,plural,meaning\nmouse,N,noun,mice,"""m"""\n')
    table = str(tmp_path / "more.csv")
    assert main(["parse", str(tmp_path / "g.sg"), "mice run", "--lexicon", table, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["analyses"][0]["value"] == {"who": "m"}
    assert main(["eliminate", str(tmp_path / "g.sg"), "--lexicon", table, "--to", "bnf", "-o", table]) == 2


def test_an_edit_reads_one_file_again_and_eliminates_nothing(tmp_path, monkeypatch, eliminations):
    monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(tmp_path / "cache"))
    (tmp_path / "rules.sg").write_text(RULES)
    (top := tmp_path / "top.sg").write_text('include "rules.sg"\n')
    sg.Parser(sg.load(top))
    read, parsed = [], parsing.parsed
    monkeypatch.setattr(
        parsing, "parsed", lambda source, *more: read.append(source.name) or parsed(source, *more)
    )
    top.write_text('include "rules.sg"\nwords N (noun): cat\n')
    assert sg.Parser(sg.load(top)).parse("cats run").count == 1
    (tmp_path / "rules.sg").write_text(f"# A comment.\n\n{RULES}")
    grammar = sg.load(top)
    assert sg.Parser(grammar).parse("cats runs").count == 0
    assert (read, len(eliminations)) == ([str(top), str(tmp_path / "rules.sg")], 1)
    assert "rules.sg:14:" in str(sg.explain(grammar, "cats runs"))


def test_the_cache_keeps_within_its_bytes(tmp_path, monkeypatch):
    monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(cache := tmp_path / "cache"))
    monkeypatch.setenv("STRINGGRAMMAR_CACHE_BYTES", "60000")
    (tmp_path / "0.sg").write_text(RULES)
    for number in range(1, 9):
        sg.Parser(sg.load(shutil.copy(tmp_path / "0.sg", tmp_path / f"{number}.sg")))
    assert 30_000 < sum(entry.stat().st_size for entry in cache.iterdir()) <= 60_000
