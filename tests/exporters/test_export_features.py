"""What each export keeps of weights, spoken numbers, wildcards and the like, and what it says it leaves out."""

import re
from collections import Counter
from itertools import product
from random import Random
from xml.etree import ElementTree

import nltk
import pocketsphinx
import pytest

import stringgrammar as sg
from stringgrammar.exporters.options import CHARACTER_TARGETS, ENDINGS
from tests.exporters import checks
from tests.exporters.consumers import LOADERS, SRGS

TEXT_TARGETS = ["lark", "abnf", "llguidance"]
WEIGHTED = """
public <order> = /3/ <drink> [now] | /1/ no (/4/ thanks | /1/ way)+;
<drink> = /99/ tea | /0.5/ hot milk | /0.5/ <cold>;
<cold> = ice | water;
"""
# Each sentence against another that differs in one choice.
ODDS = [("tea", "hot milk", 198), ("tea now", "ice now", 396), ("no thanks", "no way", 4)]


def jsgf(rules):
    return sg.loads(f"#JSGF V1.0;\ngrammar g;\n{rules}", "jsgf")


def exported(grammar, target, **options):
    warnings = []
    return sg.export(grammar, target, warn=warnings.append, **options), " ".join(warnings)


def with_token(pattern):
    return sg.loads(f'start S\ncategory T\nS = "say" T "."\ntoken T: /{pattern}/')


def chance(fsg, sentence):
    """That of the best path, as a recogniser finds it."""
    arcs = re.findall(r"(?m)^TRANSITION (\d+) (\d+) (\S+) ?(\S*)", fsg)
    best = Counter({(re.search(r"START_STATE (\d+)", fsg)[1], 0): 1.0})
    words, agenda = sentence.split(), list(best)
    for state, at in agenda:
        for source, target, weight, word in arcs:
            if source == state and (not word or [word] == words[at : at + 1]):
                place, through = (target, at + bool(word)), best[state, at] * float(weight)
                if through > best[place]:
                    best[place] = through
                    agenda.append(place)
    return best[re.search(r"FINAL_STATE (\d+)", fsg)[1], len(words)]


@pytest.mark.parametrize("target", ["jsgf", "fsg"])
def test_pocketsphinx_gets_the_weights(target, tmp_path):
    text, warnings = exported(jsgf(WEIGHTED), target)
    path = tmp_path / "grammar"
    path.write_text(text)
    read = pocketsphinx.FsgModel.jsgf_read_file if target == "jsgf" else pocketsphinx.FsgModel.readfile
    model = read(str(path), pocketsphinx.LogMath(), 1.0)
    model.writefile(str(path))
    for one, other, odds in ODDS:
        assert chance(path.read_text(), one) / chance(path.read_text(), other) == pytest.approx(
            odds, rel=0.02
        )
    tried = ["no way thanks", "water now", "no", "tea tea"]
    assert list(filter(LOADERS[target](text), tried)) == tried[:2]
    assert not warnings


@pytest.mark.parametrize("seed", range(15))
def test_weights_change_no_sentence(seed):
    random = Random(seed)

    def choice(depth):
        def element():
            if not depth or random.random() < 0.6:
                return random.choice(["a", "b", "<NULL>", "<end>"])
            return random.choice(["({})", "[{}]", "(a ({}))*", "(b ({}))+"]).format(choice(depth - 1))

        rows = (" ".join(element() for _ in range(random.randint(1, 2))) for _ in range(2))
        return " | ".join(f"/{random.choice([1, 2.5, 1e7])}/ {row}" for row in rows)

    bnf = sg.eliminate(jsgf(f"public <s> = {choice(2)};\n<end> = /2/ c | /1/ c <end>;"))
    expected = checks.verdicts(bnf, [" ".join(row) for n in range(1, 5) for row in product("abc", repeat=n)])
    for target in ("jsgf", "fsg"):
        text, warnings = exported(bnf, target)
        assert not warnings
        accepts = LOADERS[target](text)
        assert {each: accepts(each) for each in expected} == expected


def test_srgs_has_the_weights(cases):
    root = ElementTree.fromstring(sg.export(sg.load(cases / "faults" / "jsgf-weights.gram"), "srgs"))
    assert {item.text: item.get("weight") for item in root.iter(f"{SRGS}item")} == {"tea": "99", "milk": "1"}


@pytest.mark.parametrize(
    ("target", "rules"), [("lark", WEIGHTED), ("jsgf", "public <a> = /9/ tea | /1/ <a> now;")]
)
def test_weights_that_are_lost_are_reported(target, rules):
    text, warnings = exported(jsgf(rules), target)
    assert "weights are left out" in warnings and "weights are left out" in text
    assert LOADERS[target](text)("tea now")


@pytest.mark.parametrize("target", ["jsgf", "fsg"])
def test_pocketsphinx_knows_the_words_of_spelt_numbers(target, cases, tmp_path):
    grammar, path = sg.load(cases / "faults" / "numbers-pocketsphinx.sg"), tmp_path / "grammar"
    path.write_text(text := sg.export(grammar, target))
    pocketsphinx.Decoder(**{target: str(path)}, loglevel="FATAL")  # it raises an error for an unknown word
    assert LOADERS[target](text)("lane twenty one")
    assert sg.Parser(grammar).accepts("lane twenty one")


@pytest.mark.parametrize("reader", [nltk.CFG, nltk.grammar.FeatureGrammar])
def test_nltk_reads_any_name_with_or_without_features(reader):
    names = ["NP^S", "NP_S", "A<b>", "S/NP", "S/", "/S"]
    rules = [f"S -> {' '.join(names)}", *(f"{name} -> 'x' 'y{at}'" for at, name in enumerate(names))]
    read = reader.fromstring(sg.export(sg.loads("\n".join(rules), "cfg"), "nltk"))
    parser = nltk.ChartParser if reader is nltk.CFG else nltk.FeatureChartParser
    for order, count in [("012345", 1), ("102345", 0)]:
        assert len(list(parser(read).parse([word for at in order for word in ("x", f"y{at}")]))) == count


def test_lark_says_that_llguidance_has_its_own_target(cases):
    grammar = sg.load(cases / "faults" / "greedy-lexer.sg")
    assert "--to llguidance" in sg.export(grammar, "lark")
    assert LOADERS["llguidance"](sg.export(grammar, "llguidance"))("call mona now")


@pytest.mark.parametrize("target", CHARACTER_TARGETS)
def test_a_bounded_token_is_written_in_proportion_to_its_bound(target):
    short, long = (len(sg.export(with_token(f"[a-z ]{{1,{bound}}}"), target)) for bound in (80, 160))
    assert short < 25_000 and long < 3 * short  # the square would give 4


@pytest.mark.parametrize("target", ["lark", "llguidance"])
def test_letters_of_any_script(target):
    accepts = LOADERS[target](sg.export(with_token(r"\p{Lu}\p{L}{0,30}"), target))
    tried = ["say Żółć .", "say Иван .", "say A李 .", "say иван .", "say A1 ."]
    assert list(filter(accepts, tried)) == tried[:3]


@pytest.mark.parametrize("target", TEXT_TARGETS)
def test_a_wildcard_is_free_text_and_skip_words_are_reported(target, cases):
    text, warnings = exported(sg.load(cases / "requests.sg"), target)
    tried = ["add 2 Äpfel, ripe to the list", "start the dryer", "add", "please start the dryer"]
    assert list(filter(LOADERS[target](text), tried)) == tried[:2]
    assert "skip words are left out" in warnings and "'please'" in text


def test_a_target_of_words_names_the_wildcard(cases):
    with pytest.raises(sg.ExportError, match="the wildcard ITEM"):
        sg.export(sg.load(cases / "requests.sg"), "jsgf")


@pytest.mark.parametrize("target", ENDINGS)
def test_tags_and_words_that_have_not_come_are_reported(target):
    assert "tags are left out" in exported(jsgf("public <a> = yes {accept} | no;"), target)[1]
    grammar = sg.loads('start S\ncategory NAME\nopen NAME\nS = "stop" / "call" NAME')
    assert "no words have been given for 'NAME'" in exported(grammar, target)[1]
    assert not exported(sg.with_words(grammar, [{"word": "Ann", "category": "NAME"}]), target)[1]
    with pytest.raises(sg.ExportError, match="no words have been given for 'NAME'"):
        sg.export(sg.loads('start S\ncategory NAME\nopen NAME\nS = "call" NAME'), target)


def check_root(target, outer, load):
    """Two exports of grammars with the same names go inside a third that has those names too."""
    source = 'start S\ncategory N\nS = NP "go"\nNP = "a" N / N N\nwords N: {}'
    one, two = (
        sg.export(sg.loads(source.format(words)), target, root=root)
        for root, words in [("one", "x y"), ("two", "p q")]
    )
    tried = ["<a x go|p q go>", "<a p go|p q go>", "<a x go|x y go>", "a x go"]
    assert list(filter(load(f"{outer}\n{one}\n{two}"), tried)) == tried[:1]


@pytest.mark.parametrize("target", ["lark", "llguidance"])
def test_an_export_with_a_root_fits_inside_a_larger_grammar(target):
    check_root(target, 'start: np one "|" two N\nnp: "<"\nN: ">"', LOADERS[target])


@pytest.mark.parametrize(("target", "root"), [("gbnf", "a_b"), ("gbnf", "true"), ("lark", ""), ("jsgf", "a")])
def test_a_root_that_the_target_cannot_have(target, root):
    with pytest.raises(sg.InputError, match="--root"):
        sg.export(with_token("a"), target, root=root)
