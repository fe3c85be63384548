"""Compiled files: they stand alone, outlast releases, and are refused when they are damaged."""

import json
import os
import shutil
import zipfile
from array import array
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.read.bundled import DATA
from tests.judge.case import random_grammar
from tests.judge.comparison import disagreements
from tests.judge.features import random_fcfg
from tests.released.compiled import stored_names
from tests.specialisation.test_examples import COUNTING
from tests.workbench.conftest import Bench

RELEASED = Path(__file__).parent / "released"
LAMPS = RELEASED / "1.2.0" / "lamps.sg"
SENTENCES = ["switch on these bluish lamps in this room", "dim the desk lamp to 40", "switch off this lamps"]
GRAMMAR = "grammar.json"


@pytest.fixture
def path(tmp_path):
    """That of a compiled `lamps`."""
    sg.save(sg.load(LAMPS), tmp_path / "lamps.sgc")
    return tmp_path / "lamps.sgc"


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """Saves a grammar and loads it again, with an empty cache. From then on, eliminating it is a failure."""

    def shipped(grammar, **options):
        monkeypatch.undo()
        sg.save(grammar, tmp_path / "shipped.sgc", **options)
        monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(tmp_path / "cache"))
        monkeypatch.setattr(
            "stringgrammar.elimination.pipeline.eliminate", lambda *_: pytest.fail("eliminated")
        )
        return sg.load(tmp_path / "shipped.sgc")

    return shipped


def results(grammar, sentences=SENTENCES, **options):
    """With the trees as text, since the places of their words' meanings are relative in a compiled file."""
    return [
        replace(result, analyses=[replace(each, tree=str(each.tree)) for each in result.analyses])
        for result in sg.Parser(grammar, **options).parse_all(sentences)
    ]


def opened(path):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return json.loads(members.pop("manifest.json")), members


def rewrite(path, manifest, members, *, with_digests=True):
    digests = {"members": {name: sha256(data).hexdigest() for name, data in members.items()}}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("manifest.json", json.dumps(manifest | digests if with_digests else manifest))
        for name, data in members.items():
            archive.writestr(name, data)


def edit_grammar(path, edit):
    """`edit` gets the part that describes the `Grammar` itself."""
    manifest, members = opened(path)
    columns = json.loads(members[GRAMMAR])
    edit(columns[0])
    rewrite(path, manifest, members | {GRAMMAR: json.dumps(columns).encode()})


@pytest.mark.parametrize("seed", range(6))
def test_a_loaded_grammar_has_the_judges_trees(seed, shipped):
    case = random_grammar(seed)
    assert list(disagreements(case, sg.Parser(shipped(sg.loads(case.text)), "chart"))) == []


@pytest.mark.parametrize("seed", range(2))
def test_a_loaded_feature_grammar_has_the_counts_of_nltk(seed, shipped):
    text, counts = random_fcfg(seed)
    parser = sg.Parser(shipped(sg.loads(text, "fcfg")), "chart")
    assert {sentence: parser.parse(sentence, 0).count for sentence in counts} == counts


def test_it_keeps_meanings_guesses_preferences_and_explanations(shipped, tmp_path):
    source = sg.load(LAMPS)
    expected, text = results(source), sg.export(source, "lark")
    loaded = shipped(sg.eliminate(source))
    assert (
        results(loaded) == results(loaded, engine="restricted") == expected
        and sg.export(loaded, "lark") == text
    )
    assert "lamps.sg:16:" in str(sg.explain(loaded, SENTENCES[2]))
    assert [name for name, _ in loaded.files] == [str((tmp_path / "shipped.sgc").resolve())]
    assert not (tmp_path / "cache").exists()


def test_it_is_not_eliminated_again_under_any_budget(shipped):
    assert results(sg.eliminate(shipped(sg.load(LAMPS), budget=4), budget=1e-9))[0].count == 2


def test_it_keeps_probabilities(shipped):
    loaded = shipped(sg.loads("S -> W 'boils' [1.0]\nW -> 'milk' [0.25] | 'soup' [0.75]", "pcfg"))
    assert sg.Parser(loaded).parse("milk boils").analyses[0].probability == 0.25


def test_it_keeps_a_cut(shipped):
    loaded = shipped(sg.cut(sg.load(LAMPS), ["switch on this lamp", SENTENCES[1]]))
    assert [result.count for result in results(loaded)] == [0, 1, 0]


def test_it_keeps_a_cut_to_variants(shipped):
    cut = sg.cut(sg.loads(COUNTING, "fcfg"), ["a a a b b b", "a b"], warn=lambda _: None)
    assert cut.variants
    assert list(sg.generate(shipped(cut), every=True, max_words=10)) == ["a b", "a a a b b b"]


def test_words_are_added_before_saving_and_after_loading(shipped):
    def name(word, *subcategories):
        return [{"word": word, "category": "NAME", "subcategories": subcategories, "value": word}]

    loaded = shipped(sg.with_words(sg.load(LAMPS), name("spot", "dimmable")))
    later = sg.with_words(sg.with_words(loaded, name("fan")), name("strip", "dimmable"))
    found = results(later, [f"dim {word} to 5" for word in ("spot", "strip", "fan")])
    assert [(result.count, result.unknown) for result in found] == [(1, ()), (1, ()), (0, ())]


def test_a_loaded_bnf_takes_a_word_that_needs_elimination(path):
    bnf = sg.with_words(
        sg.eliminate(sg.load(path)), [{"word": "fish", "category": "N", "subcategories": "singular plural"}]
    )
    assert sg.Parser(bnf).accepts("switch on this fish") and sg.Parser(bnf).accepts("switch on these fish")


def test_the_bytes_tell_nothing_of_where_the_sources_were(tmp_path, monkeypatch):
    made = []
    for folder, absolute in ((tmp_path / "one", True), (tmp_path / "deeper" / "two", False)):
        (folder / "parts").mkdir(parents=True)
        shutil.copy(LAMPS, folder / "parts")
        (folder.parent / "outside.sg").write_text("EXTRA = ADJ\n")
        (folder / "parts" / "words.csv").write_text("word,category,meaning\nblue,ADJ,blue\n")
        text = 'include "parts/lamps.sg"\ninclude "../outside.sg"\nlexicon "parts/words.csv"\n'
        (folder / "main.sg").write_text(text)
        monkeypatch.chdir(folder.parent)
        sg.save(sg.load((folder if absolute else Path(folder.name)) / "main.sg"), folder / "main.sgc")
        made.append((folder / "main.sgc").read_bytes())
    loaded = sg.load(folder / "main.sgc")
    sg.save(loaded, tmp_path / "again.sgc")
    assert made[0] == made[1] == (tmp_path / "again.sgc").read_bytes()
    assert {string.place.file for string in loaded.strings} == {"parts/lamps.sg", "outside.sg"}
    sg.save(sg.loads('include "salkoff"'), tmp_path / "bundled.sgc")
    for file in (folder / "main.sgc", tmp_path / "bundled.sgc"):
        whole = b"".join(opened(file)[1].values())
        assert tmp_path.name.encode() not in whole and os.fsencode(DATA) not in whole


def test_the_commands_and_the_workbench_read_it(run, tmp_path):
    path, suite = tmp_path / "out.sgc", tmp_path / "suite.txt"
    assert run("eliminate", LAMPS, "-o", path).status == 0
    suite.write_text(f"{SENTENCES[0]}\n* {SENTENCES[2]}\n")
    for command, *rest in (
        ["parse", *SENTENCES],
        ["parse", SENTENCES[1], "--engine", "incremental"],
        ["parse", "this lamp", "--start", "NP"],
        ["parse", SENTENCES[2], "--ignore", "agreement"],
        ["eliminate", "--to", "gbnf"],
        ["generate"],
        ["complete", "switch on these"],
        ["test", suite],
        ["affix"],
    ):
        expected, found = run(command, LAMPS, *rest), run(command, path, *rest)
        assert (found.status, found.out) == (expected.status, expected.out) and found.out
    assert run("check", path).status == 0 and "agreement" in run("explain", path, SENTENCES[2]).out
    bench = Bench(path)
    assert bench.accepts(SENTENCES[0]) and "NP = T" in str(bench.ask("family", source="NP"))


def test_it_is_known_by_its_content_too(path):
    assert results(sg.load(path.rename(path.with_name("lamps.bin")))) == results(sg.load(LAMPS))


def test_misuses_are_refused_and_lose_nothing(path, run):
    before = path.read_bytes()
    assert "leave out --to" in run("eliminate", LAMPS, "-o", path, "--to", "lark").err
    assert "is an input" in run("eliminate", path, "-o", path).err
    assert "budget" in run("eliminate", "salkoff", "-o", path, "--budget", "1e-9").err
    with pytest.raises(sg.InputError, match="cannot write"):
        sg.save(sg.load(LAMPS), path.parent / "nowhere" / "lamps.sgc")
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
    path.with_name("more.sg").write_text('include "lamps.sgc"')
    assert "more.sg:1:9: a compiled grammar cannot be included" in run("check", path.with_name("more.sg")).err


@pytest.mark.parametrize("file", sorted(RELEASED.glob("*/lamps.sgc")), ids=lambda file: file.parent.name)
def test_the_file_of_a_release_still_opens(file):
    grammar = sg.load(file)
    switch, dim, wrong = results(grammar)
    assert (switch.count, switch.guessed, wrong.count) == (2, ("bluish",), 0)
    assert "(N lamps)) (PLACE" in str(switch.analyses[0].tree)
    assert dim.analyses[0].value == {"intent": "dim", "name": "light.desk", "level": 40}
    assert [switch, dim, wrong] == results(sg.load(file.with_suffix(".sg")))


@pytest.mark.parametrize(
    "file", sorted(RELEASED.glob("*/stored_names.txt")), ids=lambda file: file.parent.name
)
def test_what_a_release_stored_keeps_its_names_and_types(file):
    then = {name: set(types) for name, *types in map(str.split, file.read_text().splitlines())}
    now = stored_names()
    assert [name for name, types in then.items() if name not in now or not types <= now[name]] == []
    classes = {name.partition(".")[0] for name in then}
    added = [name for name in now if name not in then and name.partition(".")[0] in classes]
    assert [name for name in added if "(optional)" not in now[name]] == []


def test_a_field_that_the_file_lacks_takes_its_default(path):
    def as_before(grammar):
        del grammar["rows"][0][list(grammar["fields"]).index("attach_left")], grammar["fields"]["attach_left"]

    edit_grammar(path, as_before)
    assert sg.load(path).notes == () and results(sg.load(path)) == results(sg.load(LAMPS))


@pytest.mark.parametrize("change", [{"tables": 0}, {"tables": 99}, {"profiles": "others"}], ids=str)
def test_other_tables_are_made_again_with_one_warning(change, path, run):
    manifest, members = opened(path)
    rewrite(path, manifest | change, {GRAMMAR: members[GRAMMAR], "unheard.of": b""})
    done = run("parse", path, *SENTENCES)
    assert done.out == run("parse", LAMPS, *SENTENCES).out and done.err.count("compiled again") == 1
    sg.save(sg.load(path), path.with_name("new.sgc"))
    assert sg.load(path.with_name("new.sgc")).notes == ()


def later_format(path):
    manifest, members = opened(path)
    rewrite(path, manifest | {"format": 2}, members)


def later_field(path):
    def edit(grammar):
        grammar["fields"]["moods"] = [{"type": "int", "rows": [1]}]
        grammar["rows"][0].append(0)

    edit_grammar(path, edit)


def later_class(path):
    edit_grammar(path, lambda grammar: grammar["fields"]["lexicon"][0].update(type="Thesaurus"))


@pytest.mark.parametrize("change", [later_format, later_field, later_class])
def test_a_later_release_is_named_as_the_cause(change, path):
    change(path)
    with pytest.raises(sg.InputError, match=r"made by a later release.*(format 2|moods|Thesaurus)"):
        sg.load(path)


def test_edited_tables_do_not_reach_the_cache(path, tmp_path, monkeypatch):
    monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(tmp_path / "cache"))
    manifest, members = opened(path)
    rewrite(path, manifest, members | {"terminals.int32": bytes(len(members["terminals.int32"]))})
    assert not results(sg.load(path))[0].accepted and results(sg.load(LAMPS))[0].accepted


def zeros(path):
    manifest, members = opened(path)
    rewrite(path, manifest, members | {"rhs.int32": bytes(30_000_000)})


def too_large(path):
    os.truncate(path, 65 * 2**20)


def long_number(path):
    rewrite(path, opened(path)[0], {GRAMMAR: b"9" * 3_000_000})


def deep_brackets(path):
    rewrite(path, opened(path)[0], {GRAMMAR: b"[" * 1_000_000})


def doubling_tests(path):
    def edit(grammar):
        restrictions = grammar["fields"]["restrictions"][0]["items"][0]
        tests = restrictions["fields"]["test"]
        for _ in range(60):
            pair = [{"type": "tuple", "rows": [[0, 0]], "items": tests}]
            tests = [{"type": "And", "rows": [[0]] * len(restrictions["rows"]), "fields": {"tests": pair}}]
        restrictions["fields"]["test"] = tests

    edit_grammar(path, edit)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (zeros, "unpacks to more than"),
        (too_large, "larger than 64 MB"),
        (long_number, "thousands of digits"),
        (deep_brackets, "is not JSON"),
        (doubling_tests, "unfolds to more than"),
        (lambda path: path.write_bytes(b""), "cut off"),
        (lambda path: shutil.copy(LAMPS, path), "no compiled grammar"),
        (lambda path: zipfile.ZipFile(path, "w").close(), "lacks manifest.json"),
    ],
)
def test_an_oversized_or_foreign_file_is_refused(damage, cause, path, run):
    damage(path)
    done = run("parse", path, SENTENCES[0])
    assert done.status == 2 and cause in done.err and "lamps.sgc" in done.err


def test_changed_bytes_give_an_error_or_change_nothing(path):
    data, random, expected, refused = path.read_bytes(), Random(0), results(sg.load(path)), 0
    for trial in range(300):
        changed = bytearray(data[: random.randrange(len(data))] if trial % 4 == 0 else data)
        for _ in range(trial % 4):  # half of them in the zip's directory
            changed[random.choice([random.randrange(len(data)), -random.randint(1, 800)])] = random.randrange(
                256
            )
        path.write_bytes(changed)
        try:
            assert results(sg.load(path)) == expected
        except sg.InputError as error:
            refused += "lamps.sgc is damaged" in str(error)
    assert refused > 220


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        if isinstance(value[key], dict | list):
            yield from slots(value[key])
        if key not in ("type", "fields"):
            yield value, key


def mutated(random, name, data):
    extremes = [0, 1, 2, -1, 2**31 - 1]
    if name.endswith(".int32"):
        numbers = array("i", data)
        one, other = random.sample(range(len(numbers)), 2)
        swapped = (numbers[other], numbers[one])
        numbers[one], numbers[other] = random.choice([swapped, (random.choice(extremes), numbers[other])])
        return numbers.tobytes()
    whole = json.loads(data)
    holder, key = random.choice(list(slots(whole)))
    like = {int: extremes, str: ["", "NP", "(("]}.get(type(holder[key]), [[], None, 3])
    holder[key] = random.choice(like)
    return json.dumps(whole).encode()


def test_a_changed_member_is_refused_though_its_crc_is_right(path):
    (manifest, members), random = opened(path), Random(0)
    for name, data in members.items():
        while (changed := mutated(random, name, data)) == data:
            pass
        rewrite(path, manifest, members | {name: changed}, with_digests=False)
        with pytest.raises(sg.InputError, match=f"{name} is not as it was written"):
            sg.load(path)


def test_a_member_changed_with_its_digest_gives_results_or_an_error(path):
    (manifest, members), random, reached = opened(path), Random(0), Counter()
    for name in [*members, GRAMMAR, GRAMMAR, "labels.json", "shape_numbers.int32"] * 12:
        rewrite(path, manifest, members | {name: mutated(random, name, members[name])})
        step = "load"
        with suppress(sg.StringGrammarError):
            grammar, step = sg.load(path), "parse"
            parser = sg.Parser(grammar)
            [str(analysis.tree) for each in SENTENCES for analysis in parser.parse(each).analyses]
            step = "unpack"
            sg.eliminate(grammar)
            step = "end"
        reached[step] += 1
    assert reached.keys() == {"load", "parse", "unpack", "end"}
