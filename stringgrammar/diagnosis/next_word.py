"""`before`, relaxed: a word may stand ahead of any other, and breaks a restriction with the name of the shape."""

from collections.abc import Iterator, Sequence

from stringgrammar.algorithms.graphs import mask_of
from stringgrammar.diagnosis.explanation import Violation
from stringgrammar.diagnosis.relaxed import Phrase
from stringgrammar.elimination.intermediate import IntermediateGrammar
from stringgrammar.elimination.selection import restriction_names
from stringgrammar.engines.chart.completion import quoted
from stringgrammar.lexicon.next_word import NextWordTests, has_shape
from stringgrammar.lexicon.scanner import Match
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word


class MisplacedWords:
    def __init__(self, grammar: Grammar, intermediate: IntermediateGrammar) -> None:
        self._grammar, self._nonterminals = grammar, intermediate.nonterminals
        self._tests = NextWordTests(grammar.befores)
        self._names = restriction_names(grammar) if grammar.befores else []

    def mask(self, spellings: Sequence[str | None], match: Match) -> int:
        """What the word breaks, with the bits that the search gives to the restrictions."""
        broken = self._tests.broken(match.word, spellings[match.end])
        return mask_of(self._names.index(before.shape.name) for before in broken)

    def violations(self, root: Phrase, tokens: Sequence[str]) -> Iterator[Violation]:
        leaves = list(self._leaves(root, tokens)) if self._grammar.befores else []
        for at, (word, string, end) in enumerate(leaves, 1):
            following = tokens[end] if at < len(leaves) else None
            yield from self._of_word(word, following, at < len(leaves) and has_shape(leaves[at][0]), string)

    def _leaves(self, root: Phrase, tokens: Sequence[str]) -> Iterator[tuple[Word, str, int]]:
        """Each word, with the string that holds it and where it ends."""
        stack = [(root, "")]
        while stack:
            phrase, above = stack.pop()
            source = self._nonterminals[phrase.nonterminal].source
            if phrase.rule is None:
                text = " ".join(tokens[phrase.start : phrase.end])
                yield Word(text if phrase.entry else source, phrase.entry), above or source, phrase.end
            string = above if source in self._grammar.transparent else source
            stack += [(child, string) for child in reversed(phrase.children)]

    def _of_word(self, word: Word, following: str | None, is_spelt: bool, string: str) -> Iterator[Violation]:
        for before in self._tests.broken(word, following if is_spelt else None):
            shape = f"the shape {before.shape.name}"
            rule = f"{quoted(word.text)} {'stands only' if before.wanted else 'never stands'} before {shape}"
            if following is None:
                words, fact = [word.text], "the sentence ends after it"
            elif not is_spelt:
                words, fact = [word.text, following], "an open token follows it, and has no shape"
            else:
                words = [word.text, following]
                fact = f"{quoted(following)} {'does not have' if before.wanted else 'has'} {shape}"
            yield Violation(before.shape.name, string, before.place, tuple(words), (rule, fact))
