"""The `stringgrammar` command. Each subcommand turns its options into one library call and prints the result.

This module imports next to nothing, so that `script` is in charge of Ctrl-C from the first moment.
"""

import gc
import io
import os
import sys

from stringgrammar.cli.status import INTERRUPTED

TYPE_CHECKING = False  # even `typing` takes a while to import
if TYPE_CHECKING:
    from stringgrammar.cli.group import commands, main
else:

    def __getattr__(name: str) -> object:
        if name not in ("commands", "main"):
            raise AttributeError(f"module 'stringgrammar.cli' has no attribute '{name}'")
        from stringgrammar.cli import group

        return getattr(group, name)


__all__ = ["commands", "main", "script"]

_OBJECTS_BETWEEN_SCANS = 1_000_000


def script() -> None:
    """The program. It has the process to itself, so it can spare the cycle collector most of its scans."""
    try:
        for name in ("stdin", "stdout", "stderr"):
            if getattr(sys, name) is None:  # closed by the caller
                setattr(sys, name, io.TextIOWrapper(io.BytesIO()))
        gc.set_threshold(_OBJECTS_BETWEEN_SCANS)
        status = _run()
    except KeyboardInterrupt:
        status = INTERRUPTED
    gc.freeze()  # Python would scan all that is left once more as it exits
    sys.exit(status)


def _run() -> int:
    """Before and after the command there is nothing to tidy, so Ctrl-C leaves at once.

    An exception would not do there: an import can swallow it, or turn it into another.
    """
    import signal

    usual = signal.getsignal(signal.SIGINT)
    at_once = (lambda *_: os._exit(INTERRUPTED)) if usual is signal.default_int_handler else usual
    signal.signal(signal.SIGINT, at_once)
    from stringgrammar.cli.group import main

    signal.signal(signal.SIGINT, usual)
    status = main()
    signal.signal(signal.SIGINT, at_once)
    return status
