"""The bundled grammars of English against their own suites and the paper's examples."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import stringgrammar as sg
from stringgrammar.diagnosis.explainer import Explainer

DATA = Path(__file__).parents[2] / "data"
GRAMMARS = ("verb-sequences", "english-core", "english")
FIGURE = (
    "Such enhanced spikes would be more effective in initiating synaptic action and thus be responsible "
    "for the observed post-tetanic potentiation."
)
# These reject no sentence. Each takes a spurious analysis from the good sentence under its heading.
DISAMBIGUATING = {
    "nearest_verb",
    "adverbial_gerund",
    "purpose_last",
    "zeroed_be",
    "adjunct_of_adjective",
    "shared_adjunct",
}


@cache
def grammar(name):
    return sg.load(name)


@cache
def parser(name):
    return sg.Parser(grammar(name))


def sections(name):
    """For each heading of a suite, its good sentences and its bad ones."""
    found = {}
    for block in (DATA / f"{name}.txt").read_text(encoding="utf-8").split("\n\n")[1:]:
        heading, *lines = block.splitlines()
        good = [line for line in lines if not line.startswith("* ")]
        found[heading.removeprefix("# ")] = good, [line[2:] for line in lines if line.startswith("* ")]
    return found


def restriction_names(name):
    shapes = {each.shape.name for each in grammar(name).befores}
    return shapes | {each.name for each in (*grammar(name).restrictions, *grammar(name).orders)}


def count(name, sentence):
    return parser(name).parse(sentence, max_analyses=0).count


def misjudged(name, suite):
    return [
        sentence
        for good, bad in sections(suite).values()
        for sentence in (*good, *bad)
        if (count(name, sentence) > 0) != (sentence in good)
    ]


def strings(tree, label):
    if isinstance(tree, sg.Tree):
        if tree.label == label:
            yield tree
        for child in tree.children:
            yield from strings(child, label)


def words(tree):
    return tree.text if isinstance(tree, sg.Word) else " ".join(filter(None, map(words, tree.children)))


@pytest.mark.parametrize("name", GRAMMARS)
def test_each_suite_gets_its_verdicts(name):
    assert misjudged(name, name) == []


def test_the_full_grammar_keeps_the_verdicts_of_the_core():
    assert misjudged("english", "english-core") == []


@pytest.mark.parametrize("name", GRAMMARS)
def test_each_restriction_has_a_good_and_a_bad_sentence(name):
    inherited = restriction_names("english-core") if name == "english" else set()
    assert set(sections(name)) == restriction_names(name) - inherited
    for heading, (good, bad) in sections(name).items():
        assert good, heading
        assert bool(bad) != (heading in DISAMBIGUATING), heading


@pytest.mark.parametrize("name", GRAMMARS)
def test_each_bad_sentence_is_blocked_by_its_own_restriction_alone(name):
    explainer = Explainer(grammar(name))
    blameless = [
        (heading, sentence)
        for heading, (_, bad) in sections(name).items()
        for sentence in bad
        if {heading}
        not in ({b.name for b in reason} for reason in explainer.explain(sentence, with_mends=False).reasons)
    ]
    assert blameless == []


@pytest.mark.parametrize("heading", sorted(DISAMBIGUATING))
def test_the_other_restrictions_remove_an_analysis(heading):
    english = grammar("english")
    (sentence,), _ = (sections("english-core") | sections("english"))[heading]
    without = replace(
        english,
        restrictions=tuple(each for each in english.restrictions if each.name != heading),
        orders=tuple(each for each in english.orders if each.name != heading),
    )
    assert sg.Parser(without, engine="restricted").parse(sentence).count > count("english", sentence)


def test_the_judgements_of_the_paper():
    lines = (DATA / "salkoff.txt").read_text(encoding="utf-8").splitlines()
    lines = [line for line in lines if not line.startswith("#")] + [
        "It seemed to begin to surprise him that we worked seriously.",
        "It is said to be known to surprise him that we worked seriously.",
        "* It surprise him that we worked seriously.",
        "* The book surprises him that we worked seriously.",
    ]
    assert [line for line in lines if (count("english", line.lstrip("* ")) > 0) == line.startswith("*")] == []


def test_the_sentence_of_the_figures_has_just_the_two_analyses():
    result = parser("english").parse(FIGURE)
    trees = [analysis.tree for analysis in result.analyses]
    assert result.count == 2
    adjuncts = [{words(each) for each in strings(tree, "LN")} for tree in trees]
    objects = [{words(each) for each in strings(tree, "OBJECT")} for tree in trees]
    readings = {
        ("initiating synaptic" in a, "synaptic action" in o) for a, o in zip(adjuncts, objects, strict=True)
    }
    assert readings == {(True, False), (False, True)}
    for tree in trees:
        zeroed = [words(each) for name in ("SUBJECT", "TENSE") for each in strings(tree, name) if each.zeroed]
        assert zeroed == ["such enhanced spikes", "would"]


def test_a_verb_sequence_is_an_adjunct_of_the_string_that_holds_the_subject():
    result = parser("verb-sequences").parse("It is said to be known to surprise him that we worked seriously")
    assert result.count == 1
    elements = [words(child) for child in result.analyses[0].tree.children]
    assert elements == ["it", "", "is said to be known to", "surprise", "him that we worked seriously", ""]


@pytest.mark.parametrize(
    "sentence",
    [
        "The boy eats the meat.",
        "She is buying books.",
        "Has the teacher arrived?",
        "What did you buy?",
        "He opened the door and smiled.",
        "There are three apples.",
        "I don't think that she likes him.",
        "The woman who hired him wants to leave.",
        "She bought a red car.",
        "My brother lives in London.",
        "Who are you?",
        "Who do you think will win?",
        'He said, "We are happy."',
    ],
)
def test_a_plain_sentence_has_one_analysis(sentence):
    assert count("english", sentence) == 1


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("Which dogs do you think are arriving?", "Which dogs do you think is arriving?"),
        ("The dogs she thinks are happy arrived.", "The dogs she thinks is happy arrived."),
        ("I met the men that she admires that are happy.", "I met the men that she admires that is happy."),
        ("She is as tall as Ann.", "She is as tall than Ann."),
        ("More men arrived than she expected.", "Many men arrived than she expected."),
        ("She can swim, can't she?", "She can swim, won't she?"),
        ("We arrived, didn't we?", "We arrived, didn't they?"),
        ("It seems to be time for lunch.", "Ann seems to be time for lunch."),
        ("Not every girl arrived.", "She admired not every girl."),
    ],
)
def test_a_dependency_holds_at_a_distance(good, bad):
    assert (count("english", good) > 0, count("english", bad)) == (True, 0)


def test_every_step_of_the_method_has_work_to_do_in_the_core():
    source, split, ordered, substituted, reduced, written = sg.eliminate(grammar("english-core")).stages
    assert source.strings < split.strings < ordered.strings < substituted.strings
    assert reduced.strings <= 15 * source.strings and written.strings <= 15 * source.strings
    assert written.symbols < reduced.symbols / 4
    assert 170 <= source.strings <= 260 and written.symbols <= 50_000


def test_unlisted_words_are_guessed_and_still_agree():
    result = parser("english").parse("The florps glimbed Zorbin brillishly.")
    assert result.accepted
    assert result.guessed == ("florps", "glimbed", "Zorbin", "brillishly")
    assert count("english", "The florps is happy.") == 0


def test_the_lexicon_is_wide():
    assert len({entry.word for entry in grammar("english-core").lexicon.entries}) >= 12_000


@pytest.mark.parametrize("engine", ["transducer", "affix", "incremental"])
def test_the_other_engines_take_a_noun_with_no_adjunct(engine):
    """Such a noun's empty set of adjuncts can be written as a union of slots."""
    other = sg.Parser(grammar("english"), engine)
    assert [each for each in ("Todd left.", "Men left.", "He saw Todd.") if not other.accepts(each)] == []


def test_the_interpreter_takes_a_long_everyday_sentence_within_its_budget():
    sentence = "She said that the teacher had given us a long list of books to read, but nobody believed her."
    assert sg.Parser(grammar("english"), "incremental", limit=3).accepts(sentence)


def test_dots_at_the_end_of_a_word_are_one_token():
    result = parser("english").parse("It was... just a noise.", 1)
    assert result.accepted and result.tokens[:3] == ("it", "was", "...")
