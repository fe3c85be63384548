"""The program as a process: starting, serving and Ctrl-C."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from http.client import HTTPConnection

import pytest

import stringgrammar

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends signals")
USUAL_CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
SCRIPT = "from stringgrammar.cli import script; script()"
MODULE = "import runpy; runpy.run_module('stringgrammar', run_name='__main__')"
INTERRUPT_AN_IMPORT = """
import sys
class Interrupter:
    def find_spec(self, name, *_):
        if name == {!r}:
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Interrupter())
"""


def python(program, *arguments):
    return subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)


@posix_only
@pytest.mark.parametrize("entry", [SCRIPT, MODULE])
@pytest.mark.parametrize("module", ["click", "stringgrammar.model", "stringgrammar.read.load"])
def test_ctrl_c_in_the_first_moments_is_silent(entry, module):
    done = python(USUAL_CTRL_C + INTERRUPT_AN_IMPORT.format(module) + entry, "check", "salkoff")
    assert (done.returncode, done.stderr) == (130, "")


def test_only_serve_imports_the_web_framework():
    loaded = python("import sys; from stringgrammar.cli import commands; print(*sys.modules)").stdout.split()
    assert "click" in loaded and {"flask", "werkzeug", "lark", "pandas"}.isdisjoint(loaded)


def test_every_public_name_is_there_when_first_used():
    names = {}
    exec("from stringgrammar import *", names)
    assert set(stringgrammar.__all__) <= set(names) & set(dir(stringgrammar))
    assert not hasattr(stringgrammar, "nothing")


@posix_only
def test_serve_outlives_a_broken_grammar_and_stops_quietly(dogs):
    def state_when(condition):
        for _ in range(300):
            connection = HTTPConnection("127.0.0.1", port)
            connection.request("GET", "/api/state")
            state = json.load(connection.getresponse())
            connection.close()
            if condition(state):
                return state
            time.sleep(0.1)
        raise AssertionError(state)

    rules = dogs.read_text()
    dogs.write_text("start")
    arguments = ["serve", dogs, "--no-browser", "--port", "0", "--ignore", "agreement"]
    command = [sys.executable, "-c", USUAL_CTRL_C + SCRIPT, *arguments]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stderr.readline())[1])
            assert state_when(lambda state: state["error"])["revision"] is None
            dogs.write_text(rules)
            assert state_when(lambda state: state["revision"])["ignored"] == ["agreement"]
            process.send_signal(signal.SIGINT)
            assert process.wait(20) == 0 and "Traceback" not in process.stderr.read()
        finally:
            process.kill()
