"""GBNF, in the part of it that llama.cpp and xgrammar read alike, and in a shape that suits both."""

import re

from stringgrammar.cfg.left_corner import most_leftmost_paths, with_few_paths
from stringgrammar.cfg.rules import (
    Definition,
    Item,
    Rules,
    RulesBuilder,
    reachable_only,
    string_options,
    words_of,
)
from stringgrammar.cfg.sharing import with_word_sets
from stringgrammar.exporters.formats.expressions import as_gbnf
from stringgrammar.exporters.formats.layout import backslashed, body, comments, spelt
from stringgrammar.exporters.formats.naming import Spelling, names_for
from stringgrammar.exporters.request import Request
from stringgrammar.exporters.transforms.characters import for_descent
from stringgrammar.exporters.transforms.open_tokens import by_expressions, with_tokens_written
from stringgrammar.exporters.transforms.spaces import SPACE

_SPELLING = Spelling(
    illegal="[^a-z0-9-]",
    first="[a-z]",
    separator="-",
    ascii_only=True,
    reserved=("true", "false"),
    entry="root",
    case=str.lower,
)
_MANY_PATHS = 10_000  # llama.cpp compares each stack with every other
_FEW_PATHS = 500
# New options times words. More words mean more stacks, so a large file would buy llama.cpp too little.
_FACTORING_ROOM = 150_000_000
# With text kept apart, xgrammar loads 324 words of `english-core` 16 times as fast, and judges half as fast.
_MANY_OPTIONS = 500
_CONTROL = re.compile(r"[\x00-\x1f]")


def write(rules: Rules, request: Request) -> str:
    rules = for_descent(rules, request)
    if most_leftmost_paths(rules) > _MANY_PATHS:
        words = len(words_of(rules))
        rules = with_few_paths(rules, _FEW_PATHS, _FACTORING_ROOM // words)
    remarks = list(request.remarks)
    if (paths := most_leftmost_paths(rules)) > _MANY_PATHS:
        warning = (
            f"llama.cpp keeps a stack for each leftmost path and is slow past {_MANY_PATHS:,}; this file has "
            f"{paths:,}. Cut the grammar with --examples or --vocabulary, or use xgrammar or stringgrammar.Matcher"
        )
        request.warn(warning)
        remarks.append(f"{warning}.")
    rules, expressions = with_tokens_written(rules, request.languages, by_expressions, as_gbnf)
    rules = with_word_sets(rules, across_categories=True)
    if string_options(rules) > _MANY_OPTIONS:
        rules = _with_text_kept_apart(rules)
    names = names_for(rules, _SPELLING, request.root)

    def written(number: int) -> list[str]:
        options = spelt(
            rules[number].options, names, lambda word: expressions.get(word) or _quoted(word), '""'
        )
        return [f"{names[number]} ::= {' | '.join(options)}"]

    return "\n".join([*comments(remarks, "#"), *body(rules, "#", written), ""])


def _with_text_kept_apart(rules: Rules) -> Rules:
    """Each literal, and each rule of literals alone, is used through one rule that only refers to it.

    xgrammar tries the whole vocabulary at each place where text stands. It also copies a rule of text alone
    into every option that begins with it, but it does not copy a rule that refers to another.
    """
    result = RulesBuilder(rules)
    is_text = [not each.references() for each in rules]
    stand_ins: dict[Item, int] = {}

    def stand_in(item: Item) -> int:
        if isinstance(item, int) and not is_text[item]:
            return item
        if item not in stand_ins:
            if isinstance(item, str):
                name = "sp" if item == SPACE else f"w_{item}"
                text = result.added(Definition(f"{name}_text", ((item,),), name, rank=last_rank))
                stand_ins[item] = result.added(Definition(name, ((text,),), name, rank=last_rank))
            else:
                stand_ins[item] = result.added(rules[item].piece("ref", "", [(item,)]))
        return stand_ins[item]

    last_rank = max(each.rank for each in rules) + 1
    for number, definition in enumerate(rules):
        if not is_text[number]:
            result[number] = definition.having([tuple(map(stand_in, row)) for row in definition.options])
    return reachable_only(result)


def _quoted(word: str) -> str:
    return _CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", backslashed(word))
