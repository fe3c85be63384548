"""A user's program for release 1.0.0. It prints nothing that depends on a made-up name."""

import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import stringgrammar as sg

house = sg.load("house.sg")
bnf = sg.eliminate(house, budget=2)
print(house.name, house.starts, house.ignored, sg.check(sg.load("salkoff")))
print([(each.stage, each.strings, each.options, each.word_classes) for each in bnf.stages[:2]])

for engine in ("chart", "restricted", "transducer", "affix", "incremental"):
    parser = pickle.loads(pickle.dumps(sg.Parser(bnf, engine)))
    result = parser.parse("Please turn the lamp off.", max_analyses=1)
    print(parser.engine, result.count, result.tokens, result.analyses[0].tree, result.analyses[0].meaning)
    print(
        parser.accepts("open the lamp"), [each.count for each in parser.parse_all(["lock the door", "door"])]
    )

listener = sg.Parser(house, "incremental").listen()
print(listener.feed("lock the"), listener.words, listener.feed("door"), listener.result().count)
scores = sg.run_suite(house, "house.txt")
print(scores.passed, scores.total, scores.sentences(good=False))
print(sg.explain(house, "open the lamp").names, sg.complete(house, "lock the door").can_end)
print(list(sg.generate(sg.load("salkoff"), 5, every=True)))
print([sg.Parser(house).accepts(each) for each in sg.minimal_pairs(house, "verb_number", 1)[0]])
print(list(sg.report(bnf).restrictions.columns), sg.transducer(sg.load("salkoff"), limit=2).states > 0)
print(bool(sg.affix_grammar(sg.load("salkoff")).affix_cycle))
for target in ("bnf", "nltk", "lark", "gbnf", "llguidance", "srgs", "abnf"):
    print(target, "lamp" in sg.export(bnf, target, words=["turn", "the", "lamp", "off"], language="en-GB"))
print(sg.export(bnf, "jsgf", limit=1).splitlines()[0])

keywords = sg.Parser(sg.load("keywords.sg"))
for sentence in ("the sea lion barks ?", "( a ) dogs bark * 2 +", "dogs barks"):
    print([str(each.tree) for each in keywords.parse(sentence).analyses])
print(sg.Parser(sg.load("keywords.sg", start="token", ignore="number")).parse(["the", "dogs"]).count)
print(sg.run_suite(sg.load("house.bnf"), "house.txt").passed)
try:
    sg.loads("start S\nS = NOUN")
except sg.GrammarError as error:
    print(error.place.line, error.place.column, isinstance(error, sg.StringGrammarError))

with tempfile.TemporaryDirectory() as folder:
    for arguments in (
        ["parse", "house.sg", "lock the door", "door", "--format", "count", "--no-guess", "--jobs", "2"],
        ["parse", "keywords.sg", "the dog barks", "--format", "json", "--engine", "restricted", "--max", "1"],
        ["test", "house.bnf", "house.txt", "--budget", "2"],
        ["complete", "keywords.sg", "the dogs", "--format", "json", "--encoding", "utf-8"],
        ["eliminate", "house.sg", "-o", str(Path(folder, "house.gbnf")), "--only", "verb_number"],
        ["parse", "missing.sg", "a"],
    ):
        done = subprocess.run(
            [sys.executable, "-m", "stringgrammar", *arguments], capture_output=True, text=True
        )
        print(done.returncode, done.stdout)
