"""Random grammars whose features can grow without end: whatever is eliminated has NLTK's counts."""

from itertools import product
from random import Random

import stringgrammar as sg
from stringgrammar.elimination import pipeline as steps
from tests.judge.features import NltkJudge

SENTENCES = [" ".join(row) for size in range(1, 5) for row in product("ab", repeat=size)]


def random_lists(seed):
    """Every rule has a word or two daughters, so no sentence has endless analyses."""
    random = Random(seed)

    def value(variables):
        plain = random.choice(["nil", *variables * 3])
        return f"[F={random.choice(['x', 'y', *variables])}1, R={plain}]" if random.random() < 0.35 else plain

    def category(name, variables):
        return f"{name}[IN={value(variables)}, OUT={value(variables)}]"

    rules = [f"S -> {category('X', [])}", "X[IN=?a, OUT=?a] -> 'a'", f"{category('X', ['?a'])} -> 'b'"]
    for _ in range(2):
        daughters = [category("X", ["?a", "?b"]), random.choice(["'a'", "'b'", category("X", ["?b", "?c"])])]
        rules.append(f"{category('X', ['?a', '?b', '?c'])} -> {' '.join(random.sample(daughters, 2))}")
    return "\n".join(rules)


def test_what_is_eliminated_is_exact(monkeypatch):
    retried, rescued = [], 0
    building = steps.building_features
    monkeypatch.setattr(steps, "building_features", lambda grammar: retried.append(1) or building(grammar))
    for text in map(random_lists, range(150)):
        retried.clear()
        try:
            parser = sg.Parser(sg.eliminate(sg.loads(text, "fcfg"), budget=0.1))
        except (sg.BudgetError, sg.GrammarError):
            continue
        if retried:
            rescued += 1
            judge = NltkJudge(text)
            assert [parser.parse(each, 0).count for each in SENTENCES] == list(map(judge.count, SENTENCES)), (
                text
            )
    assert rescued >= 5
