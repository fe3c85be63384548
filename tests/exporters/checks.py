"""What every target must do. The ordinary tests run these on the light consumers, and `tests/heavy` on xgrammar."""

from functools import cache
from itertools import pairwise, product
from pathlib import Path
from random import Random

import pytest

import stringgrammar as sg
from stringgrammar.read.sentences import read_suite
from tests.exporters.consumers import LOADERS, load_llguidance, stated_limits
from tests.exporters.grammars import ROWS, fits_depth, plain_rules, tangled
from tests.judge import random_grammar

MATCHING_CHARACTERS = ("lark", "gbnf", "llguidance", "abnf")
FINITE_STATE = ("jsgf", "fsg")
EVERYDAY_WORDS = Path(__file__).parents[1] / "cases" / "everyday-words.txt"
PLAIN_WORDS = "# #x & \\ \\\\ \\n \\x41 \\u0041 don't ' é1 é Straße собака 犬 🐕 नमस्ते -- ε % . ? , A a \x7f"
KEYWORDS = "public grammar import NULL true start root %start"
SIGNS = '" \\" "" < <b> ]]> --> -> &amp; | ; // /* = ::= * + ( ) [ ] { } a(2)'


@cache
def eliminated(grammar):
    return sg.eliminate(sg.load(grammar))


def from_text(text, notation="bnf"):
    return sg.eliminate(sg.loads(text, notation))


def consumer(bnf, target, **options):
    return LOADERS[target](sg.export(bnf, target, **options))


def verdicts(bnf, sentences):
    parser = sg.Parser(bnf, guess=False)
    return {sentence: parser.parse(sentence.split(), max_analyses=0).accepted for sentence in sentences}


def assert_judges(accepts, expected):
    assert set(expected.values()) == {True, False}
    assert {s: verdict for s, verdict in expected.items() if accepts(s) != verdict} == {}


def with_mutations(sentences, seed=0):
    """Each sentence, and the same with a word replaced, dropped, doubled and moved."""
    random = Random(seed)
    vocabulary = sorted({token for sentence in sentences for token in sentence.split()})
    for sentence in sentences:
        tokens = sentence.split()
        at = random.randrange(len(tokens))
        before, word, after = tokens[:at], tokens[at], tokens[at + 1 :]
        for middle in ([word], [random.choice(vocabulary)], [], [word, word]):
            yield " ".join([*before, *middle, *after])
        yield " ".join([*before, *after[:1], word, *after[1:]])


def check_salkoff(target):
    judgements = [case.judgements[0] for case in read_suite("salkoff")]
    accepts = consumer(eliminated("salkoff"), target, limit=1 if target in FINITE_STATE else None)
    assert_judges(accepts, {each.sentence: each.good for each in judgements})


def check_generated(target, grammar):
    bnf = eliminated(grammar)
    sentences = list(sg.generate(bnf, 12, max_words=10))
    assert_judges(consumer(bnf, target), verdicts(bnf, with_mutations(sentences)))


def check_random_restrictions(target, seed):
    case = random_grammar(seed)
    bnf = from_text(case.text, "sg")
    good = [sentence for sentence in case.sentences if case.count(sentence) and len(sentence.split()) <= 5]
    bad = [sentence for sentence in case.sentences if not case.count(sentence)]
    expected = dict.fromkeys(good[:5] + good[-10:], True) | dict.fromkeys(bad[:10] + bad[-15:], False)
    if target in FINITE_STATE:  # at greater depths, some of these grammars are too large for pocketsphinx
        rules = plain_rules(bnf)
        expected = {s: verdict and fits_depth(rules, s, 0) for s, verdict in expected.items()}
    assert_judges(consumer(bnf, target, limit=0 if target in FINITE_STATE else None), expected)


def check_tangled(target, seed):
    bnf = tangled(seed)
    expected = verdicts(bnf, ROWS)
    if target in MATCHING_CHARACTERS:
        for good in [sentence for sentence, verdict in expected.items() if verdict][:8]:
            expected |= dict.fromkeys({f" {good}", f"{good} ", good.replace(" ", "  ", 1)} - {good}, False)
    assert_judges(consumer(bnf, target, limit=1 if target in FINITE_STATE else None), expected)


def quoted(word):
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'


def check_words_stay_text(target):
    """Each word must be followed by itself: once as a literal, once from a word class."""
    words = f"{PLAIN_WORDS} {KEYWORDS} {'' if target == 'jsgf' else SIGNS}".split()
    options = " | ".join(f"{quoted(word)} <C{at}>" for at, word in enumerate(words))
    classes = "".join(f'\n<C{at}> ::= {quoted(word)} | "z"' for at, word in enumerate(words))
    expected = {f"{word} {word}": True for word in words}
    expected |= {f"{word} {other}": False for word, other in pairwise(words)}
    assert_judges(consumer(from_text(f"<S> ::= {options}{classes}"), target), expected)


def check_names_stay_distinct(target):
    names = (
        "NP np Np N-P N_P N/P N^P _np 1st np_2 np-2 start root true Token NULL VOID SP digit ИГ иг 名 詞 é e"
    )
    names = names.split()
    rules = [f"S -> {name} 'after{at}'" for at, name in enumerate(names)]
    rules += [f"{name} -> 'w{at}' | 'w{at}' {name}" for at, name in enumerate(names)]
    pairs = product(range(len(names)), repeat=2)
    expected = {f"w{first} after{second}": first == second for first, second in pairs}
    assert_judges(consumer(from_text("\n".join(rules), "cfg"), target), expected)


def check_words_that_overlap(target):
    bnf = from_text(
        """<S> ::= "the" <N> <V> | "the big" <V> | <V> "then"
           <N> ::= "box" | "bo" | "boxer" | "big box" | "run"
           <V> ::= "run" | "runs" | "box" | "run off"
        """
    )
    expected = verdicts(bnf, with_mutations(list(sg.generate(bnf, None, every=True))))
    assert expected["the box box"] and expected["the big box"] and expected["the big box run off"]
    assert_judges(consumer(bnf, target), expected | {"thebox run": False, "the boxrun": False})


def check_optional_elements(target):
    elements = range(21)
    text = f"<S> ::= {' '.join(f'<O{n}>' for n in elements)}" + "".join(
        f'\n<O{n}> ::= | "w{n}"' for n in elements
    )
    exported = sg.export(from_text(text), target)
    assert len(exported) < 8_000
    everything = " ".join(f"w{n}" for n in elements)
    expected = dict.fromkeys(["", "w0", "w20", "w3 w4 w17", everything], True)
    assert_judges(LOADERS[target](exported), expected | {"w4 w3": False, "w20 w20": False})


def check_start_is_kept(target):
    bnf = from_text("%start S\nN -> 'dogs'\nNP -> 'the' N\nS -> NP 'bark'", "cfg")
    assert_judges(consumer(bnf, target), {"the dogs bark": True, "the dogs": False, "dogs": False})
    several = sg.eliminate(sg.loads("S -> NP 'bark'\nNP -> 'the' N\nN -> 'dogs'", "cfg", start=["N", "S"]))
    assert_judges(consumer(several, target), {"the dogs bark": True, "the dogs": False, "dogs": True})
    word_class = sg.eliminate(sg.loads("S -> N 'bark'\nN -> 'dogs' | 'guinea pigs'", "cfg", start="N"))
    assert_judges(consumer(word_class, target), {"dogs bark": False, "guinea pigs": True, "dogs": True})


def check_llguidance_limit(fitting, excessive):
    """The export warns of the grammar that llguidance refuses, and gives limits that work. Both have `a1 b1`."""
    warnings = []
    assert consumer(from_text(fitting), "llguidance", warn=warnings.append)("a1 b1")
    assert warnings == []
    text = sg.export(from_text(excessive), "llguidance", warn=warnings.append)
    assert [all(map(each.__contains__, ["LLParserLimits", "Matcher", "vLLM"])) for each in warnings] == [True]
    with pytest.raises(AssertionError, match=r"max is 2000|too big"):
        load_llguidance(text)("a1 b1")
    assert_judges(load_llguidance(text, limits=stated_limits(text)), {"a1 b1": True, "b1 a1": False})


CHECKS = [
    check_salkoff,
    check_words_stay_text,
    check_names_stay_distinct,
    check_words_that_overlap,
    check_optional_elements,
    check_start_is_kept,
]


def everyday_words():
    return EVERYDAY_WORDS.read_text(encoding="utf-8").partition("\n")[2].split()


def everyday_words_and_others(count):
    """The everyday words, and others of `english-core` at random."""
    words = set(everyday_words())
    others = {entry.word for entry in eliminated("english-core").source.lexicon.entries} - words
    return [*sorted(words), *Random(0).sample(sorted(others), count - len(words))]


def everyday_sentences():
    """Verdicts of the whole of `english-core` on sentences made of those words."""
    bnf = eliminated("english-core")
    written = [
        "the old dog sleeps",
        "the old dogs sleeps",
        "did she read the book ?",
        "who did Ann believe that he persuaded to leave ?",
        "the teacher 's children have been reading the letters which John wrote .",
        "she said that the old man left the book on the table in the garden",
        "she saw herself",
        "she saw themselves sleeps",
    ]
    generated = list(sg.generate(from_text(sg.export(bnf, words=everyday_words())), 6, max_words=10))
    return verdicts(bnf, [*written, *with_mutations(generated)])
