"""List every tree of a sentence, with no regard for restrictions."""

from collections.abc import Iterable
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from tests.judge.grammar import Grammar, Option, Slot, is_literal, known_as, written_out

MOST_TREES = 150
# From the closest shape to the loosest, each with a token that it is the closest to.
SHAPES = {
    "digits": (str.isdigit, "42"),
    "capital": (lambda token: token[0].isupper(), "Zing"),
    "*ing": (lambda token: token.endswith("ing"), "zing"),
    "*g": (lambda token: token.endswith("g"), "zag"),
    "any": (lambda token: True, "zu"),
}
UNLISTED = tuple(token for _, token in SHAPES.values())
# What follows `shape NAME:`, and the same thing as a test of a token in lower case.
WORD_SHAPES = {
    "labial": (
        '"b*" "Z*" except "*g" bo',
        lambda token: token[0] in "bz" and token[-1] != "g" and token != "bo",
    ),
    "round": ('"*[ou]" Ka except to', lambda token: (token[-1] in "ou" or token == "ka") and token != "to"),
}

Tokens = tuple[str, ...]


class Node(NamedTuple):
    """`kind` is "word", "literal", "string", "set", "member" or "conjoined". A word is named by category.

    While a tree is judged, a "slot" holds the elements that a `Slot` took. `passes` says that it has just one, and
    is not repeated.
    """

    kind: str
    name: str = ""
    option: int | None = None
    children: tuple["Node", ...] = ()
    text: str = ""
    subcategories: tuple[str, ...] = ()
    zeroed: bool = False
    passes: bool = False

    def without_slots(self) -> list["Node"]:
        children = [node for child in self.children for node in child.without_slots()]
        if self.kind != "slot":
            return [self._replace(children=tuple(children))]
        return [child._replace(zeroed=child.zeroed or self.zeroed) for child in children]

    def spoken(self) -> list["Node"]:
        """The words and literals that are not zeroed."""
        if self.zeroed:
            return []
        return [self] if self.text else [word for child in self.children for word in child.spoken()]

    def covers_a_word(self) -> bool:
        """Zeroed words count, as if they were spoken."""
        return bool(self.text) or any(child.covers_a_word() for child in self.children)

    def __repr__(self) -> str:
        name = self.name if self.option is None else f"{self.name}.{self.option}"
        parts = [name, *self.subcategories, self.text, *map(repr, self.children)]
        return f"{'zeroed' * self.zeroed}({' '.join(filter(None, parts))})"


class TooAmbiguous(Exception):
    """Some phrase of the sentence has more than MOST_TREES trees."""


def entries(grammar: Grammar) -> list[Node]:
    found = []
    for category, subcategories, word, inflected in grammar.words:
        for form, added in grammar.inflection if inflected else [("stem", ())]:
            text = word if form == "stem" else _respell(word, grammar)
            found.append(_word(category, text, subcategories + added))
    return list(dict.fromkeys(found))


def _word(category: str, text: str, subcategories: Iterable[str]) -> Node:
    return Node("word", category, text=text, subcategories=tuple(sorted(set(subcategories))))


def _respell(word: str, grammar: Grammar) -> str:
    for not_after, ending, replacement, prefix in grammar.form:
        kept = word.removesuffix(ending)
        if word.endswith(ending) and (not not_after or kept[-1:] not in ("", not_after)):
            return prefix + kept + replacement
    raise AssertionError("the last rule of a form must fit any word")


def closest_shape(grammar: Grammar, token: str) -> str | None:
    used = {guess.shape for guess in grammar.guesses}
    return next((shape for shape, (fits, _) in SHAPES.items() if shape in used and fits(token)), None)


def _guesses(grammar: Grammar, token: str) -> list[Node]:
    guesses = [guess for guess in grammar.guesses if guess.shape == closest_shape(grammar, token)]
    return list(dict.fromkeys(_word(guess.category, token, guess.subcategories) for guess in guesses))


def can_be_empty(grammar: Grammar) -> set[str]:
    found = {name for name, string in grammar.strings.items() if string.is_set}
    for _ in grammar.strings:
        for name, string in grammar.strings.items():
            if any(found.issuperset(option.elements) for option in string.options):
                found.add(name)
    return found


class TreeLister:
    """Tries every way to share the tokens among the elements. The grammar must have no cycle."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._words = entries(grammar) + [word for token in UNLISTED for word in _guesses(grammar, token)]
        self._can_be_empty = can_be_empty(written_out(grammar))
        self._trees = cache(self._trees)
        self._rows = cache(self._rows)

    def trees(self, sentence: str) -> list[Node]:
        return self._trees(self.grammar.start, tuple(sentence.split()))

    def _trees(self, element: str, tokens: Tokens) -> list[Node]:
        text = " ".join(tokens)
        if isinstance(element, Slot):
            is_single = element.sign in ("", "?")
            taken = self._once(element, tokens) if is_single else self._repeats(element, tokens)
            taken += [()] if element.sign in ("?", "*") and not tokens else []
            return _few(
                Node("slot", element.name, None, row, passes=is_single and len(row) == 1) for row in taken
            )
        if is_literal(element):
            return [Node("literal", text=text)] if element == f'"{text}"' else []
        if element in self.grammar.categories:
            return [word for word in self._words if word.name == element and word.text == text]
        if self.grammar.strings[element].is_set:
            return _few(Node("set", element, None, members) for members in self._members(element, tokens))
        return _few([*self._plain(element, tokens), *self._conjoined(element, tokens)])

    def _once(self, slot: Slot, tokens: Tokens) -> list[tuple[Node, ...]]:
        return [nodes for row in slot.rows for nodes in self._rows(row, tokens)]

    def _repeats(self, slot: Slot, tokens: Tokens) -> list[tuple[Node, ...]]:
        return _few(
            (*first, *rest)
            for cut in range(1, len(tokens) + 1)
            for first in self._once(slot, tokens[:cut])
            for rest in (self._repeats(slot, tokens[cut:]) if tokens[cut:] else [()])
        )

    def _rows(self, elements: Tokens, tokens: Tokens) -> list[tuple[Node, ...]]:
        if not elements:
            return [] if tokens else [()]
        first, rest = elements[0], elements[1:]
        least = 0 if first in self._can_be_empty else 1
        most = len(tokens) - sum(element not in self._can_be_empty for element in rest)
        return _few(
            (head, *tail)
            for cut in range(least if rest else max(least, most), most + 1)
            for head in self._trees(first, tokens[:cut])
            for tail in self._rows(rest, tokens[cut:])
        )

    def _plain(self, name: str, tokens: Tokens, kind: str = "string") -> list[Node]:
        return [
            Node(kind, name, number, children)
            for number, option in enumerate(self.grammar.strings[name].options)
            for children in self._rows(option.elements, tokens)
        ]

    def _members(self, name: str, tokens: Tokens) -> Iterable[tuple[Node, ...]]:
        if not tokens:
            yield ()
        for cut in range(1, len(tokens) + 1):
            for member in self._plain(name, tokens[:cut], "member"):
                yield from ((member, *rest.children) for rest in self._trees(name, tokens[cut:]))

    def _conjoined(self, name: str, tokens: Tokens) -> list[Node]:
        if not self.grammar.strings[name].joiner:
            return []
        return _few(
            Node("conjoined", name, None, (first, *rest))
            for cut in range(1, len(tokens))
            for first in self._plain(name, tokens[:cut])
            for rest in self._continuations(first, tokens[cut:])
        )

    def _continuations(self, before: Node, tokens: Tokens) -> Iterable[tuple[Node, ...]]:
        """A conjunction and a conjunct, once or more."""
        for start in range(len(tokens)):
            joiners = self._trees(self.grammar.strings[before.name].joiner, tokens[:start])
            for end in range(start + 1, len(tokens) + 1) if joiners else ():
                spoken = tokens[start:end]
                for conjunct in (*self._plain(before.name, spoken), *self._zeroing(before, spoken)):
                    rests = self._continuations(conjunct, tokens[end:]) if tokens[end:] else [()]
                    yield from ((joiner, conjunct, *rest) for joiner, rest in product(joiners, _few(rests)))

    def _zeroing(self, before: Node, tokens: Tokens) -> Iterable[Node]:
        string = self.grammar.strings[before.name]
        option: Option = string.options[before.option]
        for last, element in enumerate(option.elements):
            left_out, rest = before.children[: last + 1], before.children[last + 1 :]
            if (
                known_as(element) in string.zeroing
                and left_out[-1].covers_a_word()
                and any(map(Node.covers_a_word, rest))
            ):
                recovered = tuple(child._replace(zeroed=True) for child in left_out)
                for spoken in self._rows(option.elements[last + 1 :], tokens):
                    yield before._replace(children=recovered + spoken)


def _few(items: Iterable) -> list:
    listed = list(islice(items, MOST_TREES + 1))
    if len(listed) > MOST_TREES:
        raise TooAmbiguous
    return listed
