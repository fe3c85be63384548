"""NLTK's notations: probabilities, logic values, starts with features, and messages that name the real cause."""

import json
import pickle
import random
from itertools import product
from math import prod

import nltk
import pytest

import stringgrammar as sg


def counts(grammar, *sentences):
    return [sg.Parser(grammar).parse(sentence).count for sentence in sentences]


@pytest.mark.parametrize(
    ("file", "sentence"),
    [
        ("logic-brackets.fcfg", "left right"),
        ("logic-lambda.fcfg", "stirs"),
        ("no-start-meaning.fcfg", "milk boils"),
        ("tight-arrow.cfg", "milk boils"),
    ],
)
def test_one_analysis(cases, file, sentence):
    assert counts(sg.load(cases / "files" / file), sentence) == [1]


@pytest.mark.parametrize(
    ("file", "says"),
    [
        ("undefined-name.cfg", ":1:8: 'ACT' has no rule, which leaves the grammar no sentence"),
        ("epsilon.cfg", "write nothing"),
        (
            "backslash-quote.cfg",
            ":1:11: a backslash does not escape a quote here; put the word in double quotes",
        ),
        ("start-not-first.cfg", "%start or --start"),
        ("space-before-bracket.fcfg", ":2:8: a space parts these features from their name; remove it"),
        (
            "no-reason.fcfg",
            ":2:1: this option of G can produce nothing: its elements never satisfy the feature F",
        ),
    ],
)
def test_a_message_names_the_real_cause(run, cases, file, says):
    assert says in run("check", cases / "files" / file).err


@pytest.mark.parametrize(
    ("file", "text", "name"),
    [("a.abnf", 'a = "b" / "c"\n', "ABNF"), ("a.txt", '<?xml version="1.0"?>\n<grammar/>', "XML")],
)
def test_a_format_that_is_not_read_is_named(tmp_path, file, text, name):
    (tmp_path / file).write_text(text)
    with pytest.raises(sg.GrammarError, match=f"this is {name}, which is not read"):
        sg.load(tmp_path / file)


def test_logic_values_unify_as_in_nltk():
    values = [
        *(
            r"\x y.see(x,y)",
            r"\x.\y.(see(x)(y))",
            r"\y x.see(y,x)",
            r"\x y.see(y,x)",
            "(ann & bo) & cy",
            "ann & bo & cy",
        ),
        *("ann & (bo & cy)", "ann and bo ^ cy", "ann != bo", "-(ann = bo)", "all x.run(x) & all x.hop(x)"),
        *("all x.run(x) & forall y.hop(y)", "all x.run(x) & hop(ann)", "all y.run(y) & hop(ann)"),
    ]
    rules = [f"W[M=<{value}>] -> 'w{number}'" for number, value in enumerate(values)]
    text = "\n".join(["S -> W[M=?m] W[M=?m]", *rules])
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
    ours = sg.Parser(sg.loads(text, "fcfg"))
    for words in product([f"w{number}" for number in range(len(values))], repeat=2):
        assert ours.parse(words).count == len(list(theirs.parse(words))), words


def test_triple_quoted_values():
    text = "S -> A[F=\"it's\"] A[F=b]\nA[F='''it's'''] -> 'a'\nA[F=\"\"\"b\"\"\"] -> 'b'"
    assert counts(sg.loads(text, "fcfg"), "a b", "b a") == [1, 0]


def test_a_cfg_may_hold_features():
    text = "S -> A[F=?x] A[F=?x]\nA[F=1] -> 'a'\nA[F=2] -> 'b'"
    assert counts(sg.loads(text, "cfg"), "a a", "a b") == [1, 0]


@pytest.mark.parametrize(
    ("notation", "text", "start"),
    [
        ("fcfg", "S -> NP\nNP[N=?n] -> W[N=?n]\nW[N=sg] -> 'a'\nW[N=pl] -> 'b'", "NP[N=pl]"),
        ("dcg", "s(s(T)) --> np(T,_). np(n(a),sg) --> [a]. np(n(b),pl) --> [b].", "np(_, pl)"),
    ],
)
def test_a_start_may_ask_for_features(notation, text, start):
    assert counts(sg.loads(text, notation, start=start), "a", "b") == [0, 1]
    with pytest.raises(sg.InputError, match="cannot read the start"):
        sg.loads(text, notation, start=start.replace("pl", "'"))


def test_nodes_have_the_features_that_nltk_gives_them():
    text = r"""
        S[N=?n, SEM=<?v(?s)>] -> NP[N=?n, SEM=?s] V[N=?n, SEM=?v] 'now'
        NP[N=?n, SEM=?s] -> W[N=?n, SEM=?s]
        W[SEM=<sheep>] -> 'sheep'
        V[N=pl, +FIN, SEM=<\x.bleat(x)>] -> 'bleat'
    """
    grammar = nltk.grammar.FeatureGrammar.fromstring("% start S" + text)
    (theirs,) = nltk.FeatureChartParser(grammar).parse(["sheep", "bleat", "now"])
    labels = [node.label() for node in theirs.subtrees()]
    expected = [{name: str(label[name]) for name in label if isinstance(name, str)} for label in labels]
    (analysis,) = sg.Parser(sg.loads(text, "fcfg"), features=True).parse("sheep bleat now").analyses
    tree = pickle.loads(pickle.dumps(analysis.tree))
    assert [node.features for node in tree.nodes()] == [*expected, None]
    assert "(V[FIN=True,N=pl,SEM=" in str(tree)


def test_json_gives_the_probability(run, cases):
    result = json.loads(run("parse", cases / "files" / "weights.pcfg", "milk boils", "--format", "json").out)
    assert (result["count"], result["analyses"][0]["probability"]) == (1, 0.25)


def random_pcfg(rng):
    lines = []
    for name in "SAB":
        rows = {" ".join(rng.choices(["S", "A", "B", "'a'"], k=rng.randint(2, 3))) for _ in range(3)}
        rows = ["'a'", "'b'"] if name == "B" else sorted({*rows, "'a'", "B"})
        weights = [rng.uniform(0.1, 1) for _ in rows]
        options = (f"{row} [{weight / sum(weights):.6f}]" for row, weight in zip(rows, weights, strict=True))
        lines.append(f"{name} -> {' | '.join(options)}")
    return "\n".join(lines)


@pytest.mark.parametrize("engine", ["chart", "restricted"])
def test_analyses_come_in_order_of_probability(engine):
    rng = random.Random(1)
    ambiguous = 0
    for _ in range(25):
        text, words = random_pcfg(rng), rng.choices("aab", k=4)
        grammar = nltk.PCFG.fromstring(text)
        given = {(rule.lhs(), rule.rhs()): rule.prob() for rule in grammar.productions()}

        def probability(tree, given=given):
            return prod(given[rule.lhs(), rule.rhs()] for rule in tree.productions())

        every = sorted(map(probability, nltk.ChartParser(grammar).parse(words)), reverse=True)
        result = sg.Parser(sg.loads(text, "pcfg"), engine).parse(words, 7)
        found = [analysis.probability for analysis in result.analyses]
        assert (result.count, found) == (len(every), pytest.approx(every[:7])), text
        assert [probability(each.tree.to_nltk()) for each in result.analyses] == pytest.approx(found)
        assert len({each.tree for each in result.analyses}) == len(found)
        assert found[:1] == pytest.approx([tree.prob() for tree in nltk.ViterbiParser(grammar).parse(words)])
        ambiguous += len(every) > 7
    assert ambiguous > 5


def test_cycles_and_empty_rules_have_their_probabilities():
    grammar = sg.loads("S -> S E E [0.5] | 'a' [0.5]\nE -> [1.0]", "pcfg")
    assert [each.probability for each in sg.Parser(grammar).parse("a", 3).analyses] == [0.5, 0.25, 0.125]
