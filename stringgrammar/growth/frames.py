"""The report's tables, as pandas frames."""

from collections import Counter, defaultdict
from dataclasses import astuple, replace
from pathlib import Path

import pandas as pd

from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.elimination.selection import restriction_names
from stringgrammar.growth.attribution import added_options, added_symbols
from stringgrammar.model.bnf import BNF
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.symbols import Role
from stringgrammar.support.progress import Progress

SHARING = "(sharing)"
# Salkoff & Sager's figures for their grammar of English.
_PAPER_BEFORE, _PAPER_AFTER, _PAPER_CONJUNCTION = 200, 2_000, 5


def by_stage(bnf: BNF) -> pd.DataFrame:
    return pd.DataFrame(
        map(astuple, bnf.stages), columns=["stage", "strings", "options", "word_classes", "symbols"]
    )


def by_string(bnf: BNF) -> pd.DataFrame:
    made = [(number, symbol) for number, symbol in enumerate(bnf.symbols) if symbol.role is Role.STRING]
    strings = Counter(symbol.source for _, symbol in made)
    helpers = Counter(symbol.source for _, symbol in made if symbol.helper)
    options: Counter[str] = Counter()
    causes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for number, symbol in made:
        options[symbol.source] += len(bnf.options[number])
        causes[symbol.source].update(symbol.restrictions)
    rows = [
        (name, len(string.options), strings[name], helpers[name], options[name], _commonest(causes[name]))
        for name, string in bnf.source.by_name.items()
    ]
    if any(gain := _sharing_gain(bnf)[:2]):
        rows.append((SHARING, 0, gain[0], 0, gain[1], ""))
    columns = ["string", "source_options", "strings", "helpers", "options", "split_most_by"]
    return _largest_first(pd.DataFrame(rows, columns=columns), ["strings", "options"])


def by_restriction(bnf: BNF) -> pd.DataFrame:
    grammar = bnf.source
    strings = added_symbols(bnf, Role.STRING, grammar.by_name)
    classes = added_symbols(bnf, Role.WORD_CLASS, (category.name for category in grammar.lexicon.categories))
    options = added_options(bnf)
    touched = Counter(cause for s in bnf.symbols if s.role is Role.STRING for cause in s.restrictions)
    described = _described(grammar)
    rows = [
        (
            name,
            *described.get(name, ("", "")),
            *(added.get(name, 0.0) for added in (strings, options, classes)),
            touched[name],
        )
        for name in dict.fromkeys([*described, *sorted({*strings, *options, *classes})])
    ]
    if any(gain := _sharing_gain(bnf)):
        rows.append((SHARING, "", "", *map(float, gain), 0))
    columns = [
        "restriction",
        "kind",
        "place",
        "added_strings",
        "added_options",
        "added_word_classes",
        "strings_touched",
    ]
    return _largest_first(pd.DataFrame(rows, columns=columns), columns[3:6])


def by_category(bnf: BNF) -> pd.DataFrame:
    lexicon = bnf.source.lexicon
    entries = Counter(entry.category for entry in lexicon.entries)
    classes: Counter[str] = Counter()
    listed: Counter[str] = Counter()
    for symbol in bnf.symbols:
        if symbol.role is Role.WORD_CLASS:
            classes[symbol.source] += 1
            listed[symbol.source] += sum(
                len(lexicon.entries_by_profile[profile]) for profile in symbol.profiles
            )
    rows = [(c.name, entries[c.name], classes[c.name], listed[c.name]) for c in lexicon.categories]
    if word_sets := _sharing_gain(bnf)[2]:
        rows.append((SHARING, 0, word_sets, 0))
    frame = pd.DataFrame(rows, columns=["category", "entries", "word_classes", "entries_in_classes"])
    return _largest_first(frame, ["word_classes", "entries"])


def beside_the_paper(bnf: BNF, budget: float, progress: Progress) -> pd.DataFrame:
    """The cost of conjunction is measured by eliminating the grammar once more, without it."""
    grammar, before, after = bnf.source, bnf.stages[0].strings, bnf.stages[-1].strings
    conjoins = any(string.conjunction for string in grammar.strings) and not grammar.variants
    plain = (
        eliminate_cached(_unconjoined(grammar), budget, progress).stages[-1].strings if conjoins else after
    )
    rows: list[tuple[str, float, int]] = [
        ("strings with restrictions", before, _PAPER_BEFORE),
        (f"strings without restrictions{', conjunction left out' * conjoins}", plain, _PAPER_AFTER),
        ("growth factor", ratio(plain, before), _PAPER_AFTER // _PAPER_BEFORE),
    ]
    if conjoins:
        rows.append(("further factor for conjunction", ratio(after, plain), _PAPER_CONJUNCTION))
    return pd.DataFrame(rows, columns=["measure", "this_grammar", "paper"], dtype=object)


def ratio(after: int, before: int) -> float:
    return round(after / before, 1) if before else 0.0


def _sharing_gain(bnf: BNF) -> tuple[int, int, int]:
    """The strings, options and word classes that the written file has more than the reduced grammar."""
    before, after = bnf.stages[-2:]
    return (
        after.strings - before.strings,
        after.options - before.options,
        after.word_classes - before.word_classes,
    )


def _unconjoined(grammar: Grammar) -> Grammar:
    strings = tuple(replace(string, conjunction=None) for string in grammar.strings)
    return replace(grammar, strings=strings)


def _described(grammar: Grammar) -> dict[str, tuple[str, str]]:
    """The kind of each restriction, and where it is first stated."""
    if grammar.has_features:
        return dict.fromkeys(restriction_names(grammar), ("feature", ""))
    statements = [(each.name, each.kinds, each.place) for each in grammar.restrictions]
    statements += [(each.name, ("B(c)",), each.place) for each in grammar.orders]
    statements += [(each.shape.name, ("next word",), each.place) for each in grammar.befores]
    statements += [(each.name, ("preference",), each.place) for each in grammar.preferences]
    kinds: defaultdict[str, set[str]] = defaultdict(set)
    places: dict[str, str] = {}
    for name, found, place in statements:
        kinds[name].update(found)
        places.setdefault(name, f"{Path(place.file).name}:{place.line}")
    return {name: (" ".join(sorted(kinds[name])), place) for name, place in places.items()}


def _commonest(causes: Counter[str]) -> str:
    names = [name for name, _ in causes.most_common(3)]
    return ", ".join(names) + (", …" if len(causes) > len(names) else "")


def _largest_first(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return frame.sort_values(columns, ascending=False, kind="stable", ignore_index=True)
