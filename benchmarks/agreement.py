"""Errors of agreement in what a small language model writes under a grammar, with its restrictions and without."""

import re
import sys
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import torch
import xgrammar
from transformers import AutoModelForCausalLM, AutoTokenizer, set_seed
from xgrammar.contrib.hf import LogitsProcessor

import stringgrammar as sg
from benchmarks.measure import ROOT, table, write_report

MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"
PROMPTS = 40
MOST_TOKENS = 40
BATCH = 20
RESTRICTIONS = ["count", "verb", "amount"]
EXAMPLE = (
    "Report this: 2 x fan, hall, off, 5 x hour",
    "2 fans in the hall have been off for 5 hours.",
)
REPORT = re.compile(r"(\w+) (\w+) in the \w+ (has|have) been \w+ for (\w+) (\w+)\.")

Exchange = tuple[str, str]


class Reading(NamedTuple):
    devices: int
    kind: str
    room: str
    state: str
    amount: int
    unit: str

    def prompt(self) -> str:
        return "Report this: {} x {}, {}, {}, {} x {}".format(*self)

    def value(self) -> dict[str, object]:
        return {
            "devices": {"count": self.devices, "kind": self.kind},
            "room": self.room,
            "state": self.state,
            "time": {"amount": self.amount, "unit": self.unit},
        }


def readings() -> Iterator[Reading]:
    """Half of the counts are 1, and so are half of the amounts."""
    random = Random(0)
    for at in range(PROMPTS):
        yield Reading(
            1 if at % 2 else random.randint(2, 9),
            random.choice(["lamp", "fan", "heater", "radio"]),
            random.choice(["kitchen", "bedroom", "garage", "hall"]),
            random.choice(["on", "off"]),
            1 if at // 2 % 2 else random.randint(2, 59),
            random.choice(["minute", "hour", "day"]),
        )


def disagreements(text: str) -> list[str]:
    """The pairs of words in a report that differ in number, judged by their spelling and not by the grammar."""
    parts = REPORT.fullmatch(text)
    assert parts, text
    count, device, verb, amount, unit = parts.groups()
    pairs = [(count, device), (device, verb), (amount, unit)]

    def is_singular(word: str) -> bool:
        if word in (count, amount):
            return word.lower() in ("1", "one")
        return word == "has" if word == verb else not word.endswith("s")

    return [f"{one} {other}" for one, other in pairs if is_singular(one) != is_singular(other)]


class Writer:
    def __init__(self) -> None:
        self._tokenizer = AutoTokenizer.from_pretrained(MODEL, padding_side="left")
        self._model = AutoModelForCausalLM.from_pretrained(MODEL, dtype="float32")
        self._compiler = xgrammar.GrammarCompiler(xgrammar.TokenizerInfo.from_huggingface(self._tokenizer))

    def write(
        self, grammar: sg.Grammar, prompts: Sequence[str], example: Exchange | None, sampled: bool
    ) -> list[str | None]:
        """A text for each prompt, or None if the model had not finished it after the most tokens allowed."""
        compiled = self._compiler.compile_grammar(sg.export(grammar, "gbnf", natural=True))
        shown = [
            {"role": role, "content": text}
            for role, text in zip(("user", "assistant"), example or (), strict=False)
        ]
        chats = [[*shown, {"role": "user", "content": prompt}] for prompt in prompts]
        set_seed(0)
        texts: list[str | None] = []
        for first in range(0, len(chats), BATCH):
            batch = self._tokenizer.apply_chat_template(
                chats[first : first + BATCH], add_generation_prompt=True, padding=True, return_tensors="pt"
            )
            output = self._model.generate(
                **batch,
                do_sample=sampled,
                max_new_tokens=MOST_TOKENS,
                logits_processor=[LogitsProcessor(compiled)],
            )
            for tokens in output[:, batch.input_ids.shape[1] :].tolist():
                is_finished = self._tokenizer.eos_token_id in tokens
                texts.append(
                    self._tokenizer.decode(tokens, skip_special_tokens=True) if is_finished else None
                )
        return texts


def results(writer: Writer) -> list[str]:
    recipes = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
    source = recipes.partition("```sg file=status.sg\n")[2].partition("```")[0]
    grammars = {"kept": sg.loads(source), "ignored": sg.loads(source, ignore=RESTRICTIONS)}
    parser, given = sg.Parser(grammars["ignored"]), list(readings())
    rows, written = [], {}
    for example, sampled in ((EXAMPLE, False), (EXAMPLE, True), (None, False)):
        for restrictions, grammar in grammars.items():
            texts = writer.write(grammar, [reading.prompt() for reading in given], example, sampled)
            written.setdefault(restrictions, texts)
            finished = [(text, reading) for text, reading in zip(texts, given, strict=True) if text]
            errors = [len(disagreements(text)) for text, _ in finished]
            right = sum(parser.parse(text).analyses[0].value == reading.value() for text, reading in finished)
            setting = [
                "one example" if example else "no example",
                "sampled" if sampled else "greedy",
                restrictions,
            ]
            rows.append([*setting, len(finished), sum(map(bool, errors)), sum(errors), right])
            print(*rows[-1], sep=", ", file=sys.stderr)
    headers = ["Prompt", "Decoding", "Restrictions", "Finished", "With an error", "Errors", "All slots right"]
    prompts = [reading.prompt() for reading in given]
    return [table(rows, headers), *first_differences(prompts, written)]


def first_differences(prompts: Sequence[str], written: dict[str, list[str | None]]) -> list[str]:
    rows = zip(prompts, written["kept"], written["ignored"], strict=True)
    differing = [[each or "(unfinished)" for each in row] for row in rows if row[1] != row[2]]
    if not differing:
        return ["In the first two rows, the texts are the same."]
    return [
        f"In the first two rows, {len(differing)} prompts give different texts. The first of them:",
        table(differing[:5], ["Prompt", "Restrictions kept", "Restrictions ignored"]),
    ]


def main() -> None:
    torch.set_num_threads(1)
    writer = Writer()
    write_report(
        "agreement",
        "agreement",
        "Agreement in what a language model writes",
        f"{MODEL} answers {PROMPTS} prompts for each row, held by xgrammar to a grammar's GBNF in natural "
        "spelling. The grammar has its restrictions on agreement either kept or ignored, and is otherwise the "
        "same. Sampling is at temperature 1 among the 50 likeliest tokens, with one seed. A text is cut off "
        f"after {MOST_TOKENS} tokens. The prompts are made up, and the model is very small: a larger one may "
        "well make fewer errors.",
        "The grammar is `status.sg` of [the recipe](../docs/recipes.md). A sentence has three places where "
        "number must agree, and a check of their spelling counts the errors without using the grammar. Half "
        "of the numbers in the prompts are 1. The slots are right if the text parses to just the facts in the "
        "prompt.",
        *results(writer),
    )


if __name__ == "__main__":
    main()
