"""Files as people publish them: each is read rightly, or refused with its cause."""

import pytest

import stringgrammar as sg


@pytest.fixture
def faults(cases):
    return cases / "faults"


def counts(grammar, *sentences):
    parser = sg.Parser(grammar)
    return [parser.parse(each).count for each in sentences]


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("bnf-bare-signs.bnf", {"a ( a , b )": 1, "a ( a b )": 0}),
        ("bnf-quoted-newline.bnf", {"bye": 1}),
        ("conllu-typo.sg", {"The dog bark": 0, "The dogs bark": 1}),
        ("dcg-consult.pl", {"heron nests": 1}),
        ("dcg-empty-parens.pl", {"welcome friend": 1}),
        ("dcg-hyphen.pl", {"the pilot waves": 1, "the co-pilot waves": 1}),
        ("dcg-include.pl", {"heron nests": 1, "wren nests": 1}),
        ("dcg-loader.pl", {"heron nests": 1}),
        ("dcg-module.pl", {"a": 1, "b": 1}),
        ("dcg-number-syntax.pl", {"a": 1}),
        ("dcg-own-member.pl", {"z": 1, "a": 0}),
        ("dcg-plain-clause.pl", {"rest": 1, "fetch rope": 1}),
        ("ebnf-dash-comment.ebnf", {"north north": 1}),
        ("ebnf-exception.ebnf", {"m o": 1, "o m": 0}),
        ("ebnf-lexer-tokens.ebnf", {"stir NUMBER times EOF": 1}),
        ("iso-brackets.ebnf", {"a b c": 1, "a c c": 1, "a b b": 0}),
        ("iso-count.ebnf", {"a b b": 1, "a b": 0}),
        ("iso-nested-comment.ebnf", {"a b": 1}),
        ("jsgf-encoding.gram", {"łza": 1}),
        ("jsgf-import.gram", {"sail to kiel": 1}),
        ("jsgf-included.gram", {"please open door": 1, "open door": 2}),
        ("jsgf-included.sg", {"please open door": 1, "open door": 2}),
        ("jsgf-qualified.gram", {"sail to kiel": 1}),
        ("unimorph-nested.sg", {"ev geldi": 1, "evler geldi": 0, "evi geldi": 0}),
    ],
)
def test_the_counts(faults, file, expected):
    assert counts(sg.load(faults / file), *expected) == list(expected.values())


@pytest.mark.parametrize(
    ("file", "sentence", "field", "expected"),
    [
        ("dcg-arithmetic.pl", "dime plus nickel", "meaning", "15"),
        ("dcg-helper-clause.pl", "canoe sinks", "meaning", "sank(canoe)"),
        ("dcg-univ.pl", "ida rows", "meaning", "row(ida)"),
        ("jsgf-tags.gram", "of course", "value", ["accept"]),
        ("pcfg-printed.pcfg", "my kite flew .", "probability", 0.125),
    ],
)
def test_the_one_analysis(faults, file, sentence, field, expected):
    (analysis,) = sg.Parser(sg.load(faults / file)).parse(sentence).analyses
    assert getattr(analysis, field) == expected


@pytest.mark.parametrize(
    ("file", "says"),
    [
        ("conllu-clash.sg", "'Imp' of VERB comes from several features (Mood, Tense, Aspect)"),
        ("conllu-stray.sg", "no number, which agrees with any: 'this'"),
        ("conllu-typo.sg", "Typo=Yes: 'bark'"),
        ("ebnf-lexer-tokens.ebnf", "'EOF', 'NUMBER'"),
        ("jsgf-substitution.gram", "'three:3' looks like Rhasspy's"),
    ],
)
def test_the_warning(faults, file, says):
    assert sum(says in note for note in sg.load(faults / file).notes) == 1


@pytest.mark.parametrize("ending", [None, ".txt", ".bnf"])
@pytest.mark.parametrize("file", ["gbnf-glued.gbnf", "gbnf-root-last.gbnf"])
def test_gbnf_is_refused_by_its_ending_or_its_content(faults, tmp_path, file, ending):
    path = (tmp_path / file).with_suffix(ending or ".gbnf")
    path.write_bytes((faults / file).read_bytes())
    with pytest.raises(sg.GrammarError, match="this is GBNF"):
        sg.load(path)


def test_a_rule_called_root_is_no_sign_of_gbnf():
    assert counts(sg.loads('word ::= "un" root\nroot ::= "do"', "bnf"), "un do") == [1]
    assert counts(sg.loads('root ::= "a" b "c"\nb ::= "b"', "bnf"), "a b c") == [1]


@pytest.mark.parametrize(
    ("file", "says"),
    [
        ("ebnf-regex.ebnf", "a regular expression"),
        ("fcfg-merge-marker.fcfg", "conflict marker"),
        ("jsgf-unclosed-name.gram", "lacks its '>'"),
        ("pcfg-course.pcfg", "not NLTK's notation for probabilities"),
        ("rhasspy.ini", "Rhasspy's format"),
    ],
)
def test_a_refusal_names_the_cause(faults, file, says):
    with pytest.raises(sg.GrammarError, match=says):
        sg.load(faults / file)


@pytest.mark.parametrize("ending", [".txt", ".ebnf"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('start: "add" NUMBER\n%import common.NUMBER\n%ignore " "', "Lark"),
        ("grammar Sum;\n\nsum : INT '+' INT ;\nINT : [0-9]+ ;", "ANTLR"),
        ("Sum <- Int '+' Int\nInt <- [0-9]+", "parsing expression"),
        ('sum = { int ~ "+" ~ int }\nint = { "1" }', "parsing expression"),
        ('number = 1*DIGIT "." 1*DIGIT', "ABNF"),
        ("%token INT\n%%\nsum : INT '+' INT ;", "Yacc"),
        ('sum -> int "+" int {% d => d[0] %}\nint -> "1"', "nearley"),
    ],
)
def test_another_notation_is_told_by_its_content(tmp_path, text, name, ending):
    (path := tmp_path / f"sum{ending}").write_text(text)
    with pytest.raises(sg.GrammarError, match=f"this is (a )?{name}"):
        sg.load(path)


def test_what_nltk_prints_of_an_induced_grammar_reads_back():
    nltk = pytest.importorskip("nltk")
    tree = nltk.Tree.fromstring(
        r"(S (`` ``) (NP (PRP$ my) (POS 's) (# #) (CD 1\/2)) (-LRB- -LRB-) (, ,) (: ;) ($ $) ('' '') (. !))"
    )
    tree.chomsky_normal_form()
    printed = str(nltk.induce_pcfg(nltk.Nonterminal("S"), tree.productions()))
    for text in (printed, printed.partition("\n")[2]):
        assert counts(sg.loads(text, "pcfg"), tree.leaves()) == [1]


@pytest.mark.parametrize("engine", ["chart", "restricted", "incremental"])
def test_tags_come_in_the_order_of_the_sentence(engine):
    text = r"public <s> = <v> {do} [the {x\}}] (<n> {one})+ {end} | stop; <v> = on {1} | off; <n> = a {A} {B} | b;"
    parser = sg.Parser(sg.loads(text, "jsgf"), engine)
    assert [parser.parse(each).analyses[0].value for each in ("on the a b", "off b", "stop")] == [
        ["1", "do", "x}", "A", "B", "one", "one", "end"],
        ["do", "one", "end"],
        [],
    ]


def test_weights_stay_with_their_options_and_words(faults):
    assert [each.weight for each in sg.load(faults / "jsgf-weights.gram").strings[0].options] == [99, 1]
    grammar = sg.loads("public <s> = <w> (/3/ c | /1/ d); <w> = /4/ (/3/ x | /1/ y) | /2/ z | /1/ x;", "jsgf")
    assert {each.word: each.weight for each in grammar.lexicon.entries} == {"x": 4, "y": 1, "z": 2}
    assert [[each.weight for each in string.options] for string in grammar.strings] == [[None], [3, 1]]


def test_imports_follow_packages_and_may_be_mutual(tmp_path):
    (folder := tmp_path / "com" / "acme").mkdir(parents=True)
    (tmp_path / "com" / "polite.gram").write_text(
        "grammar com.polite; import <com.acme.top.thing>;\n"
        "public <ask> = <word> <thing>; <word> = please; public <unused> = <nothing>;"
    )
    top = "grammar com.acme.top; import <com.polite.*>; public <s> = {} <word>; public <thing> = tea; <word> = now;"
    for name in ("<ask>", "<polite.ask>", "<com.polite.ask>"):
        (folder / "top.gram").write_text(top.format(name))
        assert counts(sg.load(folder / "top.gram"), "please tea now", "now tea now") == [1, 0]
    (folder / "top.gram").write_text(top.format("<polite.word>"))
    with pytest.raises(sg.GrammarError, match="no public rule of com"):
        sg.load(folder / "top.gram")


@pytest.mark.parametrize("statement", ["group Mood: imp ind", "group tense: imp"])
def test_a_group_says_which_feature_a_value_is_of(faults, tmp_path, statement):
    (tmp_path / "conllu-clash.conllu").write_bytes((faults / "conllu-clash.conllu").read_bytes())
    text = (faults / "conllu-clash.sg").read_text()
    (tmp_path / "a.sg").write_text(f"{text}\n{statement}")
    grammar = sg.load(tmp_path / "a.sg")
    with_imp = {each.word for each in grammar.lexicon.entries if "imp" in each.subcategories}
    assert with_imp == {"sing" if "Mood" in statement else "chantait"}
    assert not any("several features" in note for note in grammar.notes)


def test_nested_tags_of_another_word_are_left_out(tmp_path):
    (tmp_path / "t.tsv").write_text("a\tb\tN;NOM+ACC(SG;PSS(1,PL))\nc\td\tV;NOM(3,SG);ACC(1,PL)\n")
    (tmp_path / "a.sg").write_text(
        'start S\nS = N V\ncategory N: sg pl nom acc\ncategory V: sg pl\nlexicon "t.tsv"'
    )
    entries = sg.load(tmp_path / "a.sg").lexicon.entries
    assert [each.subcategories for each in entries] == [("acc", "nom", "sg"), ("sg",)]
