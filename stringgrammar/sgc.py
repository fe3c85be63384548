"""The compiled file, `.sgc`: a grammar as it was read, and the tables of its compiled rules.

Every later release must read the grammar, so its classes and fields keep their names. The tables may change.
"""

from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

from stringgrammar.elimination.cache import Compiled, compilation_of, stored_rules
from stringgrammar.elimination.profiles import in_order, seen_profiles
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Profile
from stringgrammar.read.bundled import COMPILED_ENDING, DATA
from stringgrammar.read.decoding import digest_of, read_bytes
from stringgrammar.support import saving
from stringgrammar.support.archive import Members, is_archive, json_bytes, json_in, unzipped, zipped
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.columns import UnknownNameError, from_columns, to_columns

FORMAT = 1  # goes up only if earlier releases would misread the manifest or the grammar
TABLES = 1  # goes up whenever the tables change their layout, or a fault in elimination is mended
_GRAMMAR = "grammar.json"


def is_sgc(path: Path) -> bool:
    return path.suffix.lower() == COMPILED_ENDING or is_archive(path)


@paused_collector()
def write_sgc(grammar: Grammar, compiled: Compiled, path: Path) -> None:
    """The reader's warnings are for the author, and stay behind."""
    sources = [Path(name) for name, _ in grammar.files]
    shortened = {"file": cache(partial(_relative, sources))}
    columns = to_columns(replace(grammar, files=(), notes=()), changed=shortened)
    manifest = {"format": FORMAT, "tables": TABLES, "profiles": _digest(compiled.profiles)}
    members = {_GRAMMAR: json_bytes(columns), **compiled.rules.members()}
    data = zipped(manifest, members, compress=True)
    if len(data) > limits.FILE_BYTES or sum(map(len, members.values())) > limits.UNPACKED_BYTES:
        raise InputError(f"{grammar.name} is too large for a compiled file; cut it, or ship its sources")
    saving.save(path, data, sources)


def _relative(sources: list[Path], name: str) -> str:
    """The name of a source in a place, which tells nothing of the author's machine."""
    file, whole = Path(name), Path(name).resolve()
    if not (whole in sources or file.is_absolute() or ".." in file.parts):
        return file.as_posix()
    folders = [DATA.resolve(), *(first.parent for first in sources[:1])]
    return whole.relative_to(next(filter(whole.is_relative_to, folders), whole.parent)).as_posix()


def _digest(profiles: tuple[Profile, ...]) -> str:
    return sha256(json_bytes(to_columns(profiles))).hexdigest()


@paused_collector()
def read_sgc(path: Path) -> Grammar:
    data = read_bytes(path)
    try:
        manifest, members = unzipped(data)
        if type(number := manifest.get("format")) is not int or number < 1:
            raise ValueError("its manifest has no format number")
        if number > FORMAT:
            raise UnknownNameError(f"it has format {number}")
        grammar = from_columns(json_in(members, _GRAMMAR), Grammar)
        del members[_GRAMMAR]
        grammar = replace(grammar, files=((str(path.resolve()), f"sgc {digest_of(data, None)}"),))
        if manifest.get("tables") == TABLES and _takes_tables(grammar, members, manifest.get("profiles")):
            return grammar
    except UnknownNameError as error:
        cure = "Upgrade stringgrammar, or compile the sources with this release"
        raise InputError(f"{path} was made by a later release of stringgrammar: {error}. {cure}") from None
    except ValueError as error:
        cure = "Copy it again, or compile it again from its sources"
        raise InputError(f"{path} is damaged, or is no compiled grammar: {error}. {cure}") from None
    note = f"{path} has the tables of another release, so it is compiled again; save it anew to avoid that"
    return replace(grammar, notes=(note,))


def _takes_tables(grammar: Grammar, members: Members, digest: object) -> bool:
    """They are kept with the grammar if they are for the profiles that this release finds in it."""
    compilation, listed = compilation_of(grammar), set(seen_profiles(grammar))
    own = tuple(grammar.lexicon.profile_numbers)  # which the variants of a cut hold
    for unlisted in (compilation.open_profiles, set()):
        profiles = own if grammar.variants else in_order(listed | unlisted, grammar.lexicon)
        if _digest(profiles) == digest:
            compilation.open_profiles = unlisted.intersection(profiles)
            compilation.keep(Compiled(stored_rules(members, len(profiles)), profiles, budget=0))
            return True
    return False
