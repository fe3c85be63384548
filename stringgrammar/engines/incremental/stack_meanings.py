"""The meanings on the stack of one run, step by step."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, ParamSpec

from stringgrammar.engines.incremental.steps import (
    Action,
    Actions,
    Member,
    Operator,
    RunOutcome,
    Signal,
    StackRule,
    Step,
)
from stringgrammar.model.errors import MeaningError
from stringgrammar.model.grammar import Element
from stringgrammar.model.tree import Kind, Word
from stringgrammar.semantics.interface import Interpretation, PhraseValue, Semantics
from stringgrammar.semantics.terms import Application, Name, Term, private_name

ELLIPSIS = "…"
# A sketch puts an ellipsis for a phrase of more words than this, and for all but the last few of a long chain.
_SKETCHED_WORDS = 40
_SKETCHED_LINKS = 8
_P = ParamSpec("_P")


class StackEntry(NamedTuple):
    """An entry as Pulman writes it. A complete one needs nothing; an incomplete one's meaning is a function."""

    category: str
    needed: tuple[str, ...]
    meaning: str

    def __str__(self) -> str:
        return f"{{{self.category}, {' '.join(self.needed) or 'nil'}, {self.meaning}}}"


class _Conjunct(NamedTuple):
    """An option and its last elements. Any earlier ones are zeroed, and arrive when the row is complete."""

    option: int
    elements: tuple[PhraseValue, ...]


class _Row(NamedTuple):
    """Conjuncts and conjunctions. A string that conjoins is kept so, since it may join a longer row."""

    parts: tuple[PhraseValue | _Conjunct, ...]


class _Phrase(NamedTuple):
    category: str
    start: int
    value: PhraseValue | _Row

    @property
    def row(self) -> tuple[PhraseValue | _Conjunct, ...]:
        return self.value.parts if isinstance(self.value, _Row) else ()


class _Frame(NamedTuple):
    """An incomplete entry. Clear keeps the erased entry `beneath`, as a function that waits for this one."""

    rule: StackRule
    start: int
    elements: tuple[PhraseValue, ...] = ()
    parts: tuple[PhraseValue | _Conjunct, ...] = ()  # of a set or a row
    beneath: tuple[_Frame, Actions | None] | None = None
    links: int = 0


class StackMeanings:
    """With `sketch`, long parts become an ellipsis and faulty ones a question mark, so each step stays cheap."""

    def __init__(self, semantics: Semantics[PhraseValue], sketch: bool = False) -> None:
        self._semantics, self._grammar, self._sketch = semantics, semantics.grammar, sketch
        self.frames: list[_Frame] = []
        self._complete: list[_Phrase] = []
        self._missing: list[str] = []
        self._words = 0
        self._shown: dict[int, tuple[_Frame, StackEntry]] = {}  # most entries outlast a step unchanged

    def take(self, steps: Iterable[Step]) -> StackMeanings:
        for step in steps:
            if step.operator is Operator.CLEAR:
                self._clear(step.actions)
            elif step.operator is Operator.FORGET:
                del self.frames[step.height]
            else:
                self._perform(step.actions)
        return self

    def _clear(self, actions: Actions) -> None:
        lower, upper = self.frames[:2]
        if self._sketch and lower.links >= _SKETCHED_LINKS:
            while lower.beneath:
                lower, _ = lower.beneath
            self.frames[:2] = [upper._replace(beneath=(lower, None), links=1)]
        else:
            self.frames[:2] = [upper._replace(beneath=(lower, actions), links=lower.links + 1)]

    def _perform(self, actions: Sequence[Action]) -> None:
        agenda = list(reversed(actions))
        while agenda:
            action = agenda.pop()
            if action is Signal.TAKE:
                self.frames.append(self._having_taken(self.frames.pop(), self._complete.pop()))
            elif action is Signal.CLOSE:
                agenda += reversed(self._close(self.frames.pop()))
            elif isinstance(action, StackRule):
                start = self._complete[-1].start if self._complete else self._words
                self.frames.append(_Frame(action, start))
            elif isinstance(action, Member):
                top = self.frames.pop()
                self.frames.append(top._replace(rule=top.rule._replace(option=action.option)))
            elif isinstance(action, RunOutcome):
                _, first_step = action.ways[0]
                agenda += reversed(first_step.actions)
            else:
                category = action.entry.category if action.entry else f'"{action.text}"'
                value = self._tolerated(self._semantics.word, action)
                self._complete.append(_Phrase(category, self._words, value))
                self._words += 1

    def _having_taken(self, frame: _Frame, phrase: _Phrase) -> _Frame:
        rule, elements, parts = frame.rule, frame.elements, frame.parts
        after = rule.next(self._grammar)
        if rule.kind is Kind.CONJOINED:
            parts += phrase.row if phrase.row and not rule.dot else (self._value(phrase),)
        elif self._lacks_elements(phrase) and phrase.category == rule.string:
            parts = tuple(
                part._replace(elements=elements + part.elements) if isinstance(part, _Conjunct) else part
                for part in phrase.row
            )
            after = rule._replace(dot=rule.dot + len(rule.needed(self._grammar)))
        else:
            elements += (self._value(phrase),)
            if rule.option is not None and after.option is None:
                parts, elements = (*parts, self._option(rule.string, rule.option, elements)), ()
        if self._sketch and len(parts) > 2 * _SKETCHED_LINKS:
            kept = 4 if len(parts) % 2 else 3  # so that conjuncts and conjunctions still take turns
            parts = (self._semantics.opaque(Name(ELLIPSIS)), *parts[-kept:])
        return frame._replace(rule=after, elements=elements, parts=parts)

    def _whole(self, frame: _Frame) -> PhraseValue | _Row:
        rule = frame.rule
        if rule.kind is Kind.SET:
            return self._semantics.adjuncts([part for part in frame.parts if not isinstance(part, _Conjunct)])
        if frame.parts:
            return _Row(frame.parts)
        assert rule.option is not None
        if self._grammar.by_name[rule.string].conjunction:
            return _Row((_Conjunct(rule.option, frame.elements),))
        return self._option(rule.string, rule.option, frame.elements)

    def _close(self, frame: _Frame) -> Actions:
        """Make the entry complete. Gives the actions that a Clear had put off until now."""
        rule = frame.rule
        phrase = _Phrase(rule.string, frame.start, self._whole(frame))
        is_long = self._words - frame.start > _SKETCHED_WORDS
        lower, actions = frame.beneath or (None, ())
        if lower and actions is None:
            term = Application(Name(ELLIPSIS), self._semantics.term(self._value(phrase)))
            phrase = self._opaque(lower.rule.string, term)
        elif lower:
            self.frames.append(lower)
        elif self._sketch and is_long and not self._lacks_elements(phrase):
            phrase = self._opaque(rule.string, Name(ELLIPSIS))._replace(start=frame.start)
        self._complete.append(phrase)
        return actions or ()

    def _zeroed(self, string: str, part: PhraseValue | _Conjunct) -> tuple[Element, ...]:
        if not isinstance(part, _Conjunct):
            return ()
        elements = self._grammar.by_name[string].options[part.option].elements
        return elements[: len(elements) - len(part.elements)]

    def _lacks_elements(self, phrase: _Phrase) -> bool:
        return any(self._zeroed(phrase.category, part) for part in phrase.row)

    def _value(self, phrase: _Phrase) -> PhraseValue:
        if not isinstance(phrase.value, _Row):
            return phrase.value
        string = phrase.category
        # Only a preview closes a row that still lacks its shared elements.
        zeroed = max((self._zeroed(string, part) for part in phrase.row), key=len)
        shared = tuple(map(self._placeholder, zeroed))
        parts = [
            self._option(string, part.option, shared + part.elements) if isinstance(part, _Conjunct) else part
            for part in phrase.row
        ]
        return self._semantics.row(self._grammar.by_name[string], parts) if parts[1:] else parts[0]

    def _option(self, string: str, option: int, elements: Sequence[PhraseValue]) -> PhraseValue:
        return self._tolerated(self._semantics.option, self._grammar.by_name[string], option, elements)

    def _tolerated(
        self, compute: Callable[_P, PhraseValue], *arguments: _P.args, **named: _P.kwargs
    ) -> PhraseValue:
        try:
            return compute(*arguments, **named)
        except MeaningError:
            if not self._sketch:
                raise
            return self._semantics.opaque(Name("?"))

    def _is_set(self, name: str) -> bool:
        return name in self._grammar.by_name and self._grammar.by_name[name].is_set

    def _opaque(self, category: str, term: Term) -> _Phrase:
        value = self._semantics.opaque(term)
        return _Phrase(category, 0, self._semantics.adjuncts([value]) if self._is_set(category) else value)

    def _variable(self) -> Name:
        self._missing.append(private_name("x", -1 - len(self._missing)))
        return Name(self._missing[-1])

    def _placeholder(self, element: Element) -> PhraseValue:
        """A value for an element that is still to come. A set counts as empty until a member begins."""
        if element.literal:
            return self._semantics.word(Word(element.name))
        if self._is_set(element.name):
            return self._semantics.adjuncts(())
        return self._semantics.opaque(self._variable())

    def _preview(self, frames: Sequence[_Frame]) -> StackMeanings:
        preview = StackMeanings(self._semantics, self._sketch)
        preview.frames, preview._words = list(frames), self._words
        return preview

    def _fill_top(self) -> None:
        """Complete the top entry with placeholders."""
        top = self.frames[-1]
        is_whole_row = bool(top.rule.dot) and len(top.parts) > 2
        may_end = top.rule.option is None and (top.rule.kind is Kind.SET or is_whole_row)
        for element in () if may_end else top.rule.needed(self._grammar):
            self._complete.append(_Phrase("", self._words, self._placeholder(element)))
            self._perform([Signal.TAKE])
        self._perform([Signal.CLOSE])

    def _text(self, phrase: _Phrase) -> str:
        return self._semantics.text(self._value(phrase), self._missing)

    def interpretation(self) -> Interpretation:
        """Of the sentence, once the run is over."""
        return self._semantics.interpretation(self._value(self._complete[-1]))

    def entries(self, most: int | None = None) -> list[StackEntry]:
        """The entries, or the `most` topmost, with the top one first."""
        with self._semantics.trial():
            complete = [
                StackEntry(
                    self._grammar.spelled(phrase.category), (), self._preview(())._text_or_mark(phrase)
                )
                for phrase in self._complete
            ]
            self._shown = {
                id(frame): self._shown.get(id(frame)) or (frame, self._entry(frame))
                for frame in self.frames[::-1][:most]
            }
        return complete + [entry for _, entry in self._shown.values()]

    def _entry(self, frame: _Frame) -> StackEntry:
        preview = self._preview([frame])
        preview._fill_top()
        needed = frame.rule.needed(self._grammar)
        names = tuple(
            f'"{each.name}"' if each.literal else self._grammar.spelled(each.name) for each in needed
        )
        category = self._grammar.spelled(frame.rule.string)
        return StackEntry(category, names, preview._text_or_mark(preview._complete[-1]))

    def _text_or_mark(self, phrase: _Phrase) -> str:
        try:
            return self._text(phrase)
        except MeaningError:
            if not self._sketch:
                raise
            return "?"

    def meaning_so_far(self, links: Sequence[tuple[Actions, bool]]) -> str:
        """The whole stack as one term. `links` says how each entry, from the top, goes into the one below it."""
        preview = self._preview(self.frames)
        with self._semantics.trial():
            for actions, is_element in links:
                preview._fill_top()
                preview._perform(actions)
                if not is_element:
                    begun = self._semantics.term(preview._value(preview._complete.pop()))
                    element = preview.frames[-1].rule.needed(self._grammar)[0].name
                    preview._complete.append(
                        preview._opaque(element, Application(preview._variable(), begun))
                    )
                preview._perform([Signal.TAKE])
            preview._fill_top()
            return preview._text(preview._complete[-1])
