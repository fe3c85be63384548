"""llguidance's dialect of Lark, shaped to keep the rows of its Earley parser few and short.

For each token mask, llguidance builds a row wherever a lexeme ends inside a token of the model's. If a word is
a lexeme, that is a row for every word that may come next. If the lexeme holds the space after it, there are none.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from stringgrammar.algorithms.graphs import bits, spread
from stringgrammar.algorithms.regular.characters import WRITABLE, ranges_of
from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.factoring import factored
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import (
    START,
    Item,
    Rules,
    left_corners,
    string_options,
    with_single_tokens,
    words_of,
)
from stringgrammar.cfg.sharing import with_shared_options, with_word_sets
from stringgrammar.exporters.formats.lark import notation, with_pure_word_classes
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.characters import with_spaces
from stringgrammar.exporters.transforms.lexemes import Cuts, LongLexemeError, with_words_cut
from stringgrammar.exporters.transforms.natural import with_natural_spaces_inside
from stringgrammar.exporters.transforms.spaces import SPACE, STOPS, with_spaces_inside
from stringgrammar.lexicon.natural import capital_of

# With a row for each word, `step_max_items` binds between these. Beyond them only spaces inside lexemes work.
_SAFE_WORDS, _FEW_WORDS = 150, 400
_FEW_OPTIONS = 1_000  # with variants for every last word, 2,000 words of `english-core` do not load
_MOST_SYMBOLS = 65_000  # llguidance numbers each rule and each alternative in 16 bits
_LONGEST_ROW = 2_000
# Found by trial with a tokenizer of 49,152 tokens. The length of the words does not matter.
_MOST_WORDS, _MOST_WORDS_IN_CLASSES = 2_500, 20_000
_LIMITS = (
    "initial_lexer_fuel=1_000_000_000, step_lexer_fuel=100_000_000, step_max_items=10_000_000, "
    "max_items_in_row=200_000, max_lexer_states=10_000_000, max_grammar_size=10_000_000"
)


def write(rules: Rules, request: Request) -> str:
    rules = merged(without_leading_empties(factored(merged(without_leading_empties(merged(rules))))))
    rules = with_single_tokens(rules)
    words = len(words_of(rules))
    warnings: list[str] = []
    if words <= _FEW_WORDS:
        rules = with_pure_word_classes(with_shared_options(with_spaces(rules, request), keep_factored=True))
    else:
        rules = with_pure_word_classes(with_shared_options(rules, keep_factored=True))
        if request.attachments:
            rules = with_natural_spaces_inside(rules, request.attachments, request.languages)
        else:
            rules = _with_shorter_rows(_with_spaces_in_lexemes(rules, warnings))
    rules, expressions = _in_lexemes(rules, request, warnings, spaces_apart=words <= _FEW_WORDS)
    warnings += _excesses(rules, words)
    for warning in warnings:
        request.warn(warning)
    remarks = (*request.remarks, *(f"Note: {warning}." for warning in warnings))
    return notation(
        with_word_sets(rules, across_categories=True), replace(request, remarks=remarks), expressions
    )


def _in_lexemes(
    rules: Rules, request: Request, warnings: list[str], spaces_apart: bool
) -> tuple[Rules, dict[str, str]]:
    """The lexer takes the longest match, so attached words and open tokens must be cut to suit it."""
    attachments, languages = request.attachments, request.languages
    if not languages:
        return with_pure_word_classes(with_words_cut(rules, languages)) if attachments else rules, {}
    before = {word[0] for word in attachments.left} if attachments else set()
    after = {word[-1] for word in attachments.right} if attachments else set()
    after.update(map(capital_of, list(after)))
    cuts = Cuts(ranges_of([*before, *SPACE * spaces_apart]), ranges_of([*after, SPACE]))
    try:
        rules, expressions = cuts.written(rules, languages)
    except LongLexemeError as error:
        warnings.append(
            f"{error} is too intricate for a lexeme, so llguidance reads each character alone, and slowly"
        )
        rules, expressions = Cuts((), WRITABLE).written(rules, languages)
    return with_pure_word_classes(rules), expressions


def _with_spaces_in_lexemes(rules: Rules, warnings: list[str]) -> Rules:
    """Variants for the last word double the rows, so a large grammar has them for its stops alone."""
    exact = with_spaces_inside(rules, lambda _: True)
    if string_options(exact) - string_options(rules) <= _FEW_OPTIONS:
        return exact
    warnings.append("a sentence that does not end in a stop ends in a space, which makes llguidance faster")
    return with_spaces_inside(rules, STOPS.__contains__)


def _with_shorter_rows(rules: Rules) -> Rules:
    """Placing the spaces splits options, and so do entries of several words. Factoring joins them again."""
    if _longest_row(rules) <= _LONGEST_ROW // 2:
        return rules
    for keep_factored in (False, True):
        rules = with_shared_options(merged(factored(merged(rules))), keep_factored)
    return with_pure_word_classes(rules)


def _excesses(rules: Rules, words: int) -> Iterator[str]:
    """The limits of llguidance that the grammar passes, or may pass in some sentence."""
    symbols = len(rules) + string_options(rules)
    if symbols > _MOST_SYMBOLS:
        yield (
            f"the export has {symbols:,} rules and options, and llguidance loads about {_MOST_SYMBOLS:,}. "
            "Cut the grammar with --examples or --vocabulary, or leave out restrictions with --ignore"
        )
        return
    causes = []
    if (items := _longest_row(rules)) > _LONGEST_ROW:
        causes.append(f"{items:,} options open at once")
    if _SAFE_WORDS < words <= _FEW_WORDS and string_options(rules) > _FEW_OPTIONS:
        causes.append(f"{words:,} words in {string_options(rules):,} options and a long sentence")
    in_classes = sum(len(each.options) for each in rules if each.is_word_class)
    if words > _MOST_WORDS and in_classes > _MOST_WORDS_IN_CLASSES:
        causes.append(f"{words:,} words")
    if causes:
        yield (
            f"with {' and '.join(causes)}, llguidance may stop at its default limits. Cut the grammar with "
            f"--examples or --vocabulary, or give it LLParserLimits({_LIMITS})"
        )


def _longest_row(rules: Rules) -> int:
    """The most options that are predicted at the start, or after any one symbol. Ambiguity adds to real rows."""
    predicted = spread([1 << number for number in range(len(rules))], left_corners(rules))
    after: dict[Item | None, int] = {None: predicted[START]}
    for each in rules:
        for row in each.options:
            for item, following in pairwise(row):
                if isinstance(following, int):
                    # A space stands everywhere, so what follows it is not all open at once.
                    key = following if item == SPACE else item
                    after[key] = after.get(key, 0) | predicted[following]
    sizes = [0 if each.is_word_class else len(each.options) for each in rules]
    return max(sum(map(sizes.__getitem__, bits(mask))) for mask in set(after.values()))
