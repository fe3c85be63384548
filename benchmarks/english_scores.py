"""How well `english` tells good sentences from bad, beside Link Grammar, and how good its first analyses are."""

import json
import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import sqrt
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple, TypeVar

import stringgrammar as sg
from benchmarks.english_errors import with_errors
from benchmarks.link_grammar import LinkGrammar
from benchmarks.main_clause import gold_clauses, has_clause
from benchmarks.measure import ROOT, corpora, table, write_report

# Neighbouring lines come from one text or one paper, so they are set aside together: every fourth block.
BLOCK, BLOCKS = 20, 4
PAIRS_READ = 200  # of each BLiMP paradigm
ARTICLES, NEWS_SENTENCES = 1_200, 1_000
ONE_SENTENCE = re.compile(r'"?[A-Z](?:(?![.?!]"? +"?[A-Z]|&\w+;).)*[.?!]"?')
SAMPLES = ROOT / "benchmarks" / "english_samples.tsv"

Accepts = Callable[[str], bool]
_T = TypeVar("_T")


class Item(NamedTuple):
    sentence: str
    is_good: bool


def part(lines: Sequence[_T], unread: bool) -> list[_T]:
    return [line for at, line in enumerate(lines) if (at // BLOCK % BLOCKS == BLOCKS - 1) == unread]


def items(path: Path) -> list[Item]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return [
        Item(line.removeprefix("* "), not line.startswith("* ")) for line in lines if line and line[0] != "#"
    ]


def unread_pairs(folder: Path) -> Iterator[tuple[str, str, str]]:
    """The phenomenon, the good sentence and the bad one."""
    for path in sorted(folder.glob("*.jsonl")):
        for pair in map(json.loads, path.read_text(encoding="utf-8").splitlines()[PAIRS_READ:]):
            yield pair["linguistics_term"], pair["sentence_good"], pair["sentence_bad"]


def unread_news(folder: Path) -> list[str]:
    """From every fourth article of NLTK's `abc` corpus, paragraphs that are one sentence of 5 to 40 words."""
    lines = [
        line.strip()
        for name in ("rural.txt", "science.txt")
        for article in (folder / name)
        .read_text("utf-8", "ignore")
        .split("\n\n")[BLOCKS - 1 : ARTICLES : BLOCKS]
        for line in article.splitlines()[1:]
    ]
    found = [line for line in lines if 5 <= len(line.split()) <= 40 and ONE_SENTENCE.fullmatch(line)]
    return found[:: len(found) // NEWS_SENTENCES][:NEWS_SENTENCES]


def percent(verdicts: Sequence[bool]) -> str:
    return f"{100 * mean(verdicts):.1f}%"


def judged(suite: Sequence[Item], accepts: Accepts) -> tuple[str, str, str]:
    """The good accepted, the bad rejected, and the Matthews correlation."""
    counts = Counter((item.is_good, accepts(item.sentence)) for item in suite)
    hits, misses = counts[True, True], counts[True, False]
    alarms, rejections = counts[False, True], counts[False, False]
    spread = sqrt((hits + misses) * (hits + alarms) * (rejections + misses) * (rejections + alarms))
    return (
        f"{hits / (hits + misses):.1%}",
        f"{rejections / (rejections + alarms):.1%}",
        f"{(hits * rejections - alarms * misses) / spread:.3f}",
    )


def scores(folder: Path, accepts: Accepts) -> dict[str, str]:
    web = part(items(folder / "ewt-dev.txt"), unread=True)
    cola = part(items(folder / "cola-train.txt"), unread=True)
    csli = items(folder / "csli.txt")
    found = {f"Web sentences accepted ({len(web)})": percent([accepts(item.sentence) for item in web])}
    if news_folder := os.environ.get("STRINGGRAMMAR_NEWS"):
        news = unread_news(Path(news_folder))
        found[f"News sentences accepted ({len(news):,})"] = percent(list(map(accepts, news)))
    errors = [
        error.sentence
        for sentence, made in part(list(with_errors(folder / "ewt-dev.conllu")), unread=True)
        if accepts(sentence)
        for error in made
    ]
    found["One error in an accepted web sentence: rejected"] = percent([not accepts(each) for each in errors])
    learners, tsnlp = (part(items(folder / name), unread=True) for name in ("jfleg-dev.txt", "tsnlp.txt"))
    for name, suite in (
        (f"JFLEG ({len(learners)})", learners),
        (f"TSNLP ({len(tsnlp)})", tsnlp),
        (f"CoLA ({len(cola):,})", cola),
        (f"CSLI, all read ({len(csli)})", csli),
    ):
        measures = ("good accepted", "bad rejected", "Matthews correlation")
        found |= {
            f"{name}: {each}": score for each, score in zip(measures, judged(suite, accepts), strict=True)
        }
    pairs = defaultdict(list)
    for phenomenon, good, bad in unread_pairs(folder / "blimp"):
        pairs[phenomenon].append(accepts(good) and not accepts(bad))
    every = [right for verdicts in pairs.values() for right in verdicts]
    found[f"BLiMP ({len(every):,} pairs): good accepted and bad rejected"] = percent(every)
    return found | {f"BLiMP: {name}": percent(pairs[name]) for name in sorted(pairs)}


def first_analyses(folder: Path, parser: sg.Parser) -> str:
    sentences = [item.sentence for item in items(folder / "ewt-dev.txt")]
    cases = list(zip(sentences, gold_clauses(folder / "ewt-dev.conllu"), strict=True))
    results = [(parser.parse(sentence, 1), gold) for sentence, gold in part(cases, unread=True) if gold]
    right = [has_clause(result.analyses[0].tree, gold) for result, gold in results if result.accepted]
    return (
        f"Of the {len(results)} unread web sentences whose main clause has a subject in the treebank, "
        f"{len(right)} are accepted. The first analysis has that subject and main verb in **{percent(right)}** "
        'of these. After "be", the treebank\'s copula counts as the verb.'
    )


def samples() -> str:
    verdicts, lengths = defaultdict(list), defaultdict(list)
    for line in SAMPLES.read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            version, label, sentence = line.split("\t")
            verdicts[version].append(label == "good")
            lengths[version].append(len(sentence.split()))
    rows = [
        (version, len(found), round(median(lengths[version])), percent(found))
        for version, found in verdicts.items()
    ]
    return table(rows, ("Grammar and weights", "Sentences", "Median words", "Grammatical"))


def main() -> None:
    folder, parser = corpora(), sg.Parser(sg.load("english"))
    ours, theirs = scores(folder, parser.accepts), scores(folder, LinkGrammar().accepts)
    write_report(
        "english-scores",
        "english_scores",
        "Scores of the English grammar",
        f"Every fourth block of {BLOCK} lines of the web sentences, JFLEG, TSNLP and CoLA's training set was set "
        f"aside unread, as were the pairs after the first {PAIRS_READ} of each BLiMP paradigm. "
        "Only those parts are scored here. "
        "They share their sources, and in BLiMP their templates, with the parts that were read, so "
        "expect lower scores on other text. The web sentences are few, so chance alone moves their score by up to "
        "five points. **Every CSLI item was read.**",
        "The news is scored if `STRINGGRAMMAR_NEWS` names the folder of NLTK's `abc` corpus. Every fourth article "
        "was set aside unread, and its paragraphs of one sentence are sampled. To be accepted is not to be "
        "analysed correctly: a long sentence may pass by an analysis that nobody intends.",
        'Each error changes one word: the number of a verb, the noun after "a", or the verb after a modal. Some '
        'changes leave a good sentence, as in "the staff are". In JFLEG the bad sentences are learners\' and the '
        "good ones are their corrections, of which some only change the style.",
        table([(name, ours[name], theirs[name]) for name in ours], ("", "`english`", "Link Grammar")),
        "Link Grammar runs with its default options, skips no word and guesses no spelling.",
        "## First analyses",
        first_analyses(folder, parser),
        "## Generated sentences",
        f"The sentences and their labels are in `benchmarks/{SAMPLES.name}`. They are model-labelled."
        " An odd sense does not count against a sentence. Long sentences "
        "are less often grammatical than short ones.",
        samples(),
        "## Sources",
        "The web sentences are from the English Web Treebank (Silveira et al. 2014, CC BY-SA 4.0). CoLA is by "
        "Warstadt, Singh & Bowman (2019), and BLiMP by Warstadt et al. (2020, CC BY 4.0). The CSLI items are half "
        "of the Hewlett-Packard test suite, as shipped with the DELPH-IN English Resource Grammar. The news is "
        "by the Australian Broadcasting Corporation (2006). JFLEG is by Napoles, Sakaguchi & Tetreault (2017, "
        "CC BY-NC-SA 4.0), and TSNLP by Lehmann et al. (1996).",
    )


if __name__ == "__main__":
    main()
