"""From a grammar, its examples and its lists of words to the cut grammar."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.model.bnf import BNF, source_of
from stringgrammar.model.errors import BudgetError, GrammarError, InputError, Place, located, some_of
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import tokens_of
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.progress import Progress, quiet

Examples = str | PathLike[str] | Iterable[str]  # the path of a suite, or its lines
Words = PathLike[str] | Iterable[str]  # the path of a list of words, or its lines
Warn = Callable[[str], object]


def specialised(
    grammar: Grammar | BNF,
    examples: Examples | None,
    words: Words | None,
    budget: float = 1,
    progress: Progress = quiet,
    warn: Warn | None = None,
    encoding: str | None = None,
    ignore_case: bool = False,
    vocabulary: Words | None = None,
) -> Grammar | BNF:
    """The grammar, cut to the `examples` with the `words` added, and then to the `vocabulary`.

    Examples give the eliminated form of the cut grammar. Without `warn`, the warnings are Python's own.
    """
    warn = warn or python_warning
    lines = None if vocabulary is None else lines_of(vocabulary, encoding)
    if examples is not None:
        source = source_of(grammar)
        if source.specialisation and source.specialisation.examples:
            raise InputError(
                f"{source.name} is already cut to examples; cut the whole grammar to all of them"
            )
        sentences = list(_good_sentences(examples, encoding))
        added = set(tokens_of(lines_of(words or (), encoding)))
        grammar = _cut_to_examples(source, sentences, added, budget, progress, warn, ignore_case)
    elif words is not None:
        raise InputError(
            "words are added only to a grammar that is cut to examples; give --examples too, "
            "or keep only these words with --vocabulary"
        )
    if lines is None:
        return grammar
    from stringgrammar.specialisation.vocabulary import cut_to_vocabulary

    return cut_to_vocabulary(grammar, lines, warn, ignore_case)


def lines_of(words: Words, encoding: str | None = None) -> list[str]:
    """The lines of a list of words. In a file, a line that begins with "# " is a comment."""
    if isinstance(words, PathLike):
        from stringgrammar.read.decoding import read_source

        return [line for line in read_source(Path(words), encoding).lines if not line.startswith("# ")]
    lines = list(words) if isinstance(words, Iterable) and not isinstance(words, str) else [words]
    for line in lines:
        if not isinstance(line, str):
            raise InputError(f"a list of words holds texts, not {line!r:.80}")
    return lines


@paused_collector()
def _cut_to_examples(
    source: Grammar,
    examples: list[tuple[str, Place]],
    words: set[str],
    budget: float,
    progress: Progress,
    warn: Warn,
    ignore_case: bool,
) -> BNF:
    from stringgrammar.specialisation.forests import ExampleParser
    from stringgrammar.specialisation.usage import UsageRecorder
    from stringgrammar.specialisation.variants import used_variants
    from stringgrammar.specialisation.words import kept_lexicon, specialisation_of, warnings_about

    parser, recorder = ExampleParser(source, budget, ignore_case), UsageRecorder(source)
    accepted = []
    for sentence, place in examples:
        try:
            starts = parser.parse(sentence)
        except (BudgetError, InputError) as error:
            raise type(error)(error.message, error.place or place) from None
        if starts:
            recorder.add(starts)
            accepted.append(sentence)
        else:
            unknown = parser.unknown_words(sentence)
            why = f"it lacks {some_of(unknown)}" if unknown else "'stringgrammar explain' says why"
            warn(located(f"{source.name} rejects this example, so it is left out; {why}", place))
        progress("examples", 1)
    if not accepted:
        raise InputError(
            f"{source.name} accepts none of the examples, so nothing would be left", examples[0][1]
        )

    counted = replace(specialisation_of(source), examples=len(accepted))
    cut = replace(
        source,
        lexicon=kept_lexicon(source.lexicon, parser.scanner, recorder.entries, words),
        specialisation=replace(
            counted, usages=recorder.usages(words), restrictions=tuple(recorder.marks.restrictions(words))
        ),
    )
    try:
        bnf = eliminate_cached(cut, budget, progress)
    except (BudgetError, GrammarError) as error:
        why = "passes the budget" if isinstance(error, BudgetError) else "cannot be eliminated"
        variants = used_variants(cut, parser, accepted, words, budget)
        warn(f"even the cut grammar {why}, so only the variants that the examples use are kept")
        bnf = eliminate_cached(replace(cut, specialisation=replace(counted, variants=variants)), budget)
    for warning in warnings_about(bnf, parser.scanner, recorder.entries, words):
        warn(warning)
    return bnf


def python_warning(message: str) -> None:
    """It points at whoever called the library."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith(("stringgrammar.", "contextlib")):
        level += 1
    warnings.warn(message, stacklevel=level)


def _good_sentences(examples: Examples, encoding: str | None) -> Iterator[tuple[str, Place]]:
    from stringgrammar.read.sentences import read_suite, suite_of_lines

    if isinstance(examples, str | PathLike):
        cases = read_suite(examples, encoding)
    else:
        cases = suite_of_lines("examples", examples)
    if not any(judgement.good for case in cases for judgement in case.judgements):
        raise InputError("every example is marked as bad; add some that the grammar accepts", cases[0].place)
    return ((each.sentence, case.place) for case in cases for each in case.judgements if each.good)
