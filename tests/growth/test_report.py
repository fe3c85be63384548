import csv
import json
import os
import re
import subprocess
import sys
from collections import Counter
from functools import partial
from html.parser import HTMLParser
from io import StringIO
from itertools import product
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.model.symbols import Role
from tests.judge import random_grammar
from tests.judge.features import random_fcfg

AGREEMENT = """
start S
category N: singular plural
category V: singular plural tensed
S = NP ^V
NP = "the" ^N
SPARE = N / V
restriction number in S: if NP is plural then V is plural
words N singular: dog
words N plural: dogs
words V singular tensed: barks
words V plural tensed: bark
"""
FORMULA, MARKUP, MATHS, SCRIPT = "=SUM(A1)", "b&amp;*x*_", r"$\frac$", "名詞句"
AWKWARD = f"<{FORMULA}> ::= <{MARKUP}> <{MATHS}> <{SCRIPT}> <007>\n" + "".join(
    f'<{name}> ::= "a" "b"\n' for name in (MARKUP, MATHS, SCRIPT, "007")
)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.texts, self.attributes, self._tag = {}, set(), None
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self._tag = tag
        self.texts.setdefault(tag, [])
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.texts.setdefault(self._tag, []).append(data.strip())


def costs(report):
    rows = report.restrictions.set_index("restriction").filter(like="added")
    return {name: tuple(row) for name, *row in rows.itertuples()}


def substituted(grammar):
    return next(each for each in sg.eliminate(grammar).stages if each.stage == "subcategory substitution")


def check_totals(grammar):
    bnf, report = sg.eliminate(grammar), sg.report(grammar)
    roles = [symbol.role for symbol in bnf.symbols]
    reduced = [roles.count(Role.STRING), len(bnf.productions), roles.count(Role.WORD_CLASS)]
    named = [string for string in grammar.strings if not string.written]
    before = [len(named), sum(len(string.options) for string in named), len(grammar.lexicon.categories)]
    *first, after = report.stages.iloc[[0, -2, -1], 1:4].to_numpy().tolist()
    assert first == [before, reduced]
    assert [*report.strings[["strings", "options"]].sum(), report.categories.word_classes.sum()] == after
    assert [report.strings.before_sharing.sum(), report.categories.before_sharing.sum()] == reduced[::2]
    assert report.strings.source_options.sum() == before[1]
    added = report.restrictions.filter(like="added").sum()
    assert list(added + before) == pytest.approx(after)


@pytest.mark.parametrize("seed", range(16))
def test_every_table_adds_up_to_the_result(seed):
    check_totals(sg.loads(random_grammar(seed).text))


@pytest.mark.parametrize("seed", range(4))
def test_feature_grammars_add_up(seed):
    check_totals(sg.loads(random_fcfg(seed)[0], "fcfg"))


def test_a_case_worked_on_paper():
    # S gets a second option, NP a second variant with its option, N and V a second class. SPARE goes.
    assert costs(sg.report(sg.loads(AGREEMENT))) == {"number": (1, 2, 2), "(unused)": (-1, -2, 0)}


def test_restrictions_that_need_the_same_split_share_it():
    again = "restriction again in S: if NP is plural then V is plural\n"
    found = costs(sg.report(sg.loads(AGREEMENT + again)))
    assert found["number"] == found["again"] == (0.5, 1, 1)


def test_a_restriction_that_adds_no_string_still_shows_its_cost_and_an_idle_one_none():
    text = AGREEMENT.replace("NP ^V", "N ^V").replace("if NP is", "if N is")
    found = costs(sg.report(sg.loads(text + "restriction idle in S: V is tensed\n")))
    assert found["number"] == (0, 1, 2) and found["idle"] == (0, 0, 0)


def test_the_cost_of_conjunction_is_measured_against_the_grammar_without_it(tmp_path):
    (tmp_path / "and.sg").write_text(AGREEMENT + 'conjoin NP with "and"\n')
    grammar = sg.load(tmp_path / "and.sg")
    plain, conjoined = (substituted(each).strings for each in (sg.loads(AGREEMENT), grammar))
    report = sg.report(grammar)
    assert plain < conjoined and costs(report)["conjoin NP"][0] > 0
    assert list(report.paper.this_grammar) == [3, plain, round(plain / 3, 1), round(conjoined / plain, 1)]


@pytest.mark.parametrize("text", ['<a> ::= <a> "x"', '<a> ::= "x"'])
def test_grammars_with_nothing_to_show(text, tmp_path):
    paths = sg.report(sg.loads(text, "bnf")).save(tmp_path)
    assert ("no sentence at all" in paths[-1].read_text()) == ("<a> " in text[3:])


def test_json_has_the_fixed_form(capsys):
    assert main(["report", "salkoff", "--format", "json", "--ignore", "idiom"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["stages"][0] == {
        "stage": "source",
        "strings": 15,
        "options": 26,
        "word_classes": 8,
        "symbols": 74,
    }
    assert record["stages"][-2]["options"] == len(
        sg.eliminate(sg.load("salkoff", ignore="idiom")).productions
    )
    assert record["ignored"] == ["idiom"] and record["entries"] == 32


def test_rows_left_out_of_a_table_are_summed(capsys):
    assert main(["report", "home", "--max", "2", "--savings", "0"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    at = next(at for at, line in enumerate(lines) if line[:1] == ["total"])
    first, second, rest, *special, total = lines[at - lines[at::-1].index([]) + 3 : at + 1]
    assert rest[1] == "more)" and ["(sharing)"] in [row[:1] for row in special]
    parts = [float(row[-4]) for row in (first, second, *special)]
    assert sum(parts) + float(rest[-3]) == pytest.approx(float(total[1]))


def test_names_stay_text(tmp_path, recwarn):
    source = tmp_path / "<i>x|y.bnf"
    source.write_text(AWKWARD, encoding="utf-8")
    report = sg.report(sg.load(source))
    report.save(tmp_path)
    names = {FORMULA, MARKUP, MATHS, SCRIPT, "007"}
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert names <= set(page.texts["td"]) and names <= set(page.texts["text"])
    assert "Growth of <i>x|y" in page.texts["h1"] and "i" not in page.texts
    assert "script" not in page.texts and not {"src", "href"} & page.attributes
    for text in (report.render("csv"), (tmp_path / "strings.csv").read_text(encoding="utf-8")):
        cells = {cell for row in csv.reader(StringIO(text)) for cell in row}
        assert names - {FORMULA} <= cells and f"'{FORMULA}" in cells and FORMULA not in cells
    markdown = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert r"| b\&amp;\*x\*\_ " in markdown and r"| \$\\frac\$ " in markdown and "| 007 " in markdown
    assert markdown.startswith(r"# Growth of \<i\>x\|y")
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]


def test_files_are_the_same_bytes_in_any_process_and_name_their_command(tmp_path):
    arguments = ["report", "salkoff", "--ignore", "idiom", "-o"]
    assert main([*arguments, str(tmp_path / "one")]) == 0
    command = [sys.executable, "-m", "stringgrammar", *arguments, tmp_path / "new" / "two"]
    subprocess.run(command, env={**os.environ, "PYTHONHASHSEED": "7"}, check=True, capture_output=True)
    one, two = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in ("one", "new/two")
    )
    assert one == two and {"report.html", "report.md", "restrictions.csv"} <= set(one)
    assert b"stringgrammar report salkoff --ignore idiom -o DIR" in one["report.md"]


def test_an_input_is_never_overwritten_and_nothing_else_is_written(tmp_path, capsys):
    (tmp_path / "strings.csv").write_text("word,category\ncat,N\n")
    (tmp_path / "g.sg").write_text(AGREEMENT + 'lexicon "strings.csv"\n')
    assert main(["report", str(tmp_path / "g.sg"), "-o", str(tmp_path)]) == 2
    assert "is an input" in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.sg", "strings.csv"]
    assert main(["report", "salkoff", "-o", str(tmp_path / "g.sg")]) == 2
    assert "cannot make the folder" in capsys.readouterr().err


def test_heavy_packages_load_only_when_needed():
    code = (
        "import sys, stringgrammar as sg, stringgrammar.cli\n"
        "print('pandas' in sys.modules)\n"
        "str(sg.report(sg.load('salkoff')))\n"
        "print('pandas' in sys.modules, 'matplotlib' in sys.modules, callable(sg.report))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "True", "False", "True"]


def saved_by_ignoring(grammar, name, load):
    whole, less = substituted(grammar), substituted(load(ignore=name))
    return whole.strings - less.strings, whole.options - less.options, whole.word_classes - less.word_classes


@pytest.mark.parametrize("seed", range(4))
def test_a_saving_is_what_ignoring_the_restriction_saves(seed):
    load = partial(sg.loads, random_grammar(seed).text)
    found = sg.savings(grammar := load(), 3)
    assert [each[2:5] for each in found] == sorted(
        (saved_by_ignoring(grammar, each.restriction, load) for each in found), reverse=True
    )


def test_a_feature_that_holds_others_is_measured_though_it_has_no_share():
    text = "S -> NP[AGR=?a] V[AGR=?a]\nNP[AGR=?a] -> N[AGR=?a]\n" + "".join(
        f"{category}[AGR=[NUM={number}, PER={person}]] -> '{category}{number}{person}'\n"
        for category, number, person in product("NV", ("sg", "pl"), (1, 2))
    )
    # Four variants of NP become one, and so do four options of S, and the four classes of each of N and V.
    assert sg.savings(sg.loads(text, "fcfg"), 1) == [("AGR", "feature", 3, 6, 6, "")]


def test_the_report_says_when_the_grammar_is_larger_without_a_restriction():
    report = sg.report(sg.loads(AGREEMENT + "restriction only_plural in NP: N is plural\n"))
    last = report.savings.iloc[-1]
    assert (last.restriction, last.saved_strings, last.note) == ("only_plural", -1, "larger without it")
    assert "larger without it" in str(report) and "larger without it" in report.render("html")


def test_savings_are_measured_once_and_can_be_cancelled_or_skipped(tmp_path):
    (path := tmp_path / "g.sg").write_text(AGREEMENT + "restriction once in S: V is tensed\n")

    def cancel(step, made):
        if "(2 of 2)" in step and made:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sg.savings(sg.load(path), progress=cancel)
    assert "Measured savings" not in str(sg.report(sg.load(path), savings=0, progress=cancel))
    assert sg.savings(sg.load(path)) == sg.savings(sg.load(path), progress=cancel) != []


def test_the_kinds_are_those_that_the_paper_gives_its_examples():
    kinds = dict(sg.report(sg.load("salkoff")).restrictions[["restriction", "kind"]].to_numpy())
    source = Path(sg.load("salkoff").files[0][0]).read_text()
    groups = re.findall(r"# Type (\S+):.*\n((?:restriction .*\n)+)", source)
    stated = {name: kind for kind, lines in groups for name in re.findall(r"restriction (\w+)", lines)}
    assert len(stated) == 14 and stated.items() <= kinds.items()


def test_the_tables_count_what_check_counts_and_what_the_file_defines(run):
    report = sg.report(grammar := sg.load("home-de"))
    assert grammar.transparent and f": {report.stages.strings[0]} strings" in run("check", "home-de").out
    origins = re.findall(r"(?m)^(?:# (?:from|part of) (\w+).*\n(?:#.*\n)*)?<(\S+)> ::=", sg.export(grammar))
    rows = report.strings
    assert (rows.strings != rows.before_sharing).any()
    defined = Counter(source or name for source, name in origins)
    assert dict(zip(rows.string, rows.strings, strict=True)) == {name: defined[name] for name in rows.string}
    check_totals(grammar)


def test_what_waits_for_later_words_is_a_step_of_its_own():
    grammar = sg.loads(
        AGREEMENT.replace('"the" ^N', '"the" ^N / NAME') + "category NAME: plural\nopen NAME\n"
    )
    assert sg.eliminate(grammar).stages[-2].stage == "open categories"
    check_totals(grammar)
