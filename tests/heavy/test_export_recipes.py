"""The programs in `docs/recipes.md`, run as they stand."""

import re
from pathlib import Path

import stringgrammar as sg

RECIPES = Path(__file__).parents[2] / "docs" / "recipes.md"


def run_recipe(number):
    names = {}
    exec(re.findall(r"```python\n(.*?)```", RECIPES.read_text(encoding="utf-8"), re.DOTALL)[number], names)
    return names


def test_the_language_model_keeps_agreement(capsys):
    parser = sg.Parser(run_recipe(0)["grammar"])
    sentences = capsys.readouterr().out.splitlines()
    assert len(sentences) == 10
    assert len(set(sentences)) > 3
    assert [sentence for sentence in sentences if not parser.parse(sentence.split()).accepted] == []


def test_pocketsphinx_hears_the_command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_recipe(1)
    heard, meaning = capsys.readouterr().out.splitlines()
    assert heard == "turn on the kitchen light"
    assert "kitchen" in meaning


def test_pocketsphinx_loads_the_larger_language(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    grammar = run_recipe(2)["decoder"].get_fsg("desk")
    assert grammar.accept("the students borrowed the map .")
    assert not grammar.accept("the students borrows the map .")
