"""Affix grammars on the examples of Langendoen & Langsam (1984), and on random grammars."""

import json
import re
from collections import defaultdict
from math import inf

import nltk
import pytest

import stringgrammar as sg
from stringgrammar.cli import main
from tests.engines.test_transducer_properties import EXAMPLES, example, name, spoken_daughters

PLAIN_G2 = """
S -> NP VP
NP -> D Nbar | Gbar Nbar
Gbar -> NP G
Nbar -> N
VP -> V | V NP | V Cbar
Cbar -> C S
C -> 'that'
D -> 'the'
G -> "'s"
N -> 'boss'
V -> 'knew'
"""
PAPER = [
    ("g1", "S", "a b b a b a", "S a A B b A B b A a S A B b A a S"),
    (
        "g2",
        "S",
        "the boss knew that the teacher 's sister 's neighbor 's friend believed that the student saw the child",
        "NP D the Nbar N boss VP V knew Cbar C that S NP D the Nbar N teacher G 's Gbar Nbar N sister NP G 's Gbar "
        "Nbar N neighbor NP G 's Gbar Nbar N friend NP VP V believed Cbar C that S NP D the Nbar N student VP V "
        "saw NP D the Nbar N child S",
    ),
    (
        "g2",
        "S",
        "the boss knew that the teacher saw the child yesterday",
        "NP D the Nbar N boss VP V knew Cbar C that S NP D the Nbar N teacher VP V saw NP D the Nbar N child "
        "A yesterday VP S",
    ),
    (
        "g2",
        "NP",
        "the friend of the teacher 's sister",
        "NP D the Nbar N friend PP1 P1 of NP D the Nbar N teacher G 's Gbar Nbar N sister NP",
    ),
]


def constituents(tree):
    return {" ".join(part.leaves()) for part in tree.to_nltk().subtrees()}


@pytest.mark.parametrize(("grammar", "start", "sentence", "affixed"), PAPER)
def test_the_papers_affixed_strings(cases, grammar, start, sentence, affixed):
    loaded = sg.load(cases / f"{grammar}.cfg", start=start)
    result = sg.Parser(loaded, "affix").parse(sentence)
    assert (result.count, [each.affixed for each in result.analyses]) == (1, [affixed])
    assert sg.affix_grammar(loaded).read(affixed) == result.analyses[0].tree


@pytest.mark.parametrize(("row", "phrase"), [(2, "saw the child yesterday"), (3, "the teacher 's sister")])
def test_a_postfix_covers_the_nearer_prefix(cases, row, phrase):
    _, start, sentence, affixed = PAPER[row]
    g2 = sg.load(cases / "g2.cfg", start=start)
    trees = [each.tree for each in sg.Parser(g2).parse(sentence).analyses]
    assert len(trees) == 2
    assert [tree for tree in trees if phrase in constituents(tree)] == [sg.affix_grammar(g2).read(affixed)]


def test_the_stacked_reading_is_preferred(cases):
    result = sg.Parser(sg.load(cases / "g2.cfg", start="NP"), "affix").parse(
        "the house in the woods near the stream"
    )
    assert result.count == 2
    assert ["the house in the woods" in constituents(each.tree) for each in result.analyses] == [True, False]


def test_the_papers_exercise_has_three_affixed_strings(cases):
    result = sg.Parser(sg.load(cases / "g2.cfg"), "affix").parse("the student saw the teacher in the house")
    assert result.count == 3
    assert {each.affixed.partition("house ")[2] for each in result.analyses} == {"S", "NP S", "VP S"}


@pytest.mark.parametrize("principles", ["earliest", "recursion"])
def test_g1_star(cases, principles):
    grammar = sg.affix_grammar(sg.load(cases / "g1.cfg"), principles)
    assert set(grammar.rules) == {
        "S* -> S* A* S",
        'S* -> S "a"',
        "A* -> A B* A*",
        'A* -> A "a"',
        'B* -> B {"b"}',
    }
    assert grammar.source_cycle == grammar.affix_cycle == ()


def test_g2_star():
    grammar = sg.affix_grammar(sg.loads(PLAIN_G2, "cfg"))
    assert {rule for rule in grammar.rules if "{" not in rule} == {
        "S* -> S NP* VP* / after C",
        "S* -> NP* VP* S / elsewhere",
        "NP* -> NP D* Nbar*",
        "NP* -> Gbar* Nbar* NP",
        "Gbar* -> NP* G* Gbar",
        "Nbar* -> Nbar N*",
        "VP* -> VP V*",
        "VP* -> VP V* NP*",
        "VP* -> VP V* Cbar*",
        "Cbar* -> Cbar C* S*",
    }
    assert grammar.source_cycle == grammar.affix_cycle == ()
    assert "S* -> S NP* VP*" in sg.affix_grammar(sg.loads(PLAIN_G2, "cfg"), "recursion").rules


def test_earliest_identification_can_make_a_grammar_self_embedding():
    grammar = sg.loads(PLAIN_G2 + "VP -> V S", "cfg")
    earliest = sg.affix_grammar(grammar)
    assert earliest.source_cycle == sg.affix_grammar(grammar, "recursion").affix_cycle == ()
    assert set(earliest.affix_cycle) == {"S* -> NP* [VP*] S / elsewhere", "VP* -> VP V* [S*]"}
    sentence = "the boss knew " * 9
    assert "the limit of 3 blocks" in sg.Parser(grammar, "affix").parse(sentence).notes[0]
    assert sg.Parser(grammar, "affix", principles="recursion").parse(sentence).count == 1


@pytest.mark.parametrize(
    ("rules", "cycle"),
    [
        ("S -> 'a' S 'b' | 'c'", {'S -> "a" [S] "b"'}),
        ("S -> 'a' T | 'c'\nT -> S 'b'", {'S -> "a" [T]', 'T -> [S] "b"'}),
        ("S -> 'a' S E | 'c'\nE ->", set()),
        ("S -> 'a' S | T\nT -> T 'b' | 'c'", set()),
    ],
)
def test_self_embedding_needs_words_on_both_sides(rules, cycle):
    assert set(sg.affix_grammar(sg.loads(rules, "cfg")).source_cycle) == cycle


def test_restrictions_can_remove_self_embedding():
    rules = 'start S\nS = deep: "a" S "b" / flat: "c"\n'
    assert sg.affix_grammar(sg.loads(rules)).source_cycle
    assert not sg.affix_grammar(sg.loads(rules + "restriction once in S.deep: not within S")).source_cycle


def as_nltk(rules):
    """The printed rules as a grammar in which each element covers a word. Contexts are left out."""
    productions = set()
    for rule in rules:
        lhs, _, rhs = rule.partition(" -> ")
        if rhs.endswith("}"):
            label, _, words = rhs.partition(" ")
            bodies = [[label, *word.split()] for word in json.loads(f"[{words[1:-1]}]")]
        else:
            bodies = [[]]
            for part in re.findall(r'"[^"]*"|\S+', rhs.partition(" / ")[0]):
                bare = part.strip("()")
                symbols = [nltk.Nonterminal(bare)] if "*" in bare else bare.strip('"').split()
                bodies = [body + symbols for body in bodies] + (bodies if bare != part else [])
        productions |= {nltk.Production(nltk.Nonterminal(lhs), body) for body in bodies if body}
    return productions


def left_recursive_postfixes(node, firsts):
    """The affixed string by recursion alone; `firsts(label, option)` gives the labels at a rule's left edge."""
    if isinstance(node, sg.Word):
        return [name(node), node.text] if node.entry else [node.text]
    inside = [
        token for daughter in spoken_daughters(node) for token in left_recursive_postfixes(daughter, firsts)
    ]
    return [*inside, node.label] if node.label in firsts(node.label, node.option) else [node.label, *inside]


@pytest.mark.parametrize("seed", [seed for kind, seed in EXAMPLES if kind == "cfg"])
def test_by_recursion_the_strings_are_those_of_the_charts_trees(seed):
    bnf, _, trees = example("cfg", seed)

    def edge(option):
        names = [element.name for element in option.elements]
        return names[: next((at for at, each in enumerate(names) if each != "E"), len(names)) + 1]

    def firsts(label, option):
        found = edge(bnf.source.by_name[label].options[option])
        for each in found:
            options = bnf.source.by_name[each].options if each in bnf.source.by_name else ()
            found += {lower for option in options for lower in edge(option)} - set(found)
        return found

    parser = sg.Parser(bnf, "affix", principles="recursion", limit=12)
    for sentence, expected in trees.items():
        strings = defaultdict(list)
        for tree in expected:
            strings[" ".join(left_recursive_postfixes(tree, firsts))].append(tree)
        result = parser.parse(sentence, 100)
        assert sorted(each.affixed for each in result.analyses) == sorted(strings)
        assert result.count == len(strings)
        assert all(each.tree in strings[each.affixed] for each in result.analyses)


@pytest.mark.parametrize("principles", ["earliest", "recursion"])
@pytest.mark.parametrize(("kind", "seed"), EXAMPLES[::2])
def test_the_printed_grammar_generates_the_strings_and_they_read_back(kind, seed, principles):
    bnf, _, trees = example(kind, seed)
    grammar = sg.affix_grammar(bnf, principles)
    starts = [nltk.Nonterminal(f"{bnf.symbols[start].name}*") for start in bnf.starts]
    top = nltk.Nonterminal("top")
    printed = nltk.CFG(top, [*as_nltk(grammar.rules), *(nltk.Production(top, [start]) for start in starts)])
    checker = nltk.LeftCornerChartParser(printed, max_time=None)
    low, high = (sg.Parser(bnf, "affix", principles=principles, limit=limit) for limit in (2, 12))
    for sentence in [sentence for sentence, found in trees.items() if found and sentence][-6:]:
        result = high.parse(sentence, 100)
        strings = [each.affixed for each in result.analyses]
        assert 0 < result.count == len(set(strings)) <= len(trees[sentence])
        assert {each.affixed for each in low.parse(sentence, 100).analyses} <= set(strings)
        for analysis in result.analyses[:2]:
            assert analysis.tree in trees[sentence]
            assert grammar.read(analysis.affixed, 12) == analysis.tree
            tokens = analysis.affixed.split()
            if not result.guessed:
                chart = checker.chart_parse(tokens)
                assert list(chart.select(start=0, end=len(tokens), lhs=top, is_complete=True)), (
                    analysis.affixed
                )


@pytest.mark.parametrize(
    "sentence",
    ["the boss " + "'s boss " * 4999 + "knew", "the boss knew that " * 2500 + "the boss knew"],
    ids=["left", "right"],
)
def test_ten_thousand_words(sentence):
    (analysis,) = sg.Parser(sg.loads(PLAIN_G2, "cfg"), "affix").parse(sentence).analyses
    assert [word.text for word in analysis.tree.words()] == sentence.split()
    assert len(analysis.affixed.split()) == sum(
        2 if isinstance(n, sg.Word) else 1 for n in analysis.tree.nodes()
    )


def test_strings_are_counted_without_listing_them():
    parser = sg.Parser(sg.loads("S -> S A | A\nA -> B | C\nB -> 'a'\nC -> 'a'", "cfg"), "affix")
    assert parser.parse("a " * 200, 1).count == 2**200


def test_a_cycle_gives_endlessly_many_strings():
    result = sg.Parser(sg.loads("S -> S | 'a'", "cfg"), "affix").parse("a", 3)
    assert (result.count, [each.affixed for each in result.analyses]) == (inf, ["S a", "S a S", "S a S S"])


def test_words_spelled_like_labels_read_back():
    grammar = sg.loads("S -> the 'S' the\nthe -> 'the'", "cfg")
    assert str(sg.affix_grammar(grammar).read("S the the S the the")) == "(S (the the) S (the the))"


@pytest.mark.parametrize("affixed", ["", "a", "S a S", "S a A a", "S z", "A a"])
def test_a_wrong_string_is_refused(cases, affixed):
    with pytest.raises(sg.InputError, match="no affixed string"):
        sg.affix_grammar(sg.load(cases / "g1.cfg")).read(affixed)


def test_unknown_principles_are_refused(cases):
    with pytest.raises(sg.InputError, match="did you mean 'recursion'"):
        sg.affix_grammar(sg.load(cases / "g1.cfg"), "recursive")


def test_the_commands(cases, capsys):
    g1 = str(cases / "g1.cfg")
    assert main(["affix", g1]) == 0
    assert "S* -> S* A* S\n" in (printed := capsys.readouterr().out)
    assert "The affix grammar is not self-embedding" in printed
    assert (
        main(["parse", g1, "a a", "--engine", "affix", "--principles", "recursion", "--format", "json"]) == 0
    )
    assert json.loads(capsys.readouterr().out)["analyses"] == [
        {"tree": "(S (S a) (A a))", "affixed": "S a A a S"}
    ]
    assert main(["affix", g1, "--read", "S a A a S"]) == 0
    assert capsys.readouterr().out == "(S (S a) (A a))\n"
