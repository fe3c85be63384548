"""The constrained decoders with a real model's tokens, and a real speech recogniser."""

import subprocess
import tempfile
import wave
from functools import cache
from pathlib import Path

import llguidance.hf
import numpy as np
import pocketsphinx
import xgrammar
from transformers import AutoTokenizer

from tests.exporters import consumers
from tests.heavy.llama_cpp import LlamaCpp

MODEL = "HuggingFaceTB/SmolLM2-135M-Instruct"


@cache
def tokenizer():
    return AutoTokenizer.from_pretrained(MODEL)


@cache
def llama_cpp():
    return LlamaCpp(tokenizer())


@cache
def llguidance_tokenizer():
    return llguidance.hf.from_tokenizer(tokenizer())


@cache
def xgrammar_compiler():
    info = xgrammar.TokenizerInfo.from_huggingface(tokenizer())
    return xgrammar.GrammarCompiler(info, max_threads=1, cache_enabled=False)


def load_llguidance(text, limits=None):
    return consumers.load_llguidance(text, llguidance_tokenizer(), limits)


def load_xgrammar(text):
    compiled = xgrammar_compiler().compile_grammar(text)

    def accepts(sentence):
        matcher = xgrammar.GrammarMatcher(compiled)
        return all(map(matcher.accept_token, [*tokenizer().encode(sentence), tokenizer().eos_token_id]))

    return accepts


def load_recogniser(fsg):
    """Gives what pocketsphinx hears when espeak-ng says a sentence."""
    decoder = pocketsphinx.Decoder(lm=None, bestpath=False, loglevel="ERROR")
    for word in {line.split()[4] for line in fsg.splitlines() if len(line.split()) == 5 and line[0] == "T"}:
        if not decoder.lookup_word(word):
            decoder.add_word(word, decoder.lookup_word(word.lower()) if word.isalpha() else "SIL")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grammar.fsg")
        path.write_text(fsg, encoding="utf-8")
        decoder.add_fsg("grammar", decoder.read_fsg(str(path)))
    decoder.activate_search("grammar")

    def heard(sentence):
        decoder.start_utt()
        decoder.process_raw(spoken(sentence), full_utt=True)
        decoder.end_utt()
        return decoder.hyp().hypstr if decoder.hyp() else ""

    return heard


def spoken(sentence):
    """Samples at 16 kHz, with the faint noise that the acoustic model expects."""
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "sentence.wav"))
        subprocess.run(["espeak-ng", "-v", "en-us", "-s", "140", "-w", path, sentence], check=True)
        with wave.open(path) as file:
            rate, samples = file.getframerate(), np.frombuffer(file.readframes(file.getnframes()), "<i2")
    samples = np.pad(samples, rate // 4)
    length = len(samples) * 16_000 // rate
    noise = np.random.default_rng(0).normal(0, 20, length)
    return (np.fft.irfft(np.fft.rfft(samples), length) / 2 + noise).astype("<i2").tobytes()
