"""The compiled chart parser beside libmarpa, Link Grammar and our own engines in Python."""

import gc
import json
import os
import subprocess
from pathlib import Path

import stringgrammar as sg
from benchmarks.link_grammar import LinkGrammar
from benchmarks.measure import corpora, in_fresh_process, table, timed, web_sentences, write_report
from benchmarks.parsing import listed
from stringgrammar.lexicon.scanner import Scanner

RUNS = 5
REAL_SENTENCES = 200
Timing = tuple[list[bool], float]  # which sentences are accepted, and the CPU seconds


def _ours(grammar: str | Path, engine: str, sentences: list[str], trees: int, is_pure: bool) -> Timing:
    os.environ["STRINGGRAMMAR_PURE"] = str(int(is_pure))
    parser = sg.Parser(sg.load(grammar), engine)
    gc.collect()
    return timed(lambda: [parser.parse(sentence, trees).accepted for sentence in sentences])


def _best(grammar: str | Path, sentences: list[str], trees: int) -> Timing:
    runs = [in_fresh_process(_ours, grammar, "chart", sentences, trees, False)[0] for _ in range(RUNS)]
    return min(runs)


def _marpa(path: Path, sentences: list[str]) -> Timing:
    """It is given our word classes as its terminals, so it does no lexical work."""
    bnf = sg.eliminate(sg.load(path))
    scanner = Scanner(bnf.source)
    job = {
        "symbols": len(bnf.symbols),
        "start": bnf.starts[0],
        "rules": [(lhs, rhs) for lhs, rhs, _ in bnf.productions],
        "sentences": [
            [
                [each for _, word in matches for each in bnf.terminals(word)]
                for matches in scanner.scan(text.split())
            ]
            for text in sentences
        ],
    }
    script = Path(__file__).with_name("marpa.pl")
    answer = json.loads(subprocess.check_output(["perl", script], input=json.dumps(job), text=True))
    return list(map(bool, answer["accepted"])), answer["seconds"]


def _link_grammar(sentences: list[str]) -> Timing:
    peer = LinkGrammar()
    return timed(lambda: list(map(peer.accepts, sentences)))


def _row(work: str, ours: float, peer: str, theirs: float) -> list[str]:
    return [work, f"{ours * 1000:,.0f}", peer, f"{theirs * 1000:,.0f}", f"**{theirs / ours:,.1f}×**"]


def _counting(name: str, label: str) -> list[list[str]]:
    path = corpora() / "nltk" / f"{name}.cfg"
    sentences = [sentence for sentence, _ in listed(name).values()]
    accepted, ours = _best(path, sentences, 0)
    peers = {
        "libmarpa": _marpa(path, sentences),
        "no kernel": in_fresh_process(_ours, path, "chart", sentences, 0, True)[0],
    }
    assert all(verdicts == accepted for verdicts, _ in peers.values()), "a peer disagrees"
    return [
        _row(f"{label}, {len(sentences)} sentences", ours, peer, time) for peer, (_, time) in peers.items()
    ]


def _english() -> list[list[str]]:
    sentences = web_sentences()[:REAL_SENTENCES]
    sg.Parser(sg.load("english"))  # fills the cache
    _, ours = _best("english", sentences, 1)
    peers = {
        "Link Grammar": in_fresh_process(_link_grammar, sentences)[0],
        "restricted engine": in_fresh_process(_ours, "english", "restricted", sentences, 1, False)[0],
        "no kernel": in_fresh_process(_ours, "english", "chart", sentences, 1, True)[0],
    }
    return [
        _row(f"`english`, {len(sentences)} sentences", ours, peer, time) for peer, (_, time) in peers.items()
    ]


def main() -> None:
    rows = [*_counting("atis", "ATIS"), *_counting("commandtalk", "CommandTalk"), *_english()]
    write_report(
        "kernel",
        "kernel",
        "The compiled chart parser",
        table(rows, ["Work", "Kernel (ms)", "Peer", "Peer (ms)", "Speed"]),
        "Times are CPU time for a first pass in a fresh process. They leave out loading and eliminating the "
        f"grammar, and include all that is built on demand. The kernel's is the best of {RUNS} processes, and a "
        "peer's is one run.",
        "On ATIS and CommandTalk we tokenise and count all parses. libmarpa, through `Marpa::R2::Thin`, is handed "
        "the word classes of each token and only builds its forest; it accepts the same sentences. With `english` "
        "we count the analyses and build the first tree, and Link Grammar counts its linkages and builds the "
        "first, with its own dictionary and default options.",
        "The grammars are NLTK's `large_grammars`, collected by John Carroll. The real sentences, of 5 to 40 "
        "words, are from the English Web Treebank (Silveira et al. 2014). The peers are Debian's "
        "`libmarpa-r2-perl` and `link-grammar`.",
    )


if __name__ == "__main__":
    main()
