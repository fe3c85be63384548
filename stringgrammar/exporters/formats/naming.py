"""Names that are legal in a target, readable, and distinct."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from stringgrammar.cfg.rules import START, Rules
from stringgrammar.model.errors import InputError


@dataclass(frozen=True, slots=True)
class Spelling:
    """What a target allows in a name.

    `illegal` matches what a name cannot hold, and `first` how it must begin. `entry` is the name that the
    start must have, if any.
    """

    illegal: str
    first: str = "."
    separator: str = "_"
    ascii_only: bool = False
    ignores_case: bool = False
    reserved: tuple[str, ...] = ()
    entry: str | None = None
    case: Callable[[str], str] = str


def names_for(rules: Rules, spelling: Spelling, root: str | None = None) -> list[str]:
    """A name for each definition. One that is legal as it stands is never lost to one that was respelt.

    If the start is to be called `root`, all other names begin with that, so that they fit in a larger grammar.
    """
    if root is not None:
        if root != legal(root, spelling) or root in spelling.reserved:
            hint = legal(f"my {root}" if root in spelling.reserved else root, spelling)
            raise InputError(f"this target cannot have a rule named {root!r}; give --root {hint}")
        return [root, *(root + spelling.separator * 2 + name for name in names_for(rules, spelling)[1:])]
    key: Callable[[str], str] = str.casefold if spelling.ignores_case else str
    names = [legal(definition.name, spelling) for definition in rules]
    taken = {key(name) for name in (*spelling.reserved, spelling.entry or "")}
    clashing = []
    for number in sorted(range(len(rules)), key=lambda number: names[number] != rules[number].name):
        if number == START and spelling.entry:
            names[number] = spelling.entry
        elif key(names[number]) in taken:
            clashing.append(number)
        else:
            taken.add(key(names[number]))
    counts: dict[str, int] = {}
    for number in clashing:
        stem = names[number]
        while key(names[number]) in taken:
            counts[stem] = counts.get(stem, 1) + 1
            names[number] = f"{stem}{spelling.separator}{counts[stem]}"
        taken.add(key(names[number]))
    return names


def legal(name: str, spelling: Spelling) -> str:
    if spelling.ascii_only and not name.isascii():
        name = "".join(map(_romanised, unicodedata.normalize("NFKD", name)))
    name = spelling.case(name)
    if re.search(spelling.illegal, name):
        name = re.sub(f"(?:{spelling.illegal})+", spelling.separator, name).strip(spelling.separator)
    if not re.match(spelling.first, name):
        name = f"{spelling.case('s')}{spelling.separator}{name}".rstrip(spelling.separator)
    return name


def _romanised(character: str) -> str:
    """A letter of another script goes by its Unicode name: 'ж' is 'zhe'. One without a name has its number."""
    if character.isascii():
        return character
    if unicodedata.combining(character):
        return ""
    described = unicodedata.name(character, "").lower()
    called = re.search(
        r" (?:letter|syllable|sign|choseong|jungseong|jongseong) (.+?)(?: with .*)?$", described
    )
    return called[1].split()[-1] if called else f"u{ord(character):04x}"
