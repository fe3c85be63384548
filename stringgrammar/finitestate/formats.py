"""Writing the whole machine as OpenFst text or as Graphviz."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from urllib.parse import quote

from stringgrammar.engines.items import ItemAutomaton
from stringgrammar.finitestate.machine import checked_limit
from stringgrammar.finitestate.principles import Principles
from stringgrammar.finitestate.statements import word_statement
from stringgrammar.finitestate.trace import state_name
from stringgrammar.finitestate.whole import Arc, WholeMachine, whole_machine
from stringgrammar.model import limits
from stringgrammar.model.bnf import BNF
from stringgrammar.model.collector import paused_collector
from stringgrammar.model.errors import InputError
from stringgrammar.model.tree import Word

EPSILON = "<eps>"
_UNSAFE_IN_SYMBOL = re.compile(r"[\s\x00-\x1f]|%(?=[0-9A-Fa-f]{2})|^<(?=eps>$)")
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
_WORDS_SHOWN = 3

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
    with paused_collector():
        automaton = ItemAutomaton(bnf)
        placing = Principles(automaton, principles) if output == "affix" else None
        machine = whole_machine(automaton, placing, checked_limit(limit), budget)
        return _att(machine, budget) if to == "att" else _dot(machine, bnf.source.ignored)


def _symbol(text: str) -> str:
    """Percent-encoded where OpenFst would take it for a separator or for the empty symbol."""
    return _UNSAFE_IN_SYMBOL.sub(lambda found: quote(found[0]), text)


def _word_pairs(word: Word, affixed: bool) -> _Pairs:
    tokens = [_symbol(token) for token in word.text.split(" ")]
    outputs = tokens if affixed else [_symbol(text) for text in [word_statement(word)] if text]
    return tuple(zip_longest(tokens, outputs, fillvalue=EPSILON))


def _att(machine: WholeMachine, budget: float) -> Transducer:
    lines: list[str] = []
    inputs, outputs = {EPSILON: None}, {EPSILON: None}
    chains: dict[tuple[_Pairs, int], int] = {}
    fans: dict[tuple[int, int], int] = {}
    spellings: dict[int, list[_Pairs]] = {}
    size = len(machine.arcs)

    def add(source: int, pairs: _Pairs, target: int) -> None:
        """An arc has one symbol a side, so a longer one goes through states that equal endings share."""
        nonlocal size
        for at, (read, output) in enumerate(pairs, 1):
            ending = pairs[at:], target
            known = target if at == len(pairs) else chains.get(ending)
            if known is None:
                chains[ending] = size
                size += 1
            later = chains[ending] if known is None else known
            lines.append(f"{source}\t{later}\t{read}\t{output}\n")
            inputs[read] = outputs[output] = None
            if known is not None:
                break
            source = later

    def add_words(source: int, arc: Arc) -> None:
        if id(arc.words) not in spellings:
            spellings[id(arc.words)] = [_word_pairs(word, machine.affixed) for word in arc.words]
        for pairs in spellings[id(arc.words)]:
            add(source, pairs, arc.target)

    for source, row in enumerate(machine.arcs):
        for arc in row:
            written = tuple((EPSILON, _symbol(text)) for text in arc.outputs)
            if not arc.words:
                add(source, written or ((EPSILON, EPSILON),), arc.target)
            elif not written:
                add_words(source, arc)
            else:
                fan = fans.setdefault((id(arc.words), arc.target), size)
                size += (is_new := fan == size)
                add(source, written, fan)
                if is_new:
                    add_words(fan, arc)
        if len(lines) > limits.MACHINE_ARCS.limit(budget):
            advice = "Each word has an arc wherever its class is read. Use fewer words, lower --limit, or --to dot."
            raise limits.MACHINE_ARCS.exceeded(budget, advice)
    text = "".join(lines) + (f"{machine.final}\n" if lines else "")
    return Transducer(text, _symbol_table(inputs), _symbol_table(outputs), size, len(lines))


def _symbol_table(symbols: Iterable[str]) -> str:
    return "".join(f"{symbol}\t{number}\n" for number, symbol in enumerate(symbols))


def _dot_text(text: str) -> str:
    return '"' + "".join(c if c.isprintable() else " " for c in text).translate(_DOT_ESCAPES) + '"'


def _dot_label(arc: Arc, affixed: bool) -> str:
    if not arc.words:
        return f"ε : {' '.join(arc.outputs) or 'ε'}"
    texts = list(dict.fromkeys(word.text for word in arc.words))
    read = texts[0] if len(texts) == 1 else "w"
    entry = arc.words[0].entry
    own = read if affixed else word_statement(Word(read, entry))
    label = f"{read} : {' '.join(filter(None, [*arc.outputs, own])) or 'ε'}"
    shown = ", ".join([*texts[:_WORDS_SHOWN], *["…"] * (len(texts) > _WORDS_SHOWN)])
    return label if len(texts) == 1 else f"{label} (w = {shown})"


def _dot(machine: WholeMachine, ignored: tuple[str, ...]) -> Transducer:
    def lines() -> Iterator[str]:
        yield "digraph transducer {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n"
        if ignored:
            yield f"  label={_dot_text('A superset of the language; left out: ' + ', '.join(ignored))};\n"
        for number, (state, row) in enumerate(zip(machine.states, machine.arcs, strict=True)):
            border = ", peripheries=2" if number == machine.final else ""
            yield f"  {number} [label={_dot_text(state_name(state))}{border}];\n"
            for arc in row:
                yield f"  {number} -> {arc.target} [label={_dot_text(_dot_label(arc, machine.affixed))}];\n"
        yield "}\n"

    return Transducer("".join(lines()), None, None, len(machine.arcs), sum(map(len, machine.arcs)))
