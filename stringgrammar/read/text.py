"""The one place where bytes become text."""

import codecs
import re
import unicodedata
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import accumulate
from pathlib import Path

from stringgrammar.model import limits
from stringgrammar.model.errors import InputError, Place

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LINE_END = re.compile("\r\r\n|\r\n?|[\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u061c\u202a-\u202e\u2060\u2066-\u2069]|\x1a\\s*$")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
# What Western text never holds, but other code pages give when they are read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[\ufffdƒˆ˜‡¤¦¨¯¸]|(?![äöÄÖ]{4})[À-ÿ]{4}|[ÃÂ][¡-¿]|â€|[a-z][ŠŒŽŸ]|‚[^\x00-\x7f]|[A-Za-zÀ-ÿ][¡-©¬®-³µ¶¹¼-¿‚„†‰‹›•™][a-zß-ÿ]"
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")
_DOCUMENTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-", b"{\\rtf")
_NOT_TEXT = "this is not a text file. Save it as plain text, or as CSV if it is a spreadsheet"
_COMMENT_LINE = re.compile(r"^[ \t]*#.*", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    """The text of a file, with plain newlines and composed accents. `digest` is of its bytes."""

    name: str
    text: str
    digest: str = ""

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


def tidy(text: str) -> str:
    """Text with one kind of newline, composed accents and no invisible marks."""
    text = _INVISIBLE.sub("", _LINE_END.sub("\n", text))
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def read_source(path: Path, encoding: str | None = None, place: Place | None = None) -> Source:
    """Read a file. `place` is where another file named it."""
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
    return Source(str(path), decode(data, str(path), encoding), digest_of(data, encoding))


def digest_of(data: bytes, encoding: str | None) -> str:
    return sha256(data + (encoding or "").encode()).hexdigest()


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes reveal: by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) * 40 > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def checked_encoding(encoding: str) -> str:
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding '{encoding}'; try one such as utf-8, cp1252 or cp1251") from None
    return encoding


def decode(data: bytes, name: str, encoding: str | None = None, first_line: int = 1) -> str:
    """Decode by the file's own mark, else as asked, else as UTF-8, else as Western text if it looks like that."""
    if data.startswith(_DOCUMENTS):
        raise InputError(_NOT_TEXT, Place(name, first_line))
    chosen = marked_encoding(data) or (encoding and checked_encoding(encoding))

    def refusal(text: str, offset: int, reason: str) -> InputError:
        place = Source(name, text).place_at(offset)
        return InputError(reason, Place(name, place.line + first_line - 1, place.column, place.text))

    advice = "Save it as UTF-8, or name its encoding, as in --encoding cp1250"
    try:
        text = tidy(data.decode(chosen or "utf-8"))
    except UnicodeError:
        text = tidy(data.decode(chosen or "utf-8", errors="replace"))
        if not chosen and len(_BEYOND_ASCII.findall(text)) >= 2 * text.count("\ufffd"):
            reason = (
                "this file is UTF-8, but this character is not. Type it again, and save the file as UTF-8"
            )
            raise refusal(text, text.find("\ufffd"), reason) from None
        text = tidy(data.decode(chosen or "cp1252", errors="replace"))
        if chosen:
            raise refusal(
                text, max(text.find("\ufffd"), 0), f"this file is not valid {chosen}. {advice}"
            ) from None
        odd = _NOT_WESTERN.search(_COMMENT_LINE.sub(lambda comment: " " * len(comment[0]), text))
        if odd and not _CONTROL.search(text):
            reason = (
                f"this file is not UTF-8, and does not look like Windows-1252 or Latin-1 either. {advice}"
            )
            raise refusal(text, odd.start(), reason) from None
    if control := _CONTROL.search(text):
        raise refusal(text, control.start(), _NOT_TEXT)
    return text
