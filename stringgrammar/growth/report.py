"""The growth report of an eliminated grammar, and the forms in which it is shown and saved."""

import json
import shlex
import textwrap
from functools import cached_property, partial
from os import PathLike
from pathlib import Path

import pandas as pd

from stringgrammar.growth.frames import (
    beside_the_paper,
    by_category,
    by_restriction,
    by_saving,
    by_stage,
    by_string,
    ratio,
)
from stringgrammar.growth.savings import USUAL_SAVINGS, by_papers_steps
from stringgrammar.growth.savings import savings as measured_savings
from stringgrammar.growth.tables import Section, as_csv, escaped_markdown, tabulated
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import InputError, printable
from stringgrammar.model.grammar import Grammar
from stringgrammar.support.progress import Progress, quiet
from stringgrammar.support.saving import refuse_inputs, save

_USUAL_ROWS = 20
_TEXT_WIDTH = 100
_STAGES = (
    "Each row is the size after a step. A string is a definition, and its options are its alternatives. A word "
    "class is a set of words of one category, and is not counted as a string. Symbols are all that stands on the "
    "right-hand sides, words included. The paper's method ends with substitution. Reduction then merges strings "
    "that are alike, and sharing writes what is repeated only once, which gives the written file."
)
_PAPER = (
    "Salkoff & Sager (1967) give these round figures for their own grammar of English. The comparable figure here "
    "is the one after substitution, not that of the written file. Word classes are left out."
)
_SAVINGS = (
    "The grammar was eliminated again without each of these {cause}s, which seem to cost most. A saving is "
    "how much smaller it then is after substitution, so savings do not add up, and a negative one is growth. "
    "--savings N measures N of them, and --ignore NAME shows every step without one."
)
_SHARES = (
    "All that the written file has more than the source is charged to the {cause}s that caused it, in equal "
    "shares where several did. A share is not what removing one would save. Kind A restricts an option by the "
    "string that holds it, B(a) the elements of an option, B(b) an element and its adjuncts, and B(c) the order of "
    "adjuncts. Place is where it is first stated. Strings touched counts the strings that it helps to set apart, "
    "before sharing. Rows in brackets are other causes: the strings for ?, *, + and choices (shorthand), what "
    "stands in no sentence (unused), the last step (sharing), and the rest, such as empty adjunct sets (other)."
)
_STRINGS = (
    "Source options are those that the author wrote. Strings and options are what a string became in the written "
    "file. Of those strings, the helpers are only pieces of it, such as slots or shared stretches of options; the "
    "others are its variants. Split most by names the commonest causes. Before sharing counts its strings a step "
    "earlier."
)
_CATEGORIES = (
    "An entry is a word with one set of subcategories. Word classes are those of the written file, and entries in "
    "classes counts an entry each time that one of them lists it. Before sharing counts the classes a step earlier."
)


def table_notes(grammar: Grammar) -> dict[str, str]:
    """For each table, the sentences that explain its terms and columns."""
    keys = ("stages", "paper", "savings", "restrictions", "strings", "categories")
    notes = (_STAGES, _PAPER, _SAVINGS, _SHARES, _STRINGS, _CATEGORIES)
    cause = "feature" if grammar.has_features else "restriction"
    return {key: note.format(cause=cause) for key, note in zip(keys, notes, strict=True)}


class Report:
    """The frames `stages`, `restrictions`, `strings` and `categories` give the growth by each of these.

    `paper` sets the totals beside those of Salkoff & Sager. The frame `savings` has at most the given number of
    rows, and is measured when it is first read or shown. `command` is quoted as the way to make the report.
    """

    def __init__(
        self,
        bnf: BNF,
        budget: float = 1,
        progress: Progress = quiet,
        command: str | None = None,
        savings: int = USUAL_SAVINGS,
    ) -> None:
        self._measure = partial(measured_savings, bnf, savings, budget=budget, progress=progress)
        self._substituted = by_papers_steps(bnf)
        self._grammar, self._first, self._last = bnf.source, bnf.stages[0], bnf.stages[-1]
        self._title = f"Growth of {bnf.source.name}"
        given = Path(bnf.source.files[0][0]).name if bnf.source.files else "GRAMMAR"
        ignored = ["--ignore", ",".join(bnf.source.ignored)] if bnf.source.ignored else []
        cut = bnf.source.specialisation
        lists = ["--examples", "FILE"] if bnf.source.examples else []
        lists += ["--vocabulary", "FILE"] if cut and cut.vocabulary is not None else []
        lists += ["--savings", str(savings)] if savings != USUAL_SAVINGS else []
        self._command = command or shlex.join(["stringgrammar", "report", given, *ignored, *lists])
        self._warnings = (
            [] if bnf.starts else ["The grammar has no sentence at all; 'stringgrammar check' says why."]
        )
        if bnf.source.ignored:
            self._warnings.append(
                f"This is a superset of the language; left out: {', '.join(bnf.source.ignored)}."
            )
        if bnf.source.specialisation:
            self._warnings.append(str(bnf.source.specialisation))
        self.stages = by_stage(bnf)
        self.restrictions = by_restriction(bnf)
        self.strings = by_string(bnf)
        self.categories = by_category(bnf)
        self.paper = beside_the_paper(bnf, budget, progress)

    @cached_property
    def savings(self) -> pd.DataFrame:
        return by_saving(self._measure())

    def _sections(self) -> list[Section]:
        cause = "feature" if self._grammar.has_features else "restriction"
        notes = table_notes(self._grammar)
        return [
            Section("stages", "By step", _STAGES, self.stages),
            Section("paper", "Beside the paper", _PAPER, self.paper),
            Section("savings", "Measured savings", notes["savings"], self.savings),
            Section("restrictions", f"Shares by {cause}", notes["restrictions"], self.restrictions, True),
            Section("strings", "By source string", _STRINGS, self.strings, adds_up=True),
            Section("categories", "By word category", _CATEGORIES, self.categories, adds_up=True),
        ]

    def _shown(self) -> list[Section]:
        return [each for each in self._sections() if each.key != "savings" or len(each.frame)]

    def _figures(self) -> list[tuple[str, str]]:
        def grown(before: int, after: int) -> str:
            return f"{before:,} → {after:,}" + (f" (×{ratio(after, before):,})" if before else "")

        first, last = self._first, self._last
        return [
            ("Strings", grown(first.strings, last.strings)),
            ("Strings by the paper's steps alone", grown(first.strings, self._substituted.strings)),
            ("Options", grown(first.options, last.options)),
            ("Word classes", grown(first.word_classes, last.word_classes)),
            ("Symbols", grown(first.symbols, last.symbols)),
            ("Entries", f"{len(self._grammar.lexicon.entries):,}"),
        ]

    def render(self, form: str = "table", rows: int | None = None) -> str:
        """As `table`, `markdown`, `csv`, `json` or `html`. The first two sum up what lies past `rows` rows."""
        match form:
            case "table":
                return self._table(_USUAL_ROWS if rows is None else rows)
            case "markdown":
                return self._markdown(rows, f"{self._command} --format markdown")
            case "csv":
                return self._csv()
            case "json":
                return self._json()
            case "html":
                from stringgrammar.growth.page import page

                return page(
                    self._title, self._figures(), self._warnings, self._shown(), f"{self._command} -o DIR"
                )
        raise InputError(f"unknown format '{form}'; choose from table, markdown, csv, json and html")

    def _table(self, rows: int) -> str:
        figures = (f"{name}: {value}" for name, value in self._figures())
        blocks = ["\n".join(map(printable, [self._title, *self._warnings, *figures]))]
        for section in self._shown():
            heading = textwrap.fill(f"{section.title}. {section.note}", _TEXT_WIDTH)
            blocks += [heading, tabulated(section, "simple", rows)]
        return "\n\n".join(blocks) + "\n"

    def _markdown(self, rows: int | None, command: str) -> str:
        blocks = [f"# {escaped_markdown(self._title)}", "Made by:", f"    {printable(command)}"]
        blocks += map(escaped_markdown, self._warnings)
        blocks.append("\n".join(f"- {name}: {value}" for name, value in self._figures()))
        for section in self._shown():
            blocks += [f"## {section.title}", section.note, tabulated(section, "pipe", rows)]
        return "\n\n".join(blocks) + "\n"

    def _csv(self) -> str:
        """All the tables as one: the first two columns say which table and which row."""
        tables = [
            frame.astype(object).rename(columns={frame.columns[0]: "name"}).assign(table=key)
            for key, _, _, frame, _ in self._sections()
        ]
        whole = pd.concat(tables)
        return as_csv(whole[["table", *whole.columns.drop("table")]])

    def _json(self) -> str:
        record = {
            "grammar": self._grammar.name,
            "ignored": self._grammar.ignored,
            **({"examples": self._grammar.examples} if self._grammar.examples else {}),
            "entries": len(self._grammar.lexicon.entries),
            **{section.key: section.frame.to_dict("records") for section in self._sections()},
        }
        return json.dumps(record, ensure_ascii=False, indent=1) + "\n"

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write a CSV file for each table, `report.md` and `report.html`, and return their paths."""
        texts = {f"{section.key}.csv": as_csv(section.frame) for section in self._sections()}
        texts |= {
            "report.md": self._markdown(None, f"{self._command} -o DIR"),
            "report.html": self.render("html"),
        }
        files = {Path(folder, name): text for name, text in texts.items()}
        for path in files:
            refuse_inputs(path, (source for source, _ in self._grammar.files))
            if path.is_dir():
                raise InputError(f"{path} is a folder; move it, or choose another place for the report")
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make the folder {folder}: {error.strerror}. Choose another place"
            ) from None
        for path, text in files.items():
            save(path, text)
        return list(files)

    def __str__(self) -> str:
        return self.render()

    def _repr_markdown_(self) -> str:
        return self.render("markdown", _USUAL_ROWS)
