"""The programs that host a token mask, with real models."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import gguf
import numpy as np
from transformers import AutoModelForCausalLM, AutoModelForSpeechSeq2Seq, AutoProcessor

import stringgrammar as sg
from tests.heavy.decoders import MODEL, spoken, tokenizer
from tests.heavy.llama_cpp import PREFIX, add_vocabulary

WHISPER = "openai/whisper-tiny"
BINDINGS = Path(os.environ.get("LLAMA_CPP_PYTHON_PREFIX", PREFIX.with_name("llama-cpp-python")))


@cache
def model():
    return AutoModelForCausalLM.from_pretrained(MODEL, dtype="float32")


@cache
def whisper():
    return AutoProcessor.from_pretrained(WHISPER), AutoModelForSpeechSeq2Seq.from_pretrained(WHISPER)


def transcribed(grammar, sentences):
    """What Whisper hears when espeak-ng says the sentences: freely, and held to the grammar."""
    processor, listener = whisper()
    sounds = [np.frombuffer(spoken(sentence), "<i2") / 2**15 for sentence in sentences]
    features = processor(sounds, sampling_rate=16_000, return_tensors="pt").input_features
    matcher = sg.Matcher(grammar, sg.Vocabulary.of(processor.tokenizer), natural=True)
    for processors in ([], [sg.LogitsProcessor(matcher)]):
        output = listener.generate(features, language="en", max_new_tokens=30, logits_processor=processors)
        yield [text.strip() for text in processor.batch_decode(output, skip_special_tokens=True)]


def write_gguf(path):
    """The model as llama.cpp reads it."""
    config, file = model().config, gguf.GGUFWriter(path, "llama")
    file.add_context_length(512)
    file.add_embedding_length(config.hidden_size)
    file.add_block_count(config.num_hidden_layers)
    file.add_feed_forward_length(config.intermediate_size)
    file.add_head_count(config.num_attention_heads)
    file.add_head_count_kv(config.num_key_value_heads)
    file.add_layer_norm_rms_eps(config.rms_norm_eps)
    file.add_rope_freq_base(config.rope_parameters["rope_theta"])
    add_vocabulary(file, tokenizer())
    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, config.num_hidden_layers)
    for name, tensor in model().named_parameters():
        weights = tensor.detach().numpy()
        if name.endswith(("q_proj.weight", "k_proj.weight")):  # it rotates neighbours, not halves
            halves = weights.reshape(-1, 2, config.head_dim // 2, config.hidden_size)
            weights = halves.swapaxes(1, 2).reshape(weights.shape)
        file.add_tensor(names.get_name(name, [".weight"]), np.ascontiguousarray(weights))
    file.write_header_to_file()
    file.write_kv_data_to_file()
    file.write_tensors_to_file()
    file.close()


def in_llama_cpp_python(program, *arguments):
    """What a program prints as JSON. It has a process of its own, since the bindings bring another libllama."""
    packages = next(BINDINGS.glob("lib/python3.*/site-packages"), None)
    assert packages, f"{BINDINGS} is missing; run .ci/consumers, or set LLAMA_CPP_PYTHON_PREFIX"
    program = f"import sys; sys.path.append({str(packages)!r})\n{program}"
    settings = os.environ | {"LLAMA_CPP_LIB_PATH": str(BINDINGS / "lib")}
    return json.loads(subprocess.check_output([sys.executable, "-c", program, *arguments], env=settings))
