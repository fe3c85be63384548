"""Parsing a corpus with `english`: ten times the sentences, ten times the lexicon, threads, and a Dask cluster."""

import pickle
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice

import stringgrammar as sg
from benchmarks import families
from benchmarks.measure import ROOT, in_fresh_process, table, timed, web_sentences, write_report

SENTENCES = 20_000
WORKERS = 2


def _corpus(size: int) -> list[str]:
    return list(islice(cycle(web_sentences()), size))


def _wall(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _counting(size: int) -> float:
    parser = sg.Parser(sg.load("english"))
    return timed(lambda: sum(result.accepted for result in parser.parse_all(_corpus(size), 0)))[1]


def _with_lexicon(factor: int) -> float:
    entries = factor * len(sg.load("english-core").lexicon.entries)
    return timed(lambda: sg.Parser(families.with_entries("english-core", entries)).parse("he agrees ."))[1]


def _growth(label: str, work: Callable[[int], float], small: int) -> list[str]:
    (time_1, memory_1), (time_10, memory_10) = (in_fresh_process(work, size) for size in (small, 10 * small))
    return [
        label,
        f"{time_1:.1f} → {time_10:.1f} ({time_10 / time_1:.1f}×)",
        f"{memory_1:.0f} → {memory_10:.0f} ({memory_10 / memory_1:.1f}×)",
    ]


def _row(label: str, alone: float, together: float) -> list[str]:
    return [label, f"{alone:.1f}", f"{together:.1f}", f"**{alone / together:.1f}×**"]


def _threads(parser: sg.Parser) -> list[str]:
    sentences = _corpus(SENTENCES // 4)

    def count(share: list[str]) -> None:
        for sentence in share:
            parser.parse(sentence, 0)

    count(web_sentences())
    with ThreadPoolExecutor(WORKERS) as pool:
        together = _wall(lambda: list(pool.map(count, (sentences[at::WORKERS] for at in range(WORKERS)))))
    return _row(f"Threads, {len(sentences):,} counts", _wall(lambda: count(sentences)), together)


def _cluster(parser: sg.Parser) -> list[str]:
    """Runs the recipe as the manual prints it."""
    import pandas as pd
    from dask.distributed import Client

    page = (ROOT / "docs" / "corpora.md").read_text(encoding="utf-8")
    recipe: dict[str, Callable[..., pd.DataFrame]] = {}
    exec(re.findall(r"(?s)file=frames.py\n(.*?)```", page)[0], recipe)
    sentences = pd.Series(_corpus(SENTENCES), dtype="string")
    with Client(n_workers=WORKERS, threads_per_worker=1, dashboard_address=None):
        together = _wall(lambda: recipe["parsed_by_dask"](sentences, parser).compute())
    alone = _wall(lambda: recipe["parsed"](sentences, parser))
    return _row(f"Dask, {SENTENCES:,} counts and first trees", alone, together)


def main() -> None:
    parser = sg.Parser(sg.load("english"))
    sent = pickle.dumps(parser)
    first, again = (timed(lambda: pickle.loads(sent))[1] for _ in range(2))
    growth = [
        _growth(f"{SENTENCES // 10:,} to {SENTENCES:,} sentences, counted", _counting, SENTENCES // 10),
        _growth("The lexicon of `english-core`, from loading to a first parse", _with_lexicon, 1),
    ]
    write_report(
        "corpus",
        "corpus",
        "Parsing a corpus",
        "The grammar is `english`. The corpus repeats the 923 sentences that we use of the English Web Treebank "
        "(Silveira et al. 2014), so it has fewer distinct words than real text of its length.",
        "## Two workers",
        "These are wall times. The cluster's includes sending the parser and loading it in each worker, and "
        "leaves out starting the workers.",
        table([_cluster(parser), _threads(parser)], ["Work", "One (s)", "Two (s)", "Speed"]),
        f"The pickled parser has {len(sent) / 1e6:.1f} MB. A process loads it in {first:.2f} s of CPU time, and "
        f"again in {again * 1000:.0f} ms.",
        "## Ten times the size",
        "Each size runs in a fresh process. The new words are like the listed ones, and the time includes "
        "making them.",
        table(growth, ["What grows", "CPU time (s)", "Peak MB"]),
    )


if __name__ == "__main__":
    main()
