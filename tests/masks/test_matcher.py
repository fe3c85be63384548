"""Masks against the listed beginnings of the sentences that `generate` spells."""

import gc
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from random import Random

import numpy as np
import pytest

import stringgrammar as sg
from tests.languages import beginnings, random_bnf
from tests.masks.finite import allowed, check_walks, finite_grammar, texts_of

BYTES = [bytes([byte]) for byte in range(256)]
PLAIN = sg.Vocabulary([*BYTES, None], eos=[256])


@pytest.fixture(params=["0", "1"], ids=["kernel", "twin"])
def either(request, monkeypatch):
    monkeypatch.setenv("STRINGGRAMMAR_PURE", request.param)


def awkward_vocabulary(texts, random):
    """Pieces of the texts, cut anywhere; the same with a wrong end; and repeated, empty and special tokens."""
    texts = sorted(texts)
    tokens = [None, b"", b" ", b"  ", b"\xff", b"\xff\xff", b"\x80", None]
    tokens += sorted({bytes([byte]) for text in texts for byte in text})
    for _ in range(80):
        text = b" ".join(random.choices(texts, k=2))
        start = random.randrange(len(text))
        tokens.append(piece := text[start : start + random.randint(2, 9)])
        tokens.append(piece[:-1] + random.choice(tokens[8:])[:1])
    return sg.Vocabulary(tokens, eos=[0, 5])


def takes(matcher, text):
    matcher = matcher.copy()
    return all(map(matcher.advance, text.encode() if isinstance(text, str) else text)) and matcher.can_end


@pytest.mark.parametrize("seed", [*range(15), 59])
def test_finite_grammars_with_awkward_tokens(seed, monkeypatch):
    monkeypatch.setenv("STRINGGRAMMAR_PURE", str(int(seed % 4 == 3)))
    random, grammar = Random(seed), finite_grammar(seed)
    for natural, sentences in product((False, True), (1, 2)):
        texts = texts_of(grammar, natural, sentences)
        vocabulary = awkward_vocabulary(texts, random)
        check_walks(sg.Matcher(grammar, vocabulary, natural, sentences), texts, random, walks=4)


@pytest.mark.parametrize("seed", range(15))
def test_grammars_with_cycles_and_empty_options(seed, either):
    bnf = sg.eliminate(sg.loads(random_bnf(seed), "bnf"))
    if not bnf.starts:
        with pytest.raises(sg.InputError, match="has no sentence"):
            sg.Matcher(bnf, PLAIN)
        return
    rows, first = beginnings(bnf, 4), sg.Matcher(bnf, PLAIN)
    for row in (row for size in range(4) for row in product("abcd", repeat=size)):
        matcher = first.copy()
        is_viable = all(map(matcher.advance, " ".join(row).encode()))
        assert is_viable == any(each[: len(row)] == row for each in rows), row
        assert (is_viable and matcher.can_end) == (row in rows), row


def test_a_wildcard_is_free_text(either):
    grammar = sg.loads('start S\ncategory ITEM\nwildcard ITEM\nS = "add" ITEM "now" "."\nskip: please\n')
    extra = [b" now.", b"x now", b"x  y", b"\n", b"\xe2\x82", b"\xe0\x80", b"\xed\xa0", b"w.", b"w. Add"]
    vocabulary = sg.Vocabulary([*BYTES, None, *extra], eos=[256])
    matcher = sg.Matcher(grammar, vocabulary, natural=True)
    assert takes(matcher, "Add 3 € of 豆腐 now now.") and takes(matcher, "Add now now.")
    assert not any(takes(matcher, text) for text in ("Add now.", "Add a  b now.", "Please add x now."))
    assert all(map(matcher.advance, b"Add tea"))
    offered = {vocabulary.tokens[token] for token in allowed(matcher)}
    assert offered & set(extra) == {b" now.", b"x now", b"\xe2\x82", b"w.", b"w. Add"}
    assert not offered & {None, b"\x80", b"\xc0", b"\xf5", b"\t"}


def test_an_open_token_is_cut_inside_its_characters():
    grammar = sg.loads("start S\ncategory X\nS = X\ntoken X: /[~-ā߾-ࠁ￼-𐀁]/\n")
    matcher, parser = sg.Matcher(grammar, PLAIN), sg.Parser(grammar)
    found, stack = set(), [(matcher, b"")]
    while stack:
        matcher, text = stack.pop()
        assert allowed(matcher), text
        for token in allowed(matcher):
            if token == 256:
                found.add(text.decode())
            else:
                (longer := matcher.copy()).advance(token)
                stack.append((longer, text + bytes([token])))
    ranges = [(0x7E, 0x7E), (0xA1, 0x101), (0x7FE, 0x801), (0xFFFC, 0x10001)]
    assert found == {chr(code) for low, high in ranges for code in range(low, high + 1)}
    assert all(parser.parse([text]).accepted for text in found)


def test_words_that_come_later_and_guesses_leave_no_dead_end(either):
    grammar = sg.loads(
        'start S\ncategory NAME\ncategory N\nopen NAME\nS = "call" NAME / "see" N / "stop"\nguess N: any\n'
    )
    assert allowed(sg.Matcher(grammar, PLAIN)) == {ord("s")}
    assert not takes(sg.Matcher(grammar, PLAIN), "see x")
    mine = sg.Matcher(sg.with_words(grammar, [{"word": "Zoë Li", "category": "NAME"}]), PLAIN)
    assert takes(mine, "call Zoë Li") and not takes(mine, "call Zoë")


def test_a_leading_space_is_optional_and_comes_once():
    matcher = sg.Matcher(
        sg.loads('start S\nS = "go"\n'), sg.Vocabulary(BYTES, leading_space=True), natural=True
    )
    assert [takes(matcher, text) for text in ("Go", " Go", "  Go", " ")] == [True, True, False, False]


def test_a_token_of_many_marks_is_not_read_in_each_of_its_ways():
    grammar = sg.loads(
        'start S\ncategory P\nS = "so" P+\nwords P: "." ".." "..."\nattach left: "." ".." "..."\n'
    )
    matcher = sg.Matcher(grammar, sg.Vocabulary([b"So", b"." * 200, b"." * 200 + b"x"]), natural=True)
    assert matcher.advance(0) and allowed(matcher) == {1}


def test_rollback_copy_and_reset():
    matcher = sg.Matcher(sg.loads('start S\nS = "(" S ")" / "x"\n'), PLAIN, sentences=None)
    text, masks = b"x " + b"( " * 20 + b"x" + b" )" * 20 + b" x", []
    for token in [*text, 256]:
        masks.append(allowed(matcher))
        assert not matcher.advance(ord("y")) and allowed(matcher) == masks[-1]
        assert matcher.advance(token)
    assert allowed(matcher) == {256} and not matcher.advance(ord(" "))
    for back in range(1, len(masks) + 1):
        (other := matcher.copy()).rollback(back)
        assert allowed(other) == masks[-back] and takes(other, text[len(masks) - back :])
    matcher.reset()
    assert allowed(matcher) == masks[0]


def test_the_sets_of_earlier_sentences_are_freed(monkeypatch):
    from stringgrammar.engines.recogniser import PlainColumn

    monkeypatch.setenv("STRINGGRAMMAR_PURE", "1")  # the collector can count the twin's sets
    matcher, random = (
        sg.Matcher(sg.loads('start S\nS = "a" S / "b" S / "."\n'), PLAIN, sentences=None),
        Random(0),
    )
    for _ in range(60):
        assert all(map(matcher.advance, f"{' '.join(random.choices('ab', k=20))} . ".encode()))
    gc.collect()
    assert sum(type(each) is PlainColumn for each in gc.get_objects()) < 300


def test_threads_share_the_tables():
    grammar = finite_grammar(3)
    texts = texts_of(grammar, True, 2)
    vocabulary = awkward_vocabulary(texts, Random(0))
    first = sg.Matcher(grammar, vocabulary, True, 2)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda seed: check_walks(first.copy(), texts, Random(seed), walks=5), range(8)))


def test_the_layout_of_a_mask():
    vocabulary = sg.Vocabulary([b"x"] * 31 + [b"a", b"x", b"a"])
    mask = sg.Matcher(sg.loads('start S\nS = "a"\n'), vocabulary).mask()
    assert mask.dtype == np.int32 and mask.tolist() == [-(2**31), 2] and mask.flags.writeable


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda matcher: matcher.advance(257), "no token 257; the ids run from 0 to 256"),
        (lambda matcher: matcher.advance(-1), "no token -1"),
        (lambda matcher: matcher.advance("a"), "no token 'a'"),
        (lambda matcher: matcher.rollback(1), "cannot take back 1 tokens of 0"),
        (lambda _: sg.Matcher(sg.load("salkoff"), PLAIN, sentences=0), "cannot allow 0 sentences"),
        (lambda _: sg.Matcher(sg.load("salkoff"), BYTES), "expected a Vocabulary"),
        (lambda _: sg.Matcher("salkoff", PLAIN), "expected a grammar"),
        (lambda _: sg.Matcher(sg.loads("start S\ncategory N\nopen N\nS = N\n"), PLAIN), "has no sentence"),
        (lambda _: sg.Vocabulary(["a"]), "token 0 is 'a'; give bytes"),
        (lambda _: sg.Vocabulary([b"a"], eos=[1]), "no end token 1"),
        (lambda _: sg.Vocabulary.of("gpt2"), "cannot read the tokens of 'gpt2'"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(sg.InputError, match=message):
        call(sg.Matcher(sg.load("salkoff"), PLAIN))


def test_a_token_with_too_many_states_is_named(monkeypatch):
    monkeypatch.setattr("stringgrammar.algorithms.regular.automata._MOST_STEPS", 5_000)
    with pytest.raises(sg.InputError, match=r"4:.* the token N .* needs too many states"):
        sg.Matcher(sg.loads("start S\ncategory N\nS = N\ntoken N: /[ab]*a[ab]{29}/\n"), PLAIN)
