"""From a value to the sentences that have it, best first."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from stringgrammar.algorithms.hypergraph import Derivation, Hyperedge, KBest
from stringgrammar.algorithms.interning import remembered
from stringgrammar.elimination.allowance import Allowance, blaming
from stringgrammar.generation.faults import LOGIC, fault_in
from stringgrammar.generation.value_search import InverseGrammar, Label, Node, ValueSearch
from stringgrammar.lexicon.natural import attachments_of, capitalised, first_letter
from stringgrammar.lexicon.open_texts import FINAL_MARKS
from stringgrammar.lexicon.open_tokens import entry_of
from stringgrammar.lexicon.trie import trie_of
from stringgrammar.model import limits, tree
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import MeaningError
from stringgrammar.model.folding import Fold, fold
from stringgrammar.model.result import Result
from stringgrammar.model.symbols import Production
from stringgrammar.model.values import Json, meaning_text, shown
from stringgrammar.semantics.composition import Composition
from stringgrammar.semantics.goals import Goal, goal_of
from stringgrammar.semantics.meanings import UNINTERPRETABLE, has_meanings
from stringgrammar.semantics.records import is_data, value_of
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.locks import in_turn

_Parse = Callable[[str], Result]
_MAJOR, _MINOR = 1 << 64, 1 << 32  # the parts of a cost; below them it counts the turns of cycles
_ROWS = {Fold.SHARE: b"\xfe", Fold.JOIN: b"\xff"}  # these come after all options
_SPARE_WORDS = 20  # of a class, since some may turn out to make a logical form


def wordings(
    bnf: BNF,
    value: Json,
    n: int | None,
    natural: bool,
    budget: float,
    max_words: int | None = None,
    parse: _Parse | None = None,
) -> Iterator[str]:
    """Each sentence once. `max_words` puts the shortest first; without it there is one at least.

    With `parse`, a first word stays as it is listed if its capital would be read as another word.
    """
    source = bnf.source
    if source.has_features or source.has_tags or not remembered(has_meanings, source):
        raise MeaningError(f"{source.name} is no .sg grammar with records, so it can say no value. {LOGIC}")
    meaning_text(value)  # it refuses what is no JSON
    return islice(_Wordings(bnf, value, n, budget, max_words).sentences(natural, parse), n)


class _Wordings:
    @paused_collector()
    def __init__(self, bnf: BNF, value: Json, n: int | None, budget: float, max_words: int | None) -> None:
        self._source, self._goal, self._max_words = bnf.source, goal_of(value), max_words
        self._semantics = remembered(Composition, bnf.source, budget)
        self._summaries: dict[Derivation[Label], tuple[bytes, bytes, str]] = {}
        inverse, steps = remembered(InverseGrammar, bnf), Allowance(limits.SAYING_STEPS, budget)

        def can_say(goal: Goal) -> bool:
            return ValueSearch(inverse, goal, steps, 1, one_order=True, has_gaps=True).succeeded

        # The best order may put a wildcard last, where it cannot keep a stop.
        one_order = n == 1 and FINAL_MARKS.isdisjoint(part[-1:] for part in meaning_text(value).split('"'))
        with blaming(lambda: "The parts of this value can be shared among phrases in too many ways."):
            self._search = ValueSearch(inverse, self._goal, steps, n and n + _SPARE_WORDS, one_order)
            if not self._search.succeeded:
                raise fault_in(value, inverse, can_say)

    def sentences(self, natural: bool, parse: _Parse | None) -> Iterator[str]:
        failures: list[str] = []
        is_said = False
        for derivation in KBest(self._search.root, self._edges, self._compare, self._text):
            root, text = _tree(derivation), self._text(derivation)
            if self._max_words is not None and text.count(" ") > self._max_words:
                return
            if mismatch := self._mismatch(root):
                failures.append(f"cannot say this value: '{text[1:]}' has all its parts, but {mismatch}")
                if len(failures) == limits.WORDINGS_TRIED:
                    break
            else:
                failures, is_said = [], True
                yield self._spelt(root, parse) if natural else text[1:]
        if not is_said:
            raise MeaningError(failures[0])

    def _mismatch(self, root: tree.Node) -> str | None:
        last = [word for word in _words(root) if not FINAL_MARKS.issuperset(word.text)][-1:]
        wildcards = {each.entry.category for each in self._source.lexicon.open_tokens if each.is_wildcard}
        for entry in (word.entry for word in last if word.entry and word.entry.open):
            if entry.category in wildcards and entry.word[-1] in FINAL_MARKS:
                return f"the wildcard {shown(entry.word)} would lose its final stop"
        try:
            with in_turn():
                _, data = self._semantics.normal_forms(self._semantics.composed(root))
            found = value_of(data)
        except UNINTERPRETABLE as error:
            return error.message
        return None if is_data(data) and goal_of(found) == self._goal else f"means {shown(found)}. {LOGIC}"

    def _edges(self, node: Node) -> list[Hyperedge[Label, Node]]:
        avoided, word = (_MAJOR, _MINOR) if self._max_words is None else (_MINOR, _MAJOR)
        return [
            (avoided * label.shape.cost + closes_cycle, label, tails)
            if isinstance(label, Production)
            else (word * (label[1].text.count(" ") + 1), label, tails)
            for label, tails, closes_cycle in self._search.edges[node]
        ]

    def _summary(self, derivation: Derivation[Label]) -> tuple[bytes, bytes, str]:
        """Its options, entries and text. Those of its parts are known, since `KBest` has asked for their text."""
        if derivation not in self._summaries:
            if isinstance(label := derivation.label, Production):
                kind, _, option, *_ = label.shape
                own = _ROWS.get(kind, b"") + (b"" if option is None else option.to_bytes(4))
                parts = (self._summaries[part] for part in derivation.parts)
                options, entries, texts = zip((own, b"", ""), *parts, strict=True)
                self._summaries[derivation] = b"".join(options), b"".join(entries), "".join(texts)
            else:
                self._summaries[derivation] = b"", label[0].to_bytes(4), f" {label[1].text}"
        return self._summaries[derivation]

    def _text(self, derivation: Derivation[Label]) -> str:
        return self._summary(derivation)[2]

    def _compare(self, one: Derivation[Label], other: Derivation[Label]) -> int:
        first, second = self._summary(one), self._summary(other)
        return (first > second) - (first < second)

    def _spelt(self, root: tree.Node, parse: _Parse | None) -> str:
        """An open token keeps its spaces, and gets no capital that would become part of its value."""
        words = _words(root)
        attachments, tokens = attachments_of(self._source), []
        for word in words:
            tokens += [word.text] if word.entry and word.entry.open else word.text.split(" ")
        first = next((word.entry for word in words if first_letter(word.text) is not None), None)
        if first and first.open:
            heard = (entry_of(token, capitalised(first.word)) for token in self._source.lexicon.open_tokens)
            if any(
                each and each.category == first.category and each.meaning != first.meaning for each in heard
            ):
                return attachments.joined(tokens)
        sentence = attachments.sentence(tokens)
        token = next((each for each in tokens if first_letter(each) is not None), "")
        if parse and capitalised(token) != token and capitalised(token) in trie_of(self._source).tokens:
            analyses = parse(sentence).analyses
            if all(goal_of(each.value) != self._goal for each in analyses):
                return attachments.joined(tokens)
        return sentence


def _words(root: tree.Node) -> list[tree.Word]:
    return root.words() if isinstance(root, tree.Tree) else [root]


def _tree(derivation: Derivation[Label]) -> tree.Node:
    labels, stack = [], [derivation]
    while stack:
        labels.append((part := stack.pop()).label)
        stack += reversed(part.parts)
    made: list[Sequence[tree.Node]] = []
    for label in reversed(labels):
        if isinstance(label, Production):
            made.append(fold(label.shape, [node for _ in label.rhs for node in made.pop()]))
        else:
            made.append([label[1]])
    return made[0][0]
