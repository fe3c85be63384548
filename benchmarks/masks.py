"""Token masks: their time and memory beside llguidance and xgrammar, a model's speed, and Whisper's errors."""

import gc
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np

import stringgrammar as sg
from benchmarks.measure import in_fresh_process, table, timed, web_sentences, write_report

MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"
LARGE = "FacebookAI/xlm-roberta-base"
SENTENCES = 200
PEER_SENTENCES = 10
COMMANDS = 24
Step = Callable[[int], object]  # computes a mask, and takes a token


def _tokenizer(name: str) -> Any:
    from tokenizers import Tokenizer

    return Tokenizer.from_pretrained(name)


def _spelt_sentences(name: str, natural: bool) -> list[str]:
    """The first web sentences that the grammar can write. They are found with another grammar object."""
    grammar = sg.load(name)
    if name == "home":
        return list(sg.generate(grammar, SENTENCES, natural=natural))
    matcher = sg.Matcher(grammar, sg.Vocabulary([bytes([byte]) for byte in range(256)]), natural)

    def is_sentence(text: str) -> bool:
        matcher.reset()
        return all(map(matcher.advance, text.encode())) and matcher.can_end

    def apart(text: str) -> str:
        text = re.sub(r"([.,;:!?])", r" \1", text)
        return text if is_sentence(text) else text[0].lower() + text[1:]

    texts = web_sentences() if natural else map(apart, web_sentences())
    return list(islice(filter(is_sentence, texts), SENTENCES))


def _times(start: Callable[[], Step], rows: Sequence[Sequence[int]]) -> list[float]:
    times = []
    for row in rows:
        step = start()
        times += [timed(partial(step, token))[1] * 1000 for token in row]
    return times


def _ours(grammar: sg.Grammar, vocabulary: sg.Vocabulary, natural: bool) -> Callable[[], Step]:
    matcher = sg.Matcher(grammar, vocabulary, natural)

    def step(token: int) -> None:
        matcher.mask()
        assert matcher.advance(token)

    return lambda: matcher.reset() or step


def _llguidance(text: str) -> Callable[[], Step]:
    import llguidance

    from tests.exporters.consumers import stated_limits
    from tests.heavy.decoders import llguidance_tokenizer

    first = llguidance.LLMatcher(llguidance_tokenizer(), text, limits=stated_limits(text))

    def step(matcher: Any, token: int) -> None:
        matcher.compute_bitmask()
        assert matcher.consume_token(token), matcher.get_error()

    return lambda: partial(step, first.deep_copy())


def _xgrammar(text: str) -> Callable[[], Step]:
    import xgrammar

    from tests.heavy.decoders import xgrammar_compiler

    compiled = xgrammar_compiler().compile_grammar(text)
    mask = xgrammar.allocate_token_bitmask(1, compiled.tokenizer_info.vocab_size)

    def step(matcher: Any, token: int) -> None:
        matcher.fill_next_token_bitmask(mask)
        assert matcher.accept_token(token)

    return lambda: partial(step, xgrammar.GrammarMatcher(compiled))


def _row(
    labels: Sequence[object], prepare: Callable[[], Callable[[], Step]], rows: list[list[int]]
) -> list[object]:
    start, seconds = timed(prepare)
    times = _times(start, rows)
    figures = [*np.percentile(times, [50, 99, 100]), np.mean(times)]
    return [*labels, f"{seconds:.2f}", f"{len(times):,}", *(f"{each:,.3f}" for each in figures)]


def english_row(name: str, natural: bool, texts: list[str]) -> list[object]:
    tokenizer, grammar = _tokenizer(name), sg.load("english")
    vocabulary = sg.Vocabulary.of(tokenizer)
    sg.Parser(grammar)
    rows = [tokenizer.encode(text, add_special_tokens=False).ids for text in texts]
    labels = f"{len(vocabulary):,}", "natural" if natural else "plain"
    row = _row(labels, partial(_ours, grammar, vocabulary, natural), rows)
    return [*row, f"{timed(partial(sg.Matcher, grammar, vocabulary, natural))[1] * 1000:.1f}"]


def peer_rows(name: str, natural: bool, most: int, peers: Sequence[str]) -> Iterator[list[object]]:
    from tests.heavy.decoders import llguidance_tokenizer, xgrammar_compiler

    llguidance_tokenizer(), xgrammar_compiler()
    tokenizer, grammar = _tokenizer(MODEL), sg.load(name)
    rows = [tokenizer.encode(text).ids for text in _spelt_sentences(name, natural)[:most]]
    sg.Parser(grammar)
    labels = f"`{name}`", "natural" if natural else "plain"
    yield _row([*labels, "`Matcher`"], partial(_ours, grammar, sg.Vocabulary.of(tokenizer), natural), rows)
    for peer in peers:
        load, target = {"llguidance": (_llguidance, "llguidance"), "xgrammar": (_xgrammar, "gbnf")}[peer]
        yield _row([*labels, peer], partial(load, sg.export(grammar, target, natural=natural)), rows)


def long_output(texts: list[str]) -> list[list[object]]:
    """The same sentences come round again, so that the later growth is that of the matcher alone."""
    tokenizer, rows = _tokenizer(MODEL), []
    tokens = tokenizer.encode(" ".join(islice(cycle(texts), 3000))).ids[:20_000]
    matcher = sg.Matcher(sg.load("english"), sg.Vocabulary.of(tokenizer), natural=True, sentences=None)
    for count, token in enumerate(tokens):
        if count in (0, 2500, 5000, 10_000):
            gc.collect()
            resident = Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]
            rows.append([f"{count:,}", f"{int(resident) / 1024:.0f}"])
        if count == 10_000:
            return rows
        matcher.mask()
        assert matcher.advance(token)
    return rows


def model_speed() -> list[list[object]]:
    """The free model is made to write as many tokens as the held one did."""
    from tests.heavy.decoders import tokenizer
    from tests.heavy.hosts import model

    matcher = sg.Matcher(sg.load("english"), sg.Vocabulary.of(tokenizer()), natural=True, sentences=None)
    seconds, count = np.zeros(2), 0
    for topic in ("a dog", "the sea", "a school"):
        chat = [{"role": "user", "content": f"Write a story about {topic}."}]
        prompt = tokenizer().apply_chat_template(chat, add_generation_prompt=True, return_tensors="pt")
        generate = partial(model().generate, **prompt)
        generate(max_new_tokens=1)
        output, held = timed(
            partial(generate, max_new_tokens=40, logits_processor=[sg.LogitsProcessor(matcher)])
        )
        count += (made := output.shape[1] - prompt.input_ids.shape[1])
        seconds += timed(partial(generate, min_new_tokens=made, max_new_tokens=made))[1], held
    return [
        [label, count, f"{count / each:.1f}"]
        for label, each in zip(("none", "`english`"), seconds, strict=True)
    ]


def word_errors(said: str, heard: str) -> int:
    """Levenshtein's distance in words, whatever their case and their marks."""
    first, second = (re.findall(r"[\w']+", text.lower()) for text in (said, heard))
    row = list(range(len(second) + 1))
    for at, word in enumerate(first, 1):
        above, row = row, [at]
        for n, other in enumerate(second):
            row.append(min(above[n] + (word != other), above[n + 1] + 1, row[n] + 1))
    return row[-1]


def whisper_rows() -> Iterator[list[object]]:
    from tests.heavy.hosts import transcribed

    home = sg.load("home")
    said = list(sg.generate(home, COMMANDS, seed=1, natural=True))
    batches = [list(transcribed(home, said[at : at + 8])) for at in range(0, COMMANDS, 8)]
    for label, *parts in zip(("none", "`home`"), *batches, strict=True):
        errors = list(map(word_errors, said, [text for part in parts for text in part]))
        words = sum(len(text.split()) for text in said)
        yield [label, f"{errors.count(0)} of {COMMANDS}", f"{sum(errors)} in {words}"]


def completion_row(texts: list[str]) -> list[str]:
    grammar = sg.load("english")
    first = timed(partial(sg.complete, grammar))[1]
    prefixes = [" ".join(text.split()[:size]) for text in texts[:40] for size in range(1, len(text.split()))]
    times = [timed(partial(sg.complete, grammar, prefix))[1] * 1000 for prefix in prefixes]
    return [f"{first:.2f}", str(len(times)), *(f"{each:.1f}" for each in np.percentile(times, [50, 99]))]


def main() -> None:
    texts = {natural: in_fresh_process(_spelt_sentences, "english", natural)[0] for natural in (False, True)}
    english = []
    for name in (MODEL, LARGE):
        for natural in (False, True):
            row, peak = in_fresh_process(english_row, name, natural, texts[natural])
            english.append([*row, f"{peak:.0f}"])
    times = ["Preparing (s)", "Tokens", "Median (ms)", "99th percentile", "Slowest", "Mean"]
    peers = [
        *peer_rows("english-core", False, PEER_SENTENCES, ["llguidance"]),
        *peer_rows("home", True, SENTENCES, ["llguidance", "xgrammar"]),
    ]
    write_report(
        "masks",
        "masks",
        "Token masks",
        "Each time is the CPU time of one mask and of taking the next token. "
        "It includes the tables that are made "
        "when a place in a word is first met, and Python's collector. "
        "Preparing starts from a compiled grammar.",
        "## The whole of `english`",
        f"The texts are the first {SENTENCES} web sentences of `ewt-dev.txt` "
        "that the grammar can write, or all if "
        "they are fewer. The vocabularies are those of SmolLM2 and of "
        "XLM-RoBERTa. Peak memory is that of the process.",
        table(english, ["Vocabulary", "Spelling", *times, "Second matcher (ms)", "Peak (MB)"]),
        "## Beside the general decoders",
        f"All have SmolLM2's vocabulary. `english-core` has {PEER_SENTENCES} "
        "web sentences, and llguidance gets the "
        "limits that the export states. `home` has random sentences. The time of exporting is left out.",
        table(peers, ["Grammar", "Spelling", "Decoder", *times]),
        "## Memory over a long output",
        "One matcher for `english`, with `sentences=None` and natural "
        "spelling, takes those web sentences again and again."
        " Memory that preparing has freed is used first, so a small growth does not show.",
        table(in_fresh_process(long_output, texts[True])[0], ["Tokens", "Resident (MB)"]),
        "## A model's speed",
        "SmolLM2-135M-Instruct writes three stories by greedy search in "
        "transformers. The time includes the prompts.",
        table(model_speed(), ["Mask", "Tokens", "Tokens a CPU second"]),
        "## Whisper",
        "whisper-tiny listens to random sentences of `home`, as espeak-ng says "
        "them. Case and marks are not counted. "
        "Every sentence is in the grammar, and the voice is synthetic, so real use will differ.",
        table(list(whisper_rows()), ["Mask", "Sentences right", "Word errors"]),
        "## `complete`",
        "It is called on `english` for each beginning of 40 of the web sentences, and lists all the words.",
        table(
            [in_fresh_process(completion_row, texts[True])[0]],
            ["First call (s)", "Calls", "Median (ms)", "99th percentile"],
        ),
    )


if __name__ == "__main__":
    main()
