"""The zip that a `.sgc` file and an entry of the cache both are: a manifest, and members with their digests."""

import json
import re
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import cast

from stringgrammar.model import limits
from stringgrammar.model.values import Json

Members = Mapping[str, bytes]
_MANIFEST = "manifest.json"
_BEGINNING = re.compile(rb"PK\x03\x04.{26}manifest\.json", re.DOTALL)
_MOST_MEMBERS = 100
_MOST_COMPRESSED = 100  # times; `english` shrinks to a sixth
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


def json_bytes(value: Json) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def json_in(members: Members, name: str) -> Json:
    # Reading a number takes the square of its length, and the commands lift Python's limit on that.
    if b"0" * 5000 in members.get(name, b"").translate(_DIGITS_AS_ZEROS):
        raise ValueError(f"{name} has a number with thousands of digits")
    try:
        return cast(Json, json.loads(members[name]))
    except KeyError:
        raise ValueError(f"it lacks {name}") from None
    except (ValueError, RecursionError):
        raise ValueError(f"{name} is not JSON") from None


def zipped(manifest: Mapping[str, Json], members: Members, *, compress: bool) -> bytes:
    """It has no dates, so the same members give the same bytes."""
    digests: Json = {name: sha256(content).hexdigest() for name, content in members.items()}
    whole = {_MANIFEST: json.dumps({**manifest, "members": digests}, indent=1).encode(), **members}
    with zipfile.ZipFile(buffer := BytesIO(), "w") as archive:
        for name, content in whole.items():
            info = zipfile.ZipInfo(name)
            info.external_attr, info.create_system = 0o644 << 16, 3
            archive.writestr(info, content, zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED)
    return buffer.getvalue()


def is_archive(path: Path) -> bool:
    """Whether the file begins as `zipped` begins it. A pipe is not looked into, since it can be read only once."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return bool(_BEGINNING.match(file.read(64)))
    return False


def unzipped(data: bytes) -> tuple[dict[str, Json], dict[str, bytes]]:
    """The manifest and the members. A `ValueError` says what is wrong with them."""
    # Each member has this mark in the zip's directory, which could take long to list.
    if data.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise ValueError("it has too many members")
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            most = min(limits.UNPACKED_BYTES, _MOST_COMPRESSED * max(len(data), 100_000))
            if sum(info.file_size for info in archive.infolist()) > most:
                raise ValueError(f"it unpacks to more than {most >> 20} MB")
            members = {info.filename: _member(archive, info) for info in archive.infolist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, OverflowError):
        raise ValueError("it is cut off, or some of its bytes have changed") from None
    manifest = json_in(members, _MANIFEST)
    if not (isinstance(manifest, dict) and isinstance(digests := manifest.get("members"), dict)):
        raise ValueError("its manifest lists no members")
    for name, digest in digests.items():
        if name not in members or sha256(members[name]).hexdigest() != digest:
            raise ValueError(f"{name[:40]} is not as it was written")
    return manifest, {name: members[name] for name in digests}


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    """No more is unpacked than the directory declares. Other methods of compression would not keep to that."""
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is compressed by a method that is not read")
    with archive.open(info) as file:
        return file.read(info.file_size + 1)
