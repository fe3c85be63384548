"""The examples in the README and in docs/ run as they are printed.

A `console` block holds commands, each followed by its standard output, where a line `...` stands for any
lines. A `pycon` block is a doctest. A block opened with `file=NAME` is first written to that file.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import stringgrammar
from stringgrammar.cli import commands

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def matches(expected, printed):
    lines = (
        r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + " *\n"
        for line in expected.splitlines()
    )
    return re.fullmatch("".join(lines) + r"\s*", printed + "\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    names = {}
    for language, file, body in BLOCK.findall(text):
        if file:
            (tmp_path / file).write_text(body, encoding="utf-8")
        elif language == "console":
            for line, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                program, *arguments = shlex.split(line)
                assert program == "stringgrammar"
                done = run(*arguments)
                assert done.status != 2, f"{line}\n{done.err}"
                assert matches(expected.rstrip(), done.out), f"{line}\n{done.out}"
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            runner, faults = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS), []
            assert not runner.run(example, out=faults.append, clear_globs=False).failed, "".join(faults)
            names = example.globs
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text).replace("`", "")
    ):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_command_flag_and_public_name_is_documented():
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name, command in commands.commands.items():
        assert f"`{name} " in page
        for option in command.params:
            spellings = [each for each in (*option.opts, *option.secondary_opts) if each.startswith("-")]
            assert not spellings or any(f"`{each}" in page for each in spellings), (name, spellings)
    library = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in stringgrammar.__all__ if f"`{name}" not in library] == []
