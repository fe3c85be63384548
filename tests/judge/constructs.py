"""For each construct of the notation, a way to take it out of a grammar or to misread it.

If that changes no analysis of any seeded grammar, the seeds do not test the construct.
"""

from collections.abc import Callable
from dataclasses import replace

from tests.judge.grammar import (
    CONJOINED,
    Agrees,
    Compound,
    Contains,
    Grammar,
    Has,
    Inside,
    Is,
    Quantified,
    Reference,
    Test,
    Within,
    is_literal,
)

Edit = Callable[[Grammar], Grammar]
_TRUE = Compound("and", ())


def _rewrite(test: Test, edit: Callable[[Test], Test]) -> Test:
    if isinstance(test, Compound):
        test = replace(test, parts=tuple(_rewrite(part, edit) for part in test.parts))
    if isinstance(test, Quantified):
        inner = edit(test.test)
        # A quantifier takes only a simple test, and a compound here is a constant.
        test = _TRUE if isinstance(inner, Compound) else replace(test, test=inner)
    return edit(test)


def _tests(kind: type, where: Callable = lambda test: True, **changes) -> Edit:
    """Change the fields of the tests of one kind; with no changes, make those tests say yes."""

    def edit(test: Test) -> Test:
        if not (isinstance(test, kind) and where(test)):
            return test
        if changes:
            return replace(test, **changes)
        # The constant still names the elements, so the restriction applies to the same options.
        return Compound("or", (_TRUE, test))

    return _each("restrictions", lambda rule: replace(rule, test=_rewrite(rule.test, edit)))


def _each(field: str, edit: Callable) -> Edit:
    return lambda grammar: replace(grammar, **{field: tuple(map(edit, getattr(grammar, field)))})


def _without(field: str, unwanted: Callable) -> Edit:
    return lambda grammar: replace(
        grammar, **{field: tuple(item for item in getattr(grammar, field) if not unwanted(item))}
    )


def _strings(edit: Callable) -> Edit:
    return lambda grammar: replace(grammar, strings={n: edit(s) for n, s in grammar.strings.items()})


def _options(edit: Callable) -> Edit:
    return _strings(lambda string: replace(string, options=tuple(map(edit, string.options))))


def _barring_options(unwanted: Callable) -> Edit:
    """The options stay, so that the others keep their numbers, but no sentence can take them."""
    return _options(lambda o: replace(o, elements=(*o.elements, '"?"')) if unwanted(o) else o)


def _without_added_options(string):
    kept = len(string.options) - string.added
    barred = (replace(o, elements=(*o.elements, '"?"')) for o in string.options[kept:])
    return replace(string, options=(*string.options[:kept], *barred))


def _one_entry_a_word(grammar: Grammar) -> Grammar:
    return replace(grammar, words=tuple({(w.category, w.word): w for w in grammar.words}.values()))


def _first_occurrences(test: Test) -> Test:
    later = isinstance(test, Is | Has | Contains) and (test.element.occurrence or 1) > 1
    return replace(test, element=Reference(test.element.name, 1)) if later else test


def _in_a_row(rule) -> bool:
    return rule.sites[0].option == CONJOINED


def _is(what: str) -> Callable:
    return lambda test: test.what == what


def _connective(name: str) -> Callable:
    return lambda test: test.connective == name


CONSTRUCTS: dict[str, Edit] = {
    "core mark": _options(lambda option: replace(option, marked=None)),
    "literal": _barring_options(lambda option: any(map(is_literal, option.elements))),
    "literal of two words": _barring_options(lambda option: any(" " in e for e in option.elements)),
    "empty option": _barring_options(lambda option: not option.elements),
    "+=": _strings(_without_added_options),
    "word with several entries": _one_entry_a_word,
    "entry of two words": _without("words", lambda words: " " in words.word),
    "inflection": _each("words", lambda words: words._replace(inflected=False)),
    "guess": _without("guesses", lambda guess: True),
    "restriction in one option": _without("restrictions", lambda r: r.sites[0].option and not _in_a_row(r)),
    "restriction in several places": _each("restrictions", lambda r: replace(r, sites=r.sites[:1])),
    "restriction in a row": _without("restrictions", _in_a_row),
    "E[2]": _each("restrictions", lambda r: replace(r, test=_rewrite(r.test, _first_occurrences))),
    "is subcategory": _tests(Is, _is("subcategory")),
    "is option": _tests(Is, _is("option")),
    "is conjoined": _tests(Is, lambda test: test.value == CONJOINED),
    "is empty": _tests(Is, _is("empty")),
    "is not": _tests(Is, negated=False),
    "has": _tests(Has),
    "has subcategory": _tests(Has, subcategories=()),
    "has no": _tests(Has, negated=False),
    "within": _tests(Within),
    "inside": _tests(Inside),
    "inside barring": _tests(Inside, barriers=()),
    "contains": _tests(Contains),
    "contains subcategory": _tests(Contains, subcategories=()),
    "contains no": _tests(Contains, lambda test: test.amount == "no", amount=""),
    "contains one": _tests(Contains, lambda test: test.amount == "one", amount=""),
    "contains barring": _tests(Contains, barriers=()),
    "barrier list": _tests(Contains | Inside, lambda test: len(test.barriers) > 1, barriers=()),
    "agrees": _tests(Agrees),
    "agrees in several groups": _tests(Agrees, lambda test: len(test.groups) > 1, groups=("number",)),
    "every": _tests(Quantified, quantifier="some"),
    "some": _tests(Quantified, quantifier="every"),
    "not": _tests(Compound, _connective("not"), connective="and"),
    "and": _tests(Compound, _connective("and"), connective="or"),
    "or": _tests(Compound, _connective("or"), connective="and"),
    "if": _tests(Compound, _connective("if"), connective="or"),
    "before": _each("orders", lambda order: replace(order, chains=())),
    "once": _each("orders", lambda order: replace(order, once=())),
    "assign": _without("assignments", lambda rule: not rule.withheld and not rule.source),
    "assign not": _without("assignments", lambda rule: rule.withheld),
    "assign from": _without("assignments", lambda rule: rule.source),
    "assign if": _each("assignments", lambda r: replace(r, test=r.test and Compound("or", (_TRUE, r.test)))),
    "assign several": _each("assignments", lambda rule: replace(rule, names=rule.names[:1])),
    "assign to several places": _each("assignments", lambda rule: replace(rule, sites=rule.sites[:1])),
    "assign to a row": _without("assignments", _in_a_row),
    "subcategory of no word": _tests(Is, lambda test: test.value == "odd"),
    "conjoin": _strings(lambda string: replace(string, joiner=None)),
    "zeroing": _strings(lambda string: replace(string, zeroing=())),
    "zeroing up to either of two": _strings(lambda string: replace(string, zeroing=string.zeroing[:1])),
}
