"""Users' grammars include the English ones, and their programs pass names to them: no released name may go."""

from collections import defaultdict
from pathlib import Path

import pytest

import stringgrammar as sg

GRAMMARS = {"english-core": ("english-core",), "english": ("english-core", "english")}


def released(name, release="*"):
    found = defaultdict(list)
    files = sorted(Path(__file__).parent.glob(f"released_names_{release}.txt"))
    for line in (line for file in files for line in file.read_text(encoding="utf-8").splitlines()):
        grammar, kind, *names = line.split()
        if grammar in GRAMMARS[name]:
            found[kind] += names
    return found


@pytest.mark.parametrize("name", GRAMMARS)
def test_released_strings_categories_and_restrictions_remain(name):
    names, grammar = released(name), sg.load(name, ignore=released(name)["restriction"])
    assert len(names["string"]) > 200
    assert set(names["string"]) <= set(grammar.by_name)
    labels = {f"{string.name}.{option.label}" for string in grammar.strings for option in string.options}
    assert set(names["option"]) <= labels
    categories = {category.name: category.subcategories for category in grammar.lexicon.categories}
    for category in names["category"]:
        assert set(names[category]) <= set(categories[category])


@pytest.mark.parametrize("name", GRAMMARS)
def test_a_grammar_that_includes_one_may_use_its_inflections_and_subcategories(name, tmp_path):
    names = released(name)
    lines = [f'include "{name}"', 'MINE = "mine"', f"assign {' '.join(names['subcategory'])} to MINE"]
    for inflection in names["inflection"]:
        category = "V" if inflection in ("verb", "doubling", "strong") else "N"
        is_adjective = inflection in ("graded", "graded_doubling", "feeling", "causing")
        lines.append(f"words {'A' if is_adjective else category} ({inflection}): blorg")
    path = tmp_path / "mine.sg"
    path.write_text("\n".join(lines), encoding="utf-8")
    assert "blorgged" in {entry.word for entry in sg.load(path).lexicon.entries}


@pytest.mark.parametrize("name", GRAMMARS)
def test_no_warning_is_given(name):
    assert sg.load(name).notes == ()


def test_a_grammar_that_includes_one_keeps_names_that_were_free_in_the_release(tmp_path):
    """Today's `english` has an ITEM, a VALUE and a STATE of its own."""
    assert {"ITEM", "VALUE", "STATE"}.isdisjoint(released("english", "1.0.0")["string"])
    path = tmp_path / "mine.sg"
    lines = ['include "english"', "start ORDER", "category VALUE", "words VALUE: ITEM", "barrier STATE: ITEM"]
    lines += ['ORDER = "order" ITEM VALUE / "say" SENTENCE', 'ITEM = "one" / "two"']
    path.write_text("\n".join(lines), encoding="utf-8")
    grammar = sg.load(path)
    parser = sg.Parser(grammar, "restricted")
    assert str(parser.parse("order two ITEM").analyses[0].tree) == "(ORDER order (ITEM two) (VALUE ITEM))"
    assert not parser.accepts("order the book ITEM")
    assert "(BUNDLED_ITEM" in str(parser.parse("say husband and wife are here .").analyses[0].tree)
    assert len(grammar.notes) == 3 and "mine.sg:7:1" in grammar.notes[2] and "ITEM += …" in grammar.notes[2]
