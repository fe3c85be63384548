"""The notations: what they mean, and what a mistake in them is told."""

import pytest

import stringgrammar as sg

BASE = """\
start S
category N: singular plural
category V: singular plural
S = NP ^V
NP = LN ^N
adjuncts LN = "the"
words N singular: dog
words V singular: barks
"""


def count(text, sentence, notation="sg"):
    return sg.Parser(sg.loads(text, notation)).parse(sentence).count


@pytest.mark.parametrize(
    ("line", "marked", "says"),
    [
        ("X = NP Vv", "Vv", "did you mean 'V'"),
        ("restriction r in S: NP is plurl", "plurl", "did you mean 'plural'"),
        ("restriction r in S: Np is plural", "Np", "did you mean 'NP'"),
        ("restriction r in SS: NP is plural", "SS", "did you mean 'S'"),
        ("restriction r in S: within Np", "Np", "did you mean 'NP'"),
        ("restriction r in S: NP has the", "NP has", "adjunct set"),
        ("restriction r in NP: LN is the", "the", "LN has the"),
        ("restriction r in NP: LN has thee", "thee", "did you mean 'the'"),
        ("restriction r in NP: N[2] is plural", "N[2]", "no N[2]"),
        ("restriction r in NP: N before LN", "NP", "adjunct set"),
        ("restriction r in S: NP iss plural", "iss", "did you mean 'is'"),
        ("restriction r in S: every NP is plural", "every", "conjoined"),
        ("restricton r in S: NP is plural", "restricton", "did you mean 'restriction'"),
        ("words N plurl: dogs", "plurl", "did you mean 'plural'"),
        ("words Nn: dogs", "Nn", "did you mean 'N'"),
        ("words N (noun): cat", "noun", "not an inflection"),
        ("X = ^NP ^V", "^V", "one core"),
        ('X = "open', '"open', "never closed"),
        ("X = NP empty", "empty", "whole option"),
        ("X -> NP V", "->", "NAME = option"),
        ("NP = N", "NP", "+="),
        ("adjuncts X = LN", "LN", "can be empty"),
        ("start NP", "NP", "already S"),
        ("conjoin LN with V", "LN", "cannot be conjoined"),
        ('include "nowhere.sg"', '"nowhere', "no file"),
        ("guess N: capitol", "capitol", "did you mean 'capital'"),
    ],
)
def test_a_mistake_has_its_place_a_caret_and_a_cause(line, marked, says):
    with pytest.raises(sg.GrammarError) as caught:
        sg.loads(BASE + line + "\n")
    column = line.index(marked) + 1
    head, shown, caret = str(caught.value).split("\n")
    assert head.startswith(f"grammar:9:{column}: ")
    assert says in head
    assert (shown, caret) == (f"    {line}", "    " + "^".rjust(column))


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        ("X = N N\nrestriction r in X: N is plural", "N[1] or N[2]"),
        ("X = N / V\nrestriction r in X: N is plural and V is plural", "no one option"),
        ("X = plural: ^N V\nY = X V\nrestriction r in Y: X is plural", "both an option"),
        ("X = NP /", "ends too soon"),
        ("  X = NP", "indented line continues"),
        ("X = NP\n  Y = NP", "indented line continues"),
        ("  words V plural: bark", "indented line continues"),
    ],
)
def test_mistakes_across_statements(lines, says):
    with pytest.raises(sg.GrammarError, match=says.replace("[", r"\[")):
        sg.loads(BASE + lines)


@pytest.mark.parametrize(
    ("notation", "text", "place", "says"),
    [
        ("cfg", "S -> NP Vp\nNP -> 'a'\nVP -> 'b'", "1:9", "did you mean 'VP'"),
        ("cfg", "S -> 'a\n", "1:6", "never closed"),
        ("cfg", "S 'a'", "1:3", "'->'"),
        ("cfg", "# nothing\n", "1:1", "no rules"),
        ("fcfg", "S -> A[F=a\nA -> 'a'", "1:11", "ends too soon"),
        ("fcfg", "S -> A[F=a, F=b]", "1:6", "given twice"),
        ("fcfg", "S -> A[F]", "1:8", "needs a value"),
        ("fcfg", "S -> ?x", "1:6", "fixed name"),
        ("fcfg", "S -> A[F->(1)]", "1:6", "marked (1)"),
        ("fcfg", "S -> A[F=(1)[G->(1)]]", "1:6", "contains itself"),
        ("bnf", '<s> ::= <nuon>\n<noun> ::= "a"', "1:9", "did you mean 'noun'"),
        ("bnf", '<s> ::= "a" ; <s>', "1:13", "a word or a comment"),
        ("bnf", "<s> ::= go ; end\n<t> ::= go", "1:12", "a word or a comment"),
        ("bnf", "<s> ::= he 's | don't go", "1:12", "unexpected"),
        ("bnf", '# stringgrammar BNF, format 2\n<s> ::= "a"', "1:29", "newer"),
        ("fcfg", "S -> 'a' [0.5] | 'b' [0.5]", "1:10", "probabilities"),
        ("sg", "start S\ncategory N\nwords N: a\n  S = N", "4:5", "indented"),
        ("sg", "S = empty", "1:1", "start S"),
    ],
)
def test_mistakes_in_each_notation(notation, text, place, says):
    with pytest.raises(sg.GrammarError) as caught:
        sg.loads(text, notation)
    assert str(caught.value).startswith(f"grammar:{place}: ")
    assert says in caught.value.message


def test_keywords_can_be_names():
    text = """
        start form
        category some: no and to in from or if then
        category words
        form = inside / group
        inside = ^some words
        group = start
        start = "x"
        restriction in in inside: some is and or some is no
        words some and: a
        words some: b
        words words: c
    """
    assert [count(text, sentence) for sentence in ("a c", "b c", "x")] == [1, 0, 1]


def test_statements_continue_past_comments_and_blank_lines():
    text = 'S = "a"  # one\n\n# a comment at the margin\n\t/ "#" S\nstart S'
    assert count(text, "# # a") == 1


def test_tests_bind_as_documented():
    text = "start S\ncategory A: a b c\nS = A\nwords A a: x\nwords A c: y\nwords A b c: z\nrestriction r in S: {}"
    for test, accepted in [
        ("A is a or A is b and A is c", "xz"),
        ("(A is a or A is b) and A is c", "z"),
        ("not A is a and A is b", "z"),
        ("if A is a or A is b then A is c", "yz"),
        ("if A is c then if A is b then A is a", "xy"),
    ]:
        assert "".join(word for word in "xyz" if count(text.format(test), word)) == accepted


def test_names_and_words_in_other_scripts():
    text = """
        start वाक्य
        category संज्ञा: एकवचन बहुवचन
        category 動詞: एकवचन
        वाक्य = संज्ञा ^動詞
        restriction συμφωνία in वाक्य: संज्ञा is एकवचन
        words संज्ञा एकवचन: कुत्ता
        words संज्ञा बहुवचन: कुत्ते
        words 動詞 एकवचन: 走る
    """
    assert (count(text, "कुत्ता 走る"), count(text, "कुत्ते 走る")) == (1, 0)
    assert count("Фраза -> संज्ञा[ЧИСЛО=ед]\nसंज्ञा[ЧИСЛО=ед] -> 'пёс'", "пёс", "fcfg") == 1


def test_ordinary_bnf():
    text = """; arithmetic
        <sum>  ::= <term> | <sum> + <term>
        <term> ::= <a digit>
                 | "(" <sum> ')'   # bracketed
        <a digit> ::= 0 | 1 | 1 | <sign> 2
        <sign> ::= ε | -
    """
    counts = [count(text, sentence, "bnf") for sentence in ("1 + ( 0 + - 2 )", "2", "1 +")]
    assert counts == [1, 1, 0]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("<s> ::= go | go ; <s>", ["go", "go ; go"]),
        ("<s> ::= <t> ;\n<t> ::= go", ["go ;"]),
        ("<s> ::= <t> ;\n<t> ::= go ;", ["go"]),
        ('; <s> ::= "no"\n<s> ::= <t> ; the start\n  ; "no"\n<t> ::= "go"', ["go"]),
        ('<s> ::= ( <s> ) | "go"', ["go", "( go )"]),
    ],
)
def test_semicolons_and_parentheses_in_bnf(text, sentences):
    assert list(sg.generate(sg.loads(text, "bnf"), every=True, max_words=3)) == sentences


@pytest.mark.parametrize(
    ("words", "noted"), [("cat, cow", 1), ("cat / cow", 1), (", ; / |", 0), ('"a," b', 0)]
)
def test_separators_between_words_get_a_note(words, noted):
    assert len(sg.loads(f"{BASE}words N: {words}").notes) == noted


def test_a_name_without_rules_is_a_note_if_sentences_remain():
    grammar = sg.loads("S -> 'a' | Nuon\nNoun -> 'b'", "cfg")
    assert "did you mean 'Noun'" in grammar.notes[0]
    assert sg.Parser(grammar).parse("a").count == 1


def test_an_implicit_start_does_not_ask_for_its_meaning():
    assert count("S[SEM=<?v(x)>] -> V[SEM=?v]\nV[SEM=<run>] -> 'run'", "run", "fcfg") == 1


def test_logic_values_compare_up_to_spacing_and_bound_names():
    text = r"""
        S -> A[SEM=?x] B[SEM=?x]
        A[SEM=<\x.dog(x)>] -> 'a'
        B[SEM=<\y. dog( y )>] -> 'b'
        B[SEM=<\y.cat(y)>] -> 'c'
    """
    assert (count(text, "a b", "fcfg"), count(text, "a c", "fcfg")) == (1, 0)


def test_include_reads_each_file_once_from_where_it_is_named(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "top.sg").write_text('include "parts/a.sg"\ninclude "parts\\b.sg"\nstart S\nS = A B')
    (tmp_path / "parts" / "a.sg").write_text('include "b.sg"\nstart A\nA = "a"')
    (tmp_path / "parts" / "b.sg").write_text('B = "b"')
    assert sg.Parser(sg.load(tmp_path / "top.sg")).parse("a b").count == 1


def test_a_bundled_grammar_can_be_included():
    assert count('include "salkoff"\nwords N plural: girls', "the girls agree") == 1


def test_a_file_with_another_ending_is_read_by_its_content(tmp_path):
    for text in ("S -> 'a'", "S[F=1] -> 'a'", '<s> ::= "a"', 'start S\nS = "a"'):
        (tmp_path / "grammar.txt").write_text(text)
        assert sg.Parser(sg.load(tmp_path / "grammar.txt")).parse("a").count == 1
