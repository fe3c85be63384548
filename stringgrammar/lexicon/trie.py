"""The index of a grammar's words: a persistent trie (Driscoll et al. 1989) whose arcs are tokens."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from stringgrammar.algorithms.interning import Derived
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word


@dataclass(slots=True, eq=False)
class Node:
    """The words that end here, entries as listed and then a literal; and the node after each next token."""

    words: list[Word]
    children: dict[str, "Node"]

    def after(self, tokens: Sequence[str]) -> "Node | None":
        node: Node | None = self
        for token in tokens:
            node = node and node.children.get(token)
        return node

    def words_below(self) -> Iterator[Word]:
        """Those that go on past this node."""
        stack = list(reversed(self.children.values()))
        while stack:
            node = stack.pop()
            yield from node.words
            stack += reversed(node.children.values())


@dataclass(frozen=True)
class WordTrie:
    """It never changes once it is made. `tokens` has those of all words, and `longest` the most that one has."""

    root: Node
    tokens: frozenset[str] = frozenset()
    longest: int = 1

    def node_at(self, tokens: Sequence[str]) -> Node | None:
        return self.root.after(tokens)

    def with_words(self, words: Iterable[Word], spelt: Callable[[str], str] | None = None) -> "WordTrie":
        """A trie that shares every node which no new word passes through. `spelt` respells each token."""
        root = Node([], self.root.children.copy())
        own: set[Node] = set()
        met: set[str] = set()
        longest = self.longest
        for word in words:
            tokens = word.text.split(" ")
            node = root
            for token in map(spelt, tokens) if spelt else tokens:
                child = node.children.get(token)
                if child is None or child not in own:
                    child = Node(child.words.copy(), child.children.copy()) if child else Node([], {})
                    node.children[token] = child
                    own.add(child)
                    met.add(token)
                node = child
            has_literal = bool(node.words) and node.words[-1].entry is None
            node.words.insert(len(node.words) - has_literal, word)
            if len(tokens) > longest:
                longest = len(tokens)
        return WordTrie(root, self.tokens | met, longest)


NO_WORDS = WordTrie(Node([], {}))


def words_of(grammar: Grammar) -> list[Word]:
    """A word for each entry, and then one for each literal."""
    listed = [Word(entry.word, entry) for entry in grammar.lexicon.entries]
    return [*listed, *map(Word, dict.fromkeys(grammar.literals()))]


@Derived
def trie_of(grammar: Grammar) -> WordTrie:
    return NO_WORDS.with_words(words_of(grammar))
