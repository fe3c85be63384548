"""Finite random grammars, and masks that are found by listing their sentences."""

from bisect import bisect_left
from itertools import count, product
from random import Random

import numpy as np

import stringgrammar as sg

_WORDS = [
    "a",
    "an",
    "ant",
    "a ant",
    "été",
    "é",
    "猫",
    "ßo",
    ".",
    "..",
    ",",
    "(",
    ")",
    "'s",
    "l'",
    "n't",
    "do",
    "x .",
]
_TOKENS = ["[1-3]0?", "[aé]( b)?", '"?[(q]', "[猫犬]s?"]


def finite_grammar(seed):
    """It has 3 to 60 sentences, with agreement, `before`, an open token, a guess, and a word that came later."""
    for attempt in count():
        random = Random(f"{seed} {attempt}")

        def words(random=random):
            return " ".join(f'"{word}"' for word in random.sample(_WORDS, random.randint(1, 2)))

        def option(names, random=random):
            elements = random.choices([*names, f'"{random.choice(_WORDS)}"'], k=random.randint(1, 3))
            return " ".join(each + "?" * (each not in "XY" and random.random() < 0.25) for each in elements)

        text = f"""
            start S
            group number: sg pl
            category A: sg pl
            category B: sg pl
            category T
            category G
            category L
            open L
            S = {option("XYAT")} / {option("XYBL")} / "a" G
            X = A B / A Y B
            Y = {option("ABTL")}
            restriction number in X: A agrees with B in number
            words A sg: a {words()}
            words A pl: {words()}
            words B sg: {words()}
            words B pl: {words()}
            token T: /{random.choice(_TOKENS)}/
            guess G: capital
            shape vowel: "a*" "é*"
            before not vowel: a
            attach left: "." "," ")" "'s" "n't"
        """
        grammar = sg.loads("\n".join(line.strip() for line in text.splitlines()))
        grammar = sg.with_words(grammar, [{"word": random.choice(["an ox", "Łódź"]), "category": "L"}])
        sentences = (
            list(sg.generate(grammar, 61, every=True)) if sg.complete(grammar, guess=False).viable else []
        )
        if 3 <= len(sentences) <= 60:
            return grammar


def texts_of(grammar, natural, sentences):
    """The empty sentence is a text only by itself."""
    spelt = {text.encode() for text in sg.generate(grammar, None, every=True, natural=natural)}
    rows = (row for size in range(2, sentences + 1) for row in product(spelt - {b""}, repeat=size))
    return spelt | set(map(b" ".join, rows))


def allowed(matcher):
    return set(np.unpackbits(matcher.mask().view(np.uint8), bitorder="little").nonzero()[0].tolist())


def check_walks(matcher, texts, random, walks):
    """Random walks to the end, with the whole mask checked at each step."""
    ordered, vocabulary, numbers = sorted(texts), matcher.vocabulary, {}
    for number, token in enumerate(vocabulary.tokens):
        if number not in vocabulary.eos:
            numbers.setdefault(token, []).append(number)
    for _ in range(walks):
        matcher.reset()
        text = b""
        while True:
            longer = ordered[bisect_left(ordered, text) : bisect_left(ordered, text + b"\xff")]
            rests = {each[len(text) : end] for each in longer for end in range(len(text), len(each) + 1)}
            wanted = {number for rest in rests for number in numbers.get(rest, ())}
            wanted.update(vocabulary.eos if text in texts else ())
            assert allowed(matcher) == wanted, text
            assert matcher.can_end == (text in texts), text
            for token in random.sample(range(len(vocabulary)), 10):
                assert matcher.copy().advance(token) == (token in wanted), (text, token)
            token = random.choice(sorted(wanted))
            assert matcher.advance(token)
            if token in vocabulary.eos:
                break
            text += vocabulary.tokens[token]
