"""The analyses come in the order of `docs/order.md` in every chart parser, after a cut, and with later words."""

import os
from dataclasses import replace
from functools import cache
from itertools import pairwise
from random import Random

import pytest

import stringgrammar as sg
from tests.judge import random_grammar
from tests.judge.comparison import as_node
from tests.judge.order import key
from tests.judge.render import render
from tests.judge.restricting import prefer
from tests.judge.shorthand import random_shorthand
from tests.judge.trees import MOST_TREES

# To search further: STRINGGRAMMAR_SEEDS=1000 pytest tests/engines/test_order.py
SEEDS = range(int(os.environ.get("STRINGGRAMMAR_SEEDS", "8")))
pytestmark = pytest.mark.filterwarnings("ignore:even the cut grammar", "ignore:guessed in an example")


def trees(parser, sentence, wanted=MOST_TREES):
    return [analysis.tree for analysis in parser.parse(sentence.split(), wanted).analyses]


def nodes(parser, sentence, wanted=MOST_TREES):
    return list(map(as_node, trees(parser, sentence, wanted)))


@cache
def judged(seed):
    """A random grammar, every third with preferences, and the keys of the analyses of its ambiguous sentences."""
    case = random_grammar(seed)
    sentences = [each for each in case.sentences + case.guessing_sentences if case.count(each) > 1][:15]
    if sentences and seed % 3 == 1:
        samples = [tree for sentence in sentences for tree in list(case.analyses(sentence))[:3]]
        case = case.with_grammar(prefer(Random(seed), case.grammar, samples))
    return case.grammar, {
        each: {tree: key(case.grammar, tree) for tree in case.analyses(each)} for each in sentences
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_is_the_judges(seed, parsers):
    grammar, sentences = judged(seed)
    text = render(grammar)
    for parser in parsers(sg.loads(text, "sg")):
        for sentence, keys in sentences.items():
            expected = sorted(keys, key=keys.get)
            assert nodes(parser, sentence) == expected, (sentence, text)
            assert nodes(parser, sentence, 1) == expected[:1], (sentence, text)


def test_each_criterion_decides_somewhere_in_those_grammars():
    deciding = set()
    for keys in (sorted(keys.values()) for seed in SEEDS for keys in judged(seed)[1].values()):
        for one, other in pairwise(keys):
            deciding.add(next(at for at in range(4) if one[at] != other[at]))
    assert deciding == {0, 1, 2, 3}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cut_keeps_the_judges_order(seed, parsers):
    grammar, sentences = judged(seed)
    text = render(grammar)
    examples = Random(seed).sample(list(sentences), min(len(sentences), 3))
    if examples:
        for parser in parsers(sg.cut(sg.loads(text, "sg"), examples=[f"true: {each}" for each in examples])):
            for sentence, keys in sentences.items():
                found = nodes(parser, sentence)
                assert found == sorted(keys if sentence in examples else found, key=keys.get), (
                    sentence,
                    text,
                )


@pytest.mark.parametrize("seed", SEEDS)
def test_later_words_stand_at_the_end_of_the_list(seed, parsers):
    grammar, sentences = judged(seed)
    firsts = {words[0]: at for at, words in reversed(list(enumerate(grammar.words)))}
    listed = max(firsts.values()) + 1  # no category may be left empty
    later = [
        {"word": word, "category": category, "subcategories": subcategories}
        | ({"inflection": "bending"} if bends else {})
        for category, subcategories, word, bends in grammar.words[listed:]
    ]
    text = render(replace(grammar, words=grammar.words[:listed]))
    for parser in parsers(sg.with_words(sg.loads(text, "sg"), later)):
        for sentence, keys in list(sentences.items())[:5]:
            assert nodes(parser, sentence) == sorted(keys, key=keys.get), (sentence, text, later)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_the_parsers_agree_with_repeated_elements_and_tests_of_the_next_word(seed, parsers):
    case = random_shorthand(seed)
    first, *others = parsers(sg.loads(case.text, "sg"))
    for sentence in [each for each in case.sentences + case.guessing_sentences if case.count(each) > 1][:8]:
        assert [trees(parser, sentence) for parser in others] == [trees(first, sentence)] * 2, (
            sentence,
            case.text,
        )


@pytest.mark.parametrize(
    ("rules", "sentence"),
    [
        ('S = "a" ^N A* ADJ {[a: A, adj: ADJ]}\nconjoin S with "and" zeroing N', "a an owl"),
        ('S = ^N A* ADJ {[a: A, adj: ADJ]}\nshape vowel: "[aeiou]*"\nbefore vowel: an', "an owl"),
    ],
)
def test_a_value_does_not_depend_on_the_parser(rules, sentence, parsers):
    text = f"start S\ncategory N\ncategory A\nadjuncts ADJ = A\nwords N: an\nwords A: owl\n{rules}"
    for parser in parsers(sg.loads(text, "sg")):
        values = [analysis.value for analysis in parser.parse(sentence).analyses]
        assert values == [{"a": ["owl"], "adj": []}, {"a": [], "adj": ["owl"]}]


def test_the_earlier_start_comes_first(parsers):
    text = "#JSGF V1.0;\ngrammar g;\npublic <z> = <y> | go;\n<y> = stop;\npublic <a> = go;\npublic <m> = go;"
    for parser in parsers(sg.loads(text, "jsgf")):
        assert list(map(str, trees(parser, "go"))) == ["(z go)", "(a go)", "(m go)"]
