"""The `attach` statements of a `.sg` grammar, which say where natural spelling has no space."""

from dataclasses import replace

from stringgrammar.model.grammar import Grammar
from stringgrammar.read.sg.statements import Statements


def with_attachments(grammar: Grammar, statements: Statements) -> Grammar:
    """The statements for one side add up. An entry of several words attaches by its first or its last."""
    sides: dict[str, tuple[str, ...]] = {}
    for side, words in statements.by_kind["attach"]:
        edge = 0 if side.among(("left", "right"), "a side, left or right") == "left" else -1
        sides[str(side)] = (*sides.get(side, ()), *(word.split(" ")[edge] for word in words or ()))
    return replace(grammar, attach_left=sides.get("left"), attach_right=sides.get("right"))
