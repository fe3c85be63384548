"""Output that is cut short, workers, the collector, and wrong arguments."""

import gc
import inspect
import io
import math
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from stringgrammar.support.collector import paused_collector

COMMAND = [sys.executable, "-m", "stringgrammar"]
LIMITED = """
import resource, runpy, signal
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
runpy.run_module("stringgrammar", run_name="__main__")
"""
UNGUARDED = """
import multiprocessing, sys
import stringgrammar as sg
multiprocessing.set_start_method(sys.argv[1])
print([each.count for each in sg.Parser(sg.load("salkoff")).parse_all(["he agrees", "he agree"], jobs=2)])
"""


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_does_not_fit_is_an_error(unbuffered, tmp_path):
    settings = os.environ | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1"}
    with (tmp_path / "out.bnf").open("wb") as file:
        call = [sys.executable, "-c", LIMITED, "eliminate", "home"]
        done = subprocess.run(call, stdout=file, stderr=subprocess.PIPE, env=settings, text=True)
    assert (done.returncode, done.stderr.startswith("error: ")) == (2, True)


def test_abnf_keeps_its_line_ends_where_python_would_translate_them(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), newline="\r\n"))
    assert main(["eliminate", "salkoff", "--to", "abnf"]) == 0
    assert written.getvalue() == sg.export(sg.load("salkoff"), "abnf").encode()


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_jobs_need_no_main_guard(method, tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED)
    settings = os.environ | {"PYTHONPATH": str(Path(sg.__file__).parents[1])}
    done = subprocess.run([sys.executable, script, method], capture_output=True, text=True, env=settings)
    assert (done.stdout, done.stderr) == ("[1, 0]\n", "")


def test_workers_end_with_a_killed_parent():
    call = [*COMMAND, "parse", "salkoff", "--jobs", "2", "--format", "count"]
    with subprocess.Popen(
        call, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
    ) as parent:
        parent.stdin.write(b"he agrees\n" * 500)
        parent.stdin.flush()
        assert parent.stdout.readline() == b"1\the agrees\n"
        parent.kill()
        with ThreadPoolExecutor(1) as reader:
            closed = reader.submit(parent.stdout.read)  # the workers hold the pipe too
            try:
                closed.result(timeout=60)
            finally:
                if not closed.done():
                    os.killpg(parent.pid, signal.SIGKILL)


def test_the_collector_runs_again_when_another_thread_ends_its_pause_at_the_worst_moment(monkeypatch):
    first, is_enabled = paused_collector(), gc.isenabled
    first.__enter__()

    def asked_as_the_first_ends():
        answer = is_enabled()
        first.__exit__(None, None, None)
        return answer

    monkeypatch.setattr(gc, "isenabled", asked_as_the_first_ends)
    with paused_collector():
        time.sleep(0)
    assert is_enabled()


def test_an_endless_budget_sets_no_limit():
    grammar = sg.loads((Path(__file__).parents[1] / "data" / "salkoff.sg").read_text())
    for engine in ("chart", "restricted", "transducer", "incremental"):
        assert sg.Parser(grammar, engine, budget=math.inf).accepts("he agrees")
    assert sg.export(grammar, "gbnf", budget=math.inf) == sg.export(grammar, "gbnf")


SOURCE = 'start S\ncategory N: a\nS = "x" N {[n: N]}\nrestriction r in S: N is a\nwords N a: y\nwords N: z'
WRONG = [None, -1, 1.5, math.nan, "", "no such\0", b"x", [None], [""], {"a": 1}, object(), True]
CALLS = [name for name in sg.__all__ if inspect.isfunction(vars(sg).get(name) or getattr(sg, name))]


@pytest.mark.parametrize("name", [*CALLS, "Parser"])
def test_a_wrong_argument_gives_a_result_or_our_own_error(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("suite.txt").write_text("x y\n")
    call, grammar = getattr(sg, name), sg.loads(SOURCE)
    right = dict.fromkeys(("grammar", "parser", "old", "new"), "salkoff" if name == "load" else grammar)
    right |= {"text": SOURCE, "sentence": "x z", "suite": "suite.txt", "path": "g.sgc", "violate": "r"}
    right |= {"words": [], "value": {"n": "y"}, "string": "S", "stage": "splitting"}
    right["scores"] = sg.run_suite(grammar, "suite.txt")
    parameters = inspect.signature(call).parameters
    required = {key: right[key] for key, each in parameters.items() if each.default is each.empty}
    required |= {"n": 1} if "n" in parameters else {}
    faults = []
    for key in parameters:
        for wrong in WRONG:
            try:
                result = call(**required | {key: wrong})
                next(result, None) if isinstance(result, Iterator) else None
            except sg.StringGrammarError:
                pass
            except Exception as error:
                faults.append(f"{key}={wrong!r}: {error!r}")
    assert not faults, "\n".join(faults)
