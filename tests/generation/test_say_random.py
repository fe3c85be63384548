"""`say` against the parser: all the short sentences of random grammars are parsed, and grouped by their values."""

import json
from collections import defaultdict
from itertools import islice
from random import Random

import stringgrammar as sg

STRINGS, CATEGORIES, KEYS = ["S", "A", "B", "C"], ["N", "M", "R"], "pqr"
WORDS = """
group number: sg pl
category N: sg pl
category M: sg pl
category R: sg pl
form s: "" -> "s"
inflection noun: stem sg / s pl
words N (noun): cat
words M sg: one {1} yes {true}
words M pl: ones {1} "no more" {"x"}
words R sg: here {[p: 1]}
words R pl: there {[q: "x"]}
"""
MOST_SENTENCES = 150
SEEDS = 16


def random_term(random, names, single, depth=0):
    def inner():
        return random_term(random, names, single, depth + 1)

    roll = random.random()
    if depth == 2 or roll < 0.6 * depth + 0.1:
        named = names if depth else single
        return random.choice(named) if named and random.random() < 0.85 else random.choice(['"x"', "1", "on"])
    if single and roll > 0.85:
        return f"{random.choice(single)}([{random.choice(KEYS)}: {inner()}])"
    if depth and roll > 0.75:
        return f'["x", {inner()}]'
    return f"[{', '.join(f'{key}: {inner()}' for key in random.sample(KEYS, random.randint(1, 2)))}]"


def random_option(random, below):
    names = random.sample(below, random.choice([1, 1, 2, 2, 3]))
    elements = [name + random.choice(["", "", "", "?", "*", "+"]) * (name != "SET") for name in names]
    single = [name for name, element in zip(names, elements, strict=True) if element[-1] not in "*+T"]
    # A phrase that is a set and has no term is a function where it is applied, which `say` does not follow.
    has_default = elements[0] in single or (len(names) == 1 and single)
    elements[0] = "^" * (random.random() < 0.8) + elements[0]
    if random.random() < 0.4:
        elements.append(random.choice(['"to"', '"to"?', '("by" / "at")', '("by" R)?']))
    random.shuffle(elements)
    term = "" if has_default and random.random() < 0.6 else f" {{{random_term(random, names, single)}}}"
    return names, " ".join(elements) + term


def random_grammar(random):
    lines = ["start S", WORDS, 'adjuncts SET = R / with: "with" M {[r: M]} / N']
    if random.random() < 0.5:
        lines.append(f"restriction order in SET: {random.choice(['R before with', 'R once, with once'])}")
    for at, name in enumerate(STRINGS):
        below = [*STRINGS[at + (random.random() < 0.85) :], *CATEGORIES, "SET"]
        options = [random_option(random, below) for _ in range(random.randint(1, 2))]
        lines.append(f"{name} = " + " / ".join(f"o{n}: {text}" for n, (_, text) in enumerate(options)))
        names = [each for each in options[0][0] if each != "SET"]
        if len(names) > 1 and random.random() < 0.6:
            lines.append(f"restriction same in {name}.o0: {names[0]} agrees with {names[1]} in number")
        if random.random() < 0.3:
            zeroing = f" zeroing {names[0]}" if names and random.random() < 0.6 else ""
            lines.append(f'conjoin {name} with "and"{zeroing}')
    if random.random() < 0.3:
        lines.append('shape early: "c*" "h*" "a*"\nbefore early: yes\nbefore not early: there')
    return "\n".join(lines)


def leaves(value):
    if isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            yield from leaves(member)
    else:
        yield value


def check(seed):
    """The number of values that were compared."""
    text = random_grammar(Random(seed))
    try:
        bnf = sg.eliminate(sg.loads(text))
        listed = list(islice(sg.generate(bnf, None, every=True, max_words=6), MOST_SENTENCES))
    except (sg.GrammarError, sg.InputError):
        return 0
    length = len(listed[-1].split()) - (len(listed) == MOST_SENTENCES)
    parser, expected = sg.Parser(bnf), defaultdict(set)
    for sentence in listed:
        if sentence and len(sentence.split()) <= length:
            result = parser.parse(sentence, max_analyses=60)
            if result.count > 60:
                length = len(sentence.split()) - 1
                break
            for analysis in result.analyses:
                is_data = all(
                    each in (1, "x", "on", "cat", "to", "by", "at") for each in leaves(analysis.value)
                )
                if is_data:
                    expected[json.dumps(analysis.value, sort_keys=True)].add(sentence)
    chosen = Random(seed).sample(sorted(expected), min(len(expected), 12))
    for key in chosen:
        short = {each for each in expected[key] if len(each.split()) <= length}
        found = list(sg.generate(bnf, None, value=json.loads(key), max_words=length))
        assert sorted(filter(None, found)) == sorted(short), f"{key}\n{text}"
        said = sg.say(bnf, json.loads(key)).lower()
        assert not said or said in expected[key] or not short, f"{key}\n{text}"
        assert len(said.split()) <= min(len(each.split()) for each in expected[key])
    return len(chosen)


def test_the_wordings_of_a_value_are_the_sentences_that_parse_to_it():
    assert sum(map(check, range(40))) > 90


def random_adjuncts(random):
    def option(at):
        fields = ", ".join(f"{key}: M" for key in random.sample("pqrs", random.choice([0, 1, 1, 1, 2])))
        return f'o{at}: "{random.choice("abc")}" M {{[{fields or ":"}]}}'

    inner, outer = " / ".join(map(option, range(3))), [*map(option, range(3)), 'o3: "d"? A', "o4: A"]
    random.shuffle(outer)
    one, other = random.sample(range(5), 2)
    return "\n".join(
        [
            f"start S\n{WORDS}\nA = {inner}\nadjuncts SET = {' / '.join(outer)}\nB = SET\nC = R {{[:]}}",
            random.choice(["S = ^C SET", "S = ^C A*", "S = C B {B(C)}", "S = A* ^C SET"]),
            random.choice(["", f"restriction r in SET: o{one} before o{other}", "avoid r in A.o0"]),
            random.choice(["", "", f"restriction s in SET: o{one} once, o{other} once"]),
            random.choice(["", "", "", 'shape early: "a"\nbefore not early: one ones']),
        ]
    )


def test_the_best_order_of_adjuncts_is_the_first_of_all_orders():
    said = 0
    for seed in range(SEEDS):
        random = Random(seed)
        bnf = sg.eliminate(sg.loads(text := random_adjuncts(random)))
        value = dict.fromkeys([key for key in "pqrs" if f"{key}: M" in text.split("adjuncts")[0]], 1)
        try:
            first, *_ = sg.generate(bnf, 2, value=value)
        except sg.MeaningError:
            continue
        assert sg.say(bnf, value).lower() == first, text
        assert value in [each.value for each in sg.Parser(bnf).parse(first, max_analyses=500).analyses], text
        said += 1
    assert said > SEEDS * 0.7
