"""The scanners of `.bnf` and `.cfg` files: any layout, damaged and odd input, and files of earlier releases."""

import random
import subprocess
import sys
from itertools import product

import nltk
import pytest

import stringgrammar as sg

NAMES = ["S", "NP", "V-bar", "Ä_2"]
WORDS = ["a", "o'clock", "two words", "#", "|", ";", "<S>", "->", "::=", "é"]
DAMAGE = [*"<>|\"'\\;#\n ([*%“„‘’ε", "::=", "->", "%start ", "\\\n", '""']


def random_rules(rng):
    """Each name with its options. An element is a text, and whether that is a word."""
    elements = [(name, False) for name in NAMES] + [(word, True) for word in WORDS]
    return [
        (name, [tuple(rng.choices(elements, k=rng.randint(0, 3))) for _ in range(rng.randint(1, 3))])
        for name in [*NAMES, *rng.choices(NAMES, k=2)]
    ]


def as_bnf(rules, rng):
    def spelt(text, is_word):
        return rng.choice(['"{}"', "“{}”", "„{}“"]).format(text) if is_word else f"<{text}>"

    tokens = []
    for name, options in rules:
        for at, option in enumerate(options):
            tokens.append("|" if at else f"<{name}>{rng.choice(['', ' '])}::=")
            tokens += [spelt(*element) for element in option] or [rng.choice(["", '""', "ε "])]
    gaps = ["", " ", "\t", "\n  ", ' # <X> ::= "\n', "\n; a | b\n", "\r\n"]
    return "".join(token + rng.choice(gaps) for token in tokens)


def as_cfg(rules, rng):
    lines = []
    for name, options in rules:
        spelt = [" ".join(f'"{text}"' if is_word else text for text, is_word in each) for each in options]
        lines.append(f"{name} -> " + rng.choice([" | ", "|", " \\\n  | "]).join(spelt))
        lines += rng.choice([[], [""], ["# X -> 'y"]])
    return "\n".join(lines)


def productions(grammar):
    found = [(entry.category, ((entry.word, True),)) for entry in grammar.lexicon.entries]
    for string in grammar.strings:
        for option in string.options:
            found.append((string.name, tuple((each.name, each.literal) for each in option.elements)))
    return sorted(found)


@pytest.mark.parametrize(("notation", "write"), [("bnf", as_bnf), ("cfg", as_cfg)])
def test_every_layout_gives_each_distinct_rule_once(notation, write):
    rng = random.Random(1)
    for _ in range(300):
        rules = random_rules(rng)
        text = write(rules, rng)
        expected = sorted({(name, option) for name, options in rules for option in options})
        assert productions(sg.loads(text, notation)) == expected, text


def test_a_cfg_has_the_productions_that_nltk_finds():
    rng = random.Random(2)
    for _ in range(200):
        text = as_cfg(random_rules(rng), rng)
        theirs = {
            (str(rule.lhs()), tuple((str(each), isinstance(each, str)) for each in rule.rhs()))
            for rule in nltk.CFG.fromstring(text).productions()
        }
        assert productions(sg.loads(text, "cfg")) == sorted(theirs), text


@pytest.mark.parametrize(("notation", "write"), [("bnf", as_bnf), ("cfg", as_cfg)])
def test_a_damaged_text_is_read_or_refused_at_a_place_in_it(notation, write):
    rng = random.Random(3)
    refused = 0
    for _ in range(1000):
        text = write(random_rules(rng), rng).replace("\r", "")
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(DAMAGE) + text[at + rng.choice([0, 1, 5, len(text)]) :]
        try:
            sg.loads(text, notation)
        except sg.GrammarError as error:
            refused += 1
            assert error.place.text == text.split("\n")[error.place.line - 1], text
            assert 1 <= error.place.column <= len(error.place.text) + 1, text
    assert 100 < refused < 1000


@pytest.mark.parametrize(
    ("notation", "text", "line", "column", "says"),
    [
        ("bnf", '<S> ::= "a"\n  | "b', 2, 5, "never closed"),
        ("bnf", '<S> ::= "a"\n  | <T> <T>', 2, 5, "'T' has no rule"),
        ("bnf", '<S> ::= "a" ; <S>', 1, 13, "a word or a comment"),
        ("bnf", '<S> ::= "a"\n%start  ', 2, 7, "ends too soon"),
        ("bnf", '\n  S "a"', 2, 3, "unexpected 'S'"),
        ("cfg", "S -> 'a'\nT # b", 2, 6, "ends too soon"),
        ("cfg", "S -> 'a' \\\n  | 'b", 2, 5, "never closed"),
        ("cfg", "S -> 'a' [0.5] | 'b'", 1, 1, "needs a probability"),
        ("cfg", "%start S T", 1, 10, "unexpected 'T'"),
    ],
)
def test_a_mistake_has_its_place_and_cause(notation, text, line, column, says):
    with pytest.raises(sg.GrammarError) as caught:
        sg.loads(text, notation)
    assert (caught.value.place.line, caught.value.place.column) == (line, column)
    assert says in caught.value.message


def test_a_lone_backslash_may_be_quoted():
    assert productions(sg.loads('<S> ::= "\\"', "bnf")) == [("S", (("\\", True),))]


@pytest.mark.parametrize(
    ("notation", "head", "repeated", "words"),
    [
        ("bnf", "<S> ::= a", " | ‘", ["a", "‘"]),
        ("bnf", "<S> ::= a", " | „", ["a", "„"]),
        ("bnf", "<S> ::= a", " | < ", ["<", "a"]),
        ("bnf", "<S> ::= a", "|‘b’", ["a", "b"]),
        ("bnf", "<S> ::= a", " <S> ::= b", ["a", "b"]),
        ("bnf", "<S> ::= a", " \n", ["a"]),
        ("cfg", "S -> 'a'", " | 'b'", ["a", "b"]),
        ("cfg", "S -> 'a'", " \\\n", ["a"]),
        ("cfg", "S -> 'a' \\", "\n ", ["a"]),
    ],
)
def test_a_long_odd_text_is_read(notation, head, repeated, words):
    """A scanner that went back over the line at each token would take minutes."""
    grammar = sg.loads(head + repeated * 50_000 + "\n", notation)
    assert productions(grammar) == [("S", ((word, True),)) for word in words]


def test_reading_rules_does_not_import_lark():
    program = (
        "import sys, stringgrammar as sg;"
        "sg.loads('<S> ::= a', 'bnf'); sg.loads('S -> \"a\"', 'cfg'); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert "lark" not in loaded.stdout.split()


def test_a_file_of_the_first_release_has_the_counts_of_its_source(cases):
    """The .bnf file is as that release wrote it. Never write it again."""
    source = sg.Parser(sg.load(cases / "oddities.sg", start=["S", "NP"]), "restricted")
    written = sg.Parser(sg.load(cases / "oddities-format-1.bnf"))
    pieces = product(
        ["", "odd", "odd odd", '"big"', "back\\slash", "#1"],
        ["sheep", "ice cream", "ice creams", "o'clock"],
        ["", "runs", "run", "put"],
        ["", ";", "|", "<end>", "?", "said odd sheep"],
    )
    counts = {sentence: source.parse(sentence, 0).count for sentence in map(" ".join, pieces)}
    assert {sentence: written.parse(sentence, 0).count for sentence in counts} == counts
    assert counts["odd odd sheep put "] == 2 * 2 * 2 * 2  # each "odd", the number, and the empty tail
    assert all(
        any(counts[each] for each in counts if word in each) for word in ('"big"', "\\", "#1", "<end>")
    )
    assert (counts[" sheep  "], counts[" ice creams runs "]) == (2, 0)
