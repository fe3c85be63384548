"""A grammar file together with the files that it loads or imports."""

from dataclasses import dataclass, field
from os.path import isfile
from pathlib import Path

from stringgrammar.model.errors import Place
from stringgrammar.read.decoding import Source, read_source


@dataclass(frozen=True)
class LinkedSource(Source):
    """Offsets run on through all the `parts`, in the order of their reading. Each stands with its first offset."""

    parts: dict[Path, tuple[int, Source]] = field(default_factory=dict)

    @classmethod
    def of(cls, first: Source) -> "LinkedSource":
        parts = {Path(first.name).resolve(): (0, first)}
        return cls(first.name, first.text, first.digest, parts, encoding=first.encoding)

    def load(self, names: list[str], offset: int) -> tuple[int, Source] | None:
        """The first of these files that exists, as seen from the file that names them at this offset."""
        place = self.place_at(offset)
        path = next(filter(isfile, (Path(place.file).parent / name for name in names)), None)
        if path and path.resolve() not in self.parts:
            base, last = next(reversed(self.parts.values()))
            self.parts[path.resolve()] = base + len(last.text) + 1, read_source(path, self.encoding, place)
        return self.parts[path.resolve()] if path else None

    def place_at(self, offset: int) -> Place:
        base, part = next(each for each in reversed(self.parts.values()) if each[0] <= offset)
        return part.place_at(offset - base)

    @property
    def other_files(self) -> tuple[tuple[str, str], ...]:
        return tuple((str(path), part.digest) for path, (base, part) in self.parts.items() if base)
