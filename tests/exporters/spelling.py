"""Checks of open tokens and natural spelling, for any target that reads characters."""

import re
from itertools import product
from random import Random

import stringgrammar as sg
from tests.engines.test_open_tokens import TIMER
from tests.exporters.consumers import LOADERS

WORDS = ["ca", "can", "n't", "l'", "l'a", "a", ".", "(", "¿", "'s", "é", "3", "a l'", "x."]
MANY_WORDS = " ".join(
    f"w{number}" for number in range(450)
)  # llguidance then gets its spaces inside the words


def capitalised(text):
    """Only marks that may open a sentence can come before the capital."""
    return re.sub(r"""^[ "'(.¿😀]*\w""", lambda found: found[0].upper(), text)


def natural(tokens):
    """The rule as the manual states it."""
    text = ""
    for before, token in zip(["(", *tokens], tokens, strict=False):
        attached = token in (".", "n't") or token[0] == "'" or before == "(" or before[-1] == "'"
        text += token if attached else f" {token}"
    return capitalised(text)


def check_timer(target, load=None):
    accepts = (load or LOADERS[target])(sg.export(sg.loads(TIMER), target))
    good = ["wait 1 second", "wait 11 seconds", "wait 1.5 seconds", 'call "way to  wait." to "b" .']
    bad = ["wait 1 seconds", "wait 30 second", "wait 1. seconds", 'call "" to .', "wait 30seconds"]
    assert [each for each in good + bad if accepts(each)] == good


# An expression, and the characters of the texts to try.
TOKENS = [
    ("[a-c]+", "abx "),
    ("[a-c ]+", "abx "),
    (r"[0-9]+(\.[0-9]+)?", "13. "),
    ("(a+)+b|(a ?b){1,2}", "ab ."),
    (r'"[^"]{0,2}"', '"é\\😀'),
    (r"[\]\\^/\-]+&?", "]\\^/-&a"),
    ("[a.]*a[a.]{2}", "a. "),
]


def check_token(target, pattern, alphabet, is_natural, filler="", load=None):
    """The token stands first, in the middle and last, and the listed words of its category are its rivals."""
    grammar = sg.loads(
        f'start S\ncategory T: listed\ncategory W\nS = T "b" "." / "ab" T "." / "l\'" T / "b" W\n'
        f'token T: /{pattern}/\nwords T listed: a 1 "a b"\nwords W: w {filler}\nrestriction r in S: T is not listed'
    )
    accepts = (load or LOADERS[target])(sg.export(grammar, target, natural=is_natural))
    parser = sg.Parser(grammar)
    texts = ["".join(each) for length in range(5) for each in product(alphabet, repeat=length)]
    good = {each for each in texts if re.fullmatch(pattern, each) and each == each.strip()} - {
        "a",
        "1",
        "a b",
    }
    frames = ["{} b.", "Ab {}.", "L'{}"] if is_natural else ["{} b .", "ab {} .", "l' {}"]

    def framed(frame, text):
        sentence = frame.format(text)
        return capitalised(sentence) if is_natural else sentence

    sentences = {framed(frame, text) for frame in frames for text in good}
    random = Random(pattern)
    tried = [*random.sample(sorted(good), min(len(good), 15)), *random.sample(texts, 25), "a", "1", "a b"]
    longer = re.compile(pattern, re.IGNORECASE)
    for frame, text in product(frames, tried):
        sentence = framed(frame, text)
        if sentence in sentences:
            assert accepts(sentence), sentence
            assert parser.accepts(sentence), sentence
        # A longer text than those that were listed may make the same sentence in another frame.
        elif not any(longer.fullmatch(sentence[:-cut]) for cut in (3, 4)):
            assert not accepts(sentence), sentence


def random_grammar(seed, filler=""):
    random = Random(seed)

    def element():
        return random.choice([*"ABCXY", "X", f'"{random.choice(WORDS)}"', f'"{random.choice(WORDS)}"'])

    def options():
        rows = [" ".join(element() for _ in range(random.randint(1, 3))) for _ in range(2)]
        return " / ".join([*rows, random.choice(["empty", "X", "Y"])])

    lines = [
        "start S",
        "category X",
        "category Y",
        "category W",
        f'S = A B / {element()} C / "w" W W W W W W',
    ]
    lines += [f"{name} = {options()}" for name in "ABC"]
    lines += [f"words {name}: " + " ".join(f'"{word}"' for word in random.sample(WORDS, 3)) for name in "XY"]
    return sg.loads("\n".join([*lines, f"words W: w {filler}"]))


def check_natural(target, seed, filler="", load=None):
    grammar = random_grammar(seed, filler)
    accepts = (load or LOADERS[target])(sg.export(grammar, target, natural=True))
    plain = list(sg.generate(grammar, None, every=True, max_words=3))
    expected = [natural(each.split()) for each in plain]
    assert list(sg.generate(grammar, None, every=True, max_words=3, natural=True)) == expected
    parser, random = sg.Parser(grammar), Random(seed)
    for tokens in map(str.split, random.sample(plain, min(len(plain), 25))):
        sentence = natural(tokens)
        assert accepts(sentence), sentence
        assert parser.accepts(sentence), sentence
        for gaps in product(["", " "], repeat=len(tokens)):
            text = "".join(gap + token for gap, token in zip(gaps, tokens, strict=True))
            capital = capitalised(text)
            for other in {text, capital, f"{capital} ", capital.upper()}.difference(expected):
                # It may also be the spelling of a sentence of more words.
                assert not accepts(other) or other in map(natural, _accepted_cuts(parser, other)), other


def _accepted_cuts(parser, text):
    def cuts(rest):
        found = [[]] if not rest else []
        for word in (word for word in WORDS if " " not in word and rest.startswith(word)):
            found += [[word, *more] for more in cuts(rest[len(word) :].lstrip())]
        return found

    return filter(parser.accepts, cuts(text.lower()))
