"""The shape and size of what elimination makes. `test_exactness.py` judges its analyses."""

import re

import nltk
import pytest

import stringgrammar as sg
from benchmarks.families import optional_elements, untested_together, untested_together_features
from stringgrammar.read.sentences import read_suite

JUDGEMENTS = [(case.judgements[0].sentence, int(case.judgements[0].good)) for case in read_suite("salkoff")]


@pytest.fixture(scope="module")
def salkoff():
    return sg.eliminate(sg.load("salkoff"))


def options(bnf):
    return {
        symbol.name: {" ".join(bnf.symbols[element].name for element in option.rhs) for option in found}
        for symbol, found in zip(bnf.symbols, bnf.options, strict=True)
    }


def test_salkoff_judgements_by_every_route(salkoff):
    parsers = [
        sg.Parser(salkoff),
        sg.Parser(salkoff.source, "restricted"),
        sg.Parser(sg.loads(sg.export(salkoff, "bnf"), "bnf")),
    ]
    outside = nltk.ChartParser(nltk.CFG.fromstring(sg.export(salkoff, "nltk")), max_time=None)
    for sentence, count in JUDGEMENTS:
        assert [parser.parse(sentence).count for parser in parsers] == [count] * 3, sentence
        assert len(list(outside.parse(sentence.split()))) == count, sentence


def test_the_result_reads_like_the_paper(salkoff):
    strings = options(salkoff)
    ((word, subject, verb),) = map(str.split, strings["WH_in_RN"])
    assert (word, subject) == ("which", "SUBJECT") and verb.startswith("V_transitive")
    assert "WH_in_RN RN" in strings["RN"]
    assert {option.split()[1] for option in strings["ASSERTION"]} >= {"SUBJECT_singular", "SUBJECT_plural"}
    (common,) = strings["LNR_singular"] - {"LN N_proper RN_no_TOVO"}
    assert re.fullmatch(r"LN N_singular\w* RN", common) and len(strings["LNR_singular"]) == 2
    assert strings["LN"] == {"LN_T LN_Q LN_A"}


def test_a_variant_knows_its_cause(salkoff):
    (symbol,) = (symbol for symbol in salkoff.symbols if symbol.name == "RN_no_TOVO")
    assert (symbol.source, symbol.narrowing) == ("RN", "has no TOVO")
    assert symbol.restrictions == ("no_infinitive_on_name",)


@pytest.mark.parametrize("family", [optional_elements, untested_together, untested_together_features])
def test_no_exponential_growth(family):
    """Under a twentieth of the usual budget, which a product of 2**25 cases would pass at once."""
    small, large = (sg.eliminate(family(size), budget=0.05).stages[-1] for size in (25, 50))
    assert large.options <= 4.2 * small.options


def test_optional_elements_keep_their_restrictions():
    parser = sg.Parser(optional_elements(25))
    assert [parser.parse(words).count for words in ("w1 w2 w24", "w1 w24", "w2 w1 w24", "")] == [1, 0, 0, 0]


def test_meanings_split_nothing():
    rules = "S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]\n" + "".join(
        f"N[SEM=<n{at}>] -> 'n{at}'\nV[SEM=<v{at}>] -> 'v{at}'\n" for at in range(20)
    )
    assert options(sg.eliminate(sg.loads("%start S\n" + rules, "fcfg"))) == {
        "S": {"N V"},
        "N": set(),
        "V": set(),
    }


COUNTER = """
    S -> A[N=?n] B[N=?n] C[N=?n]
    A[N=z] -> 'a'
    B[N=z] -> 'b'
    C[N=z] -> 'c'
    A[N=[S=?n]] -> 'a' A[N=?n]
    B[N=[S=?n]] -> 'b' B[N=?n]
    C[N=[S=?n]] -> 'c' C[N=?n]
"""


def test_a_feature_that_grows_without_end_is_named_and_still_parsed():
    grammar = sg.loads(COUNTER, "fcfg")
    with pytest.raises(sg.BudgetError, match=r"feature N of [ABC] grows without end"):
        sg.eliminate(grammar)
    parser = sg.Parser(grammar)
    assert (parser.engine, len(parser.notes)) == ("restricted", 1)
    assert parser.parse("a " * 40 + "b " * 40 + "c " * 40).count == 1
    assert parser.parse("a a b b c").count == 0


def test_a_feature_that_branches_without_end_is_named():
    text = "S -> A[T=?t] A[T=?t]\nA[T=leaf] -> 'a'\nA[T=[L=?l, R=?r]] -> A[T=?l] A[T=?r]"
    with pytest.raises(sg.BudgetError, match=r"feature T of A grows without end"):
        sg.eliminate(sg.loads(text, "fcfg"), budget=0.1)


def test_a_list_that_only_shrinks_is_eliminated():
    text = """
        S -> VP[ARGS=end]
        VP[ARGS=?rest] -> VP[ARGS=[FIRST=?c, REST=?rest]] X[CAT=?c]
        VP[ARGS=[FIRST=np, REST=[FIRST=pp, REST=end]]] -> 'put'
        X[CAT=np] -> 'it'
        X[CAT=pp] -> 'there'
    """
    parser = sg.Parser(sg.eliminate(sg.loads(text, "fcfg")))
    assert [parser.parse(words).count for words in ("put it there", "put there it", "put it")] == [1, 0, 0]


def test_a_passed_budget_names_strings_and_restrictions():
    with pytest.raises(sg.BudgetError, match=r"(?s)S: [\d,]+ cases, by .*(pair|spoken).*--budget"):
        sg.eliminate(optional_elements(25), budget=2e-5)


def test_ignore_and_only_give_a_labelled_superset(run):
    sentences = ["the boys eats the meat", "green five books"]
    for choice, counts in [
        (["--ignore", "plural_subject"], "10"),
        (["--ignore", "plural_subject", "left_order"], "11"),
        (["--ignore", "plural_subject,left_order"], "11"),
        (["--only", "plural_subject", "noun_object", "--only", "adjective_object", "bare_adjective"], "01"),
    ]:
        done = run("parse", "salkoff", *choice, "--format", "count", *sentences)
        assert "".join(line[0] for line in done.out.splitlines()) == counts
        assert "superset" in done.err
    assert "superset" in run("eliminate", "salkoff", "--ignore", "idiom").out
    assert "did you mean 'idiom'" in run("eliminate", "salkoff", "--ignore", "idom").err


def test_a_nested_feature_can_be_ignored(corpora):
    path = corpora / "nltk" / "german.fcfg"
    assert not sg.Parser(sg.load(path, ignore="NUM")).parse("ich kommt").accepted
    assert sg.Parser(sg.load(path, ignore="PER")).parse("ich kommt").accepted
    assert sg.Parser(sg.load(path, only="CASE")).parse("ich kommt").accepted
    assert not sg.Parser(sg.load(path, only="CASE")).parse("mich komme").accepted
