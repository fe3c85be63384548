from itertools import product
from pathlib import Path
from random import Random

import pytest

import stringgrammar as sg

CASES = Path(__file__).parent.parent / "cases"
IRREGULAR = """
start S
category PRO: nom acc
category N: sg pl
category T: sg pl
category V: sg pl
group number: sg pl
S = NP V PRO?
NP = T ^N
concord article in NP: T, N in number
restriction verb in S: NP agrees with V in number
restriction object in S: PRO is not nom
words PRO nom: he she
words PRO acc: him her
words T sg: this
words T pl: these
words N sg: man mouse child
words N pl: men mice children
words V sg: is likes
words V pl: are like
"""
REGULAR = (
    IRREGULAR.partition("words")[0]
    + """
form s: "" -> "s"
inflection noun: stem sg / s pl
inflection verb: stem pl / s sg
words PRO acc: him
words T (noun): ta
words N (noun): dog cat
words V (verb): see like
"""
)
HEARD = """
start S
category N: sg pl
category V: sg pl
category ITEM
group number: sg pl
S = N ^V ("about" ITEM)?
wildcard ITEM
skip: please "you know" well
restriction number in S: N agrees with V in number
message number: "The verb must agree with its subject."
words N sg: dog well
words N pl: dogs
words V sg: barks
words V pl: bark
"""


@pytest.mark.parametrize(
    ("grammar", "sentence", "mends"),
    [
        ("salkoff", "The boys eats the meat", ["The boys eat the meat", "The boy eats the meat"]),
        ("salkoff", " The  boys eats  the meat!", [" The  boys eat  the meat!", " The  boy eats  the meat!"]),
        ("salkoff", "Boys eats teh meat", ["Boys eat the meat", "Boy eats the meat"]),
        ("salkoff", "a boys agree", ["a boy agrees"]),
        ("salkoff", "he eats happy", []),
        ("salkoff", "he agrees", []),
        ("home-de", "Öffne bitte ein kleine Fenster!", ["Öffne bitte ein kleines Fenster!"]),
        ("home-de", "Sind das Licht an?", ["Ist das Licht an?"]),
        (CASES / "german.sg", "schalte der Lampe ein", ["schalte die Lampe ein"]),
        (CASES / "french.sg", "Le enfant veut du pain.", ["L'enfant veut du pain."]),
        (CASES / "french.sg", "L'héros veut de la eau.", ["Le héros veut de l'eau."]),
        (CASES / "french.sg", "L'enfant voit le soupe.", ["L'enfant voit la soupe."]),
        (CASES / "french.sg", "Les enfants veut du pain.", ["Les enfants veulent du pain."]),
    ],
)
def test_mends_keep_the_spacing_and_capitals(grammar, sentence, mends):
    assert sg.explain(sg.load(grammar), sentence).mends == tuple(mends)


@pytest.mark.parametrize(
    ("sentence", "mend"),
    [
        ("these men is", "these men are"),
        ("this mice is", "this mouse is"),
        ("these child like him", "these children like him"),
        ("this men are", "these men are"),
        ("THESE MAN ARE", "THESE MEN ARE"),
    ],
)
def test_irregular_forms_need_no_paradigm(sentence, mend):
    assert sg.explain(sg.loads(IRREGULAR), sentence, ignore_case=sentence.isupper()).mends[0] == mend


def test_pronouns_that_nothing_tells_apart_are_all_offered():
    mends = sg.explain(sg.loads(IRREGULAR), "this man likes he").mends
    assert set(mends) == {"this man likes him", "this man likes her"}


def test_the_mends_are_all_the_nearest_sentences_that_the_parser_accepts():
    grammar, random = sg.loads(REGULAR), Random(0)
    parser = sg.Parser(grammar)
    for _ in range(30):
        stems = ["ta", random.choice(["dog", "cat"]), random.choice(["see", "like"])]
        twins = list(product(*((stem, f"{stem}s") for stem in stems)))
        typed = random.choice(twins)
        changed = {twin: sum(map(str.__ne__, twin, typed)) for twin in twins if parser.parse(twin)}
        nearest = {" ".join(twin) for twin, count in changed.items() if 0 < count == min(changed.values())}
        assert set(sg.explain(grammar, typed).mends) == nearest


def test_feature_grammars(corpora):
    german, english = (sg.load(corpora / "nltk" / name) for name in ("german.fcfg", "feat0.fcfg"))
    assert sg.explain(german, "der Hund folgt mich").mends == ("der Hund folgt mir",)
    assert sg.explain(english, "these dog disappears").mends == ("this dog disappears",)


def test_words_that_a_feature_grammar_writes_in_the_rules_of_a_phrase():
    text = "S -> NP[CASE=nom] 'runs'\nNP -> 'the' 'dog'\nNP[CASE=nom] -> 'he'\nNP[CASE=acc] -> 'him'"
    assert sg.explain(sg.loads(text, "fcfg"), "Him runs").mends == ("He runs",)


def test_a_plain_grammar_has_a_category_for_each_form():
    text = "S -> NS VS | NP VP\nNS -> 'dog'\nNP -> 'dogs'\nVS -> 'barks'\nVP -> 'bark'"
    assert sg.explain(sg.loads(text, "cfg"), "dogs barks").mends == ("dogs bark", "dog barks")


def test_a_misspelling_that_was_guessed_comes_before_the_restriction():
    assert sg.explain(sg.loads(HEARD), "dogs barrk about Jo").mends == ("dogs bark about Jo",)
    grammar = sg.loads(HEARD.replace("wildcard ITEM", "words ITEM: it") + 'guess V sg: "*s"\n')
    explanation = sg.explain(grammar, "dogs barrks")
    assert explanation.mends[0] == "dogs bark"
    assert 'did you mean "barks"' in str(explanation).splitlines()[1]


def test_the_message_comes_first():
    explanation = sg.explain(sg.loads(HEARD), "dogs barks")
    assert str(explanation).splitlines()[1] == "The verb must agree with its subject."
    assert explanation.reasons[0][0].message == "The verb must agree with its subject."
    assert sg.explain(sg.load("salkoff"), "boys agrees").reasons[0][0].message is None


def test_skip_words_and_wildcards_are_read_as_the_parser_reads_them():
    grammar, random = sg.loads(HEARD), Random(0)
    parser, words = sg.Parser(grammar), ["please", "well", "you know", "about", "dog", "barks", "bark", "Jo"]
    for _ in range(150):
        sentence = ["dog", random.choice(["barks", "bark"])]
        for word in random.choices(words, k=random.randint(1, 3)):
            sentence.insert(random.randint(0, len(sentence)), word)
        explanation = sg.explain(grammar, " ".join(sentence))
        assert explanation.accepted == parser.parse(" ".join(sentence)).accepted
        assert all(map(parser.parse, explanation.mends))
    explanation = sg.explain(grammar, "Please dogs you know barks about Old Bones")
    assert explanation.names == ("number",)
    assert explanation.mends[0] == "Please dogs you know bark about Old Bones"


def test_a_grammar_is_eliminated_for_mends_only_when_that_is_quicker(monkeypatch):
    from stringgrammar.diagnosis import chart

    asked = []
    packed = chart.packed_cached
    monkeypatch.setattr(chart, "packed_cached", lambda *arguments: asked.append(1) or packed(*arguments))
    assert sg.explain(sg.loads(IRREGULAR), "these men is").mends == ("these men are",) and not asked
    monkeypatch.setattr(chart, "_SHARE", 1e-7)
    assert sg.explain(sg.loads(IRREGULAR), "these men is").mends == ("these men are",) and asked


def test_nothing_false_is_said_of_a_word_with_two_entries():
    text = str(sg.explain(sg.load(CASES / "faults" / "explain-two-entries.sg"), "kauf dem Buch"))
    assert 'N "Buch" is read here as acc' in text and "is not dat" not in text
    assert 'T "dem" is dat and is not acc' in text


def test_a_restriction_of_several_lines_is_quoted_whole():
    text = str(sg.explain(sg.load(CASES / "faults" / "explain-clipped.sg"), "dogs barks"))
    assert "| restriction agreement in S:\n    | if N is pl then V is pl\n" in text
