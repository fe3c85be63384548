"""A user's names shadow those of the strings and options in a bundled grammar that they include.

A bundled grammar gains strings from one release to the next, and none of them may break a grammar that already has
that name for something of its own.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple, cast

from stringgrammar.model.errors import located
from stringgrammar.read.sg import tree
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
            new_name = new_names[name] = _free_name(name, taken)
            message = (
                f"the included grammar has its own {name}, which is called {new_name} here. "
                f"To add options to that string instead, write {name} += …"
            )
            notes.append(located(message, name.place))

    def renamed(part: object) -> Text | None:
        is_shadowed = isinstance(part, Text) and part in new_names and not part.quoted
        return cast(Text, part).respelt(new_names[str(part)]) if is_shadowed else None

    return [
        each._replace(parts=[tree.rewritten(part, renamed) for part in each.parts])
        if new_names and each.is_bundled and each.kind not in _ABOUT_WORDS
        else each
        for each in statements
    ], notes


def rename_shadowed_labels(statements: Sequence[Statement]) -> tuple[dict[tuple[str, str], str], list[str]]:
    """Relabels each bundled option whose label a user's option has. Gives the new labels, and a note for each."""
    listed = [
        (each.is_bundled, *cast(tuple[str, list[tree.Option]], each.parts))
        for each in statements
        if each.kind in (*_STRING_DEFINITIONS, "extension")
    ]
    own = {
        (string, str(option.label)): option.label
        for is_bundled, string, options in listed
        for option in options
        if option.label and not is_bundled
    }
    new_labels: dict[tuple[str, str], str] = {}
    notes = {}
    for is_bundled, string, options in listed if own else ():
        for at, option in enumerate(options):
            if is_bundled and option.label and (key := (string, str(option.label))) in own:
                new_labels[key] = _free_name(option.label, {label for _, label in own})
                options[at] = option._replace(label=option.label.respelt(new_labels[key]))
                message = (
                    f"the included grammar has its own {string}.{option.label}, which is called "
                    f"{string}.{new_labels[key]} here. Its restrictions do not apply to this option"
                )
                notes[key] = located(message, own[key].place)
    return new_labels, list(notes.values())


def _free_name(name: str, taken: Collection[str]) -> str:
    new_name = f"BUNDLED_{name}"
    while new_name in taken:
        new_name += "_"
    return new_name
