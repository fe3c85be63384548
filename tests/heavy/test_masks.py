"""Token masks with real tokenizers, and in the real hosts."""

from random import Random

import pytest
import tiktoken
import torch
from tokenizers import Tokenizer, decoders, models, normalizers
from transformers import AutoTokenizer, set_seed

import stringgrammar as sg
from benchmarks.masks import word_errors
from tests.heavy.decoders import MODEL, tokenizer
from tests.heavy.hosts import in_llama_cpp_python, model, transcribed, write_gguf
from tests.masks.finite import check_walks, finite_grammar, texts_of

CAFE = """
start S
group number: singular plural
category NUM: singular plural
category N: singular plural
category V: singular plural
S = NUM N V "ready" "."
restriction count in S: NUM agrees with N in number
restriction verb in S: N agrees with V in number
words NUM singular: one
token NUM plural: /[2-9]/
words N singular: crêpe "iced tea" 餃子
words N plural: crêpes "iced teas"
words V singular: is
words V plural: are
"""
QUESTIONS = ["How many crêpes are ready?", "Say something about the weather in Paris today."]
SAMPLE = "The naïve café's 餃子 cost €3, (really)."


@pytest.fixture(scope="module")
def cafe():
    return sg.loads(CAFE)


@pytest.fixture(scope="module")
def vocabulary():
    return sg.Vocabulary.of(tokenizer())


@pytest.fixture(scope="module")
def processor(cafe, vocabulary):
    """One for all the tests, so that each is a second use."""
    return sg.LogitsProcessor(sg.Matcher(cafe, vocabulary, natural=True))


def prompts(questions):
    chats = [[{"role": "user", "content": question}] for question in questions]
    texts = tokenizer().apply_chat_template(chats, add_generation_prompt=True, tokenize=False)
    return tokenizer()(texts, return_tensors="pt", padding=True, padding_side="left")


def finished_text(row):
    row = row.tolist()
    return tokenizer().decode(row[: row.index(tokenizer().eos_token_id)])


def spelt(vocabulary, numbers):
    return b"".join(vocabulary.tokens[number] for number in numbers).decode()


@pytest.mark.parametrize("seed", range(100, 106))
def test_masks_are_exact_with_a_real_vocabulary(seed, vocabulary):
    grammar = finite_grammar(seed)
    for natural in (False, True):
        check_walks(
            sg.Matcher(grammar, vocabulary, natural, 2), texts_of(grammar, natural, 2), Random(seed), 5
        )


def test_byte_level_tokens(vocabulary):
    assert spelt(vocabulary, tokenizer().encode(SAMPLE)) == SAMPLE
    assert (len(vocabulary), vocabulary.eos, vocabulary.leading_space) == (49_152, (2,), False)
    assert not any(vocabulary.tokens[number] for number in tokenizer().all_special_ids)
    assert sg.Vocabulary.of(Tokenizer.from_pretrained(MODEL), eos=2) == vocabulary


def test_tiktoken(vocabulary):
    ranks = {token: number for number, token in enumerate(vocabulary.tokens) if token}
    encoding = tiktoken.Encoding(
        "smol", pat_str=r" ?\S+", mergeable_ranks=ranks, special_tokens={"<|endoftext|>": 0}
    )
    assert sg.Vocabulary.of(encoding) == sg.Vocabulary(vocabulary.tokens, eos=0)


def test_sentencepiece_drops_the_first_space():
    pieces = AutoTokenizer.from_pretrained("google-t5/t5-small")
    matcher = sg.Matcher(sg.load("english-core"), sg.Vocabulary.of(pieces), natural=True)
    assert all(map(matcher.copy().advance, pieces.encode("She didn't borrow the dictionaries.")))
    assert not all(map(matcher.copy().advance, pieces.encode("She don't borrow the dictionaries.")))
    assert matcher.vocabulary.tokens[pieces.unk_token_id] is None


def test_sentencepiece_falls_back_on_bytes():
    names = ["</s>", "▁", "a", "▁a", *(f"<0x{byte:02X}>" for byte in range(256))]
    pieces = Tokenizer(
        models.BPE({name: n for n, name in enumerate(names)}, [("▁", "a")], byte_fallback=True)
    )
    pieces.normalizer = normalizers.Sequence([normalizers.Prepend("▁"), normalizers.Replace(" ", "▁")])
    steps = [decoders.Replace("▁", " "), decoders.ByteFallback(), decoders.Fuse(), decoders.Strip(" ", 1)]
    pieces.decoder = decoders.Sequence(steps)
    pieces.add_special_tokens(["</s>"])
    vocabulary = sg.Vocabulary.of(pieces)
    assert spelt(vocabulary, pieces.encode(f"a {SAMPLE}").ids) == f" a {SAMPLE}"
    assert vocabulary.leading_space and vocabulary.eos == (0,)


def test_wordpiece_is_refused():
    pieces = Tokenizer(models.WordPiece({"[UNK]": 0, "a": 1, "##b": 2}))
    pieces.decoder = decoders.WordPiece()
    with pytest.raises(sg.InputError, match="do not hold their spaces"):
        sg.Vocabulary.of(pieces, eos=0)


@pytest.mark.parametrize(
    ("questions", "settings"),
    [
        (QUESTIONS[:1], {}),
        (QUESTIONS, {"do_sample": True, "temperature": 3.0, "num_return_sequences": 3, "pad_token_id": 0}),
        (QUESTIONS, {"num_beams": 3, "num_return_sequences": 3}),
        (
            ["Repeat: 3 crêpes is cold. 3 crêpes are ready. 3 crêpes is cold."],
            {"prompt_lookup_num_tokens": 4},
        ),
    ],
    ids=["greedy", "sampled batch", "beams", "drafted tokens"],
)
def test_every_output_of_transformers_parses(questions, settings, cafe, processor):
    set_seed(0)
    prompt = prompts(questions)
    output = model().generate(**prompt, max_new_tokens=30, logits_processor=[processor], **settings)
    assert len(output) == len(questions) * settings.get("num_return_sequences", 1)
    for text in map(finished_text, output[:, prompt.input_ids.shape[1] :]):
        assert sg.Parser(cafe).accepts(text), text


def test_a_sentence_that_was_cut_off_can_be_finished(cafe, processor):
    prompt = prompts(QUESTIONS[:1]).input_ids
    cut = model().generate(prompt, max_new_tokens=2, logits_processor=[processor])
    assert not sg.Parser(cafe).accepts(tokenizer().decode(cut[0, prompt.shape[1] :]))
    whole = model().generate(cut, max_new_tokens=30, logits_processor=[processor])
    assert sg.Parser(cafe).accepts(finished_text(whole[0, prompt.shape[1] :]))


def test_the_scores_keep_their_type(processor):
    scores = processor(torch.tensor([[7, 7]]), torch.ones(1, 49_200, dtype=torch.bfloat16))
    assert scores.dtype == torch.bfloat16 and set(scores[0].tolist()) == {1, -torch.inf}


LLAMA_PROGRAM = """
import json
import stringgrammar as sg
from llama_cpp import Llama, LogitsProcessorList

llama = Llama(sys.argv[1], verbose=False, n_threads=1, n_threads_batch=1)
vocabulary = sg.Vocabulary.of(llama)
processors = LogitsProcessorList([sg.LogitsProcessor(sg.Matcher(sg.loads(sys.argv[2]), vocabulary, natural=True))])
ask = "<|im_start|>user\\nHow many crêpes are ready?<|im_end|>\\n<|im_start|>assistant\\n"
replies = [llama(ask, max_tokens=30, temperature=heat, seed=1, logits_processor=processors) for heat in (0, 1, 3)]
tokens = [token and token.hex() for token in vocabulary.tokens]
print(json.dumps([tokens, vocabulary.eos, [reply["choices"][0] for reply in replies]]))
"""


def test_llama_cpp_python(cafe, vocabulary, tmp_path):
    write_gguf(path := tmp_path / "model.gguf")
    tokens, eos, replies = in_llama_cpp_python(LLAMA_PROGRAM, path, CAFE)
    path.unlink()
    assert tokens == [token and token.hex() for token in vocabulary.tokens] and 2 in eos
    for reply in replies:
        assert reply["finish_reason"] == "stop" and sg.Parser(cafe).accepts(reply["text"]), reply


def test_whisper_hears_commands_better_with_the_grammar():
    home = sg.load("home")
    said = [
        "Dim the bedroom lamp",
        "Which back lamp is not on",
        "Which heater is not off",
        "Turn off all the fans",
    ]
    free, held = transcribed(home, said)
    assert all(map(sg.Parser(home).accepts, held)), held
    assert sum(map(word_errors, said, held)) < sum(map(word_errors, said, free))
