"""Writing the whole machine as OpenFst text or as Graphviz."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from urllib.parse import quote

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.engines.transducer.expansion import Arc, ExpandedMachine, expanded_machine
from stringgrammar.engines.transducer.machine import checked_limit
from stringgrammar.engines.transducer.principles import Principles
from stringgrammar.engines.transducer.statements import word_statement
from stringgrammar.engines.transducer.trace import state_name
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import ExportError, InputError, printable
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.tree import Word
from stringgrammar.support.collector import paused_collector

EPSILON = "<eps>"
_UNSAFE_IN_SYMBOL = re.compile(r"[\s\x00-\x1f]|%(?=[0-9A-Fa-f]{2})|^<(?=eps>$)")
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
_WORDS_SHOWN = 3
_TOO_MANY_ARCS = (
    "Each word has an arc wherever its class is read. Keep fewer words with --examples or --vocabulary, "
    "lower --limit, or give --to dot."
)

_Pairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True, slots=True)
class Transducer:
    """A machine as `text`. The symbol tables are for OpenFst, and are None for Graphviz."""

    text: str
    input_symbols: str | None
    output_symbols: str | None
    states: int
    arcs: int

    def __repr__(self) -> str:
        return f"<Transducer: {self.states:,} states, {self.arcs:,} arcs>"


def write_transducer(
    bnf: BNF, to: str, output: str, limit: int | None, principles: str | None, budget: float
) -> Transducer:
    if to not in ("att", "dot"):
        raise InputError(f"unknown format '{to}' for a transducer; choose att or dot")
    if output not in ("dominance", "affix"):
        raise InputError(f"unknown output '{output}' for a transducer; choose dominance or affix")
    if principles and output != "affix":
        raise InputError("the principles place affixes; add --output affix, or leave out --principles")
    for token in (each for number in range(len(bnf.symbols)) for each in bnf.open_tokens(number)):
        if to == "att" and not token.met:
            raise ExportError(
                f"a written transducer has only listed words, and cannot express the token {token.entry.category} "
                f"{token}. List its texts with 'numbers' or 'words', or give them with --examples and --words",
                token.place,
            )
    with paused_collector():
        automaton = ItemAutomaton(bnf)
        placing = Principles(automaton, principles) if output == "affix" else None
        machine = expanded_machine(automaton, placing, checked_limit(limit), budget)
        return _OpenFstText(machine).written(budget) if to == "att" else _dot(machine, bnf.source)


def _symbol(text: str) -> str:
    """Percent-encoded where OpenFst would take it for a separator or for the empty symbol."""
    return _UNSAFE_IN_SYMBOL.sub(lambda found: quote(found[0]), text)


def _word_pairs(word: Word, affixed: bool) -> _Pairs:
    tokens = [_symbol(token) for token in word.text.split(" ")]
    statement = word_statement(word)
    outputs = tokens if affixed else [_symbol(statement) if statement else EPSILON]
    return tuple(zip_longest(tokens, outputs, fillvalue=EPSILON))


class _OpenFstText:
    """An arc there has one symbol a side, so a longer one goes through new states, which equal endings share."""

    def __init__(self, machine: ExpandedMachine) -> None:
        self._machine, self._states = machine, len(machine.arcs)
        self._lines: list[str] = []
        self._inputs, self._outputs = {EPSILON: None}, {EPSILON: None}
        self._endings: dict[tuple[_Pairs, int], int] = {}
        # A word class is known by its identity, since it can be long.
        self._before_words: dict[tuple[int, int], int] = {}
        self._spellings: dict[int, list[_Pairs]] = {}

    def written(self, budget: float) -> Transducer:
        for source, arcs in enumerate(self._machine.arcs):
            for arc in arcs:
                self._add_arc(source, arc)
            if len(self._lines) > limits.MACHINE_ARCS.limit(budget):
                raise limits.MACHINE_ARCS.exceeded(budget, _TOO_MANY_ARCS)
        text = "".join(self._lines) + (f"{self._machine.final}\n" if self._lines else "")
        inputs, outputs = _symbol_table(self._inputs), _symbol_table(self._outputs)
        return Transducer(text, inputs, outputs, self._states, len(self._lines))

    def _add_arc(self, source: int, arc: Arc) -> None:
        written = tuple((EPSILON, _symbol(text)) for text in arc.outputs)
        if not arc.words:
            self._add_chain(source, written or ((EPSILON, EPSILON),), arc.target)
            return
        if written:
            before_words = self._before_words.setdefault((id(arc.words), arc.target), self._states)
            is_new = before_words == self._states
            self._states += is_new
            self._add_chain(source, written, before_words)
            if not is_new:
                return
            source = before_words
        if id(arc.words) not in self._spellings:
            self._spellings[id(arc.words)] = [_word_pairs(word, self._machine.affixed) for word in arc.words]
        for pairs in self._spellings[id(arc.words)]:
            self._add_chain(source, pairs, arc.target)

    def _add_chain(self, source: int, pairs: _Pairs, target: int) -> None:
        for at, (read, output) in enumerate(pairs, 1):
            later = (
                target if at == len(pairs) else self._endings.setdefault((pairs[at:], target), self._states)
            )
            self._lines.append(f"{source}\t{later}\t{read}\t{output}\n")
            self._inputs[read] = self._outputs[output] = None
            if later != self._states:  # the rest of the chain is there already
                return
            source = later
            self._states += 1


def _symbol_table(symbols: Iterable[str]) -> str:
    return "".join(f"{symbol}\t{number}\n" for number, symbol in enumerate(symbols))


def _dot_text(text: str) -> str:
    return '"' + printable(text).translate(_DOT_ESCAPES) + '"'


def _dot_label(arc: Arc, affixed: bool) -> str:
    if not arc.words:
        return f"ε : {' '.join(arc.outputs) or 'ε'}"
    texts = list(dict.fromkeys(word.text for word in arc.words))
    read = texts[0] if len(texts) == 1 else "w"
    entry = arc.words[0].entry
    own = read if affixed else word_statement(Word(read, entry))
    label = f"{read} : {' '.join(filter(None, [*arc.outputs, own])) or 'ε'}"
    shown = ", ".join(texts[:_WORDS_SHOWN]) + (", …" if len(texts) > _WORDS_SHOWN else "")
    return label if len(texts) == 1 else f"{label} (w = {shown})"


def _dot(machine: ExpandedMachine, source: Grammar) -> Transducer:
    remarks = [f"A superset of the language; left out: {', '.join(source.ignored)}"] if source.ignored else []
    remarks += [str(source.specialisation)] if source.specialisation else []

    def lines() -> Iterator[str]:
        yield "digraph transducer {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n"
        if remarks:
            yield f"  label={_dot_text('. '.join(remarks))};\n"
        for number, (state, row) in enumerate(zip(machine.states, machine.arcs, strict=True)):
            border = ", peripheries=2" if number == machine.final else ""
            yield f"  {number} [label={_dot_text(state_name(state))}{border}];\n"
            for arc in row:
                yield f"  {number} -> {arc.target} [label={_dot_text(_dot_label(arc, machine.affixed))}];\n"
        yield "}\n"

    return Transducer("".join(lines()), None, None, len(machine.arcs), sum(map(len, machine.arcs)))
