"""Sharing keeps every derivation, and makes the written grammar small and readable."""

import os
import re
import statistics
import subprocess
import sys
import textwrap
from collections import Counter
from functools import cache
from itertools import product
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar import kernel
from stringgrammar.cfg.rules import Definition, trimmed
from stringgrammar.cfg.sharing import pieces, shared, with_shared_options, with_word_sets
from stringgrammar.exporters.formats.layout import WIDTH, comment
from tests.judge import random_grammar

TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>]*>|\|')
LONGEST = 3


def overlapping_variants(seed):
    """Variants that draw their options and words from small stocks, with repeats, empties and recursion."""
    random = Random(seed)
    strings, classes = range(1, 13), range(13, 22)
    words = [(word,) for word in "abcdef"]

    def option(number):
        later = [*range(number + 1, classes.stop), "x"]
        row = random.choices(later[-random.choice([5, 20]) :], k=random.choice([0, 1, 1, 2, 2, 3]))
        return (*row, "x", number) if random.random() < 0.05 else tuple(row)

    stocks = {"A": [option(6) for _ in range(14)], "B": [option(12) for _ in range(14)]}
    rules = [Definition("S", tuple((number,) for number in strings), "S")]
    for number in strings:
        source = "AB"[number > 6]
        options = [*random.choices(stocks[source], k=random.choice([1, 4, 16])), option(number)]
        rules.append(Definition(f"{source}_{number}", tuple(options), source))
    for number in classes:
        held = tuple(random.choices(words, k=random.randint(1, 14)))
        rules.append(Definition(f"W_{number}", held, "W", is_word_class=True))
    return trimmed(rules)


def derivations(rules):
    """For each sentence of a few words, its number of derivations."""

    @cache
    def of_item(item, length):
        if isinstance(item, str):
            return Counter([item] if length == 1 else [])
        return sum((of_row(row, length) for row in rules[item].options), Counter())

    @cache
    def of_row(row, length):
        if not row:
            return Counter([] if length else [""])
        found = Counter()
        for first in range(length + 1):
            if heads := of_item(row[0], first):
                for (head, m), (rest, n) in product(heads.items(), of_row(row[1:], length - first).items()):
                    found[head + rest] += m * n
        return found

    return [of_item(0, length) for length in range(LONGEST + 1)]


def symbols(rules):
    return sum(len(row) or 1 for definition in rules for row in definition.options)


def without_inlined_choices(rules):
    return with_word_sets(with_shared_options(rules, keep_factored=True), across_categories=True)


@pytest.mark.parametrize("share", [shared, without_inlined_choices])
@pytest.mark.parametrize("seed", range(25))
def test_every_derivation_is_kept(seed, share):
    rules = overlapping_variants(seed)
    result = share(rules)
    assert derivations(result) == derivations(rules)
    assert symbols(result) < symbols(rules)
    assert len({definition.name for definition in result}) == len(result)


@pytest.mark.parametrize("seed", range(30))
def test_a_shared_file_reads_back_with_the_judges_counts(seed, monkeypatch):
    monkeypatch.setattr(pieces, "SHORT_SOURCE", 0)  # these grammars are too small to be shared otherwise
    case = random_grammar(seed)
    parser = sg.Parser(sg.loads(sg.export(sg.loads(case.text)), "bnf"))
    assert [parser.parse(each, 0).count for each in case.sentences] == list(map(case.count, case.sentences))


def definitions(text):
    """Each name in a written file, with the symbols and bars of its right-hand side."""
    rules = re.split(r"\n(?=<)", re.sub(r"(?m)^[#%].*\n", "", text))[1:]
    return {name[1:-1]: body for name, *body in map(TOKEN.findall, rules)}


@pytest.mark.parametrize("name", ["salkoff", "home", "english-core"])
def test_the_last_stage_is_what_the_file_defines(name):
    bnf = sg.eliminate(sg.load(name))
    written, last = definitions(sg.export(bnf)), bnf.stages[-1]
    assert last.strings + last.word_classes == len(written)
    assert last.symbols == sum(token != "|" for body in written.values() for token in body)


def test_the_written_core_of_english_is_small_and_readable():
    text = sg.export(sg.load("english-core"))
    written = definitions(text)
    assert len(text.encode()) <= 1_300_000
    assert sum(token != "|" for body in written.values() for token in body) <= 50_000
    assert statistics.median(map(len, written)) <= 24 and max(map(len, written)) <= 40
    assert sum(bool(re.search("_not?_", name)) for name in written) < len(written) / 5


def test_a_word_is_written_once_for_each_of_its_entries():
    grammar = sg.load("english-core")
    written = Counter(token[1:-1] for body in definitions(sg.export(grammar)).values() for token in body)
    entries = Counter(entry.word for entry in grammar.lexicon.entries)
    assert sum(written[word] for word in entries) < 1.25 * entries.total()


@pytest.mark.parametrize("target", ["bnf", "nltk", "lark", "gbnf", "llguidance", "jsgf", "srgs", "abnf"])
def test_every_target_writes_overlapping_classes_once(target):
    kinds = ["a", "b", "c"]
    lines = ["start S", f"category N: {' '.join(kinds)}", "S = A / B / C"]
    for kind in kinds:
        lines += [f'{kind.upper()} = "{kind}" N', f"restriction {kind} in {kind.upper()}: N is {kind}"]
        lines.append(f"words N {kind}: only{kind}")
    lines.append(f"words N a b c: {' '.join(f'word{number}x' for number in range(40))}")
    assert sg.export(sg.loads("\n".join(lines)), target).count("word17x") == 1


@pytest.mark.skipif(not kernel.is_compiled(), reason="the kernel is not in use")
@pytest.mark.parametrize("seed", range(25))
def test_the_kernel_shares_as_its_twins_do(seed, monkeypatch):
    rules = overlapping_variants(seed)
    compiled = shared(rules)
    monkeypatch.setenv("STRINGGRAMMAR_PURE", "1")
    assert shared(rules) == compiled


def test_a_file_is_the_same_without_the_kernel():
    program = "import stringgrammar as sg; print(sg.export(sg.load('home')), end='')"
    pure = os.environ | {"STRINGGRAMMAR_PURE": "1", "PYTHONUTF8": "1"}
    written = subprocess.check_output([sys.executable, "-c", program], env=pure, encoding="utf-8")
    assert written == sg.export(sg.load("home"))


@pytest.mark.parametrize("seed", range(20))
def test_a_comment_is_wrapped_as_the_standard_library_would(seed):
    random = Random(seed)
    text = " ".join("x" * random.choice([1, 2, 5, 9, 97, 98, 99, 150]) for _ in range(random.randint(1, 40)))
    lines = textwrap.wrap(text, WIDTH - 2, break_long_words=False)
    assert comment(text, "#") == [f"# {line}" for line in lines]
