"""The per-user cache. It is disposable: any trouble with it only costs time."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from stringgrammar.model import limits
from stringgrammar.model.version import __version__
from stringgrammar.support.archive import Members, unzipped, zipped
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.saving import replace_file

_ENTRY = re.compile(r"(\w+-)?[0-9a-f]{64}\.(zip|json)")  # earlier releases wrote the second kind
_BLOCK = 4096  # the least that a file takes on a disk
_T = TypeVar("_T")


def entry_for(kind: str, *key: str | float | None) -> Path:
    if not (folder := os.environ.get("STRINGGRAMMAR_CACHE")):
        from platformdirs import user_cache_dir

        folder = user_cache_dir("stringgrammar")
    return Path(
        folder, f"{kind}-{sha256(ascii([__version__, _code_digest(), key]).encode()).hexdigest()}.zip"
    )


@cache
def _code_digest() -> str:
    """The version alone would leave stale entries in a checkout that is being worked on."""
    digest = sha256()
    for folder, folders, names in os.walk(Path(__file__).parents[1]):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for name in sorted(names):
            if name.endswith((".py", ".lark")):
                with open(os.path.join(folder, name), "rb", buffering=0) as file:
                    digest.update(file.read())
    return digest.hexdigest()


@paused_collector()
def recall(entry: Path, build: Callable[[Members], _T]) -> _T | None:
    """What `build` makes of the stored members; None if there are none, or they are damaged."""
    try:
        manifest, members = unzipped(entry.read_bytes())
        with suppress(OSError):
            entry.touch()
        return build(members) if manifest.get("entry") == entry.name else None
    except (OSError, ValueError):
        return None


def store(entry: Path, members: Members) -> None:
    """Then the entries that were used longest ago go, until the rest are within the limit."""
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        replace_file(entry, zipped({"entry": entry.name}, members, compress=False), durable=False)
        entries = [each for each in os.scandir(entry.parent) if _ENTRY.fullmatch(each.name)]
        room = _most_bytes()
        for each in sorted(entries, key=lambda each: -each.stat().st_mtime_ns):
            if (room := room - max(each.stat().st_size, _BLOCK)) < 0:
                os.unlink(each.path)


def _most_bytes() -> int:
    setting = os.environ.get("STRINGGRAMMAR_CACHE_BYTES", "")
    return int(setting) if setting.isdecimal() else limits.CACHE_BYTES
