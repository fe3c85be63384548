"""A seeded grammar together with the sentences to try on it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import product
from random import Random

from tests.judge.grammar import Grammar
from tests.judge.render import render
from tests.judge.restricting import restrict
from tests.judge.skeleton import random_sentences, random_skeleton, vocabulary
from tests.judge.trees import UNLISTED, Node, TooAmbiguous, TreeLister
from tests.judge.verdict import is_analysis

ALL_SENTENCES_UP_TO = 3
LONGEST_SENTENCE = 8
_LONGER_SENTENCES = 40


class Case:
    """`sentences` hold listed words only; each of the `guessing_sentences` holds an unlisted one."""

    def __init__(
        self,
        grammar: Grammar,
        sentences: Iterable[str],
        guessing_sentences: Iterable[str] = (),
        lister: TreeLister | None = None,
    ) -> None:
        self.grammar = grammar
        self.text = render(grammar, shuffle=Random(0))
        self.vocabulary = vocabulary(grammar)
        self.sentences = tuple(sentences)
        self.guessing_sentences = tuple(guessing_sentences)
        self._lister = lister or TreeLister(grammar)
        self._analyses: dict[str, Counter[Node]] = {}

    def analyses(self, sentence: str) -> Counter[Node]:
        """For a sentence that is not the case's own, this may raise `TooAmbiguous`."""
        if sentence not in self._analyses:
            trees = self._lister.trees(sentence)
            self._analyses[sentence] = Counter(
                tree.without_slots()[0] for tree in trees if is_analysis(self.grammar, tree)
            )
        return self._analyses[sentence]

    def count(self, sentence: str) -> int:
        return self.analyses(sentence).total()

    def with_grammar(self, grammar: Grammar) -> "Case":
        """The same sentences under another grammar."""
        kinds = ("restrictions", "orders", "assignments", "concords", "befores", "preferences", "carrying")
        rules = {name: getattr(grammar, name) for name in kinds}
        lister = self._lister if replace(self.grammar, **rules) == grammar else None
        return Case(grammar, self.sentences, self.guessing_sentences, lister)


@lru_cache(maxsize=128)
def random_grammar(seed: int) -> Case:
    random = Random(seed)
    while True:
        case = _attempt(random)
        if case:
            return case


def _attempt(random: Random) -> Case | None:
    skeleton = random_skeleton(random)
    lister = TreeLister(skeleton)
    drawn = listable(lister, random_sentences(random, skeleton, _LONGER_SENTENCES, LONGEST_SENTENCE))
    if len(drawn) < _LONGER_SENTENCES * 3 // 4:
        return None
    tokens = vocabulary(skeleton)
    short = [" ".join(row) for n in range(ALL_SENTENCES_UP_TO + 1) for row in product(tokens, repeat=n)]
    if listable(lister, short) != short:
        return None
    samples = [
        tree for trees in map(lister.trees, drawn) for tree in random.sample(trees, min(2, len(trees)))
    ]
    grammar = restrict(random, skeleton, samples)
    if not grammar.restrictions:
        return None
    mutated = [replace_a_token(random, sentence, tokens) for sentence in drawn[:15]]
    guessing = [replace_a_token(random, sentence, UNLISTED) for sentence in drawn if skeleton.guesses]
    # A capital at the start is the tokeniser's business: it tries that word in lower case too.
    guessing = [sentence for sentence in guessing if not sentence[0].isupper()]
    sentences = dict.fromkeys(short + drawn + listable(lister, mutated))
    return Case(grammar, sentences, listable(lister, guessing), lister)


def listable(lister: TreeLister, sentences: list[str]) -> list[str]:
    kept = []
    for sentence in sentences:
        try:
            lister.trees(sentence)
        except TooAmbiguous:
            continue
        kept.append(sentence)
    return kept


def replace_a_token(random: Random, sentence: str, choices: tuple[str, ...]) -> str:
    tokens = sentence.split() or [""]
    tokens[random.randrange(len(tokens))] = random.choice(choices)
    return " ".join(tokens)
