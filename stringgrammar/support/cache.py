"""The per-user cache, of JSON values. It is disposable: any trouble with it only costs time."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_cache_path

from stringgrammar.model.version import __version__
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.saving import replace_file

_MOST_ENTRIES = 100
_T = TypeVar("_T")


def entry_for(*key: object) -> Path:
    folder = Path(os.environ.get("STRINGGRAMMAR_CACHE") or user_cache_path("stringgrammar"))
    return folder / f"{sha256(json.dumps([__version__, _code_digest(), key]).encode()).hexdigest()}.json"


@cache
def _code_digest() -> str:
    """The version alone would leave stale entries in a checkout that is being worked on."""
    digest = sha256()
    for folder, folders, names in os.walk(Path(__file__).parents[1]):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for name in sorted(names):
            if name.endswith((".py", ".lark")):
                digest.update(Path(folder, name).read_bytes())
    return digest.hexdigest()


@paused_collector()
def recall(entry: Path, build: Callable[[Any], _T]) -> _T | None:
    """What `build` makes of the stored value; None if there is none, or it is damaged."""
    try:
        head, _, rest = entry.read_bytes().partition(b"\n")
        content = rest[:-1]
        return build(json.loads(content)) if head == _head(entry, content) else None
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return None


def _head(entry: Path, content: bytes) -> bytes:
    """An entry is the JSON list [checksum, content], with the checksum alone on its first line."""
    return b'["%s",' % sha256(entry.name.encode() + content).hexdigest().encode()


def store(entry: Path, value: object) -> None:
    content = json.dumps(value, separators=(",", ":")).encode()
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        replace_file(entry, _head(entry, content) + b"\n" + content + b"]")
        entries = sorted(entry.parent.glob("[0-9a-f]" * 64 + ".json"), key=lambda each: each.stat().st_mtime)
        for old in entries[:-_MOST_ENTRIES]:
            old.unlink()
