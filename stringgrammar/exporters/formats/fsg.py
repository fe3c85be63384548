"""The finite-state grammar of CMU Sphinx: the minimal automaton, which pocketsphinx loads without copying."""

from stringgrammar.exporters.formats.layout import comments
from stringgrammar.exporters.formats.naming import Spelling, legal
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.automata import Determiniser
from stringgrammar.exporters.transforms.embedding import refuse_embedding
from stringgrammar.exporters.transforms.left_recursion import without_left_recursion
from stringgrammar.exporters.transforms.merging import merged
from stringgrammar.model import limits
from stringgrammar.model.rules import START, Rules, with_single_tokens, without_blanks

_GRAMMAR_NAME = Spelling(illegal=r"\W", first="[A-Za-z]", ascii_only=True)


def write(rules: Rules, request: Request) -> str:
    refuse_embedding(rules, "fsg")
    rules = with_single_tokens(without_left_recursion(merged(without_blanks(rules)), request.budget))
    effort = limits.EXPORTED_OPTIONS.limit(request.budget)
    states = Determiniser(rules, effort, most_states=effort).automaton(START, lambda _: True)
    if states is None:
        raise limits.EXPORTED_OPTIONS.exceeded(
            request.budget, "The automaton is too large. Lower --limit, or cut the grammar with --examples."
        )
    final = len(states)
    lines = [
        *comments(request.remarks, "#"),
        f"FSG_BEGIN {legal(request.name, _GRAMMAR_NAME)}",
        f"NUM_STATES {final + 1}",
        "START_STATE 0",
        f"FINAL_STATE {final}",
    ]
    for source, state in enumerate(states):
        chance = f"{1 / (len(state.moves) + state.is_final):.3g}"
        lines += [f"TRANSITION {source} {target} {chance} {word}" for word, target in state.moves.items()]
        if state.is_final:
            lines.append(f"TRANSITION {source} {final} {chance}")
    return "\n".join([*lines, "FSG_END", ""])
