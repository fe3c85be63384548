from collections import Counter

import pytest

import stringgrammar as sg
from stringgrammar.cli import main

NOUNS = " ".join(f"n{number}" for number in range(50))
# Each sentence has many clauses, so that leaving out those that have come before changes nothing.
CLAUSES = 40
GRAMMAR = f"""
start S
category N: rare
category PRO
S = {"CLAUSE " * CLAUSES}
CLAUSE = NP "sees" NP "often"? END
NP = N / PRO / "nobody"
END = plain: "." / odd: N "!"
words N: {NOUNS}
words N rare: gnu
words PRO: he it
"""


def clauses(text, sample):
    sample = [" ".join(sample[at : at + CLAUSES]) for at in range(0, len(sample), CLAUSES)]
    made = " ".join(sg.generate(sg.loads(text), 50, like=sample))
    return [clause.split() for clause in made.replace("!", "! .").split(".")[:-1]]


def share(found, test):
    return sum(map(test, found)) / len(found)


def test_options_and_words_are_drawn_as_often_as_in_their_places_in_the_sample():
    found = clauses(GRAMMAR, ["he sees n1 .", "he sees n1 often .", "he sees n2 .", "n2 sees it ."] * 30)
    assert share(found, lambda words: words[0] in ("he", "it")) == pytest.approx(0.75, abs=0.04)
    assert share(found, lambda words: words[2] in ("he", "it")) == pytest.approx(0.25, abs=0.04)
    assert share(found, lambda words: "often" in words) == pytest.approx(0.25, abs=0.04)
    nouns = Counter(word for words in found for word in words)
    assert nouns["n1"] / nouns["n2"] == pytest.approx(1, rel=0.15)


def test_a_word_is_drawn_as_often_as_in_its_own_element():
    text = GRAMMAR.replace('NP "sees" NP', 'N "sees" N')
    found = clauses(text, ["n1 sees n2 .", "n1 sees n2 .", "n1 sees n3 .", "n2 sees n3 ."] * 30)
    assert share(found, lambda words: words[0] == "n1") == pytest.approx(0.75, abs=0.04)
    assert share(found, lambda words: words[2] == "n2") == pytest.approx(0.5, abs=0.04)


def test_what_the_sample_lacks_is_rare_but_is_drawn():
    grammar = sg.loads(f"S -> {'W ' * 3}\nW -> N | 'x' 'y'\nN -> 'a' | 'b'", "cfg")
    firsts = Counter(next(sg.generate(grammar, seed=seed, like=["a a a"])).split()[0] for seed in range(150))
    assert firsts["a"] > 120 and firsts["b"] and firsts["x"]


def test_an_option_keeps_its_share_although_a_restriction_discards_most_of_its_phrases():
    text = GRAMMAR + "restriction odd_end in END.odd: N is rare"
    found = clauses(text, ["n1 sees n2 .", "n3 sees n4 gnu !"] * 60)
    assert share(found, lambda words: "!" in words) == pytest.approx(0.5, abs=0.05)


def test_a_bundled_grammar_is_drawn_like_its_suite():
    grammar = sg.load("home")
    drawn = list(sg.generate(grammar, 20))
    assert drawn == list(sg.generate(grammar, 20, like="home"))
    assert drawn != list(sg.generate(grammar, 20, like=drawn[:1]))


def test_rejected_sentences_are_left_out_and_named(tmp_path, capsys):
    (sample := tmp_path / "sample.txt").write_text("the man agrees\n* the man agree\nman the\n")
    assert main(["generate", "salkoff", "--like", str(sample), "-n", "5"]) == 0
    output = capsys.readouterr()
    assert "sample.txt:3" in output.err and "left out 1 of the sample's 2" in output.err
    assert output.out.splitlines() == list(sg.generate(sg.load("salkoff"), 5, like=["the man agrees"]))
    assert main(["generate", "salkoff", "--like", str(sample), "--violate", "plural_subject", "-n", "2"]) == 0
    assert capsys.readouterr().out.count("\n* ") == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"like": ["man the"]}, "accepts no sentence of the sample"),
        ({"like": []}, "has no sentences"),
        ({"like": 3}, "a path or some sentences"),
        ({"like": ["the man agrees"], "every": True}, "only random sentences"),
    ],
)
def test_a_sample_that_cannot_serve_is_refused(options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.generate(sg.load("salkoff"), **options)
