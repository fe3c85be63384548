"""The one place where bytes become text."""

import codecs
import re
import unicodedata
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, InputError, Place, located

if TYPE_CHECKING:
    from stringgrammar.read.code_pages import Reading

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CARRIAGE_RETURN = re.compile(r"\r(?:\r?\n)?")
# Looking for each of these characters in turn is many times as fast as one regular expression for them all.
_OTHER_LINE_ENDS = "\x85\u2028\u2029"
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069"
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x20))]
_DOS_END_OF_FILE = re.compile(r"\x1a\s*$")
# What Western text never holds, but other code pages give when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[\ufffdƒˆ˜‡¤¦¨¯¸]|(?![äöÄÖ]{4}|(?i:[áéíóúýæö]?(?:[þð][áéíóúýæö])+[þð]?)(?![À-ÿ]))[À-ÿ]{4}|[ÃÂ][¡-¿]|â€|[a-z][ŠŒŽŸ]|‚[^\x00-\x7f]|[A-Za-zÀ-ÿ][¡-©¬®-³µ¶¹¼-¿‚„†‰‹›•™][a-zß-ÿ]"
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-", b"{\\rtf")
_NOT_TEXT = "this is not a text file. Save it as plain text, or as CSV if it is a spreadsheet"
_JSGF_HEADER = re.compile(rb"\s*#JSGF[ \t]+[^\s;]+[ \t]+(?!(?i:utf|us|ascii|iso.?8859.1\b))([-\w]+)")
_OPTION = "--encoding NAME"
_ISO_2022 = {"\x1b$B": "iso-2022-jp", "\x1b$)C": "iso-2022-kr"}


@dataclass(frozen=True)
class Source:
    """The text of a file, with plain newlines and composed accents. `digest` is of its bytes.

    `encoding` is the one that the user named, which holds for the files that this one names too.
    """

    name: str
    text: str
    digest: str = ""
    encoding: str | None = field(default=None, kw_only=True)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate([len(line) + 1 for line in self.lines[:-1]], initial=0))

    def place(self, line: int, column: int = 1) -> Place:
        return Place(self.name, line, column, self.lines[line - 1] if line <= len(self.lines) else "")

    def place_at(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return Place(self.name, line, offset - self._line_starts[line - 1] + 1, self.lines[line - 1])

    def error(self, message: str, offset: int) -> GrammarError:
        return GrammarError(message, self.place_at(offset))

    def note(self, message: str, offset: int) -> str:
        return located(message, self.place_at(offset))


def tidy(text: str) -> str:
    """Text with one kind of newline, composed accents and no invisible marks."""
    text = _CARRIAGE_RETURN.sub("\n", text)
    for line_end in _OTHER_LINE_ENDS:
        text = text.replace(line_end, "\n")
    text = _DOS_END_OF_FILE.sub("", text)
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def read_source(path: Path, encoding: str | None = None, place: Place | None = None) -> Source:
    """Read a file. `place` is where another file named it."""
    data = read_bytes(path, place)
    text = decode(data, str(path), encoding or _declared_encoding(data))
    return Source(str(path), text, digest_of(data, encoding), encoding=encoding)


def _declared_encoding(data: bytes) -> str | None:
    """What a JSGF header names. The usual names stand there however a file is saved, so they do not count."""
    with suppress(InputError):
        return checked_encoding(found[1].decode()) if (found := _JSGF_HEADER.match(data)) else None
    return None


def read_bytes(path: Path, place: Place | None = None) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"cannot read {path}: {reason}. Check the path and its permissions.", place
        ) from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(
            f"{path} is larger than {limits.FILE_BYTES >> 20} MB; split it into several files", place
        )
    return data


def digest_of(data: bytes, encoding: str | None) -> str:
    return sha256(data + (encoding or "").encode()).hexdigest()


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes reveal: by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if even + odd <= 2 and b"\n" in head and b"\n\0" not in head and b"\0\n" not in head:
        return None  # a stray zero in a short file
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) * 40 > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def checked_encoding(encoding: str) -> str:
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding '{encoding}'; try one such as utf-8, cp1252 or cp1251") from None
    return encoding


def decode(
    data: bytes, name: str, encoding: str | None = None, first_line: int = 1, naming: str = _OPTION
) -> str:
    """Decode by the file's own mark, else as UTF-8, else as asked, else as Western text if it looks like that.

    `naming` shows how the user can name an encoding for this file, with NAME in its place.
    """
    if data.startswith(_DOCUMENTS):
        raise InputError(_NOT_TEXT, Place(name, first_line))
    asked = encoding and checked_encoding(encoding)
    chosen = marked_encoding(data) or (None if asked and _is_utf8(data, asked) else asked)
    try:
        text = tidy(data.decode(chosen or "utf-8"))
        fault = _control_character(text, naming)
    except UnicodeError:
        from stringgrammar.read.code_pages import (  # its tables are slow to build
            WESTERN,
            likelier_than_western,
        )

        text = tidy(data.decode(chosen or "utf-8", errors="replace"))
        damage = max(text.find("\ufffd"), 0)
        likelier = likelier_than_western(data)
        if chosen:
            fault = _Fault(damage, f"this file is not valid {chosen}. {_advice(naming, likelier)}")
        elif _is_mostly_utf8(text) and not (likelier and likelier[0].misfits == 0):
            advice = "Type it again, and save the file as UTF-8"
            fault = _Fault(damage, f"this file is UTF-8, but this character is not. {advice}")
        else:
            text = tidy(data.decode(WESTERN, errors="replace"))
            fault = _control_character(text, naming) or _other_code_page(text, likelier, naming)
    if fault:
        place = Source(name, text).place_at(fault.offset)
        raise InputError(fault.message, replace(place, line=place.line + first_line - 1))
    return text


class _Fault(NamedTuple):
    offset: int
    message: str


def _is_mostly_utf8(text: str) -> bool:
    """Whether at most half of the characters beyond ASCII could not be decoded."""
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd")


def _is_utf8(data: bytes, asked: str) -> bool:
    """Seven-bit encodings and unmarked UTF-16 can pass for UTF-8, but only with control characters in it."""
    try:
        text = data.decode()
    except UnicodeError:
        return False
    hides_in_ascii = codecs.lookup(asked).name.startswith(("iso2022", "utf-16", "utf-32"))
    return not (hides_in_ascii and any(control in text for control in _CONTROLS))


def _control_character(text: str, naming: str) -> _Fault | None:
    found = [control for control in _CONTROLS if control in text]
    if not found:
        return None
    offset = min(map(text.index, found))
    for escape, encoding in _ISO_2022.items():
        if text.startswith(escape, offset):
            advice = f"Save it as UTF-8, or name its encoding: {naming.replace('NAME', encoding)}"
            return _Fault(offset, f"this file is probably {encoding}. {advice}")
    is_binary = (len(found) > 2 or text.count("\0") > 8) and 50 * sum(map(text.count, found)) > len(text)
    return _Fault(offset, _NOT_TEXT if is_binary else stray_control(text[offset]))


def stray_control(text: str) -> str:
    """The complaint about the first control character in a short text, or nothing."""
    found = next((character for character in text if character in _CONTROLS), None)
    return f"there is an invisible control character here (U+{ord(found):04X}); delete it" if found else ""


def _other_code_page(text: str, likelier: "list[Reading]", naming: str) -> _Fault | None:
    """The first sign, outside comments, that this text is not in Windows-1252."""
    offset = 0
    for line in text.split("\n"):
        if (
            not line.isascii()
            and not line.lstrip(" \t").startswith("#")
            and (odd := (_BEYOND_ASCII if likelier else _NOT_WESTERN).search(line))
        ):
            message = "this file is not UTF-8, and does not look like Windows-1252 or Latin-1 either"
            return _Fault(offset + odd.start(), f"{message}. {_advice(naming, likelier)}")
        offset += len(line) + 1
    return None


def _advice(naming: str, likelier: "list[Reading]") -> str:
    """What to do, with the words that the likeliest encodings give, so that the user can tell which is right."""
    shown: dict[str, str] = {}
    for reading in likelier:
        shown.setdefault(", ".join(word[:20] for word in reading.words[:3]), reading.encoding)
    guesses = " or else ".join(f"{encoding} ({words})" for words, encoding in list(shown.items())[:3])
    if not guesses:
        return f"Save it as UTF-8, or name its encoding, as in {naming.replace('NAME', 'cp1250')}"
    naming = naming.replace("NAME", likelier[0].encoding)
    return f"It is probably {guesses}. Save it as UTF-8, or name its encoding: {naming}"
