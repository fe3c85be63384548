"""Spelt numbers and plural categories. ICU is the judge of spelling: it is given the same rules of the CLDR."""

import ctypes
import ctypes.util
import random
from contextlib import suppress
from importlib.resources import files
from xml.etree import ElementTree

import pytest

import stringgrammar as sg
from stringgrammar.read.spellout import LOCALES, Speller

ICU = ctypes.util.find_library("icui18n")


def entries(statement, subcategories="zero one two few many other"):
    return sg.loads(f"start S\nS = N\ncategory N: {subcategories}\nnumbers N {statement}").lexicon.entries


def icu_speller(locale):
    library, status = ctypes.CDLL(ICU), ctypes.byref(ctypes.c_int(0))
    opened, chosen, formatted = (
        getattr(library, f"unum_{name}_{ICU.rpartition('.')[2]}")
        for name in ("open", "setTextAttribute", "formatInt64")
    )
    text = ""
    root = ElementTree.fromstring((files("unicode_rbnf") / "rbnf" / f"{locale}.xml").read_bytes())
    for ruleset in root.iterfind(".//*[@type='SpelloutRules']/ruleset"):
        if ruleset.get("type") != "lenient-parse":
            text += f"{'%%' if ruleset.get('access') else '%'}{ruleset.get('type')}:\n"
            for rule in ruleset:
                radix = f"/{rule.get('radix')}" if rule.get("radix") else ""
                text += f"{rule.get('value')}{radix}: {rule.text.replace('←', '<').replace('→', '>')}\n"
    opened.restype = ctypes.c_void_p
    data = text.encode("utf-16-le")
    handle = ctypes.c_void_p(opened(9, data, len(data) // 2, locale.encode(), None, status))
    assert handle, locale

    def spelt(number, ruleset):
        chosen(handle, 6, f"%{ruleset}".encode("utf-16-le"), len(ruleset) + 1, status)
        buffer = ctypes.create_string_buffer(2000)
        size = formatted(handle, ctypes.c_int64(number), buffer, 1000, None, status)
        return buffer.raw[: 2 * size].decode("utf-16-le")

    return spelt


@pytest.mark.skipif(not ICU or ".so." not in ICU, reason="ICU is not installed")
def test_every_language_spells_as_icu_does():
    from babel import Locale

    rng, compared, refused = random.Random(1), 0, 0
    for locale in sorted(set(LOCALES) - {"nb", "en_001", "es_419", "zu"}):  # ICU cannot load these alone
        speller, judge = Speller([locale], Locale.parse(locale).plural_form), icu_speller(locale)
        for ruleset in speller.public:
            if ruleset == "spellout-numbering" or ruleset.startswith("spellout-cardinal"):
                round_ones = [rng.randint(1, 21) * 10**power for power in range(8) for _ in range(2)]
                for number in [-3, 0, *round_ones, *(rng.randrange(10**power) for power in range(1, 10))]:
                    try:
                        ours = speller.spelt(number, ruleset)
                    except LookupError:
                        refused += 1
                    else:
                        assert ours == judge(number, ruleset), (locale, ruleset, number)
                        compared += 1
    assert compared > 5_000
    assert refused < compared / 100


def test_no_language_spells_a_round_number_as_it_spells_another():
    numbers = sorted({first * 10**power for first in range(32) for power in range(8)})
    for locale in sorted(set(LOCALES) - {"nb", "en_001", "es_419"}):
        speller, seen = Speller([locale], lambda number: "other"), {}
        for number in numbers:
            with suppress(LookupError):
                assert seen.setdefault(speller.spelt(number, "spellout-numbering"), number) == number, locale


def test_a_number_that_the_rules_spell_wrongly_is_refused(cases):
    with pytest.raises(sg.GrammarError, match="cannot spell 4000"):
        sg.load(cases / "faults" / "numbers-slovene.sg")


@pytest.mark.parametrize(
    ("statement", "word"),
    [
        ("100000 spelled lt", "šimtas tūkstančių"),
        ("20000 spelled ga", "fiche míle"),
        ("20000 spelled zh-TW", "二萬"),
        ("20000 spelled zh-CN", "二万"),
        ("3 spelled sr-Latn-RS", "tri"),
        ("16 spelled pt-AO", "dezasseis"),
        ("16 spelled pt-BR", "dezesseis"),
        ("7 spelled nb", "sju"),
        ("-70 spelled fr_ch", "moins septante"),
    ],
)
def test_a_region_spells_as_its_parent_locale(statement, word):
    assert [each.word for each in entries(f": {statement}")] == [word]


def test_two_numbers_never_share_a_spelling(monkeypatch):
    monkeypatch.setattr(Speller, "spelt", lambda self, number, ruleset: "ab"[number % 2])
    with pytest.raises(sg.GrammarError, match="cannot spell 3"):
        entries(": 1 to 3 spelled en")


def polish(n):
    return "one" if n == 1 else "few" if n % 10 in (2, 3, 4) and n % 100 not in (12, 13, 14) else "many"


def russian(n):
    return "one" if n % 10 == 1 and n % 100 != 11 else polish(n)


def arabic(n):
    return (
        ("zero", "one", "two")[n] if n < 3 else "other" if n % 100 < 3 else "few" if n % 100 < 11 else "many"
    )


@pytest.mark.parametrize(
    ("language", "rule"),
    [
        ("pl", polish),
        ("ru", russian),
        ("ar", arabic),
        ("ru-UA", russian),
        ("PL-us", polish),
        ("pt", lambda n: "one" if n < 2 else "other"),
        ("pt-AO", lambda n: "one" if n == 1 else "other"),
        ("zh-TW", lambda n: "other"),
    ],
)
def test_plural_categories_are_those_of_the_cldr(language, rule):
    found = {int(each.word): each.subcategories for each in entries(f"(plurals {language}): -25 to 225")}
    assert found == {number: (rule(abs(number)),) for number in range(-25, 226)}


@pytest.mark.parametrize(
    ("statement", "says"),
    [
        ("(plurals pl): 1 to 9", "5 has the plural category 'many'; add"),
        ("(plurals xx): 1", "no plural rules"),
    ],
)
def test_a_missing_plural_category_or_language_is_named(statement, says):
    assert len(entries("(plurals pl): 1 to 4", "one few")) == 4
    with pytest.raises(sg.GrammarError, match=says):
        entries(statement, "one few")
