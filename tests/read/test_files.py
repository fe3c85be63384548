"""Files as people save them, and files that must not be lost."""

import os
import shutil
import signal
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.elimination import pipeline
from stringgrammar.read.fcfg.reader import read_fcfg
from stringgrammar.read.sg.reader import read_sg
from stringgrammar.support import cache as store

GRAMMARS = {
    "g.sg": 'start S\ncategory N: animé\n\nS = "the" ^N\n  "isn\'t"\nwords N animé: café "crème brûlée"\n',
    "g.cfg": "# café\nS -> 'the' N \"isn't\"\n\nN -> 'café' | 'crème brûlée'\n",
    "g.fcfg": "S -> 'the' N[G=animé, P='x'] \"isn't\"\nN[G=animé, P='x'] -> 'café' | \\\n 'crème brûlée'\n",
    "g.bnf": '<s> ::= "the" <n> "isn\'t"\n\n<n> ::= "café"\n  | "crème brûlée"\n',
}
SENTENCES = "the café isn't\nthe crème brûlée isn't\nthe isn't\n"


def curly(text):
    pieces = text.replace("n't", "n’t").split('"')
    text = "".join(piece + "“”"[at % 2] for at, piece in enumerate(pieces))[:-1]
    return "".join(piece + "‘’"[at % 2] for at, piece in enumerate(text.split("'")))[:-1]


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf32": lambda text: text.encode("utf-32"),
    "latin1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "blank and padded lines": lambda text: ("\n \n" + text.replace("\n", " \n") + "\n\n").encode(),
    "direction marks": lambda text: text.replace(" ", "\u200e \u200f").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "curly": lambda text: curly(text).encode(),
    "curly in cp1252": lambda text: curly(text).encode("cp1252"),
}
saved = pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)


def counts(done):
    return [line.split("\t")[0] for line in done.out.splitlines()]


@saved
def test_grammars(run, tmp_path, save):
    for name, text in GRAMMARS.items():
        (tmp_path / name).write_bytes(save(text))
        done = run("parse", tmp_path / name, "--format", "count", stdin=SENTENCES.encode())
        assert counts(done) == ["1", "1", "0"], (name, done.err)


@saved
def test_sentence_lists_and_suites(run, tmp_path, save):
    grammar, sentences, suite = tmp_path / "g.sg", tmp_path / "in.txt", tmp_path / "suite.txt"
    grammar.write_text(GRAMMARS["g.sg"], encoding="utf-8")
    sentences.write_bytes(save(SENTENCES))
    suite.write_bytes(save("the café isn't\n1 : the crème brûlée isn't\n* the isn't\n"))
    assert counts(run("parse", grammar, "--format", "count", "--input", sentences)) == ["1", "1", "0"]
    assert counts(run("parse", grammar, "--format", "count", stdin=save(SENTENCES))) == ["1", "1", "0"]
    assert "3 of 3" in run("test", grammar, suite).out


def test_a_stray_byte_in_utf8_is_shown_where_it_is(tmp_path):
    (tmp_path / "g.cfg").write_bytes("S -> N\nN -> 'Müller'\n".encode() + "# café".encode("latin-1"))
    with pytest.raises(sg.InputError, match=r"g.cfg:3:6: this file is UTF-8, but"):
        sg.load(tmp_path / "g.cfg")


TABLE = "word,category,subcategories\ncafé,N,a b\ncrème brûlée,N,\n"
TABLES = {
    **{name: save(TABLE) for name, save in SAVED.items() if name != "tabs"},
    "tsv": TABLE.replace(",", "\t").encode(),
    "semicolons": TABLE.replace(",", ";").replace("a b", "a, b").encode(),
    "header case": TABLE.replace("word,category", " Word ,CATEGORY").encode(),
    "title": ("My words,,\n,,\nsep=,\n" + TABLE + ",,\n").encode(),
    "quoted": '"word","category","subcategories"\n"café","N","a,b"\n"crème brûlée","N",""\n'.encode(),
    "notes": 'note,category,word,subcategories,\n"two\nlines",N,café,b a,\n,N,crème brûlée\n# a, b\n'.encode(),
}


def entries(folder, table):
    (folder / "words.csv").write_bytes(table)
    (folder / "g.sg").write_text('start S\nS = N\ncategory N: a b\nlexicon "words.csv"')
    return [(entry.word, entry.subcategories) for entry in sg.load(folder / "g.sg").lexicon.entries]


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_lexicon_tables(tmp_path, table):
    assert entries(tmp_path, table) == [("café", ("a", "b")), ("crème brûlée", ())]


def test_a_column_of_the_users_own_is_left_with_a_warning(tmp_path):
    table = b"word,Frequency,category,Remarks,Source\ndog,12,N,a pet,me\n"
    assert entries(tmp_path, table) == [("dog", ())]
    warnings = sg.check(sg.load(tmp_path / "g.sg"))
    assert [each.split("'")[1] for each in warnings if "is not read" in each] == ["frequency", "source"]


def test_words_in_a_table_stay_text(tmp_path):
    words = ['"', "NA", "007", "#", "TRUE", '"']
    table = "word\tcategory\tsubcategories\n" + "".join(
        f"{w}\tN\t{'ab'[at % 2]}\n" for at, w in enumerate(words)
    )
    assert [word for word, _ in entries(tmp_path, table.encode())] == words


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ("dog,N\n", r"csv:1:1: .*needs a header"),
        ("word,category,subcategorie\n", "did you mean 'subcategories'"),
        ("word,category\ndog,N,a\n", r"csv:2:7: this cell has no heading"),
        ("word,category\ndog,\n", r"csv:2:1: this row has no category"),
        ("word,category,subcategories\ndog,N,a c\n", r"csv:2:9: 'c' is not a subcategory"),
        ('word,category\n"dog,N\ncat,N\n', r"csv:2:1: the quotes"),
    ],
)
def test_mistakes_in_a_table(tmp_path, table, says):
    with pytest.raises(sg.GrammarError, match=says):
        entries(tmp_path, table.encode())


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("собака", "cp1251"), ("żółw", "cp1250"), ("café", "mac_roman"), ("いぬ", "shift_jis")],
)
def test_another_code_page_is_asked_for(run, tmp_path, word, encoding):
    path = tmp_path / "g.cfg"
    path.write_bytes(f"S -> '{word}'".encode(encoding))
    refused = run("parse", path, word)
    assert refused.status == 2
    assert "g.cfg:1:" in refused.err
    assert "--encoding" in refused.err
    assert run("parse", path, word, "--encoding", encoding).status == 0


def test_a_binary_file_is_refused(run, tmp_path):
    (tmp_path / "g.sg").write_bytes(b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00b\xee\x9d")
    assert "not a text file" in run("check", tmp_path / "g.sg").err


def test_output_never_replaces_an_input(run, tmp_path):
    (tmp_path / "top.sg").write_text('include "part.sg"')
    (tmp_path / "part.sg").write_text('start S\nS = "a"')
    (tmp_path / "link.bnf").symlink_to(tmp_path / "top.sg")
    for output in ("top.sg", "part.sg", "link.bnf"):
        before = (tmp_path / output).read_bytes()
        done = run("eliminate", tmp_path / "top.sg", "--to", "bnf", "-o", tmp_path / output)
        assert (done.status, (tmp_path / output).read_bytes()) == (2, before)


@pytest.mark.parametrize(("fault", "status"), [(OSError(28, "No space left"), 2), (KeyboardInterrupt(), 130)])
def test_a_failed_write_leaves_the_old_output(run, tmp_path, monkeypatch, fault, status):
    def fail(_):
        raise fault

    sg.eliminate(sg.load("salkoff"))
    (tmp_path / "out.bnf").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert run("eliminate", "salkoff", "-o", tmp_path / "out.bnf").status == status
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.bnf": "old"}


def command(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-m", "stringgrammar", *arguments], **pipes, **options)


def test_a_closed_pipe_ends_quietly():
    with command("parse", "salkoff") as process:
        process.stdout.close()
        process.stdin.write(b"he agrees\n")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_quietly():
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with command("parse", "salkoff", "--format", "count", preexec_fn=as_in_a_terminal) as process:
        process.stdin.write(b"he agrees\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"1\the agrees\n"
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)


@pytest.mark.parametrize(("closed", "command"), [(0, "parse"), (1, "eliminate")])
def test_a_stream_that_the_caller_closed(closed, command):
    call = [sys.executable, "-m", "stringgrammar", command, "salkoff"]
    done = subprocess.run(call, stderr=subprocess.PIPE, preexec_fn=lambda: os.close(closed))
    assert (done.returncode, done.stderr) == (0, b"")


class TestCache:
    @pytest.fixture(autouse=True)
    def grammar(self, tmp_path, monkeypatch):
        self.folder, self.top, self.part = tmp_path / "cache", tmp_path / "top.sg", tmp_path / "part.sg"
        self.top.write_text('include "salkoff"\ninclude "part.sg"')
        self.part.write_text("words N plural: girls")
        self.runs = []
        eliminate = pipeline.eliminate
        monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(self.folder))
        monkeypatch.setattr(pipeline, "eliminate", lambda *given: self.runs.append(1) or eliminate(*given))

    def compiled(self, **options):
        return sg.eliminate(sg.load(self.top, **options))

    def test_an_entry_gives_the_same_grammar(self):
        assert self.compiled() == self.compiled()
        assert len(self.runs) == 1

    def test_an_edit_in_any_folder_of_the_package_changes_the_key(self, tmp_path):
        shutil.copytree(Path(sg.__file__).parent, copy := tmp_path / "copy" / "stringgrammar")
        program = "from stringgrammar.support.cache import entry_for; print(entry_for('any'))"
        before = subprocess.check_output([sys.executable, "-c", program], cwd=copy.parent)
        with (copy / "cfg" / "packed.py").open("a") as file:
            file.write("# edited\n")
        assert subprocess.check_output([sys.executable, "-c", program], cwd=copy.parent) != before

    def test_the_key_has_included_files_options_and_the_version(self, monkeypatch):
        self.compiled()
        self.part.write_text("words N plural proper: Alps")
        assert sg.Parser(self.compiled()).parse("the Alps agree").accepted
        self.compiled(start="LNR")
        self.compiled(ignore="idiom")
        monkeypatch.setattr(store, "__version__", "0")
        self.compiled()
        assert len(self.runs) == 5

    @pytest.mark.parametrize(
        "damage", [lambda data: data[:500], lambda _: b"", lambda data: data.replace(b",1,", b",2,")]
    )
    def test_a_damaged_entry_is_rebuilt(self, damage):
        whole = self.compiled()
        (entry,) = self.folder.glob("rules-*")
        entry.write_bytes(damage(entry.read_bytes()))
        assert (self.compiled(), self.compiled(), len(self.runs)) == (whole, whole, 2)

    def test_an_unusable_cache_is_only_slower(self):
        self.folder.write_text("a file where the folder should be")
        assert self.compiled() == self.compiled()
        assert len(self.runs) == 2

    def test_runs_share_it(self):
        with ThreadPoolExecutor(4) as pool:
            first, *others = pool.map(lambda _: self.compiled(), range(8))
        assert all(other == first for other in others)
        assert len(list(self.folder.glob("rules-*"))) == 1

    def test_a_passed_budget_is_remembered(self):
        for _ in range(2):
            with pytest.raises(sg.BudgetError, match="--budget"):
                sg.eliminate(sg.load(self.top), budget=1e-6)
        assert len(self.runs) == 1


class TestCacheOfReadGrammars:
    @pytest.fixture(autouse=True)
    def count_reads(self, tmp_path_factory, monkeypatch):
        def counted(read):
            return lambda *given: self.reads.append(1) or read(*given)

        self.reads = []
        monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(tmp_path_factory.mktemp("cache")))
        monkeypatch.setattr("stringgrammar.read.sg.reader.read_sg", counted(read_sg))
        monkeypatch.setattr("stringgrammar.read.fcfg.reader.read_fcfg", counted(read_fcfg))

    @pytest.mark.parametrize(
        ("name", "text"),
        [
            ("g.sg", 'include "english"'),
            ("g.sg", 'include "home"'),
            ("g.fcfg", "S -> A[F=(1)[+G, H=1, I=None], J->(1), K=(?a + b), L=[0, False]]/B\nA[M=<x>] -> 'a'"),
        ],
    )
    def test_an_entry_gives_the_same_grammar(self, tmp_path, name, text):
        (tmp_path / name).write_text(text)
        first, second = (sg.load(tmp_path / name) for _ in range(2))
        assert (repr(astuple(first)) == repr(astuple(second)), first == second, self.reads) == (
            True,
            True,
            [1],
        )

    def test_any_change_to_what_would_be_read_is_seen(self, tmp_path):
        def words():
            return {entry.word for entry in sg.load(tmp_path / "top.sg").lexicon.entries}

        (tmp_path / "top.sg").write_text('include "salkoff.sg"\ninclude "part.sg"')
        (tmp_path / "part.sg").write_text("words N: one")
        assert words() >= {"one", "boy"}
        (tmp_path / "part.sg").write_text("words N: two")
        assert words() >= {"two", "boy"}
        (tmp_path / "salkoff.sg").write_text("start N\ncategory N")
        os.utime(tmp_path, (0, 0))  # the clock may not have moved since the folder last changed
        assert (words(), words(), len(self.reads)) == ({"two"}, {"two"}, 3)


@pytest.mark.parametrize("saved_as", ["utf-8", "cp1251", "utf-16"])
def test_a_named_encoding_leaves_other_sentence_lists_alone(run, tmp_path, saved_as):
    (tmp_path / "g.sg").write_text('start S\nS = "кот" "спит"', encoding="utf-8")
    done = run(
        "parse",
        tmp_path / "g.sg",
        "--encoding",
        "cp1251",
        "--format",
        "count",
        stdin="кот спит\n".encode(saved_as),
    )
    assert done.out == "1\tкот спит\n"
