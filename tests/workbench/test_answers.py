"""What the server says agrees with the library, and with the written file."""

import re

import pytest

import stringgrammar
from stringgrammar.exporters.options import ENDINGS
from stringgrammar.workbench.advice import for_the_page
from tests.explosions import inclusion
from tests.workbench.conftest import RULES, Bench


@pytest.fixture(scope="module")
def salkoff():
    return Bench("salkoff")


def test_an_accepted_sentence_has_its_tree_and_decomposition(bench):
    found = bench.ask("parse", sentence=" Dogs\u200b bark ")
    (analysis,) = found["analyses"]
    nodes = [(node["label"], node["parent"]) for node in analysis["tree"]]
    assert found["count"] == "1"
    assert nodes == [("S", None), ("N", 0), ("dogs", 1), ("V", 0), ("bark", 3)]
    assert analysis["decomposition"].split() == ["1.", "S", "=", "N", "V", "dogs", "bark"]


def test_a_meaning_is_shown():
    grammar = stringgrammar.load("home")
    sentence = next(stringgrammar.generate(grammar))
    meaning = stringgrammar.Parser(grammar).parse(sentence).analyses[0].meaning
    assert meaning and Bench("home").ask("parse", sentence=sentence)["analyses"][0]["meaning"] == meaning


def test_a_rejection_names_the_restriction_its_lines_and_the_words(bench):
    assert not bench.accepts("dogs barks")
    ((violation,),) = bench.ask("explain", sentence="dogs barks")["reasons"]
    assert (violation["name"], violation["words"]) == ("agreement", ["dogs", "barks"])
    assert violation["quotation"] == {"place": "dogs.sg:4", "text": RULES[RULES.index("restr") :].strip()}
    assert bench.ask("explain", sentence="dogs dogs")["deadEnd"] == 1
    assert "did you mean" in bench.ask("explain", sentence="dogs barkk")["text"]


def test_next_words_obey_the_restrictions_and_the_letters_typed(bench):
    def offered(**question):
        return [word for group in bench.ask("complete", **question)["groups"] for word in group["items"]]

    assert offered(prefix="dog") == ["bark", "barks"]
    assert offered(prefix="dogs") == ["bark"]
    assert offered(prefix="dog", begun="BARKS") == ["barks"]


def test_samples_are_sentences(bench):
    samples = set(bench.ask("generate", seed=1)["sentences"])
    assert samples and samples <= {"dog bark", "dog barks", "dogs bark"}


def paged(ask):
    items = []
    while len(items) < (found := ask(len(items)))["total"]:
        items += found["items"]
    return items


@pytest.mark.parametrize("name", ["salkoff", "verb-sequences", "home"])
def test_browsing_shows_the_written_file_and_shortest_phrases(name):
    bench = Bench(name)
    text = stringgrammar.export(stringgrammar.load(name))
    written = stringgrammar.loads(text, "bnf")
    variants = [
        variant
        for match in paged(lambda offset: bench.ask("search", offset=offset))
        for variant in paged(
            lambda at, name=match["source"]: bench.ask("family", source=name, offset=at)["variants"]
        )
    ]
    assert sorted(each["name"] for each in variants) == sorted(
        re.findall(r"^<(.*?)> ::=", text, re.MULTILINE)
    )
    for variant in variants:
        options = paged(lambda offset, rule=variant["name"]: bench.ask("options", rule=rule, offset=offset))
        if string := written.by_name.get(variant["name"]):
            shown = [[item.get("rule") or item["word"] for item in option] for option in options]
            assert shown == [[element.name for element in option.elements] for option in string.options]
    for variant in variants[::4]:
        part = stringgrammar.loads(text, "bnf", start=variant["name"])
        shortest = next(stringgrammar.generate(part, every=True))
        assert stringgrammar.Parser(part).accepts(variant["example"].split())
        assert len(variant["example"].split()) == len(shortest.split())


def test_a_variant_names_its_source_and_restrictions(salkoff):
    family = salkoff.ask("family", rule="SUBJECT_plural")
    (variant,) = (each for each in family["variants"]["items"] if each["name"] == "SUBJECT_plural")
    assert family["name"] == "SUBJECT" and "plural_subject" in variant["restrictions"]
    assert salkoff.ask("family", rule="gone", source="LNR")["name"] == "LNR"
    assert "no rule 'gone'" in salkoff.ask("family", rule="gone")["error"]


def test_search_by_name_and_by_word(salkoff):
    assert salkoff.ask("search", query="ln")["items"][0]["source"] == "LN"
    holders = [match["rule"] for match in salkoff.ask("search", query="john")["items"]]
    assert holders
    for rule in holders:
        assert [{"word": "John"}] in salkoff.ask("options", rule=rule)["items"]


def test_cost_is_the_report_and_remembers_the_save_before(bench, dogs):
    def stages():
        return stringgrammar.report(stringgrammar.load(dogs)).stages.to_dict("records")

    before = stages()
    assert bench.ask("earlier") == {"growth": None}
    bench.watcher.revision.eliminated.join()
    bench.save(dogs, RULES[: RULES.index("restr")])
    assert bench.ask("growth")["stages"]["rows"] == stages() != before
    assert bench.ask("earlier")["growth"]["stages"]["rows"] == before


def test_the_tables_are_those_of_the_report(salkoff):
    report = stringgrammar.report(stringgrammar.load("salkoff"))
    tables = salkoff.ask("growth") | {"paper": salkoff.ask("paper")}
    for name in ("stages", "restrictions", "strings", "categories", "paper"):
        assert tables[name]["rows"] == getattr(report, name).to_dict("records")


def test_switching_a_restriction_off(bench, dogs):
    assert bench.ask("switches")["names"] == ["agreement"]
    assert (bench.ask("size")["options"], bench.ask("size", off=["agreement"])["options"]) == (2, 1)
    assert bench.ask("suite")["passed"] == 3
    failing = bench.ask("suite", off=["agreement"])["failing"]["items"]
    assert failing == [{"place": "dogs.txt:2", "text": "accepted, but it is bad: dogs barks"}]
    assert "did you mean 'agreement'" in bench.ask("size", off=["agrement"])["error"]
    bench.save(dogs.with_suffix(".txt"), "dogs barks\n")
    assert bench.ask("suite", off=["agreement"])["mended"]["total"] == 1


def test_the_suite_is_found_or_given(salkoff, dogs):
    assert salkoff.state["suite"]["name"] == "salkoff.txt"
    other = dogs.with_suffix(".txt").rename(dogs.with_name("other.txt"))
    assert "dogs.txt beside" in Bench(dogs).ask("suite")["error"]
    assert Bench(dogs, other).ask("suite")["total"] == 3


@pytest.mark.parametrize("target", ENDINGS)
def test_each_download_is_the_export(salkoff, target):
    limit, warnings = 0 if target in ("jsgf", "fsg") else None, []
    text = stringgrammar.export(stringgrammar.load("salkoff"), target, limit=limit, warn=warnings.append)
    assert salkoff.ask("export", target=target, limit=limit)["warnings"] == list(map(for_the_page, warnings))
    assert salkoff.response("download", target=target, limit=limit).text == text


def test_a_grammar_too_large_to_eliminate_can_still_be_tried(tmp_path):
    (tmp_path / "large.sg").write_text(inclusion()[1])
    bench = Bench(tmp_path / "large.sg", budget=0.01)
    assert "budget" in bench.ask("growth")["error"]
    found = bench.ask("parse", sentence="w1 w1")
    assert (found["count"], found["engine"]) == ("2", "restricted")


def test_a_grammar_with_no_sentence_or_with_features(tmp_path):
    (tmp_path / "none.sg").write_text('start S\nS = S "a"\n')
    assert Bench(tmp_path / "none.sg").ask("family")["variants"]["total"] == 0
    (tmp_path / "f.fcfg").write_text("S -> A[N=?n] A[N=?n]\nA[N=1] -> 'a'\nA[N=2] -> 'b'\n")
    bench = Bench(tmp_path / "f.fcfg")
    assert bench.ask("explain", sentence="a b")["reasons"][0][0]["name"] == "N"
    assert bench.ask("family")["definition"][0]["text"] == "S -> A[N=?n] A[N=?n]"
    assert bench.ask("size", off=["N"])["options"] < bench.ask("size")["options"]


def test_the_options_of_load_apply(dogs):
    assert Bench(dogs, ignore=["agreement"]).accepts("dogs barks")
    assert Bench(dogs, start="N").accepts("dog")


def test_export_takes_what_the_command_takes(salkoff, tmp_path):
    lists = {"examples": "he agrees\nthe boys eat the meat", "words": "John"}
    cut = stringgrammar.cut(stringgrammar.load("salkoff"), lists["examples"].split("\n"), ["John"])
    text = salkoff.response("download", target="gbnf", natural=True, **lists).text
    assert text == stringgrammar.export(cut, "gbnf", natural=True)
    (tmp_path / "g.sgc").write_bytes(salkoff.response("download", target="sgc", vocabulary="he agrees").data)
    assert list(stringgrammar.generate(stringgrammar.load(tmp_path / "g.sgc"), every=True)) == ["he agrees"]


def test_advice_names_the_controls_and_no_flag(salkoff, tmp_path):
    (tmp_path / "large.sg").write_text(inclusion()[1])
    errors = [Bench(tmp_path / "large.sg", budget=0.01).ask("growth"), salkoff.ask("export", target="jsgf")]
    assert "unticking in Cost" in errors[0]["error"] and "Export's Limit" in errors[1]["error"]
    assert "--" not in str(errors)
    assert for_the_page('give --to fsg\n    S = "--limit"') == 'the Target fsg\n    S = "--limit"'


def test_search_finds_restrictions_and_puts_a_word_first(salkoff):
    assert salkoff.ask("search", query="plural_subject")["items"][0]["restriction"] == "plural_subject"
    match = salkoff.ask("search", query="meat")["items"][-1]
    first = salkoff.ask("options", rule=match["rule"], word=match["word"])["items"][0]
    assert first == [{"word": "meat", "isSought": True}]


def test_savings_and_steps_are_those_of_the_library(salkoff):
    grammar = stringgrammar.load("salkoff")
    assert [stringgrammar.Saving(**row) for row in salkoff.ask("savings")["rows"]] == stringgrammar.savings(
        grammar
    )
    assert salkoff.ask("story", source="LNR")["text"] == str(stringgrammar.show(grammar, "LNR"))
    assert "--" not in str(salkoff.ask("growth")["notes"])
