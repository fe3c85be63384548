"""`features=True` on a `.sg` grammar gives each node what the brute-force judge says that it carries."""

import pytest

import stringgrammar as sg
from tests.judge import random_grammar
from tests.judge.shorthand import random_shorthand
from tests.judge.trees import TreeLister
from tests.judge.verdict import is_analysis, place


@pytest.mark.parametrize("make", [random_grammar, random_shorthand])
@pytest.mark.parametrize("seed", range(6))
def test_each_phrase_carries_what_the_judge_says(make, seed):
    case = make(seed)
    grammar = sg.loads(case.text)
    parser, lister = sg.Parser(grammar, "restricted", features=True), TreeLister(case.grammar)
    named = grammar.by_name.keys() - grammar.transparent
    for sentence in [each for each in case.sentences if 0 < case.count(each) < 20][-15:]:
        phrases = (
            place(case.grammar, tree).walk()
            for tree in lister.trees(sentence)
            if is_analysis(case.grammar, tree)
        )
        judged = [
            sorted(
                (each.node.name, sorted(own))
                for each in found
                if each.node.name in named and each.node.kind != "slot" and (own := each.carried)
            )
            for found in phrases
        ]
        found = [
            sorted(
                (node.label, list(node.features))
                for node in each.tree.nodes()
                if isinstance(node, sg.Tree) and node.features
            )
            for each in parser.parse(sentence, 20).analyses
        ]
        assert sorted(found) == sorted(judged), sentence


def test_the_command_shows_them(run):
    done = run(
        "parse", "home", "Open the doors and the window", "--features", "--format", "tree", "--max", "1"
    )
    assert "(NP[lockable,openable,plural] (NP[lockable,openable,plural] (T[plural] the)" in done.out
    assert "(N[lockable,openable,singular] window)" in done.out
