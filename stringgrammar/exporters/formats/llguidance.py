"""llguidance's dialect of Lark, shaped to keep the rows of its Earley parser few and short.

For each token mask, llguidance builds a row wherever a lexeme ends inside a token of the model's. If a word is
a lexeme, that is a row for every word that may come next. If the lexeme holds the space after it, there are none.
"""

from dataclasses import replace

from stringgrammar.algorithms.regular.characters import WRITABLE, ranges_of
from stringgrammar.cfg.empty_removal import without_leading_empties
from stringgrammar.cfg.factoring import factored
from stringgrammar.cfg.merging import merged
from stringgrammar.cfg.rules import Rules, string_options, with_single_tokens, words_of
from stringgrammar.cfg.sharing import with_shared_options, with_word_sets
from stringgrammar.exporters.formats.expressions import as_regex
from stringgrammar.exporters.formats.lark import notation, with_pure_word_classes
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.characters import with_spaces
from stringgrammar.exporters.transforms.lexemes import Cuts, LongLexemeError, with_words_cut
from stringgrammar.exporters.transforms.open_tokens import by_characters, with_tokens_written
from stringgrammar.exporters.transforms.spaces import SPACE, STOPS, with_spaces_inside
from stringgrammar.lexicon.natural import capital_of

_FEW_WORDS = 400  # with a row for each word, `english-core` cut to 500 passes `step_max_items`
_FEW_OPTIONS = 1_000  # with variants for every last word, 2,000 words of `english-core` do not load
_MOST_SYMBOLS = 65_000  # llguidance numbers each rule and each alternative in 16 bits
_SAFE_OPTIONS = 1_000  # a row may have 2,000 items, and ambiguity opens an option more than once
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
    spaces_apart = words <= _FEW_WORDS or request.attachments is not None
    rules = with_shared_options(with_spaces(rules, request) if spaces_apart else rules, keep_factored=True)
    rules = with_pure_word_classes(rules)
    if not spaces_apart:
        rules = _with_shorter_rows(_with_spaces_in_lexemes(rules, warnings))
    rules, expressions = _in_lexemes(rules, request, warnings, spaces_apart)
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
        rules, expressions = with_tokens_written(
            Cuts((), WRITABLE).in_words(rules, languages), languages, by_characters, as_regex
        )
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
    if string_options(rules) <= _SAFE_OPTIONS:
        return rules
    for keep_factored in (False, True):
        rules = with_shared_options(merged(factored(merged(rules))), keep_factored)
    return with_pure_word_classes(rules)


def _excesses(rules: Rules, words: int) -> list[str]:
    """Whether a limit is passed depends on the sentence and the tokenizer, so a large grammar gets a warning."""
    options = string_options(rules)
    advice = "stringgrammar.Matcher has no such limits. Or cut the grammar with --examples or --vocabulary"
    if (symbols := len(rules) + options) > _MOST_SYMBOLS:
        return [
            f"the export has {symbols:,} rules and options, and llguidance loads about {_MOST_SYMBOLS:,}. {advice}"
        ]
    in_classes = sum(len(each.options) for each in rules if each.is_word_class)
    if options <= _SAFE_OPTIONS and (words <= _MOST_WORDS or in_classes <= _MOST_WORDS_IN_CLASSES):
        return []
    return [
        f"with {words:,} words and {options:,} options, llguidance may stop at its default limits. {advice}; "
        f"or give llguidance LLParserLimits({_LIMITS}), which cannot be done through vLLM"
    ]
