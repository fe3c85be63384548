"""Hand-written BNF, EBNF and JSGF: what each dialect means, and what is said where a file is ambiguous."""

import random
import re
from itertools import product

import pytest

import stringgrammar as sg


def language(text, notation="bnf", words=3):
    return sorted(sg.generate(sg.loads(text, notation), every=True, max_words=words))


@pytest.mark.parametrize(
    ("file", "sentence"),
    [
        *((name, "brew tea") for name in ("slash-comment.bnf", "block-comment.bnf", "leading-comment.bnf")),
        *((name, "brew tea") for name in ("no-angles.bnf", "comma-and-stop.bnf")),
        ("range.bnf", "shelf 3"),
        ("empty-name.bnf", "brew"),
        ("jsgf.gram", "lamp on"),
    ],
)
def test_a_usual_dialect_is_read_without_a_warning(cases, file, sentence):
    grammar = sg.load(cases / "files" / file)
    assert (sg.Parser(grammar).parse(sentence).count, sg.check(grammar)) == (1, [])


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("<op> ::= + | // | *", "*, +, //"),
        ("<op> ::= /* | */ | (* | *)", "(*, *), */, /*"),
        ("<e> ::= x | <e> // <e>", "x, x // x"),
        ("// sums\n<e> ::= x // one\n  | y /* two */", "x, y"),
        ("<b> ::= [ | ] | { } | ( | )", "(, ), [, ], { }"),
        ("<s> ::= <v> := <v> | <v>+<v>\n<v> ::= x", "x + x, x := x"),
        (
            "<s> ::= c++ | what? | don't | 3.14 | a->b | <= | http://x",
            "3.14, <=, a->b, c++, don't, http://x, what?",
        ),
        ("<r> ::= <> | << | <- | x[0] | x[1]", "<-, <<, <>, x[0], x[1]"),
        ('<s> ::= "a" "\\n" | "\\\\n"', "\\n, a"),
        ("s ::= 'a' '\\r\\n'", "a"),
        ("<s> ::= go .", "go ."),
        ("<s> ::= <t> .\n<t> ::= go .", "go"),
        ("<n> ::= <d>+\n<d> ::= 0", "0, 0 0, 0 0 0"),
        ("<d> ::= 0 | 1 | ... | 3", "0, 1, 2, 3"),
        ('<d> ::= "a" | ... | "c" | "8".."10" | \'x\'-\'y\'', "10, 8, 9, a, b, c, x, y"),
        ('<s> ::= "a" [ <s> ]', "a, a a, a a a"),
        ('<s> ::= ("a" | "b") "c"?', "a, a c, b, b c"),
        ('<s> ::= #x41 | "\\" | "b" # | "c"', "A, \\, b"),
        ('<s> := "a" <t>\n<t> := "b"', "a b"),
        ('<s> -> "a" <t>\n<t> -> "b" | <EMPTY>', "a, a b"),
        (
            "[1] s ::= [a-b] t? [ WFC: Some Rule ]\n[2a] t ::= [#x30-#x31] /* digit */",
            "a, a 0, a 1, b, b 0, b 1",
        ),
        ("s ::= [+-] [eE] | [\"']", "\", ', + E, + e, - E, - e"),
        ("s ::= 'a' ws? 'b' ws*\nws ::= (#x20 | [\\t\\n])+", "a b"),
        ('s = [t] "a" .\nt = "b" {"c"} .', "a, b a, b c a"),
        ('(* ISO *) my rule = 2 * "a", [ other one ]; other one = "b" ; (* two\nlines *)', "a a, a a b"),
        ('s = "a"\n  | t\n  ;\nt = "b", "c"\n  ;', "a, b c"),
        ('s ::= "a" t; t ::= "b" | empty;', "a, a b"),
    ],
)
def test_what_is_clear_is_read_in_silence(text, sentences):
    assert language(text) == sentences.split(", ")
    assert sg.loads(text, "bnf").notes == ()


@pytest.mark.parametrize(
    ("text", "sentences", "says"),
    [
        ('<s> ::= "a"\n  | <s> + "a"', "a, a + a", "bare words"),
        ('<s> ::= "a"\n  | tea', "a, tea", "'tea'"),
        ('<s> ::= "a"\n  | "b" "c" , "d"', "a", "','"),
        ('<s> ::= <t>\n  | "b" .\n<t> ::= "a"', "a, b .", "'.'"),
        ('<s> ::= "a"\n  | <t> , <t>\n<t> ::= "b"', "a, b b", "joining"),
        ('<s> ::= "a"\n  | <s> .. <s>', "a, a .. a", "'..'"),
        ('<s> ::= "a"\n  | "b" // <s>', "a, b", "a comment"),
        ("<s> ::= a\n  { + a }", "a, a + a", "a repeated part"),
        ("<s> ::= a\n  (+|-) a", "a + a, a - a", "a choice"),
        ('<s> ::= "a"\n  | <s> <s> +', "a, a a +", "'+'"),
        ('<s> ::= "a"\n  | "f" ( )', "a, f ( )", "'('"),
        ("s ::= t\nt ::= the dog", "the dog", "no rule has such a name"),
        ("s ::= 'a'\n  [xyz]", "a x, a y, a z", "any one of these letters"),
    ],
)
def test_what_could_be_read_in_two_ways_gets_a_warning_at_its_line(text, sentences, says):
    assert language(text) == sentences.split(", ")
    (note,) = sg.loads(text, "bnf").notes
    assert note.startswith("grammar:2:")
    assert says in note


@pytest.mark.parametrize(
    ("notation", "text", "place", "says"),
    [
        ("bnf", "<s> ::= tea // hot", "1:13", "a word or a comment"),
        ("bnf", "<s> ::= /* <s> */ | x", "1:9", "a word or a comment"),
        ("bnf", '<s> ::= "a" /* b', "1:13", "never closed"),
        ("bnf", '<s> ::= "a" [ "b"', "1:13", "no partner"),
        ("bnf", '<s> ::= ( "a" [ "b" ) ]', "1:15", "crosses"),
        ("bnf", '<s> ::= ["a"] <s> * <s>', "1:19", "a word or a repetition"),
        ("bnf", '<s> ::= "5".."1"', "1:9", "a range runs"),
        ("bnf", '<s> ::= "a" | "b" | ...', "1:21", "ends of a range"),
        ("bnf", 's ::= "1".."999999999"', "1:7", "numbers at most"),
        ("bnf", 's ::= [a-z]+ - "q"', "1:14", "exception"),
        ("bnf", 's = a - "q"; a = a | "b";', "1:7", "exception"),
        ("bnf", 's = 90 * ("a", 90 * "b");', "1:16", "too large"),
        ("bnf", "s = 'a' #'[0-9]+'", "1:9", "regular expression"),
        ("bnf", "s ::= 'a' /[0-9]+/", "1:11", "regular expression"),
        ("bnf", 'order ::= "a" drnk\ndrink ::= "b"', "1:15", "did you mean 'drink'"),
        ("bnf", 's = "a" [sing].\nsign = "b".', "1:10", "did you mean 'sign'"),
        ("bnf", 's ::= "a" / "b"', "1:11", "write '|'"),
        ("bnf", 's = "a", ? any ?;', "1:10", "special sequence"),
        ("bnf", 's ::= "a"{2,3}', "1:10", "a count in braces"),
        ("jsgf", "public <a> = b\n<c> = d;", "2:5", "end the one before"),
        ("jsgf", "public <a> = b {tag;", "1:16", "never closed"),
        ("jsgf", "import <x.*>; public <a> = <b>;", "1:28", "no file x.gram"),
        ("jsgf", "<a> = b; <a> = c;", "1:10", "already defined"),
        ("jsgf", "<a> = b | ;", "1:11", "expected"),
    ],
)
def test_a_mistake_has_its_place_and_cause(notation, text, place, says):
    with pytest.raises(sg.GrammarError) as caught:
        sg.loads(text, notation)
    assert says in caught.value.message
    assert str(caught.value.place) == f"grammar:{place}"


@pytest.mark.parametrize(
    ("file", "place"), [("mistyped-sign.bnf", (2, 9)), ("mistyped-sign-bare.bnf", (3, 9))]
)
def test_a_mistyped_sign_is_an_error_there(cases, file, place):
    with pytest.raises(sg.GrammarError, match="where the first has '::='") as caught:
        sg.load(cases / "files" / file)
    assert (caught.value.place.line, caught.value.place.column) == place


def test_the_comma_of_a_list_is_a_word():
    assert language('<s> ::= <t> | <t> , <s>\n<t> ::= "a"') == ["a", "a , a"]


def random_expression(rng, depth):
    """The same in the styles of the W3C, ISO and JSGF, and as a regular expression."""
    kind = rng.choice("w|,,?*+" if depth else "w")
    if kind == "w":
        word = rng.choice("ab")
        return f"'{word}'", f'"{word}"', word, word
    first, second = random_expression(rng, depth - 1), random_expression(rng, depth - 1)
    forms = {
        "|": ["({} | {})", "({} | {})", "(/2/ {} | /0.5/ {} {{tag}})", "(?:{}|{})"],
        ",": ["{} {}", "{}, {}", "{} {}", "{}{}"],
        "?": ["({})?", "[{}]", "[{}]", "(?:{})?"],
        "*": ["({})*", "{{{}}}", "({})*", "(?:{})*"],
        "+": ["({})+", "{0}, {{{0}}}", "({})+", "(?:{})+"],
    }
    return tuple(form.format(*parts) for form, *parts in zip(forms[kind], first, second, strict=True))


def test_each_style_has_the_language_of_the_regular_expression():
    rng = random.Random(1)
    sentences = [words for size in range(5) for words in product("ab", repeat=size)]
    for _ in range(60):
        w3c, iso, jsgf, pattern = random_expression(rng, 3)
        expected = [bool(re.fullmatch(pattern, "".join(words))) for words in sentences]
        for text, notation in ((f"s ::= {w3c}", "bnf"), (f"s = {iso};", "bnf"), (f"<s> = {jsgf};", "jsgf")):
            parser = sg.Parser(sg.loads(text, notation))
            assert [parser.accepts(words) for words in sentences] == expected, text


@pytest.mark.parametrize("included", [False, True])
def test_a_large_or_negated_class_is_an_open_token(tmp_path, included):
    (tmp_path / "a.ebnf").write_text(r"s ::= 'say' [^a-c\]#x9]+ | 'write' [#x20-#xD7FF#x10000-#x10FFFF]")
    (tmp_path / "a.sg").write_text('include "a.ebnf"')
    parser = sg.Parser(sg.load(tmp_path / ("a.sg" if included else "a.ebnf")))
    sentences = ["say x é", "say b", "say ]", "say xy", "write 語", "write 😀", "write \ue000"]
    assert [parser.parse(each.split()).count for each in sentences] == [1, 0, 0, 0, 1, 1, 0]


def test_trees_show_no_node_for_a_group():
    (analysis,) = sg.Parser(sg.loads("s ::= 'a' (t | 'c')+\nt ::= 'b'", "bnf")).parse("a b c").analyses
    assert str(analysis.tree) == "(s a (t b) c)"


def test_all_of_jsgf():
    text = """#JSGF V1.0 UTF-8 en;
        /** A comment; with <signs> */ grammar com.example.lamp;
        import <com.example.unused.*>;
        <polite> = please {kind \\} word} | <NULL>;  // a comment
        public <order> = <lamp.polite> (/3/ on | /0/ never | /1.5/ "all off" | /1/ <VOID> dim);
        public <stop> = stop [it] <VOID>*;
    """
    assert language(text, "jsgf") == ["all off", "on", "please all off", "please on", "stop", "stop it"]


def test_written_jsgf_reads_back():
    source = sg.load("verb-sequences")
    written = sg.loads(sg.export(source, "jsgf"), "jsgf")
    sentences = [set(sg.generate(each, every=True, max_words=3)) for each in (source, written)]
    assert sentences[0] == sentences[1] != set()


AGREEMENT = """
include "{}"
category noun: singular plural
category verb: singular plural
words noun singular: owl
words noun plural: owls
words verb singular: hoots
words verb plural: hoot
group number: singular plural
assign number from noun to noun_phrase
restriction agreement in s: noun_phrase agrees with verb in number
"""


@pytest.mark.parametrize(
    ("file", "text"),
    [
        (
            "a.bnf",
            '<s> ::= <noun phrase> <verb> ("now" | "here")*\n<noun phrase> ::= "the"? <noun>\n'
            '<noun> ::= "owl" | "owls" | "sheep"\n<verb> ::= "hoots" | "hoot"',
        ),
        (
            "a.cfg",
            "s -> noun_phrase verb tail\ntail -> | 'now' 'here'\nnoun_phrase -> 'the' noun | noun\n"
            "noun -> 'owl' | 'owls' | 'sheep'\nverb -> 'hoots' | 'hoot'",
        ),
        (
            "a.gram",
            "#JSGF V1.0;\npublic <s> = <noun_phrase> <verb> [now here];\n<noun_phrase> = [the] <noun>;\n"
            "<noun> = owl | owls | sheep;\n<verb> = hoots | hoot;",
        ),
    ],
)
def test_an_included_grammar_takes_restrictions(tmp_path, file, text):
    (tmp_path / file).write_text(text)
    (tmp_path / "top.sg").write_text(AGREEMENT.format(file))
    parser = sg.Parser(sg.load(tmp_path / "top.sg"))
    sentences = ["the owl hoots now here", "owls hoot", "sheep hoot", "the owl hoot", "owls hoots"]
    assert [parser.parse(each).count for each in sentences] == [1, 1, 1, 0, 0]
