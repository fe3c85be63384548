"""Write the judge's grammar in the `.sg` notation."""

import re
from pathlib import Path
from random import Random

from tests.judge.grammar import (
    Agrees,
    Assignment,
    Compound,
    Contains,
    Grammar,
    Has,
    Inside,
    Is,
    Option,
    Order,
    Quantified,
    Reference,
    Site,
    String,
    Test,
    Within,
    Words,
)
from tests.judge.trees import WORD_SHAPES

_BINDING = {"if": 0, "iff": 0, "or": 1, "and": 2, "not": 3}


def render(grammar: Grammar, shuffle: Random | None = None) -> str:
    """One self-contained text."""
    lines = _statements(grammar) + [_words(words) for words in grammar.words]
    if shuffle:
        shuffle.shuffle(lines)
    return _text([f"start {grammar.start}", *lines])


def write_files(grammar: Grammar, folder: Path) -> Path:
    """Spread the grammar over a main file, which is returned, an included file and a lexicon table."""
    lines = _statements(grammar) + [_words(words) for words in grammar.words[::2]]
    rows = ["word\tcategory\tsubcategories\tinflection"]
    for category, subcategories, word, inflected in grammar.words[1::2]:
        rows.append("\t".join([word, category, " ".join(subcategories), "bending" * inflected]))
    overruled_start = f"start {list(grammar.strings)[-1]}"
    (folder / "words.tsv").write_text(_text(rows))
    (folder / "part.sg").write_text(_text([overruled_start, 'lexicon "words.tsv"', *lines[::2]]))
    (folder / "main.sg").write_text(_text(['include "part.sg"', f"start {grammar.start}", *lines[1::2]]))
    return folder / "main.sg"


def _text(lines: list[str]) -> str:
    return "".join(line + "\n" for line in lines)


def _spaced(*parts: str) -> str:
    return " ".join(part for part in parts if part)


def _statements(grammar: Grammar) -> list[str]:
    lines = list(_lexicon(grammar))
    for name, string in grammar.strings.items():
        lines += _string(name, string, grammar)
    barriers: dict[tuple[Site, ...], str] = {}
    for rule in grammar.restrictions:
        text = _test(rule.test, barriers)
        for _ in range(2 * grammar.is_short):
            text = _named(text, grammar, lines)
        lines.append(f"restriction {rule.name} in {_sites(rule.sites)}: {text}")
    for rule in grammar.preferences:
        head = _spaced("avoid", rule.name, str(rule.weight) * (rule.weight != 1), "in", _sites(rule.sites))
        lines.append(f"{head}: {_test(rule.test, barriers)}" if rule.test else head)
    lines += [_order(order) for order in grammar.orders]
    for name, site, elements, groups in grammar.concords:
        lines.append(f"concord {name} in {_site(site)}: {', '.join(elements)} in {', '.join(groups)}")
    lines += [f"shape {name}: {text}" for name, (text, _) in WORD_SHAPES.items() if grammar.befores]
    for shape, wanted, word, category in grammar.befores:
        lines.append(_spaced("before", "not" * (not wanted), shape, category or "") + f': "{word}"')
    lines += [_assignment(assignment, barriers) for assignment in grammar.assignments]
    return lines + [f"barrier {name}: {_spaced(*map(_site, sites))}" for sites, name in barriers.items()]


def _named(text: str, grammar: Grammar, lines: list[str]) -> str:
    """The use of a new test that says the same. Some of its names become parameters, called as in other tests."""
    random, name = Random(text), f"named{len(lines)}"
    known = {*grammar.strings, *grammar.categories, *grammar.groups, *grammar.categories["N"]}
    known.update(option.label for string in grammar.strings.values() for option in string.options)
    arguments = [
        each for each in dict.fromkeys(re.findall(r"\w+", text)) if each in known and random.random() < 0.7
    ]
    random.shuffle(arguments)
    parameters = {each: f"x{at}" for at, each in enumerate(arguments)}
    body = re.sub(r"\w+", lambda found: parameters.get(found[0], found[0]), text)
    lines.append(f"test {name}({', '.join(parameters.values())}): {body}")
    return f"{name}({', '.join(arguments)})" if arguments else name


def _lexicon(grammar: Grammar):
    for name, subcategories in grammar.categories.items():
        for group, members in grammar.groups.items() if grammar.is_short else ():
            if set(members) <= set(subcategories):
                subcategories = (f"({group})", *(each for each in subcategories if each not in members))
        yield f"category {name}: {_spaced(*subcategories[:3])}" if subcategories else f"category {name}"
        if subcategories[3:]:
            yield f"category {name}: {_spaced(*subcategories[3:])}"
    for name, members in grammar.groups.items():
        yield f"group {name}: {_spaced(*members)}"
    if grammar.wordless:
        yield _spaced("subcategory", *grammar.wordless)
    if grammar.inflection:
        rules = (
            f'"{f"[^{letter}]" if letter else ""}{old}" -> "{new}"' + f' prefix "{prefix}"' * bool(prefix)
            for letter, old, new, prefix in grammar.form
        )
        yield "form bent: " + " / ".join(rules)
        yield "inflection bending: " + " / ".join(_spaced(form, *added) for form, added in grammar.inflection)
    for category, subcategories, shape in grammar.guesses:
        yield _spaced("guess", category, *subcategories) + (f': "{shape}"' if "*" in shape else f": {shape}")


def _words(words: Words) -> str:
    head = _spaced("words", words.category, *words.subcategories, "(bending)" * words.inflected)
    return f'{head}: "{words.word}"' if " " in words.word else f"{head}: {words.word}"


def _string(name: str, string: String, grammar: Grammar):
    options = [
        _option(
            option,
            {each.position: each.subcategories for each in grammar.carrying if each[:2] == (name, number)},
        )
        for number, option in enumerate(string.options)
    ]
    defined = len(options) - string.added
    yield _spaced("adjuncts" * string.is_set, name, "=", " / ".join(options[:defined]))
    if string.added:
        yield f"{name} += " + "\n    / ".join(options[defined:])
    if string.joiner:
        yield _spaced(
            "conjoin", name, "with", string.joiner, "zeroing" * bool(string.zeroing), *string.zeroing
        )


def _option(option: Option, carried: dict[int, tuple[str, ...]]) -> str:
    elements = ["^" * (at == option.marked) + element for at, element in enumerate(option.elements)]
    for at, subcategories in carried.items():
        elements[at] = re.sub(r"\w+", rf"\g<0>[{_spaced(*subcategories)}]", elements[at])
    return _spaced(f"{option.label}:" if option.label else "", *(elements or ["empty"]))


def _order(order: Order) -> str:
    parts = [" before ".join(chain) for chain in order.chains] + [f"{name} once" for name in order.once]
    return f"restriction {order.name} in {order.string}: {', '.join(parts)}"


def _assignment(assignment: Assignment, barriers: dict) -> str:
    source = f"from {_reference(assignment.source)}" if assignment.source else ""
    condition = f"if {_test(assignment.test, barriers, _BINDING['or'])}" if assignment.test else ""
    what = _spaced("not" * assignment.withheld, *assignment.names, source)
    return _spaced("assign", what, "to", _sites(assignment.sites), condition)


def _site(site: Site) -> str:
    return f"{site.string}.{site.option}" if site.option else site.string


def _sites(sites: tuple[Site, ...]) -> str:
    return ", ".join(map(_site, sites))


def _reference(reference: Reference) -> str:
    name, occurrence, member = reference
    return name + f"[{occurrence}]" * bool(occurrence) + f".{member}" * bool(member)


def _barring(sites: tuple[Site, ...], barriers: dict) -> str:
    if len(sites) > 1:
        return "barring " + barriers.setdefault(sites, f"fence{len(barriers)}")
    return f"barring {_site(sites[0])}" if sites else ""


def _test(test: Test, barriers: dict, loosest: int = 0) -> str:
    """Parentheses stand only where they must, so that the reader's precedence is tested too."""
    match test:
        case Compound(connective, parts):
            binding = _BINDING[connective]
            texts = [_test(part, barriers, binding + 1) for part in parts]
            if connective == "if":
                text = f"if {texts[0]} then {texts[1]}"
            else:
                text = f"not {texts[0]}" if connective == "not" else f" {connective} ".join(texts)
            return f"({text})" if binding < loosest else text
        case Quantified(quantifier, inner):
            return f"{quantifier} {_test(inner, barriers)}"
        case Is(element, "several", terms, negated):
            rows = [[_spaced(*row) for row in term] for term in terms]
            said = (f"({' or '.join(term)})" if term[1:] else term[0] for term in rows)
            return _spaced(_reference(element), "is", "not" * negated, *said)
        case Is(element, _, value, negated):
            return _spaced(_reference(element), "is", "not" * negated, value)
        case Has(element, option, subcategories, negated):
            return _spaced(_reference(element), "has", "no" * negated, *subcategories, option)
        case Contains(element, target, subcategories, amount, sites):
            what = _spaced(amount, *subcategories, _site(target), _barring(sites, barriers))
            return f"{_reference(element)} contains {what}"
        case Agrees(element, other, groups):
            return f"{_reference(element)} agrees with {_reference(other)} in {', '.join(groups)}"
        case Within(string):
            return f"within {string}"
        case Inside(target, sites):
            return _spaced("inside", _site(target), _barring(sites, barriers))
