"""The compiled file, `.sgc`: a grammar as it was read, and the tables of its compiled rules.

Every later release must read the grammar, so its classes and fields keep their names. The tables may change.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

from stringgrammar.elimination.cache import Compiled, compilation_of, stored_rules
from stringgrammar.elimination.profiles import in_order, seen_profiles
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError
from stringgrammar.model.folding import Fold
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Profile
from stringgrammar.model.restrictions import Assignment, Restriction
from stringgrammar.model.values import Json
from stringgrammar.read.bundled import COMPILED_ENDING, DATA
from stringgrammar.read.decoding import digest_of, read_bytes
from stringgrammar.support import saving
from stringgrammar.support.archive import Members, is_archive, json_bytes, json_in, unzipped, zipped
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.columns import UnknownNameError, from_columns, to_columns

FORMAT = 1  # goes up only if earlier releases would misread the manifest or the grammar
TABLES = 1  # goes up whenever the tables change their layout, or a fault in elimination is mended
_GRAMMAR, _MARK = "grammar.json", "sgc "
_CURE = "Copy it again, or compile it again from its sources"
_MISFITS = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    AssertionError,
    RecursionError,
    NotImplementedError,
)
_PARTS_PER_BYTE = 100  # `english` has less than one


def is_sgc(path: Path) -> bool:
    return path.suffix.lower() == COMPILED_ENDING or is_archive(path)


@paused_collector()
def write_sgc(grammar: Grammar, compiled: Compiled, path: Path) -> None:
    """The reader's warnings are for the author, and stay behind."""
    sources = [Path(name) for name, _ in grammar.files]
    shortened = {"file": cache(partial(_relative, sources))}
    manifest: dict[str, Json] = {"format": FORMAT, "tables": TABLES, "profiles": _digest(compiled.profiles)}
    try:
        columns = json_bytes(to_columns(replace(grammar, files=(), notes=()), changed=shortened))
        data = zipped(manifest, {_GRAMMAR: columns, **compiled.rules.members()}, compress=True)
        if len(data) > limits.FILE_BYTES:
            raise ValueError(f"it is larger than {limits.FILE_BYTES >> 20} MB")
        _loaded(data, path)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not written, since it could not be read again: {error}") from None
    saving.save(path, data, sources)


def _relative(sources: list[Path], name: str) -> str:
    """The name of a source in a place, which tells nothing of the author's machine."""
    file, whole = Path(name), Path(name).resolve()
    if not (whole in sources or file.is_absolute() or ".." in file.parts):
        return file.as_posix()
    folders = [DATA.resolve(), *(first.parent for first in sources[:1])]
    return whole.relative_to(next(filter(whole.is_relative_to, folders), whole.parent)).as_posix()


def _digest(profiles: tuple[Profile, ...]) -> str:
    return sha256(ascii(profiles).encode()).hexdigest()


@paused_collector()
def read_sgc(path: Path) -> Grammar:
    try:
        return _loaded(read_bytes(path), path)
    except UnknownNameError as error:
        cure = "Upgrade stringgrammar, or compile the sources with this release"
        raise InputError(f"{path} was made by a later release of stringgrammar: {error}. {cure}") from None
    except _MISFITS as error:
        raise InputError(f"{path} is damaged, or is no compiled grammar: {error}. {_CURE}") from None


def _loaded(data: bytes, path: Path) -> Grammar:
    manifest, members = unzipped(data)
    if type(number := manifest.get("format")) is not int or number < 1:
        raise ValueError("its manifest has no format number")
    if number > FORMAT:
        raise UnknownNameError(f"it has format {number}")
    grammar = from_columns(json_in(members, _GRAMMAR), Grammar, _PARTS_PER_BYTE * max(len(data), 100_000))
    grammar = replace(grammar, files=((str(path.resolve()), _MARK + digest_of(data, None)),))
    _check_indexes(grammar)
    del members[_GRAMMAR]
    if manifest.get("tables") == TABLES and _takes_tables(grammar, members, manifest.get("profiles")):
        return grammar
    note = f"{path} has the tables of another release, so it is compiled again; save it anew to avoid that"
    return replace(grammar, notes=(note,))


def _check_indexes(grammar: Grammar) -> None:
    options = [option for string in grammar.strings for option in string.options]
    if any(each.core is not None and not 0 <= each.core < len(each.elements) for each in options):
        raise ValueError("a core is outside its option")
    statements: list[Restriction | Assignment] = [
        *grammar.restrictions,
        *grammar.preferences,
        *grammar.assignments,
    ]
    _check_options(grammar, {(each.string, option) for each in statements for option in each.options})


def _check_options(grammar: Grammar, named: set[tuple[str, int]]) -> None:
    sizes = {string.name: len(string.options) for string in grammar.strings}
    if not all(0 <= option < sizes.get(string, 0) for string, option in named):
        raise ValueError("it names an option that there is not")


def _takes_tables(grammar: Grammar, members: Members, digest: object) -> bool:
    """They are kept with the grammar if they are for the profiles that this release finds in it."""
    compilation, listed = compilation_of(grammar), set(seen_profiles(grammar))
    own = tuple(grammar.lexicon.profile_numbers)  # which the variants of a cut hold
    for unlisted in (compilation.open_profiles, set()):
        profiles = own if grammar.variants else in_order(listed | unlisted, grammar.lexicon)
        if _digest(profiles) == digest:
            compilation.open_profiles = unlisted.intersection(profiles)
            rules = stored_rules(members, len(profiles))
            shapes = (each for each in rules.tables.shapes if each.fold in (Fold.OPTION, Fold.MEMBER))
            _check_options(grammar, {(each.string, each.option or 0) for each in shapes})
            compilation.keep(Compiled(rules, profiles, budget=0))
            return True
    return False


@contextmanager
def blaming_file(grammar: Grammar) -> Iterator[None]:
    """A file that was rewritten with its digests can have every index in range, and still give senseless trees."""
    try:
        yield
    except _MISFITS as error:
        if not (grammar.files and grammar.files[0][1].startswith(_MARK)):
            raise
        raise InputError(f"{grammar.files[0][0]} seems to be damaged: {error!r:.80}. {_CURE}") from error
