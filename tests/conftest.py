import io
import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from stringgrammar.cli import main

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep the tests out of the user's cache. Parallel workers share one, so each grammar compiles once."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("STRINGGRAMMAR_CACHE", str(shared / "cache"))
        yield


@pytest.fixture(scope="session")
def cases():
    return ROOT / "tests" / "cases"


@pytest.fixture(scope="session")
def corpora():
    folder = Path(os.environ.get("STRINGGRAMMAR_CORPORA", ROOT.parent / "shared" / "corpora"))
    if not folder.is_dir():
        pytest.skip(f"no corpora at {folder}; set STRINGGRAMMAR_CORPORA")
    return folder


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command in this process. Gives its `status`, `out` and `err`."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
