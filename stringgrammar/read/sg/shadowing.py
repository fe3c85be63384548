"""A user's names shadow those of the strings in a bundled grammar that they include.

A bundled grammar gains strings from one release to the next, and none of them may break a grammar that already has
that name for something of its own.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, cast

from stringgrammar.model.errors import located
from stringgrammar.read.syntax import Text

_STRING_DEFINITIONS = ("string", "adjuncts")
_DEFINITIONS = (*_STRING_DEFINITIONS, "category", "barrier")
_ABOUT_WORDS = (
    "words",
    "form",
    "shape",
    "before_shape",
    "guess",
    "attach",
    "skip",
)  # a word may be spelt like a string


class Statement(NamedTuple):
    kind: str
    parts: list[object]
    is_bundled: bool


def with_shadowed_strings_renamed(statements: Sequence[Statement]) -> tuple[list[Statement], list[str]]:
    """The statements, and a note for each bundled string that had to take another name."""
    defined = [
        (each, name)
        for each in statements
        if each.kind in _DEFINITIONS and isinstance(name := each.parts[0], Text)
    ]
    bundled = {name for each, name in defined if each.is_bundled and each.kind in _STRING_DEFINITIONS}
    taken = {str(name) for _, name in defined}
    new_names: dict[str, str] = {}
    notes = []
    for each, name in defined:
        if not each.is_bundled and name in bundled and name not in new_names:
            new_name = f"BUNDLED_{name}"
            while new_name in taken:
                new_name += "_"
            new_names[name] = new_name
            message = (
                f"the included grammar has its own {name}, which is called {new_name} here. "
                f"To add options to that string instead, write {name} += …"
            )
            notes.append(located(message, name.place))
    renamed = [
        each._replace(parts=[_renamed(part, new_names) for part in each.parts])
        if new_names and each.is_bundled and each.kind not in _ABOUT_WORDS
        else each
        for each in statements
    ]
    return renamed, notes


def _renamed(part: object, new_names: Mapping[str, str]) -> object:
    if isinstance(part, Text):
        return part.respelt(new_names[part]) if part in new_names and not part.quoted else part
    if isinstance(part, list):
        return [_renamed(each, new_names) for each in part]
    if isinstance(part, tuple):
        node = cast(Callable[..., object], type(part))  # each is a named tuple of the syntax tree
        return node(*(_renamed(each, new_names) for each in part))
    return part
