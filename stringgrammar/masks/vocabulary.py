"""The tokens of a language model, as the bytes that they add to a text."""

from __future__ import annotations

import ctypes
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from numbers import Integral
from operator import attrgetter

from stringgrammar.model.errors import InputError

_SHOWN = [*range(0x21, 0x7F), *range(0xA1, 0xAD), *range(0xAE, 0x100)]
# Byte-level BPE writes the bytes that do not show as the characters from U+0100 on (Radford et al. 2019).
_BYTES = {chr(byte): byte for byte in _SHOWN} | {
    chr(code): byte for code, byte in enumerate(sorted({*range(256)}.difference(_SHOWN)), 0x100)
}
_END_NAMES = (
    "<|endoftext|>",
    "<|im_end|>",
    "<|end_of_text|>",
    "<|eot_id|>",
    "<end_of_turn>",
    "</s>",
    "<eos>",
)
Ids = int | Iterable[int]
_Read = tuple[list[bytes | None], Ids, bool]  # the arguments of a Vocabulary


@dataclass(frozen=True, init=False, repr=False)
class Vocabulary:
    """`tokens[id]` is bytes, or None for a special token, and the tokens `eos` end a text.

    With `leading_space`, a text may begin with a space that is no part of it, as with SentencePiece and Whisper.
    """

    tokens: tuple[bytes | None, ...]
    eos: tuple[int, ...]
    leading_space: bool

    def __init__(self, tokens: Iterable[bytes | None], eos: Ids = (), leading_space: bool = False) -> None:
        tokens, eos = tuple(tokens), tuple(eos) if isinstance(eos, Iterable) else (eos,)
        for number, token in enumerate(tokens):
            if not (token is None or isinstance(token, bytes)):
                raise InputError(f"token {number} is {token!r:.80}; give bytes, or None for a special token")
        for number in eos:
            if not (isinstance(number, Integral) and 0 <= number < len(tokens)):
                raise InputError(f"there is no end token {number!r}; the ids run from 0 to {len(tokens) - 1}")
        vars(self).update(tokens=tokens, eos=tuple(map(int, eos)), leading_space=leading_space)

    def __len__(self) -> int:
        return len(self.tokens)

    @classmethod
    def of(cls, tokenizer: object, eos: Ids | None = None, leading_space: bool | None = None) -> Vocabulary:
        """That of a tokenizer from transformers, tokenizers or tiktoken, or of a `Llama` from llama-cpp-python.

        The arguments replace what the tokenizer says.
        """
        if hasattr(tokenizer, "decode_single_token_bytes"):
            tokens, ends, has_space = _of_tiktoken(tokenizer)
        elif hasattr(tokenizer, "detokenize"):
            tokens, ends, has_space = _of_llama(tokenizer)
        else:
            tokens, ends, has_space = _of_tokenizers(tokenizer)
        if eos is None and not ends:
            raise InputError("the tokenizer names no end token; give its id as eos")
        return cls(
            tokens, ends if eos is None else eos, has_space if leading_space is None else leading_space
        )


def _of_tiktoken(encoding: object) -> _Read:
    encoded, decoded = attrgetter("encode_single_token", "decode_single_token_bytes")(encoding)
    names, size = attrgetter("special_tokens_set", "n_vocab")(encoding)
    tokens: list[bytes | None] = [None] * size
    for number in {*range(size)}.difference(map(encoded, names)):
        with suppress(KeyError):  # some ids are not used
            tokens[number] = decoded(number)
    return tokens, [encoded(name) for name in _END_NAMES if name in names], False


def _of_llama(llama: object) -> _Read:
    """Its `detokenize` cuts a long token short, so the library is asked directly."""
    llama_cpp, room = import_module("llama_cpp"), ctypes.create_string_buffer(4096)
    vocabulary, tokenize = attrgetter("_model.vocab", "tokenize")(llama)
    numbers = range(llama_cpp.llama_vocab_n_tokens(vocabulary))
    sizes = (
        llama_cpp.llama_token_to_piece(vocabulary, number, room, len(room), 0, False) for number in numbers
    )
    tokens = [ctypes.string_at(room, size) if size > 0 else None for size in sizes]
    ends = [number for number in numbers if llama_cpp.llama_vocab_is_eog(vocabulary, number)]
    return tokens, ends, (tokens[tokenize(b"a", add_bos=False)[0]] or b"").startswith(b" ")


def _of_tokenizers(tokenizer: object) -> _Read:
    backend = getattr(tokenizer, "backend_tokenizer", tokenizer)
    if not (hasattr(backend, "to_str") and hasattr(backend, "get_vocab")):
        raise InputError(
            f"cannot read the tokens of {tokenizer!r:.80}; list them with Vocabulary(tokens, eos)"
        )
    described, numbers = json.loads(backend.to_str()), backend.get_vocab()
    decoder = described["decoder"] or described["pre_tokenizer"] or {}
    steps = {
        step.get("type"): step for step in decoder.get("decoders", decoder.get("pretokenizers", [decoder]))
    }
    if not steps.keys() & {"ByteLevel", "Metaspace", "Replace"}:
        raise InputError(
            "the tokenizer's tokens do not hold their spaces; it must be byte-level or SentencePiece"
        )
    special = {each["content"] for each in described["added_tokens"] if each["special"]}
    tokens: list[bytes | None] = [None] * (max(numbers.values()) + 1)
    for text, number in numbers.items():
        if text in special or number == described["model"].get("unk_id"):
            continue
        if "ByteLevel" in steps:
            tokens[number] = (
                bytes(map(_BYTES.__getitem__, text)) if _BYTES.keys() >= {*text} else text.encode()
            )
        elif "ByteFallback" in steps and re.fullmatch("<0x[0-9A-F]{2}>", text):
            tokens[number] = bytes.fromhex(text[3:5])
        else:
            tokens[number] = text.replace("▁", " ").encode()
    named = getattr(tokenizer, "eos_token", None)
    ends = [numbers[name] for name in ([named] if named else special.intersection(_END_NAMES))]
    drops_space = "Strip" in steps or steps.get("Metaspace", {}).get("prepend_scheme", "never") != "never"
    return tokens, sorted(ends), drops_space or "<|startoftranscript|>" in special
