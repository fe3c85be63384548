"""The `numbers` statements of a `.sg` grammar: whole numbers in digits, or spelt out by the CLDR's rules."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache
from typing import cast

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, did_you_mean
from stringgrammar.model.lexicon import Meaning
from stringgrammar.read.sg import tree
from stringgrammar.read.syntax import Text
from stringgrammar.read.words import WordReader

_CARDINAL = "spellout-cardinal-"
_INVISIBLE = str.maketrans({"\N{SOFT HYPHEN}": "", "\N{ZERO WIDTH SPACE}": ""})


def add_numbers(statement: tree.Numbers, words: WordReader) -> None:
    category, listed, plurals, first, last, language, form = statement
    names = [*listed.children, *(plurals.children[1].children if plurals else ())]
    words.subcategories(category, names)
    place, category_of = first.place, _plural_rule(plurals.children[0]) if plurals else None
    for word, number in listed_numbers(first, last, language, form):
        own = [*names, category_of(number)] if category_of else names
        try:
            words.add(word, category, own, meaning=Meaning(str(number), place))
        except GrammarError:
            raise category.error(
                f"{number} has the plural category '{own[-1]}'; add that to {category}"
            ) from None


def _lineage(language: str) -> list[str]:
    """A locale and its parents in the CLDR: `pt-AO` gives pt_AO, pt_PT and pt, and `zh-TW` gives zh_Hant."""
    name, *rest = language.lower().replace("-", "_").split("_")
    if not rest and name != "nb":  # Babel is slow to load, and only Bokmål needs another language's data
        return [name]
    from babel.core import get_global

    tag = "_".join([name, *(part.title() if len(part) == 4 else part.upper() for part in rest)])
    likely = get_global("likely_subtags")
    if len(rest) == 1 and tag in likely and likely[tag].split("_")[1] not in likely.get(name, ""):
        tag = likely[tag]  # a region that has a script of its own
    found = []
    while tag:
        found.append(tag)
        parent = get_global("parent_exceptions").get(tag, "root")
        tag = tag.rpartition("_")[0] if parent == "root" else parent
    return found


@cache
def _plural_rule(language: Text) -> Callable[[int], str]:
    """What gives a number's cardinal category in the CLDR. A sign makes no difference to it."""
    from babel import localedata

    for locale in filter(localedata.exists, _lineage(language)):
        if rule := localedata.load(locale).get("plural_form"):
            return cast(Callable[[int], str], rule)
    raise language.error(f"the CLDR has no plural rules for '{language}'; give a code such as pl")


def listed_numbers(
    first: Text, last: Text | None, language: Text | None, form: Text | None
) -> Iterator[tuple[str, int]]:
    """Each word with its number."""
    last = last or first
    low, high = _whole(first), _whole(last)
    if low > high:
        raise first.error(f"the smaller number comes first; write {last} to {first}")
    most = limits.SPELT_NUMBERS if language else limits.LISTED_NUMBERS
    if high - low >= most:
        raise last.error(
            f"this would list {high - low + 1:,} numbers, and the limit is {most:,}; "
            "narrow the range, or write a token such as /[0-9]+/ as number"
        )
    spelt = _speller(language, form) if language else str
    return ((spelt(number), number) for number in range(low, high + 1))


def _whole(text: Text) -> int:
    if not re.fullmatch("-?[0-9]{1,15}", text):
        raise text.error(f"'{text[:40]}' is no whole number of up to 15 digits; write one such as 1000 or -5")
    return int(text)


def _speller(language: Text, form: Text | None) -> Callable[[int], str]:
    from stringgrammar.read.spellout import LOCALES, Speller

    lineage = [each for each in _lineage(language) if each in LOCALES]
    if not lineage:
        hint = did_you_mean(language, LOCALES, 0.8) or f"; choose from {', '.join(LOCALES)}"
        raise language.error(f"there are no rules for spelling numbers in '{language}'{hint}")
    speller = Speller(lineage, lambda number: _plural_rule(language)(number))
    forms = [name.removeprefix(_CARDINAL) for name in speller.public if name.startswith(_CARDINAL)]
    if form and form not in forms:
        hint = f"choose from {', '.join(forms)}" if forms else "leave it out"
        raise form.error(f"'{form}' is no form of the numbers in '{language}'; {hint}")
    chosen = form or ("sinokorean" if lineage == ["ko"] else None)
    ruleset = _CARDINAL + chosen if chosen else "spellout-numbering"
    numbers: dict[str, int] = {}

    def spelt(number: int) -> str:
        try:
            text = speller.spelt(number, ruleset)
        except (LookupError, RecursionError):
            text = ""
        text = " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())
        if not text or numbers.setdefault(text, number) != number:
            raise language.error(
                f"the rules for '{language}' cannot spell {number}; narrow the range, and list it with 'words'"
            )
        return text

    return spelt
