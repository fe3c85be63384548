"""Grammars of any size, for measuring how elimination scales."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import stringgrammar as sg
from stringgrammar.model.grammar import Grammar


def optional_elements(size: int) -> Grammar:
    """One option of optional elements. Not all are empty, and the first needs the second."""
    names = [f"E{at}" for at in range(1, size + 1)]
    lines = [
        "start TOP\nTOP = S",
        f"S = {' '.join(names)}",
        *(f'E{at} = "w{at}" / empty' for at in range(1, size + 1)),
        "restriction spoken in TOP: S is not empty",
        "restriction pair in S: if E1 is not empty then E2 is not empty",
    ]
    return sg.loads("\n".join(lines))


def untested_together(size: int) -> Grammar:
    """A phrase with two-valued subcategories from separate words, each tested in another option."""
    numbers = range(size)
    lines = [
        "start S",
        f"S = {' / '.join(f'o{at}: X V{at}' for at in numbers)}",
        f"X = {' '.join(f'W{at}' for at in numbers)}",
    ]
    for at in numbers:
        lines += [f"category {kind}{at}: f{at}\nwords {kind}{at} f{at}: y{at}" for kind in "VW"]
        lines += [f"words {kind}{at}: n{at}" for kind in "VW"]
        lines += [
            f"assign f{at} from W{at} to X",
            f"restriction r{at} in S.o{at}: if X is f{at} then V{at} is f{at}",
        ]
    return sg.loads("\n".join(lines))


def untested_together_features(size: int) -> Grammar:
    """The same in NLTK's notation."""
    numbers = range(size)
    lines = [f"S -> X[F{at}=?x] V{at}[F=?x]" for at in numbers]
    mother = ", ".join(f"F{at}=?x{at}" for at in numbers)
    lines.append(f"X[{mother}] -> {' '.join(f'W{at}[F=?x{at}]' for at in numbers)}")
    lines += [f"{kind}{at}[F={value}] -> '{value}{at}'" for at in numbers for kind in "VW" for value in "yn"]
    return sg.loads("\n".join(lines), "fcfg")


def copies(name: str, number: int) -> Grammar:
    """Several renamed copies of a bundled grammar's strings, under one start and over one lexicon."""
    grammar = sg.load(name)
    strings = set(grammar.by_name)
    statements = [
        statement
        for path, _ in grammar.files
        if path.endswith(".sg")
        for statement in re.split(r"\n(?=[^\s#])", Path(path).read_text(encoding="utf-8"))
    ]
    strings |= {found[1] for each in statements if (found := re.match(r"barrier (\w+)", each))}
    once = ("category", "words", "group", "subcategory", "form", "inflection", "guess")
    lines = [each for each in statements if each.startswith(once)]
    lines += [f'lexicon "{Path(path).as_posix()}"' for path, _ in grammar.files if not path.endswith(".sg")]
    copied = "\n".join(
        each for each in statements if not each.startswith((*once, "start", "include", "lexicon"))
    )
    for copy in range(number):
        lines.append(_renamed(copied, strings, f"_{copy}"))
    starts = " / ".join(f"{grammar.starts[0]}_{copy}" for copy in range(number))
    return sg.loads("\n".join([*lines, "start ANY_COPY", f"ANY_COPY = {starts}"]))


def _renamed(text: str, names: set[str], suffix: str) -> str:
    return re.sub(r'"[^"\n]*"|\w+', lambda word: word[0] + suffix * (word[0] in names), text)


def with_entries(name: str, total: int) -> Grammar:
    """A bundled grammar whose lexicon is filled up to `total` entries, by new words like the listed ones."""
    entries = [entry for entry in sg.load(name).lexicon.entries if entry.word.isalpha()]
    wanted = total - len(sg.load(name).lexicon.entries)
    rows = (entries[at % len(entries)] for at in range(wanted))
    table = "".join(f"{e.word}{at}\t{e.category}\t{' '.join(e.subcategories)}\n" for at, e in enumerate(rows))
    with TemporaryDirectory() as folder:
        path = Path(folder) / "more.tsv"
        path.write_text("word\tcategory\tsubcategories\n" + table, encoding="utf-8")
        return sg.loads(f'include "{name}"\nlexicon "{path.as_posix()}"')
