"""From a value to a sentence: each construct, the order of wordings, and the errors."""

import json
from pathlib import Path

import pytest

import stringgrammar as sg

CASES = Path(__file__).parent
SHOP = """
start S
group number: sg pl
category NUM: sg pl
category N: sg pl
category ROOM
category AND
ITEM = NUM ^N {[count: NUM, name: N]}
restriction counted in ITEM: NUM agrees with N in number
form s: "" -> "s"
inflection noun: stem sg / s pl
words N (noun): egg pear
numbers NUM sg: 1
numbers NUM pl: 2 to 99
words ROOM: hall "living room"
words AND: und {and_}
"""
EGG, PEARS = {"count": 1, "name": "egg"}, {"count": 2, "name": "pear"}
MORE = 'adjuncts MORE = place: "in" ROOM {[room: ROOM]} / time: "at" NUM {[hour: NUM]}\n'
CLAUSES = 'S = V ITEM {[do: V, item: ITEM]}\nV = "add" / "drop"\nconjoin S with "and" zeroing V'


def shop(rules):
    return sg.loads(SHOP + rules)


def values(grammar, sentence):
    return [analysis.value for analysis in sg.Parser(grammar).parse(sentence).analyses]


def test_polish_replies_agree_also_from_a_compiled_file(tmp_path):
    grammar = sg.load(CASES / "replies.sg")
    sg.save(grammar, tmp_path / "replies.sgc")
    lines = list(map(json.loads, (CASES / "replies.jsonl").read_text(encoding="utf-8").splitlines()))
    for each in (grammar, sg.load(tmp_path / "replies.sgc")):
        assert [sg.say(each, line["value"]) for line in lines] == [line["sentence"] for line in lines]
        fan = {"word": "wentylator", "category": "NAME", "subcategories": ["m"], "value": {"id": [7]}}
        said = sg.say(sg.with_words(each, [fan]), {"on": True, "name": {"id": [7]}})
        assert said == "Wentylator został włączony."


@pytest.mark.parametrize(
    ("rules", "value", "sentence"),
    [
        ('S = "buy" ^ITEM ROOM', PEARS, "Buy 2 pears hall"),
        ('S = "buy" ITEM+ {[buy: ITEM]}', {"buy": [PEARS, EGG]}, "Buy 2 pears 1 egg"),
        ('S = "buy" ITEM* {[buy: ITEM]}', {"buy": []}, "Buy"),
        ('S = "buy" ITEM*', [EGG, EGG], "Buy 1 egg 1 egg"),
        ("S = ITEM\nconjoin ITEM with AND", [EGG, PEARS, EGG], "1 egg und 2 pears und 1 egg"),
        ('S = "go" ROOM? {[room: ROOM]}', {}, "Go"),
        (
            'S = "go" P {[room: P]}\nP = ("in" / "to") "the"? ^ROOM',
            {"room": "living room"},
            "Go in living room",
        ),
        ("S = ROOM NUM? {[all: [ROOM, NUM, null]]}", {"all": ["hall", None]}, "Hall"),
        ("S = ITEM ROOM {ITEM([room: ROOM])}", EGG | {"room": "hall"}, "1 egg hall"),
        (MORE + "S = ^ITEM MORE", {"hour": 3, "room": "hall"} | EGG, "1 egg in hall at 3"),
        (
            MORE + "S = ^ITEM MORE\nrestriction order in MORE: time before place",
            {"room": "hall", "hour": 3} | EGG,
            "1 egg at 3 in hall",
        ),
        ('S = "one" {[n: 1]} / "yes" {[n: true]}', {"n": True}, "Yes"),
        ("S = NUM {[n: NUM, again: NUM]}", {"n": 3.0, "again": 3}, "3"),
        ('S = a: "go" N {[n: N]} / b: "now" "go" N {[n: N]}\navoid curt in S.a', {"n": "egg"}, "Now go egg"),
        ('S = "now" "go" N {[n: N]} / "run" N {[n: N]} / "go" N {[n: N]}', {"n": "egg"}, "Run egg"),
        (
            'S = ("a" / "an") N {[n: N]}\nshape vowel: "e*"\nbefore vowel: an\nbefore not vowel: a',
            {"n": "egg"},
            "An egg",
        ),
        ("S = ^T\nT = ^S / ITEM", EGG, "1 egg"),
        (
            CLAUSES,
            [{"do": "add", "item": EGG}, {"do": "add", "item": PEARS}, {"do": "drop", "item": EGG}],
            "Add 1 egg and 2 pears and drop 1 egg",
        ),
    ],
)
def test_the_best_sentence(rules, value, sentence):
    grammar = shop(rules)
    assert sg.say(grammar, value) == sentence
    assert value in values(grammar, sentence)


@pytest.mark.parametrize(
    ("token", "value", "sentence"),
    [
        ("token X: /[0-9]+/ as number", 123456, "123456 it is."),
        ("token X: /-?[0-9]+,[0-9]+/ as number", -2.5, "-2,5 it is."),
        (r"token X: /\$([0-9]+\.[0-9][0-9])/ as number", 3, "$3.00 it is."),
        ("token X: /room ([0-9]{3})/ as number", 7, "Room 007 it is."),
        ("token X: /[0-9]{1,3}(?:,[0-9]{3})+/ as number", 1234567, "1,234,567 it is."),
        ('token X: /"([a-z ,]+)"/', "to be , or", '"To be , or" it is.'),
        ("token X: /[a-z]+/", "milk", "Milk it is."),
        ("wildcard X", "crème fraîche", "crème fraîche it is."),
    ],
)
def test_open_tokens_and_wildcards(token, value, sentence):
    grammar = sg.loads(f'start S\ncategory X\n{token}\nS = X "it" "is" "." {{[x: X]}}')
    assert sg.say(grammar, {"x": value}) == sentence
    assert {"x": value} in values(grammar, sentence)


def test_a_wildcard_keeps_its_stop():
    grammar = sg.loads('start S\ncategory X\nwildcard X\nS = "play" X "now"? {[x: X]}')
    assert sg.say(grammar, {"x": "Help!"}) == "Play Help! now"
    assert {"x": "Help!"} in values(grammar, "Play Help! now")


def test_a_long_list_needs_no_recursion():
    items = [{"count": 2 + at % 90, "name": "egg"} for at in range(600)]
    assert sg.say(shop("S = ITEM+"), items) == " ".join(f"{each['count']} eggs" for each in items)


def test_wordings_come_once_each_and_best_first():
    grammar = shop('S = a: "go" N {[n: N]} / b: "now" ("go" / "go") N {[n: N]}\navoid curt in S.a')
    best_first = ["now go egg", "now go eggs", "go egg", "go eggs"]
    assert list(sg.generate(grammar, None, value={"n": "egg"})) == best_first
    assert list(sg.generate(grammar, 3, value={"n": "egg"}, every=True)) == [
        "go egg",
        "go eggs",
        "now go egg",
    ]
    assert list(sg.generate(grammar, value={"n": "egg"}, max_words=2, natural=True)) == ["Go egg", "Go eggs"]


def test_ambiguity_in_each_item_does_not_hold_up_the_next_wording():
    grammar = shop('S = ("go" / "run") X+ {[all: X]}\nX = ITEM / ^ITEM "now"? {ITEM}\nconjoin X with "or"')
    assert len(set(sg.generate(grammar, 5, value={"all": [EGG] * 40}))) == 5


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ({"by": [EGG]}, r"value\.by: no record has this key; did you mean 'buy'\?"),
        ({"buy": [EGG, {"count": 2, "name": "paer"}]}, r"value\.buy\[1\]\.name: .*did you mean 'pear'\?"),
        ({"buy": [{"count": 100, "name": "egg"}]}, r"value\.buy\[0\]\.count: no sentence has 100 there"),
        ({"buy": [{"count": True, "name": "egg"}]}, r"count: no sentence has true there"),
        ({"buy": [{"name": "egg"}]}, r"lacks value\.buy\[0\]\.count"),
        ({"buy": [EGG], "name": "egg"}, r"leave out value\.name"),
        ({"buy": []}, r"value\.buy: no sentence has a list of 0"),
        ("buy(egg)", "Logical forms"),
    ],
)
def test_the_part_at_fault_is_named(value, message):
    with pytest.raises(sg.MeaningError, match=message):
        sg.say(shop('S = "buy" ITEM+ {[buy: ITEM]}'), value)


@pytest.mark.parametrize(
    "grammar",
    [
        lambda: sg.load("salkoff"),
        lambda: sg.load("home"),
        lambda: sg.loads("S[SEM=[n='egg']] -> 'egg'", "fcfg"),
        lambda: shop("S = ^V N\ncategory V\nwords V: buy {\\x.[n: x]}"),
    ],
)
def test_logic_is_refused_as_such(grammar):
    with pytest.raises(sg.MeaningError, match="Logical forms and lambda terms cannot be said"):
        sg.say(grammar(), {"n": "egg"})


def test_what_is_no_json_and_what_passes_the_budget():
    grammar = shop('S = "buy" ITEM+ {[buy: ITEM]}')
    for wrong in (float("nan"), 10**5000, {1: 2}):
        with pytest.raises(sg.InputError):
            sg.say(grammar, {"buy": wrong})
    with pytest.raises(sg.BudgetError, match="shared among phrases"):
        sg.say(sg.eliminate(grammar), {"buy": [EGG] * 40}, budget=1e-5)


def test_the_commands(run):
    path = str(CASES / "replies.sg")
    assert run("say", path, '{"minutes": 22}').out == "Pozostały 22 minuty.\n"
    done = run("generate", path, "--value", '{"minutes": 5}', "--format", "json")
    assert json.loads(done.out) == {"sentence": "pozostało 5 minut .", "value": {"minutes": 5}}
    for wrong, cause in (("{minutes: 5}", "no JSON"), ('{"minuts": 5}', "did you mean 'minutes'")):
        done = run("say", path, wrong)
        assert (done.status, cause in done.err) == (2, True)


def test_home_de_says_what_it_understands():
    german = sg.eliminate(sg.load("home-de"))
    parser = sg.Parser(german)
    for sentence in sg.generate(german, 40):
        value = parser.parse(sentence).analyses[0].value
        assert parser.parse(sg.say(german, value)).analyses[0].value == value
    device = {"name": "Vorhang", "which": "both", "traits": ["rot"], "places": []}
    said = sg.say(german, {"intent": "report", "device": device, "state": "open"})
    assert said == "Beide roten Vorhänge sind offen"


@pytest.mark.parametrize("rules", ["adjuncts MORE = {}", "MORE = MOD*\nMOD = {}"])
def test_many_keys_from_adjuncts_stay_within_the_budget(rules):
    options = " / ".join(f'"k{n}" ROOM {{[k{n}: ROOM]}}' for n in range(30))
    grammar = shop('S = "go" MORE {MORE([:])}\n' + rules.format(options))
    said = sg.say(grammar, {f"k{n}": "hall" for n in reversed(range(30))})
    assert said == "Go " + " ".join(f"k{n} hall" for n in range(30))


def test_a_wildcard_with_a_stop_moves_ahead_of_other_adjuncts():
    rules = 'category W\nwildcard W\nS = "go" MORE {[:]}\nadjuncts MORE = ROOM {[in: ROOM]} / W {[say: W]}'
    assert sg.say(shop(rules), {"in": "hall", "say": "Hi!"}) == "Go Hi! hall"


def test_a_conjunction_that_means_and_makes_a_list_in_any_language():
    rules = 'S = "kup" ITEM {[buy: ITEM]}\nconjoin ITEM with '
    grammar = shop(rules + "C\ncategory C\nwords C: i {and_}")
    assert sg.say(grammar, {"buy": [EGG, PEARS]}) == "Kup 1 egg i 2 pears"
    assert values(grammar, "Kup 1 egg i 2 pears") == [{"buy": [EGG, PEARS]}]
    for joiner in ('"or"', '"i"', 'C\nC = "i" / "lub"'):
        with pytest.raises(sg.MeaningError, match=r"conjuncts of ITEM make one only if .* \{and_\}"):
            sg.say(shop(rules + joiner), {"buy": [EGG, PEARS]})


def test_an_open_category_with_no_words_is_named():
    with pytest.raises(sg.MeaningError, match="No words have been added to NAME"):
        sg.say(shop("open NAME\nS = NAME {[name: NAME]}"), {"name": "lamp"})


def test_a_capital_never_makes_another_word_of_the_first():
    grammar = shop(
        "category P: sg pl\ncategory V: sg pl\n"
        'S = P V "."? {[who: P, do: V]} / "am" "Morgen" / "morgen" {[day: 1]}\n'
        "restriction r in S: P agrees with V in number\n"
        "words P sg: sie\nwords P pl: sie {they} Sie {you}\nwords V sg: kommt\nwords V pl: gehen"
    )
    for value, sentence in [
        ({"day": 1}, "morgen"),
        ({"who": "they", "do": "gehen"}, "sie gehen"),
        ({"who": "you", "do": "gehen"}, "Sie gehen"),
    ]:
        assert sg.say(grammar, value) == sentence and values(grammar, sentence) == [value]
    wordings = sg.generate(grammar, value={"who": "sie", "do": "kommt"}, natural=True)
    assert list(wordings) == ["sie kommt", "Sie kommt."]
