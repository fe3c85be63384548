"""Each folder has a program and files that were made for one release, and what that release printed.

Nothing in those folders is ever edited.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import stringgrammar
from tests.released.names import names

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/program.py"))


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_a_program_for_an_earlier_release_prints_the_same(folder):
    settings = {"PYTHONPATH": str(Path(stringgrammar.__file__).parents[1]), "PYTHONIOENCODING": "utf-8"}
    printed = subprocess.check_output([sys.executable, "program.py"], cwd=folder, env=os.environ | settings)
    assert printed.decode().splitlines() == (folder / "printed.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_every_name_argument_and_flag_of_an_earlier_release_remains(folder):
    released = (folder / "names.txt").read_text(encoding="utf-8").splitlines()
    assert len(released) > 300
    assert sorted(set(released).difference(names())) == []
