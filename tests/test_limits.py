"""Past a limit the product refuses quickly and clearly, and no input gets anything but one of its own errors."""

import random
import re
import resource
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stringgrammar as sg
from stringgrammar.elimination.splitting import split_options
from stringgrammar.model import limits
from stringgrammar.read.bundled import DATA
from stringgrammar.read.sentences import read_suite
from tests.explosions import EXPLOSIONS, contexts, inclusion
from tests.judge import random_grammar

HEAD = "start S\ncategory N: a\nwords N a: n\nS = N\n"
MEMBERS = [f"m{at}" for at in range(40)]
PAIRS = range(30)
TOO_MUCH = {
    "nested tests": ("g.sg", HEAD + "restriction r in S: " + "not (" * 5000 + "N is a" + ")" * 5000, "nests more"),
    "nested features": ("g.fcfg", "S -> A" + "[F=" * 5000 + "a" + "]" * 5000, "nest more"),
    "a long option": ("g.sg", HEAD + "X =" + " N" * 5000, "elements at most"),
    "a long rule": ("g.cfg", "S ->" + " 'a'" * 5000, "elements at most"),
    "an include cycle": ("g.sg", 'include "g.sg"', "includes itself"),
    "an unordered set of singles": (
        "g.sg",
        "start S\nadjuncts S = " + " / ".join(f'"{m}"' for m in MEMBERS)
        + "\nrestriction each_once in S: " + ", ".join(f"{m} once" for m in MEMBERS),
        "each_once",
    ),
    "crossing agreement": (
        "g.fcfg",
        "S -> " + " ".join(f"A[F=?x{at}]" for at in [*PAIRS, *PAIRS]) + "\nA[F=1] -> 'a'\nA[F=2] -> 'b'",
        r"S: [\d,]+ cases, by F",
    ),
    "an empty counter": ("g.fcfg", "S -> A[N=?n] A[N=?n]\nA[N=0] ->\nA[N=[S=?n]] -> A[N=?n]", "without end"),
    "a value inside itself": ("g.fcfg", "S -> A[F=?x, G=[H=?x]] A[F=?x]\nA[F=?y, G=?y] -> 'a'", "contains itself"),
}  # fmt: skip


def capped(*arguments, stdin=b"", status=2, megabytes=1500):
    """Run a command with limited memory and a minute of processor time."""

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        with suppress(ValueError):  # macOS has no such cap
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    call = [sys.executable, "-m", "stringgrammar", *map(str, arguments)]
    done = subprocess.run(call, input=stdin, capture_output=True, preexec_fn=cap)
    assert done.returncode == status, done.stderr[-2000:]
    assert b"Traceback" not in done.stderr
    assert b"out of memory" not in done.stderr
    return (done.stderr if status == 2 else done.stdout).decode()


@pytest.mark.parametrize(("name", "text", "says"), TOO_MUCH.values(), ids=TOO_MUCH)
def test_a_grammar_past_a_limit(tmp_path, name, text, says):
    (tmp_path / name).write_text(text)
    assert re.search(says, capped("eliminate", tmp_path / name))


def written(folder, explosion):
    suffix, text = explosion()
    (path := folder / f"g.{suffix}").write_text(text)
    return path


@pytest.mark.parametrize("explosion", EXPLOSIONS)
def test_a_tenth_of_the_budget_is_passed_in_little_memory(tmp_path, explosion):
    said = capped("eliminate", written(tmp_path, explosion), "--budget", "0.1", megabytes=350)
    assert "passed the budget" in said and re.search(r"\br\d+\b", said)


def test_the_whole_budget_is_passed_in_two_gigabytes(tmp_path):
    assert re.search(
        r"L: [\d,]+ cases, by r\d", capped("eliminate", written(tmp_path, inclusion), megabytes=1950)
    )


def test_a_grammar_that_explodes_is_still_parsed_and_explained(tmp_path):
    def answer(command, *arguments, status):
        path = written(tmp_path, inclusion)
        return capped(command, path, *arguments, "--budget", "0.1", status=status, megabytes=350)

    assert answer("parse", "w1 w2 w2 w1", "--format", "count", status=0).split()[0] == "3"
    assert "Accepted" in answer("explain", "w1 w2", status=0)
    assert "24 restrictions, 24 words, 1 warning" in answer("check", status=0)
    assert "passed the budget" in answer("complete", "w1", status=2)


def test_a_sentence_that_explodes_in_the_restricted_engine_does_not_stop_the_others(tmp_path):
    path = written(tmp_path, inclusion)
    path.write_text(path.read_text() + "".join(f"\nwords N s{at}: any" for at in range(24)))
    options = ["--engine", "restricted", "--budget", "0.1"]
    assert "passed the budget" in capped("parse", path, "any " * 12, *options, megabytes=350)
    parser = sg.Parser(sg.load(path), "restricted", budget=0.01)
    assert [result.count for result in parser.parse_all(["any " * 12, "w1 w1"])] == [0, 2]


def test_a_large_source_is_not_taken_for_growth():
    options = " / ".join(f'"a{at}" X "b{at}"' for at in range(2000))
    grammar = sg.loads(f"{HEAD}X = S / {options}\nT = X N\nrestriction r in T: N is a", start="T")
    assert sg.eliminate(grammar, budget=0.005).stages[-1].options > 2000


def test_an_endless_file():
    assert "larger than" in capped("check", "/dev/zero")


def test_includes_too_deep(tmp_path):
    for at in range(limits.INCLUDE_DEPTH + 2):
        (tmp_path / f"{at}.sg").write_text(f'include "{at + 1}.sg"')
    assert "nest more" in capped("check", tmp_path / "0.sg")


def test_a_sentence_too_long():
    assert "words at most" in capped("parse", "salkoff", stdin=b"very " * (limits.SENTENCE_WORDS + 1))


def test_a_sentence_too_ambiguous_does_not_stop_the_others(run, tmp_path):
    (tmp_path / "g.cfg").write_text("S -> S S | 'a'")
    done = run("parse", tmp_path / "g.cfg", "a " * 400, "a a a", "--format", "count", "--budget", "0.01")
    assert (done.status, [line[0] for line in done.out.splitlines()]) == (2, ["?", "2"])
    assert "chart edges" in done.err


def test_grammars_just_within_the_limits():
    optional = 'start S\nE = "e" / empty\nS =' + " E" * limits.OPTION_ELEMENTS
    chain = "\n".join(f"S{at} -> S{at + 1}" for at in range(3000)) + "\nS3000 -> 'e'"
    deep = "[F=" * (limits.NESTING - 1) + "a" + "]" * (limits.NESTING - 1)
    for engine in ("chart", "restricted"):
        assert sg.Parser(sg.loads(optional), engine).parse("e").count == limits.OPTION_ELEMENTS
        assert sg.Parser(sg.loads(chain, "cfg"), engine).parse("e").count == 1
        assert sg.Parser(sg.loads(f"S -> A{deep}\nA{deep} -> 'e'", "fcfg"), engine).parse("e").count == 1


def test_the_docs_state_every_limit():
    page = (Path(__file__).parent.parent / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, limit in vars(limits).items():
        if isinstance(limit, limits.Budget):
            assert f"| {limit.size:,} {limit.unit} |" in page, name
        elif name.isupper() and not name.startswith("_"):
            assert f"| {limit >> 20} MB" in page if name.endswith("BYTES") else f"| {limit:,} " in page, name


def mutated(text, chance):
    pieces = re.findall(r"\w+|\s+|.", text)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces))
        pieces[at : at + chance.randint(0, 2)] = chance.choices(
            [*pieces, *"\"'[](){}<>?\\\n/"], k=chance.randint(0, 2)
        )
    return "".join(pieces)


FEATURES = r"""% start S
S[SEM=<?v(?n)>] -> NP[AGR=?a, SEM=?n] VP[AGR=?a, SEM=?v]/?g | 'so' S[-Q]
NP[AGR=(1)[N=sg, P=3], B->(1), SEM=<\P.P(x)>, L=[a, 'b'], T=(?x + {c, d})] -> "he"
VP[AGR=[N=?n], +F]/NP -> V[N=?n, E=(/)] NP/NP
VP[SEM=<run>] -> V
NP/NP ->
V[N=sg] -> 'is'
"""


@pytest.mark.parametrize("notation", ["sg", "fcfg", "cfg", "bnf"])
def test_damaged_grammars_give_a_grammar_or_our_own_error(cases, notation):
    samples = {
        "sg": lambda: [
            (DATA / "home.sg").read_text(encoding="utf-8"),
            *(random_grammar(n).text for n in range(8)),
        ],
        "fcfg": lambda: [FEATURES],
        "cfg": lambda: [(cases / "g2.cfg").read_text()],
        "bnf": lambda: [sg.export(sg.eliminate(sg.load(cases / "g2.cfg")), "bnf")],
    }[notation]()
    chance, read = random.Random(1), 0
    for _ in range(200):
        with suppress(sg.StringGrammarError):
            grammar = sg.loads(mutated(chance.choice(samples), chance), notation)
            read += 1
            sg.check(grammar, budget=0.01)
    assert 0 < read < 200


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.binary(max_size=60) | st.text(max_size=60).map(lambda text: b"word,category\n" + text.encode()))
def test_any_bytes_give_a_result_or_our_own_error(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("bytes")
    (folder / "table.sg").write_text('start N\ncategory N\nlexicon "g.csv"')
    outcomes = []
    for name in ("g.sg", "g.fcfg", "g.cfg", "g.bnf", "g.jsonl", "g.txt", "g.csv"):
        (folder / name).write_bytes(data)
        read = read_suite if name.endswith((".jsonl", ".txt")) else sg.load
        try:
            outcomes.append(read(folder / name.replace("g.csv", "table.sg")))
        except sg.StringGrammarError as error:
            outcomes.append(error.message)
    assert all(outcomes)


def test_rules_that_substitution_could_not_afford_are_not_all_made():
    grammar = sg.loads(contexts()[1])

    def contexts_made(step):
        with pytest.raises(sg.BudgetError) as refusal:
            step(grammar, budget=0.02)
        return int(re.search(r"X stands in (\d+) contexts", str(refusal.value))[1])

    assert contexts_made(sg.eliminate) < contexts_made(split_options) / 2
