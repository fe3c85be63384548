"""The programs in `docs/recipes.md`, run as they stand."""

import json
import re
from pathlib import Path

import pytest

import stringgrammar as sg
from benchmarks.agreement import disagreements

RECIPES = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text(encoding="utf-8")
PRINTED = re.findall(r"```text\n(.*?)```", RECIPES, re.DOTALL)


@pytest.fixture(autouse=True)
def grammar_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"```sg file=(\S+)\n(.*?)```", RECIPES, re.DOTALL):
        Path(name).write_text(text, encoding="utf-8")


def run_recipe(number):
    names = {}
    exec(re.findall(r"```python\n(.*?)```", RECIPES, re.DOTALL)[number], names)
    return names


def test_a_matcher_gives_sentences_with_values(capsys):
    run_recipe(0)
    assert capsys.readouterr().out == PRINTED[0]


def test_one_field_of_a_reply_is_a_sentence(capsys):
    reply = run_recipe(1)["reply"]
    assert capsys.readouterr().out == PRINTED[1]
    assert sg.Parser(sg.load("status.sg")).accepts(reply["status"])


def test_the_language_model_writes_agreeing_text_that_parses_to_json(capsys):
    names = run_recipe(2)
    printed = capsys.readouterr().out
    assert printed == PRINTED[2]
    text, value, _ = printed.splitlines()
    assert disagreements(text) == []
    assert json.loads(value)["time"] == {"amount": 45, "unit": "minute"}
    assert disagreements(names["write"](names["grammar"], "1 x lamp, kitchen, on, 1 x day")) == []


def test_the_benchmarks_count_of_errors_agrees_with_the_parser():
    grammar = sg.load("status.sg")
    loose = sg.load("status.sg", ignore=["count", "verb", "amount"])
    counts = set()
    for text in sg.generate(loose, 100, natural=True):
        found = disagreements(text)
        assert sg.Parser(grammar).accepts(text) == (not found), text
        counts.add(len(found))
    assert counts == {0, 1, 2, 3}


def test_speech_fills_the_slots(capsys):
    run_recipe(3)
    assert capsys.readouterr().out == PRINTED[3]


def test_pocketsphinx_loads_the_larger_language():
    grammar = run_recipe(4)["decoder"].get_fsg("desk")
    assert grammar.accept("the students borrowed the map .")
    assert not grammar.accept("the students borrows the map .")
