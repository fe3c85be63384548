"""llama.cpp's grammar sampler, called through `libllama` with a vocabulary and no weights.

`.ci/consumers` installs the library. `LLAMA_CPP_PREFIX` names another place for it than `.venv/llama.cpp`.
"""

import ctypes
import json
import os
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import gguf
import numpy as np

PREFIX = Path(os.environ.get("LLAMA_CPP_PREFIX", Path(__file__).parents[2] / ".venv" / "llama.cpp"))
_HANDLE = ctypes.c_void_p
_CANDIDATE = np.dtype([("id", "i4"), ("logit", "f4"), ("p", "f4")])


class _ModelParams(ctypes.Structure):
    """`llama_model_params` of the build that `.ci/consumers` names. Only one field is set here."""

    _fields_ = (("before", ctypes.c_uint64 * 8), ("vocab_only", ctypes.c_bool))


class _Candidates(ctypes.Structure):
    _fields_ = (
        ("data", _HANDLE),
        ("size", ctypes.c_size_t),
        ("selected", ctypes.c_int64),
        ("sorted", ctypes.c_bool),
    )


@ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_char_p, _HANDLE)
def _discard_log(level, text, data):
    pass


@cache
def _library():
    path = PREFIX / "lib" / "libllama.so"
    assert path.exists(), f"{path} is missing; run .ci/consumers, or set LLAMA_CPP_PREFIX"
    library = ctypes.CDLL(str(path))

    def declare(function, result, *arguments):
        function.restype, function.argtypes = result, arguments

    declare(library.llama_model_default_params, _ModelParams)
    declare(library.llama_model_load_from_file, _HANDLE, ctypes.c_char_p, _ModelParams)
    declare(library.llama_model_get_vocab, _HANDLE, _HANDLE)
    declare(library.llama_sampler_init_grammar, _HANDLE, _HANDLE, ctypes.c_char_p, ctypes.c_char_p)
    declare(library.llama_sampler_apply, None, _HANDLE, ctypes.POINTER(_Candidates))
    declare(library.llama_sampler_accept, None, _HANDLE, ctypes.c_int32)
    declare(library.llama_sampler_free, None, _HANDLE)
    library.llama_log_set(_discard_log, None)
    return library


def add_vocabulary(file, tokenizer):
    merges = json.loads(tokenizer.backend_tokenizer.to_str())["model"]["merges"]
    numbers, special = range(len(tokenizer)), set(tokenizer.added_tokens_decoder)
    file.add_tokenizer_model("gpt2")
    file.add_tokenizer_pre("smollm")
    file.add_token_list(tokenizer.convert_ids_to_tokens(list(numbers)))
    file.add_token_types([gguf.TokenType.CONTROL if n in special else gguf.TokenType.NORMAL for n in numbers])
    file.add_token_merges([" ".join(pair) for pair in merges])
    file.add_eos_token_id(tokenizer.eos_token_id)


def _write_vocabulary(tokenizer, path):
    file = gguf.GGUFWriter(path, "llama")
    add_vocabulary(file, tokenizer)
    file.write_header_to_file()
    file.write_kv_data_to_file()
    file.close()


def version():
    return next(PREFIX.glob("conda-meta/llama.cpp-*.json")).name.split("-")[1]


class LlamaCpp:
    """The engine, with the vocabulary of a Hugging Face tokenizer of SmolLM2's kind."""

    def __init__(self, tokenizer):
        self._tokenizer, self._library = tokenizer, _library()
        params = self._library.llama_model_default_params()
        params.vocab_only = True
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "vocabulary.gguf")
            _write_vocabulary(tokenizer, path)
            model = self._library.llama_model_load_from_file(bytes(path), params)
        assert model, "llama.cpp refuses the vocabulary"
        self._vocabulary = self._library.llama_model_get_vocab(model)

    def load(self, text):
        """A judge of sentences. Like llama.cpp's own sampling, it first checks just the token that was chosen."""
        with self._sampler(text):
            pass

        def accepts(sentence):
            with self._sampler(text) as sampler:
                for token in self._tokenizer.encode(sentence, add_special_tokens=False):
                    if not self._allows(sampler, token):
                        return False
                    self._library.llama_sampler_accept(sampler, token)
                return self._allows(sampler, self._tokenizer.eos_token_id)

        return accepts

    @contextmanager
    def _sampler(self, text):
        sampler = self._library.llama_sampler_init_grammar(self._vocabulary, text.encode(), b"root")
        assert sampler, "llama.cpp refuses the grammar"
        try:
            yield sampler
        finally:
            self._library.llama_sampler_free(sampler)

    def _allows(self, sampler, token):
        candidates = np.array([(token, 0, 0)], _CANDIDATE)
        self._library.llama_sampler_apply(sampler, _Candidates(candidates.ctypes.data, 1, -1, False))
        return bool(np.isfinite(candidates["logit"][0]))
