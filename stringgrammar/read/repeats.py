"""`X?`, `X*`, `X+` and `( … / … )`, for any notation that has them.

Each becomes a *transparent* string, which trees do not show. An optional element is a string with an empty option,
and a repeated one is an adjunct set. So an option stays one option, however many of them it has.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

from stringgrammar.algorithms.graphs import derivable
from stringgrammar.cfg.names import USUAL_LENGTH, Names, joined
from stringgrammar.model.errors import GrammarError, Place
from stringgrammar.model.grammar import Element, Option, String

_ENDINGS = {"": "choice", "?": "optional", "*": "any", "+": "some"}


class TransparentStrings:
    """Makes the `strings`, under names that are not `taken`. What is written alike is made once."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.strings: dict[str, String] = {}
        self._names = Names(taken)
        self._made: dict[tuple[object, ...], str] = {}

    def element(
        self, options: Sequence[Option], sign: str, place: Place | None, marks: tuple[object, ...] = ()
    ) -> Element:
        """The element for a choice of these options, under the sign `?`, `*` or `+`, or under none.

        Choices with other `marks`, such as what their elements must carry, are other strings.
        """
        key = (sign, marks, *((each.elements, each.core, each.weight, each.tags) for each in options))
        if key not in self._made:
            name = self._made[key] = self._name(options, sign)
            self.strings[name] = String(
                name,
                (*options, Option((), place=place)) if sign == "?" else tuple(options),
                is_set=sign in ("*", "+"),
                place=place,
                written=self._written(options) + sign,
            )
        only = _only_element(options)
        return Element(self._made[key], alias=(only.known_as if only and sign else None) or "")

    def _name(self, options: Sequence[Option], sign: str) -> str:
        """`A_optional`, `A_any` or `dim_or_lower_choice`."""
        rows = [[element.name for element in option.elements] or ["empty"] for option in options]
        rows = [row for row in rows if joined("", *row)] or [["mark"]]  # punctuation cannot stand in a name
        words = joined("", *[word for row in rows for word in ("or", *row)][1:]).strip("_")
        if len(words) > USUAL_LENGTH:
            words = words[:USUAL_LENGTH].rpartition("_")[0].removesuffix("_or")
        stem = joined(words if words[:1].isalpha() else joined("words", words), _ENDINGS[sign])
        return stem if self._names.claim(stem) else self._names.numbered(stem, stem)

    def _written(self, options: Sequence[Option]) -> str:
        def spelled(element: Element) -> str:
            if element.literal:
                return f'"{element.name}"'
            return self.strings[element.name].written if element.name in self.strings else element.name

        text = " / ".join(" ".join(map(spelled, option.elements)) or "empty" for option in options)
        only = _only_element(options)
        return text if only and only.alias is None else f"({text})"


def _only_element(options: Sequence[Option]) -> Element | None:
    return options[0].elements[0] if len(options) == 1 and len(options[0].elements) == 1 else None


def nullable_elements(
    strings: Collection[String], rules: Iterable[tuple[str, Sequence[Element]]] = ()
) -> set[Element]:
    """The elements that can cover no words, by these strings and any further rules."""
    options = ((string.name, option.elements) for string in strings for option in string.options)
    sets = (Element(string.name) for string in strings if string.is_set and not string.needs_member)
    return derivable(((Element(name), row) for name, row in (*rules, *options)), sets)


def refuse_empty_members(strings: Mapping[str, String]) -> None:
    """What is repeated or optional must cover a word, or there would be analyses that nothing tells apart."""
    nullable = nullable_elements(strings.values())
    for string in strings.values():
        is_optional = string.written.endswith("?")
        for option in string.options[:-1] if is_optional else string.options if string.is_set else ():
            if not nullable.issuperset(option.elements):
                continue
            if string.written:
                inner, sign = string.written[:-1], string.written[-1]
                raise GrammarError(
                    f"{inner} can already be empty, so it cannot take '{sign}'; remove the '{sign}', or give it "
                    "an element that always has a word",
                    string.place,
                )
            raise GrammarError(
                f"this option of the adjunct set {string.name} can be empty, so the set could repeat it "
                "without end; give it an element that always has a word",
                option.place,
            )
