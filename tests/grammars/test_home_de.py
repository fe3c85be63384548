"""The bundled German grammar, against its suite and the school tables of declension."""

from itertools import product

import pytest

import stringgrammar as sg
from stringgrammar.parser import ENGINES

# Masculine, feminine, neuter and plural.
DEFINITE = {"nom": "der die das die", "acc": "den die das die", "dat": "dem der dem den"}
POSSESSIVE = {
    "nom": "mein meine mein meine",
    "acc": "meinen meine mein meine",
    "dat": "meinem meiner meinem meinen",
}
WEAK = {"nom": "e e e en", "acc": "en e e en", "dat": "en en en en"}
MIXED = {"nom": "er e es en", "acc": "en e es en", "dat": "en en en en"}
FRAMES = {
    "nom": ["ist {} Lüfter an", "ist {} Lampe an", "ist {} Radio an", "sind {} Lampen an"],
    "acc": ["öffne {} Vorhang", "mach {} Lampe an", "mach {} Radio an", "mach {} Lampen an"],
    "dat": [f"mach das Licht neben {{}} {noun} an" for noun in ("Tisch", "Tür", "Bett", "Tischen")],
}


@pytest.fixture(scope="module")
def bnf():
    return sg.eliminate(sg.load("home-de"))


def test_it_gives_no_warning(bnf):
    assert (bnf.source.notes, sg.check(bnf)) == ((), [])


@pytest.mark.parametrize("engine", ENGINES)
def test_the_suite_passes(bnf, engine):
    scores = sg.run_suite(sg.Parser(bnf, engine), "home-de")
    assert [fault for outcome in scores.outcomes for fault in outcome.faults] == []
    assert scores.warnings == []


@pytest.mark.parametrize(("articles", "endings"), [(DEFINITE, WEAK), (POSSESSIVE, MIXED)])
def test_one_article_and_one_ending_fit_each_place(bnf, articles, endings):
    parser = sg.Parser(bnf)
    every_article = sorted(set(" ".join(articles.values()).split()))
    phrases = [
        f"{each} klein{ending}" for each, ending in product(every_article, ["e", "em", "en", "er", "es"])
    ]
    for case, frames in FRAMES.items():
        for frame, article, ending in zip(frames, articles[case].split(), endings[case].split(), strict=True):
            accepted = [phrase for phrase in phrases if parser.accepts(frame.format(phrase))]
            assert accepted == [f"{article} klein{ending}"], frame


def test_each_sentence_has_one_analysis_and_an_intent(bnf):
    parser = sg.Parser(bnf)
    for sentence in sg.generate(bnf, 200, max_words=16):
        result = parser.parse(sentence)
        assert (result.count, "intent" in result.analyses[0].value) == (1, True), sentence


def test_scenes_come_at_run_time(bnf):
    house = sg.with_words(bnf, [{"word": "Guten Morgen", "category": "SCENE", "value": "scene.morning"}])
    (found,) = sg.Parser(house).parse("Starte bitte die Szene Guten Morgen").analyses
    assert found.value == {"intent": "start", "scene": "scene.morning"}


def test_its_tables_are_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.sg").write_text('include "home-de"\nwords A (adjective): grün\n', encoding="utf-8")
    (found,) = sg.Parser(sg.load("mine.sg")).parse("öffne das grüne Tor").analyses
    assert found.value["device"]["traits"] == ["grün"]
