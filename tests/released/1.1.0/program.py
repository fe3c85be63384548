"""A user's program for release 1.1.0. It prints nothing that depends on a made-up name."""

import json
import subprocess
import sys

import stringgrammar as sg

settings = sg.load("settings.sg")
parser = sg.Parser(settings, ignore_case=True)
for sentence in ("WAIT 1 minute 30 seconds", "dim the lamp to twenty-one percent", "wait 2 minute"):
    print([json.dumps(each.value) for each in parser.parse(sentence).analyses])
print(
    sg.run_suite(settings, "settings.txt").passed, sg.run_suite(sg.load("paradigm.sg"), "polish.txt").passed
)
print(
    sg.complete(settings, "dim the", natural=True).can_end,
    "lamp" in sg.export(settings, "gbnf", natural=True),
)

for ignored in ((), ("tool_of_a_noun",)):
    lens = sg.Parser(sg.load("lens.sg", ignore=ignored))
    print([str(each.tree) for each in lens.parse("see owls with lenses").analyses])
print(lens.accepts("see spots with owls"), sg.Parser(sg.load("lens.bnf")).parse("see owls with spots").count)

cut = sg.Parser(sg.load("lens.sg", examples=["see owls"], words=["spots"]))
print(cut.accepts("see spots"), cut.accepts("see owls with spots"))
print(sg.Parser(sg.loads('<S> ::= "a" <S> | "b"', "bnf")).parse("a a b").count)

for arguments in (
    ["parse", "settings.sg", "Dim the LAMP", "--ignore-case", "--format", "count"],
    ["test", "paradigm.sg", "polish.txt"],
    ["generate", "lens.sg", "--all", "--max-words", "2"],
):
    done = subprocess.run([sys.executable, "-m", "stringgrammar", *arguments], capture_output=True)
    print(done.returncode, done.stdout.decode("utf-8"))
