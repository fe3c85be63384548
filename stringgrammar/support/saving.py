"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from stringgrammar.model.errors import InputError


def replace_file(path: Path, content: bytes, *, durable: bool = True) -> None:
    """Write beside the file, then rename: readers see the old content or the new, never a part."""
    temporary = path.with_name(f".{os.urandom(16).hex()}.part")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def refuse_inputs(path: Path, inputs: Iterable[str | Path]) -> None:
    """Raise if the path is one of the inputs, under any name."""
    for source in inputs:
        with suppress(OSError):
            if path.samefile(source):
                raise InputError(f"{path} is an input of this run; choose another name for the output")


def save(path: Path, content: str | bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Write a user's output file, as UTF-8 if it is text. It must not be one of the `inputs`."""
    refuse_inputs(path, inputs)
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device cannot be replaced
        else:
            replace_file(path.resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}. Choose another place for the output"
        ) from None
