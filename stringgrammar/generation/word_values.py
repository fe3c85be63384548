"""The words that have a given value: listed entries, and the texts of open tokens."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from stringgrammar.algorithms.interning import memoised
from stringgrammar.algorithms.regular.matching import matcher_for
from stringgrammar.generation.samples import samples
from stringgrammar.lexicon.open_tokens import entry_of
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import Place
from stringgrammar.model.lexicon import Entry, OpenToken
from stringgrammar.model.symbols import Role
from stringgrammar.model.tree import Word
from stringgrammar.semantics.composition import word_term
from stringgrammar.semantics.goals import VAGUE, Firmness, Goal, Kind, goal_met_by, meets
from stringgrammar.semantics.inversion import KeySets
from stringgrammar.semantics.reduction import normal_form

Listed = tuple[int, Word]  # with its place in the lexicon
_SIMPLE = re.compile(r'([0-9]{1,99})|"([^"\\]*)"')


def _goal_met(entry: Entry) -> Goal:
    """Reading a range of numbers or a list of names as terms would take ten times as long."""
    if entry.meaning and (found := _SIMPLE.fullmatch(entry.meaning.text)):
        return Goal(Kind.PLAIN, int(found[1]) if found[1] else found[2], firmness=Firmness.ANYTHING)
    return goal_met_by(normal_form(word_term(Word(entry.word, entry))[0], in_record=True))


class WordValues:
    """Each category is indexed when it is first asked for. `logic` has the places of lambda terms."""

    def __init__(self, bnf: BNF) -> None:
        self._bnf, self._lexicon = bnf, bnf.source.lexicon
        self._places: defaultdict[str, list[int]] = defaultdict(list)
        self.key_sets: dict[str, KeySets] = defaultdict(set)
        self.logic: list[Place] = []
        for place, entry in enumerate(self._lexicon.entries):
            self._places[entry.category].append(place)
            if entry.meaning and entry.meaning.text.startswith("\\"):
                self.logic.append(entry.meaning.place)
            elif (
                entry.meaning and ":" in entry.meaning.text and (met := _goal_met(entry)).kind is Kind.RECORD
            ):
                self.key_sets[entry.category].add(frozenset(dict(met.fields)))

    @memoised
    def index(self, category: str) -> dict[Goal, list[int]]:
        """The places of the entries that meet each goal, if its firmness is just theirs."""
        found = defaultdict(list)
        for place in self._places[category]:
            found[_goal_met(self._lexicon.entries[place])].append(place)
        return found

    def words(self, terminal: int, goal: Goal, has_gaps: bool) -> list[Listed]:
        """Each spelling once, shortest first. A goal that `has_gaps` may leave some of its fields open."""
        if goal in VAGUE:
            return self._for_any_value(terminal, goal)
        return self._found(terminal, goal, has_gaps and bool(goal.fields))

    @memoised
    def _for_any_value(self, terminal: int, goal: Goal) -> list[Listed]:
        return self._found(terminal, goal, is_vague=True)

    def _found(self, terminal: int, goal: Goal, is_vague: bool) -> list[Listed]:
        symbol, entries = self._bnf.symbols[terminal], self._lexicon.entries
        if symbol.role is Role.LITERAL:
            return [(0, Word(symbol.name))] if meets(_goal_met(Entry(symbol.name, "")), goal) else []
        index = self.index(symbol.source)
        met = [Goal(*goal[:3], firmness) for firmness in range(goal.firmness, len(Firmness))]
        found = [
            (place, entries[place])
            for each in ([each for each in index if meets(each, goal)] if is_vague else met)
            for place in index.get(each, ())
            if self._lexicon.profile_of(entries[place]) in symbol.profiles
        ]
        for token in self._bnf.open_tokens(terminal):
            for texts in zip(samples(token)) if is_vague else _texts(token, goal):
                made = filter(None, (entry_of(token, text) for text in texts))
                if entry := next((each for each in made if meets(_goal_met(each), goal)), None):
                    found.append((len(entries) + len(found), entry))
        found.sort(key=lambda listed: (listed[1].word.count(" "), listed[0]))
        distinct = {entry.word: (place, Word(entry.word, entry)) for place, entry in reversed(found)}
        return [distinct[word] for word in dict.fromkeys(entry.word for _, entry in found)]


def _texts(token: OpenToken, goal: Goal) -> Iterator[list[str]]:
    """For each frame, the texts that may have the value. A number is written as some sample's is."""
    for (before, after), forms in _frames(token).items():
        if isinstance(goal.atom, str):
            yield [before + goal.atom + after]
        elif goal.atom is not None and token.decimal_mark:
            marks = str.maketrans(".,", ",." if token.decimal_mark == "," else ".,")
            number = int(goal.atom) if goal.atom % 1 == 0 else goal.atom
            yield [before + format(number, form).translate(marks) + after for form in forms]


@lru_cache(64)
def _frames(token: OpenToken) -> dict[tuple[str, str], dict[str, None]]:
    """What stands around the group in the samples, shortest first; each with the formats of its numbers."""
    frames = {("", ""): dict.fromkeys([""])}
    for text in sorted(() if token.is_wildcard else samples(token), key=len):
        group = matcher_for(token.pattern).groups(text, 0, [len(text)])[len(text)]
        whole, _, decimals = group.partition(token.decimal_mark or ".")
        sign, grouped = "+" * ("+" in group), "," * bool(re.search("[.,]", whole))
        forms = [f"{sign}{width}{grouped}.{len(decimals)}f" for width in ("", f"0{len(group)}")]
        for found in re.finditer(f"(?={re.escape(group)})", text):
            frame = text[: found.start()], text[found.start() + len(group) :]
            frames.setdefault(frame, {"": None}).update(dict.fromkeys(forms))
    return frames
