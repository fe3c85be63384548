"""The `numbers` statements of a `.sg` grammar: whole numbers in digits, or spelt out by the CLDR's rules."""

import re
import unicodedata
from collections.abc import Callable, Iterator

from stringgrammar.model import limits
from stringgrammar.model.errors import did_you_mean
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
        own = [*names, first.respelt(category_of(number))] if category_of else names
        words.add(word, category, own, meaning=Meaning(str(number), place))


def _plural_rule(language: Text) -> Callable[[int], str]:
    """What gives a number's cardinal category in the CLDR."""
    from babel import Locale, UnknownLocaleError

    try:
        return Locale.parse(language.replace("-", "_")).plural_form
    except (UnknownLocaleError, ValueError):
        raise language.error(
            f"the CLDR has no plural rules for '{language}'; give a code such as pl"
        ) from None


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
    from unicode_rbnf import RbnfEngine
    from unicode_rbnf.engine import RbnfError

    known = {code.lower().replace("_", "-"): code for code in RbnfEngine.get_supported_languages()}
    tag = language.lower().replace("_", "-")
    base = tag.partition("-")[0]
    if base not in known:
        hint = did_you_mean(tag, known, 0.8) or f"; choose from {', '.join(known)}"
        raise language.error(f"there are no rules for spelling numbers in '{language}'{hint}")
    engine = RbnfEngine.for_language(known.get(tag, known[base]))
    if not engine.rulesets:  # a region that spells as its language does
        engine = RbnfEngine.for_language(known[base])
    forms = [name.removeprefix(_CARDINAL) for name in engine.rulesets if name.startswith(_CARDINAL)]
    if form and form not in forms:
        hint = f"choose from {', '.join(forms)}" if forms else "leave it out"
        raise form.error(f"'{form}' is no form of the numbers in '{language}'; {hint}")
    rulesets = [_CARDINAL + form] if form else None
    if not form and "spellout-numbering" in engine.rulesets and base != "ko":
        rulesets = ["spellout-numbering"]  # or the library would spell each number in every form
    numbers: dict[str, int] = {}

    def spelt(number: int) -> str:
        try:
            text = engine.format_number(number, ruleset_names=rulesets).text
        except (RbnfError, ValueError, RecursionError):
            text = ""
        text = " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())
        if not text or numbers.setdefault(text, number) != number:
            raise language.error(
                f"the rules for '{language}' cannot spell {number}; narrow the range, and list it with 'words'"
            )
        return text

    return spelt
