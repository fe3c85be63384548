"""Forms and inflection classes: from one listed stem to all its entries."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text

STEM = "stem"
_PIECE = re.compile(r"\[([!^]?)([^\]]+)\]|(.)")


class _Respelling(NamedTuple):
    ending: re.Pattern[str]
    replaced: int
    replacement: str


def _respelling(ending: Text, replacement: Text) -> _Respelling:
    pattern, replaced = "", 0
    for negated, letters, plain in _PIECE.findall(ending):
        escaped = "-".join(map(re.escape, letters.split("-")))
        pattern += re.escape(plain) if plain else f"[{'^' if negated else ''}{escaped}]"
        replaced = replaced + 1 if plain else 0
    try:
        return _Respelling(re.compile(pattern + r"\Z"), replaced, str(replacement))
    except re.error as error:
        raise ending.error(f"this ending has a {error.msg}") from None


class Inflections:
    def __init__(self, statements: Statements) -> None:
        self.forms: dict[str, list[_Respelling]] = {}
        for name, *rules in statements.by_kind["form"]:
            if name in self.forms or name == STEM:
                raise name.error(f"there is already a form '{name}'; give all its spellings in one statement")
            self.forms[str(name)] = [_respelling(*rule.children) for rule in rules]
        self._classes: dict[str, list[list[Text]]] = {}
        for name, *parts in statements.by_kind["inflection"]:
            if name in self._classes:
                raise name.error(f"there is already an inflection '{name}'; rename one of them")
            self._classes[str(name)] = [part.children for part in parts]
            for part in parts:
                part.children[0].among({STEM, *self.forms}, "a form")

    def inflect(
        self, stem: Text, inflection: Text | None, irregular: Mapping[str, Text]
    ) -> Iterator[tuple[str, tuple[Text, ...]]]:
        """Each spelling of a word, with the subcategories that it adds."""
        parts = self._classes[inflection.among(self._classes, "an inflection")] if inflection else []
        for form, spelling in irregular.items():
            if spelling != "-" and all(part[0] != form for part in parts):
                raise spelling.error(
                    f"'{stem}' has no inflection with the form '{form}'; name one in its row"
                )
        if not inflection:
            yield str(stem), ()
        for form, *added in parts:
            spellings = irregular[form].split("/") if form in irregular else [self._spell(stem, form)]
            yield from ((word.strip(), tuple(added)) for word in spellings if word.strip() not in ("", "-"))

    def _spell(self, stem: Text, form: str) -> str:
        if form == STEM:
            return str(stem)
        for ending, replaced, replacement in self.forms[form]:
            if ending.search(stem):
                return stem[: len(stem) - replaced] + replacement
        raise stem.error(
            f"no ending of the form '{form}' fits '{stem}'; add a last rule such as \"\" -> \"s\""
        )
