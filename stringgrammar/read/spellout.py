"""Spelling whole numbers by the CLDR's rule-based number formats (Unicode Technical Standard 35, part 3).

The rules are the files of unicode-rbnf. Its own interpreter takes a wrong divisor for rules such as that of 2000.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from importlib.resources import files
from xml.etree import ElementTree

_FOLDER = files("unicode_rbnf") / "rbnf"
LOCALES = sorted(file.name.removesuffix(".xml") for file in _FOLDER.iterdir() if file.name != "root.xml")
_NEGATIVE = -1  # the base value that stands for the rule "-x"
_SUBSTITUTION = re.compile(r"→→→|([←→=])(.*?)\1|\$\(cardinal,(.*?)\)\$")

_Rule = tuple[int, int, str]  # its base value, its divisor and its text


class Speller:
    """The rule sets of a locale, which comes before its parents. The `public` ones spell whole numbers."""

    def __init__(self, lineage: list[str], plural_category: Callable[[int], str]) -> None:
        roots = (ElementTree.fromstring((_FOLDER / f"{each}.xml").read_bytes()) for each in reversed(lineage))
        found = {each.attrib["type"]: each for root in roots for each in root.iter("ruleset")}
        self.public = [name for name, each in found.items() if not each.get("access")]
        self._rulesets = {name: sorted(filter(None, map(_rule, each))) for name, each in found.items()}
        self._plural_category = plural_category

    def spelt(self, number: int, ruleset: str) -> str:
        """A `LookupError` says that the rules give digits, or the words of another number."""
        rules = self._rulesets[ruleset]
        at = max(bisect_right(rules, number, key=lambda rule: rule[0]) - 1, 0)
        base, divisor, text = rules[at]
        if base > 0 and base % divisor and not number % divisor and "→" in text:  # the standard's rollback
            base, divisor, text = rules[at - 1]
        quotient, remainder = (base, -number) if base == _NEGATIVE else divmod(number, divisor)
        if ruleset in self.public and quotient != base // divisor and "←" not in text and "=" not in text:
            raise LookupError(number)  # in Slovene, the rule for 2000 reaches to 4999
        text = re.sub(r"\[(.*?)\]", r"\1" if remainder or base <= 0 or base % divisor else "", text)

        def substituted(found: re.Match[str]) -> str:
            if found[3]:
                forms = dict(re.findall(r"(\w+)\{(.*?)\}", found[3]))
                return str(forms.get(self._plural_category(quotient), forms["other"]))
            value = {"←": quotient, "→": remainder, "=": number}[found[0][0]]
            return self.spelt(value, (found[2] or ruleset).lstrip("%"))

        return _SUBSTITUTION.sub(substituted, text)


def _rule(element: ElementTree.Element) -> _Rule | None:
    value, radix = element.attrib["value"], int(element.get("radix", "10").replace(",", ""))
    if value != "-x" and not value.isdigit():
        return None
    base, divisor = _NEGATIVE if value == "-x" else int(value), 1
    while divisor * radix <= base:
        divisor *= radix
    return base, divisor, (element.text or "").removesuffix(";").removeprefix("'")
