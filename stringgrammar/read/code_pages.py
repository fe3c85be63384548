"""Telling Windows-1252 from other legacy encodings, by how many words each spells as some language does.

A lexicon has too little running text for the statistics of character pairs that general detectors use. But in the
wrong encoding its words leave their alphabet: the Czech "město" becomes "mìsto", and Italian has ì only at the end.
"""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

WESTERN = "cp1252"
_SAMPLE_LINES = 1_000
_SAMPLE_BYTES = 100_000
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_BETWEEN_WORDS = re.compile(r"[\xa0\xad’´–—…·、。，！？]|¿(?=[^\n]{0,300}\?)")
_AROUND_WORDS = "«»“”„‘‚‹›¡°®™•"
_SIGN = re.compile(r"[¡-¿×÷€‰†]+|[kcdm]?m[²³]|[Nn]\.?º|µ[a-z]{1,2}")
_DOS_OR_MAC_LETTER = re.compile(rb"[\x80-\x9f]")


class _Language(NamedTuple):
    """`letters` are those beyond ASCII. No word matches `never`, and some word of any list matches `needs`."""

    letters: str
    never: str = "(?!)"
    needs: str = ""

    def misfits(self, words: Collection[str]) -> set[str]:
        if not any(re.search(self.needs, word.lower()) for word in words):
            return set(words)
        odd = re.compile(f"[^a-z{self.letters}]|^[^a-zþð]{{2}}[^a-z]{{2}}|{self.never}")
        return {word for word in words if odd.search(_lowered(word)) or _has_stray_capital(word)}

    def commonness(self, words: Collection[str]) -> float:
        return 1.0


class _Script(NamedTuple):
    """An alphabet other than the Latin one. Its `common` letters make up about two thirds of a text."""

    word: str
    common: str

    def misfits(self, words: Collection[str]) -> set[str]:
        return {
            word for word in words if not re.fullmatch(self.word, word.lower()) or _has_stray_capital(word)
        }

    def commonness(self, words: Collection[str]) -> float:
        letters = "".join(word[0].lower() + word[1:] for word in words)
        return sum(letter in self.common for letter in letters) / max(len(letters), 1)


class _Characters(NamedTuple):
    """An East Asian script, whose standard puts the everyday characters in these rows."""

    standard: str
    rows: Collection[int]

    def misfits(self, words: Collection[str]) -> set[str]:
        return {word for word in words if not all(map(self._is_everyday, word))}

    def _is_everyday(self, character: str) -> bool:
        return character.encode(self.standard, errors="replace")[0] in self.rows

    def commonness(self, words: Collection[str]) -> float:
        return 0.58  # more than an alphabet gets by chance, and less than it gets by right


_FRENCH = _Language(
    "àâæçéèêëîïôœùûüÿ",
    "à.|ç(?![aouâû]|$|à)|è([^a-z]|[aeiouk]|$)|^è(?![rs]|ch|$)|ê(?![cflmnpqrtv])|iê|[^aeiou]ë|[^aeiouéœ]ï|(?<!o)ù"
    "|œ(?![uidlnst])|û[^clmnrst]|(?<![dmr])û$|æ(?![a-z])|[aeiou]æ|[âî]$|[âî][jkz]",
)
_GERMAN = _Language("äöüßé")
_SPANISH = _Language("áéíóúüñ", "ñ(?![aeiouáéíóú])")
_PORTUGUESE = _Language(
    "áàâãçéêíóôõúü", "õ(?!e)|ã(?![eiosz]|$)|ç(?![aouáâãóôõú])|.à|ê[bdgkwz]", "[çáéíóúêôõâà]|ã[oe]|(irm|nh)ã"
)
_ITALIAN = _Language("àèéìíòóùú", "[àèìòù].")
_NORDIC = _Language("æøåäöéü", "[aeiou][æø]|æ[aiou]|ø[aiu]")
# Loanwords from these stand in any Western list.
_DONORS = (_FRENCH, _GERMAN, _SPANISH, _PORTUGUESE, _ITALIAN, _NORDIC)
_ICELANDIC = _Language(
    "áðéíóúýþæöø",
    "^ð|þ($|[^aeiouyáéíóúýæöjrv])",
    "[áéíóúæ]|ð[aiu]r$|[rgf]ð|þ[jrv]|ðing|^(þ[ai]|vi|me|a|hva|lei|[bs][lt]a)ð$|^eða$",
)
_WESTERN_LANGUAGES = (
    *_DONORS,
    _ICELANDIC,
    _Language("àçéèíïóòúü", "è[aeiou]|^ò[aeiou]|[aeiou]ò[aeiou]|è[kz]"),  # Catalan
    _Language("áéèëíïóöúü", "[^aeiou][ëï]|è[aeiouk]|^è|è$"),  # Dutch
    _Language("äöõüšž", "õ$|õ[^a-z]|schš", "[äöõü]"),  # Estonian and Finnish
    _Language("çë", needs="ç|^[tnm]ë$|[sdtxz]h|q"),  # Albanian
)
_CENTRAL = (
    _Language("ąćęłńóśźż", "^[ąęń]|[qvx]"),  # Polish
    _Language("áčďéěíňóřšťúůýž", "^[ěů]|schš", "[^a-zý]"),  # Czech
    _Language("áäčďéíĺľňóôŕšťúýž", "ŕ$|schš", "[^a-zý]"),  # Slovak
    _Language("áéíóöőúüű"),  # Hungarian
    _Language("čćđšž", "schš"),  # Croatian and Slovene
    _Language("ăâîşţ"),  # Romanian
)
_TURKISH = _Language("çğıöşüâîû", "^ğ")
_BALTIC = (_Language("ąčęėįšųūž"), _Language("āčēģīķļņšūž"))
_CYRILLIC = _Script("(?![ъыь])[а-яёєіїґўђјљњћџ]+", "оеаинтсрвлкді")
_GREEK = _Script("[ΐά-ώ]*[αεηιουωάέήίόύώςνρ]", "αοιετσνηρπκςάέίό")
_JAPANESE = _Characters("euc_jp", {0xA1, 0xA4, 0xA5, *range(0xB0, 0xD0)})
_Spelling = _Language | _Script | _Characters
# Of two that fit equally well, the earlier is the likelier.
_RIVALS: dict[str, tuple[_Spelling, ...]] = {
    "cp1250": _CENTRAL,
    "iso-8859-2": _CENTRAL,
    "cp1254": (_TURKISH,),
    "cp1257": _BALTIC,
    "iso-8859-4": _BALTIC,
    "iso-8859-15": (_FRENCH,),
    "iso-8859-3": (_Language("ĉĝĥĵŝŭ"), _Language("ċġħż")),  # Esperanto and Maltese
    "mac-roman": _DONORS,
    "cp850": _DONORS,
    "cp852": _CENTRAL,
    "cp1251": (_CYRILLIC,),
    "koi8-r": (_CYRILLIC,),
    "koi8-u": (_CYRILLIC,),
    "cp866": (_CYRILLIC,),
    "iso-8859-5": (_CYRILLIC,),
    "cp1253": (_GREEK,),
    "iso-8859-7": (_GREEK,),
    "cp1255": (_Script("[אבגדהוזחטיכלמנסעפצקרשת]*[א-ת]", "יוהלארתמבש"),),
    "cp1256": (_Script("[\u0621-\u06d2]+", "اليمونرتبة"),),
    "cp874": (_Script("[\u0e01-\u0e4e]+", "านรอกเงมยลวด\u0e48\u0e49\u0e31\u0e35"),),
    "cp932": (_JAPANESE,),
    "euc-kr": (_Characters("euc_kr", range(0xB0, 0xC9)),),
    "gb18030": (_Characters("gb2312", range(0xB0, 0xD8)),),
    "euc-jp": (_JAPANESE,),
    "big5": (_Characters("big5", range(0xA4, 0xC7)),),
}


class Reading(NamedTuple):
    """How the words of a file fare in one encoding. The better of two readings sorts first."""

    misfits: int
    rarity: float
    rank: int
    encoding: str
    words: tuple[str, ...]


def likelier_than_western(data: bytes) -> list[Reading]:
    """The best readings, if they differ from Windows-1252 and spell more words well. Comments do not count."""
    sample = _sample(data)
    western = _words(sample, WESTERN)
    misfits = _western_misfits(western)
    if not misfits:
        return []
    readings = sorted(_readings(sample))
    best = [reading for reading in readings if reading.misfits == readings[0].misfits < misfits]
    return [] if any(reading.words == western for reading in best) else best


def _sample(data: bytes) -> bytes:
    """Some of the lines that are not ASCII, from all through the file."""
    lines = [line for line in data.splitlines() if not line.isascii() and not line.lstrip().startswith(b"#")]
    return b"\n".join(lines[:: len(lines) // _SAMPLE_LINES + 1])[:_SAMPLE_BYTES]


def _words(sample: bytes, encoding: str) -> tuple[str, ...]:
    text = _BETWEEN_WORDS.sub(" ", sample.decode(encoding, errors="replace"))
    words = dict.fromkeys(word.strip(_AROUND_WORDS) for word in _WORD.findall(text))
    return tuple(word for word in words if not word.isascii() and not _SIGN.fullmatch(word))


def _western_misfits(words: Collection[str]) -> int:
    """How many words are left over, whether they are taken as one language or as words borrowed from several."""
    foreign = [word for word in words if all(language.misfits([word]) for language in _DONORS)]
    return min(len(foreign), *(len(language.misfits(words)) for language in _WESTERN_LANGUAGES))


def _readings(sample: bytes) -> Iterator[Reading]:
    for rank, (encoding, spellings) in enumerate(_RIVALS.items()):
        if encoding in ("mac-roman", "cp850", "cp852") and not _DOS_OR_MAC_LETTER.search(sample):
            continue
        if words := _words(sample, encoding):
            misfits = min(len(spelling.misfits(words)) for spelling in spellings)
            yield Reading(misfits, -spellings[0].commonness(words), rank, encoding, words)


def _lowered(word: str) -> str:
    return word.replace("İ", "ı").lower()


def _has_stray_capital(word: str) -> bool:
    """Whether a capital beyond ASCII stands inside a word that also has small letters."""
    inner_capital = any(letter.isupper() and not letter.isascii() for letter in word[1:])
    return inner_capital and any(letter.islower() and letter != "ß" for letter in word)
