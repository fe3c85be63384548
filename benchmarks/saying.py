"""From a value to a sentence, beside parsing that sentence back."""

import json
from statistics import median

import stringgrammar as sg
from benchmarks.measure import ROOT, table, timed, write_report
from stringgrammar.model.values import Json

RUNS = 5
TIMER = """
start REPLY
group count: one few many
category NUM: one few many
category MINUTE: one few many
category NAME
open NAME
REPLY = NAME "za" TIME "." {{[name: NAME, minutes: TIME]}}
TIME = ^NUM MINUTE
restriction counted in TIME: NUM agrees with MINUTE in count
numbers NUM (plurals pl): 0 to {last}
words MINUTE one: minutę
words MINUTE few: minuty
words MINUTE many: minut
"""
LISTS = """
start ORDER
group number: sg pl
category NUM: sg pl
category N: sg pl
ORDER = "buy" ITEM+ {[buy: ITEM]} / CLAUSE {[do: CLAUSE]}
CLAUSE = VERB ITEM {[verb: VERB, item: ITEM]}
VERB = "add" / "drop"
ITEM = NUM ^N {[count: NUM, name: N]}
conjoin CLAUSE with "and" zeroing VERB
restriction counted in ITEM: NUM agrees with N in number
numbers NUM sg: 1
numbers NUM pl: 2 to 999
words N sg: egg
words N pl: eggs {egg}
"""


def _row(name: str, grammar: sg.Grammar, values: list[Json]) -> list[str]:
    bnf = sg.eliminate(grammar)
    parser, first = sg.Parser(bnf), timed(lambda: sg.say(bnf, values[0]))[1]
    saying, parsing = [], []
    for value in values * RUNS:
        sentence, seconds = timed(lambda: sg.say(bnf, value))  # noqa: B023
        saying.append(seconds)
        result, seconds = timed(lambda: parser.parse(sentence))  # noqa: B023
        parsing.append(seconds)
        assert value in [analysis.value for analysis in result.analyses], sentence
    own, back = median(saying), median(parsing)
    return [name, f"{own * 1e3:.2f}", f"{own / back:.1f}×", f"{first * 1e3:.0f}"]


def _timer(last: int, names: int) -> list[str]:
    entries = [{"word": f"minutnik {n}", "category": "NAME", "value": f"timer.{n}"} for n in range(names)]
    grammar = sg.with_words(sg.loads(TIMER.format(last=last)), entries)
    values: list[Json] = [{"name": f"timer.{n * names // 20}", "minutes": n * last // 20} for n in range(20)]
    return _row(f"Numbers to {last:,}, and {names:,} names", grammar, values)


def _lists(size: int) -> list[list[str]]:
    items: list[Json] = [{"count": n + 1, "name": "egg"} for n in range(size)]
    clauses: Json = [{"verb": "add", "item": item} for item in items]
    return [
        _row(f"A repetition of {size}", sg.loads(LISTS), [{"buy": items}]),
        _row(f"{size} conjuncts that may share their verb", sg.loads(LISTS), [{"do": clauses}]),
    ]


def _adjuncts(size: int, two_sets: bool = False) -> list[str]:
    options = " / ".join(f'"k{n}" N {{[k{n}: N]}}' for n in range(size))
    text = f'start S\ncategory N\nwords N: x\nS = {"MORE" * two_sets} "go" MORE {{[:]}}\nadjuncts MORE = {options}'
    name = f"{size} keys from adjuncts {'in either of two sets' if two_sets else 'in any order'}"
    return _row(name, sg.loads(text), [{f"k{n}": "x" for n in range(size)}])


def main() -> None:
    lines = (ROOT / "data" / "home-de.txt").read_text(encoding="utf-8").splitlines()
    german = [json.loads(line)["value"] for line in lines if line.startswith("{")]
    rows = [
        _timer(100, 20),
        _timer(100_000, 5000),
        _row("The values in the suite of `home-de`", sg.load("home-de"), german),
        *(row for size in (10, 40, 160) for row in _lists(size)),
        *map(_adjuncts, (3, 6, 9)),
        *(_adjuncts(size, two_sets=True) for size in (3, 6)),
    ]
    write_report(
        "saying",
        "saying",
        "Saying a value",
        f"Times are CPU milliseconds for `sg.say`, the median of {RUNS} runs of each value. Nothing that "
        "depends on the value is kept between calls. The third column divides by the time to parse the sentence "
        "back, with its value. The first call also indexes the words. "
        "All leave out loading and eliminating the grammar.",
        table(rows, ["Grammar and values", "Median (ms)", "Against parsing", "First call (ms)"]),
    )


if __name__ == "__main__":
    main()
