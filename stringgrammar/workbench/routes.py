"""What the page can ask.

Each question is a JSON object, posted to /api/NAME. If its answer takes long, the status is 202 and the page asks
again. An error is `{"error": message}`.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from flask import Flask, Response, abort, request, send_from_directory
from werkzeug.exceptions import HTTPException

from stringgrammar import api
from stringgrammar.elimination.selection import ignorable_names
from stringgrammar.exporters.options import CHARACTER_TARGETS, COUNTING_TARGETS, ENDINGS
from stringgrammar.model.errors import InputError, StringGrammarError
from stringgrammar.read.decoding import tidy
from stringgrammar.workbench import views
from stringgrammar.workbench.advice import for_the_page
from stringgrammar.workbench.guards import guard
from stringgrammar.workbench.revision import COMPILED, Exported, ExportRequest, Names, Revision
from stringgrammar.workbench.tasks import Superseded, Task
from stringgrammar.workbench.views import Record
from stringgrammar.workbench.watching import Watcher, stamp

_T = TypeVar("_T")
_STATIC = Path(__file__).with_name("static")
# The system's own table of types can be wrong about scripts, and the browser would then refuse them.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_SECONDS_TO_WAIT = 0.25
_PREVIEW_CHARACTERS = 6000


class _Pending(Exception):
    """The answer is not ready yet."""


def application(watcher: Watcher) -> Flask:
    app = Flask(__name__, static_folder=None)
    guard(app)
    own_files = {path.name: _TYPES[path.suffix] for path in _STATIC.iterdir() if path.suffix in _TYPES}

    @app.get("/")
    @app.get("/static/<name>")
    def file(name: str = "index.html") -> Response:
        if name not in own_files:
            abort(404)
        return send_from_directory(_STATIC, name, mimetype=own_files[name])

    @app.get("/api/state")
    def state() -> Record:
        return _state(watcher)

    @app.post("/api/<name>")
    def answer(name: str) -> Record | Response | tuple[Record, int]:
        if name not in _QUESTIONS:
            abort(404)
        if not isinstance(request.get_json(), dict):
            abort(400, "send a JSON object")
        revision = watcher.revision
        if revision is None:
            abort(409, "the grammar has not been read yet")
        try:
            return _QUESTIONS[name](revision, watcher)
        except (_Pending, Superseded) as waiting:
            return {"pending": str(waiting) or "Starting again"}, 202
        except StringGrammarError as error:
            return {"error": for_the_page(watcher.shortened(str(error)))}, 422

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> tuple[Record, int]:
        return {"error": error.description}, error.code or 500

    return app


def _state(watcher: Watcher) -> Record:
    revision, suite = watcher.revision, watcher.suite
    state: Record = {
        "file": watcher.path.name,
        "error": watcher.error and for_the_page(watcher.error),
        "isRead": watcher.is_read,
        "working": ["Reading"] * watcher.is_reading + (revision.tasks.running() if revision else []),
        "suite": suite and {"name": suite.name, "version": str(stamp(suite))},
        "targets": [{"name": name, "takes": _fields_of(name)} for name in (*ENDINGS, COMPILED)],
        "preset": watcher.preset,
        "revision": revision and revision.id,
    }
    if revision:
        grammar = revision.grammar
        state |= {
            "hasEarlier": revision.baseline is not None,
            "strings": len(grammar.strings),
            "entries": len(grammar.lexicon.entries),
            "kind": "feature" if grammar.has_features else "restriction",
            "ignored": grammar.ignored,
            "notes": [for_the_page(watcher.shortened(note)) for note in grammar.notes[:20]],
        }
    return state


def _fields_of(target: str) -> list[str]:
    takes = {
        "limit": target not in (*COUNTING_TARGETS, COMPILED),
        "language": target == "srgs",
        "natural": target in CHARACTER_TARGETS,
    }
    return [name for name in takes if takes[name]]


def _ready(task: Task[_T]) -> _T:
    if not task.wait(_SECONDS_TO_WAIT):
        raise _Pending(str(task))
    return task.result()


def _text(name: str) -> str:
    value = request.get_json().get(name, "")
    if not isinstance(value, str):
        abort(400, f"'{name}' must be text")
    return value


def _number(name: str) -> int | None:
    value = request.get_json().get(name)
    if value is not None and (type(value) is not int or not 0 <= value < 2**31):
        abort(400, f"'{name}' must be a whole number from 0 up")
    return value if value is None else int(value)


def _switched_off() -> Names:
    names = request.get_json().get("off", [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        abort(400, "'off' must be a list of names")
    return tuple(sorted(set(names)))


def _words(name: str) -> str:
    return " ".join(tidy(_text(name)).split())


def _parse(revision: Revision, _: Watcher) -> Record:
    return _ready(revision.parsed(_words("sentence"), _number("at") or 0))


def _explain(revision: Revision, _: Watcher) -> Record:
    return views.explanation(_ready(revision.explained(_words("sentence"))), revision.encoding)


def _complete(revision: Revision, _: Watcher) -> Record:
    if revision.eliminated.error:
        raise InputError("Next words need the eliminated grammar; Cost says why there is none.")
    bnf = _ready(revision.ready_to_complete())
    found = api.complete(bnf, _words("prefix"), budget=revision.budget)
    return views.completion(found, _words("begun"), _text("category"), _number("offset") or 0)


def _generate(revision: Revision, _: Watcher) -> Record:
    return {"sentences": _ready(revision.samples(_number("seed") or 0))}


def _search(revision: Revision, _: Watcher) -> Record:
    return _ready(revision.catalogue()).search(_words("query"), _number("offset") or 0)


def _family(revision: Revision, _: Watcher) -> Record:
    catalogue = _ready(revision.catalogue())
    return catalogue.family(
        _text("source"), _text("rule"), _words("word"), _number("offset") or 0, revision.encoding
    )


def _options(revision: Revision, _: Watcher) -> Record:
    return _ready(revision.catalogue()).options(_text("rule"), _words("word"), _number("offset") or 0)


def _suite(revision: Revision, watcher: Watcher) -> Record:
    suite, off = watcher.suite, _switched_off()
    if suite is None:
        raise InputError(f"there is no suite; write {watcher.path.stem}.txt beside the grammar")
    usual = _ready(revision.scores(suite, stamp(suite), ()))
    if not off:
        return views.scores(usual, None)
    return views.scores(_ready(revision.scores(suite, stamp(suite), off)), usual)


def _exported(revision: Revision) -> Exported:
    natural, lists = (
        request.get_json().get("natural") is True,
        map(_text, ("examples", "words", "vocabulary")),
    )
    asked = ExportRequest(_text("target"), _number("limit"), _text("language") or "en-US", natural, *lists)
    return _ready(revision.exported(asked))


def _export(revision: Revision, watcher: Watcher) -> Record:
    content, warnings = _exported(revision)
    text = content if isinstance(content, str) else ""
    return {
        "name": watcher.path.stem + ENDINGS.get(_text("target"), [f".{COMPILED}"])[0],
        "bytes": len(text.encode() or content),
        "lines": text.count("\n"),
        "preview": text if len(text) <= _PREVIEW_CHARACTERS else f"{text[:_PREVIEW_CHARACTERS]}…",
        "warnings": list(map(for_the_page, warnings)),
    }


_QUESTIONS: dict[str, Callable[[Revision, Watcher], Record | Response]] = {
    "parse": _parse,
    "explain": _explain,
    "complete": _complete,
    "generate": _generate,
    "say": lambda revision, _: {"sentences": _ready(revision.said(_text("value")))},
    "changes": lambda revision, _: _ready(revision.changes()),
    "search": _search,
    "family": _family,
    "options": _options,
    "switches": lambda revision, _: {"names": ignorable_names(revision.grammar)},
    "growth": lambda revision, _: _ready(revision.growth()),
    "savings": lambda revision, _: _ready(revision.savings()),
    "story": lambda revision, _: {"text": _ready(revision.story(_text("source")))},
    "earlier": lambda revision, _: {"growth": _ready(revision.earlier_growth())},
    "paper": lambda revision, _: _ready(revision.beside_the_paper()),
    "size": lambda revision, _: _ready(revision.size(_switched_off())),
    "suite": _suite,
    "export": _export,
    "download": lambda revision, _: Response(_exported(revision).content, mimetype="text/plain"),
}
