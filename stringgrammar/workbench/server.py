"""Listening on loopback."""

import errno
import os
import socket
import webbrowser
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from threading import Thread

from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from stringgrammar.model.errors import InputError
from stringgrammar.workbench.routes import application
from stringgrammar.workbench.watching import Watcher

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8967


def serve(
    grammar: str | PathLike[str],
    *,
    port: int | None = None,
    browser: bool = True,
    suite: str | PathLike[str] | None = None,
    start: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    only: str | Sequence[str] | None = None,
    encoding: str | None = None,
    lexicon: Sequence[str | PathLike[str]] = (),
    lists: Mapping[str, str | PathLike[str]] = {},
    preset: Mapping[str, object] = {},
    budget: float = 1,
    tell: Callable[[str], object] = print,
) -> None:
    """Serve the workbench for a grammar's path or bundled name, until the process is interrupted.

    With no `port` it takes 8967, or else any free one. `tell` is given the address, and each error in the
    grammar. `suite` replaces the suite that stands beside the grammar.
    `lists` may name files of `examples`, `words` and `vocabulary` to cut it to, and `preset` may give Export its
    first `target`, `limit`, `language` and `natural`. The other options are those of `load`.
    """
    watcher = Watcher(
        grammar,
        suite,
        start=start,
        ignore=ignore,
        only=only,
        encoding=encoding,
        lexicon=lexicon,
        lists=lists,
        preset=preset,
        budget=budget,
        tell=tell,
    )
    with listening(watcher, port) as server:
        address = f"http://{LOOPBACK}:{server.port}/"
        tell(f"The workbench for {watcher.path.name} is at {address} (Ctrl-C stops it)")
        with watcher.following():
            if browser:  # a browser in the terminal does not return until it is closed
                Thread(target=webbrowser.open, args=[address], daemon=True).start()
            server.serve_forever()


class _QuietHandler(WSGIRequestHandler):
    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """The page asks for news twice a second, which would flood the terminal."""


def listening(watcher: Watcher, port: int | None) -> BaseWSGIServer:
    # Left to bind the port itself, Werkzeug would end the process on a failure.
    with _bound(port) as bound:
        return make_server(
            LOOPBACK,
            bound.getsockname()[1],
            application(watcher),
            threaded=True,
            request_handler=_QuietHandler,
            fd=bound.fileno(),
        )


def _bound(port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"there is no port {port}; give a number up to 65535")
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _bound(0)
        cause = "it is in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        raise InputError(
            f"cannot listen on port {port}: {cause}. Give another --port, or leave it out to take a free one"
        ) from None
