"""Everyday constructions, each beside a sentence that it must not let through. Model-labelled."""

import pytest

import stringgrammar as sg
from tests.grammars.test_english import count, grammar

OBJECTS = [
    ("They laughed him out of the room.", "They laughed he out of the room."),
    ("She danced her way into the hall.", "She danced she way into the hall."),
    ("She gave him back the book.", "She admired him back the book."),
    ("He put the key where nobody would look.", "He put the key where nobody would devour."),
    ("They want him out.", "They want he out."),
    ("She put it gently on the table.", "She put the book gently."),
    ("He stood there staring at it.", "He resembled there staring at it."),
    ("Do yourself a favor.", "Devour yourself a favor."),
    ("I hope not.", "I arrived not."),
    ("I explained to her how it works.", "I devoured to her how it works."),
    ("She suggested to him that he leave.", "She suggested to him that him leave."),
    ("She asked him politely to wait.", "She asked he politely to wait."),
    ("There seems to me to be a problem.", "There tries to me to be a problem."),
    ("She wishes that he were here.", "She knows that he were here."),
    ("It kept raining.", "The teacher kept raining."),
    ("I resent there being no food.", "I resent there eating no food."),
    ("I came to Rome to learn.", "I came to Rome to learns."),
    ("I called to ask about it.", "Ann appealed to Bob to wash herself."),
    ("She tried not to.", "She devoured not to."),
    ("Come whenever you like.", "Come whenever you devour."),
    ("Ann expects herself to arrive.", "Ann expects himself to arrive."),
    ("I talked to Ann about herself.", "I talked to Ann about ourselves."),
]
QUESTIONS = [
    ("Where did he come from?", "Where did he devour from?"),
    ("What on earth is that?", "What on earth are that?"),
    ("I will buy whichever book you like.", "I will buy whichever book you admire it."),
    ("Which way did he go?", "Which spoon did he arrive?"),
    ("How sure are you that she left?", "How sure are you that she devoured?"),
    ("What if she arrives?", "What if she arrive?"),
    ("What did she give to whom?", "What did she devour it to whom?"),
    ("Then why did she leave?", "Evidently why did she leave?"),
    ("How quickly she ran!", "How quickly she devoured!"),
    ("How odd that she left!", "How odd that she devoured!"),
    ("Has the manager a car?", "Does the manager a car?"),
    ("Anyone know a good doctor?", "Anyone devour?"),
    ("He may leave, in which case I will stay.", "He may leave, in which case me will stay."),
    ("The man to whom she talked arrived.", "The man to who she talked arrived."),
    ("There is a dog, isn't there?", "There is a dog, isn't it?"),
]
CLAUSES = [
    ("Not until noon did she arrive.", "Not until noon she arrived."),
    ("No sooner had she left than it rained.", "No sooner she had left than it rained."),
    ("Off they went.", "Off them went."),
    ("It is on Ann that we rely.", "It is on Ann that we devour."),
    ("There are two shops open.", "There is two shops open."),
    ("There is a lot going on.", "There is several going on."),
    ("She didn't see anyone.", "She saw anyone."),
    ("She refused any help.", "She has any money."),
    ("There's two of them.", "There is two of them."),
    ("She would rather stay than go.", "She would rather stays than go."),
    ("Ann sang quickly, and Bob slowly.", "Ann devoured quickly, and Bob slowly."),
    ("Ann asked who arrived, and Bob who stayed.", "Ann ask who arrived, and Bob who stayed."),
    ("She is eating, and he is too.", "She is eating, and he has too."),
    ("However hard he tries, he fails.", "However very he tries, he fails."),
    ("She arrived (and he stayed).", "She arrived (two days without)."),
    ("We are a contractor.", "The boys are a contractor."),
]
PHRASES = [
    ("Max is taller than Sue by two inches.", "Max is tall than Sue by two inches."),
    ("She is much taller.", "She is much tall."),
    ("She is too tall a girl.", "She is a too tall girl."),
    ("She devoured about a pound.", "She admires almost a spoon."),
    ("Ann and Bob's house is big.", "Ann and Bob's houses is big."),
    ("A friend of my father's arrived.", "A friend of my's arrived."),
    ("It works really well.", "It works really very."),
    ("Turn left at the lights.", "Devour left at the lights."),
    ("It is on your left.", "We wanted to left."),
    ("Much of what is known is false.", "Much of whether she left is false."),
    ("Two thirds of voters agreed.", "Most of voters agreed."),
    ("It rose only 5%.", "It rose very 5%."),
    ("Don't do that in public.", "Don't do that in happy."),
    ("She typed a URL.", "She typed a apple."),
    ("She arrived at five o'clock.", "She arrived in five o'clock."),
]


@pytest.mark.parametrize(("good", "bad"), OBJECTS + QUESTIONS + CLAUSES + PHRASES)
def test_a_construction_keeps_its_restrictions(good, bad):
    assert (count("english", good) > 0, count("english", bad)) == (True, 0)


def test_every_omission_has_a_binder():
    """Each new construction must say that its parts are whole, or else "She devoured" passes inside it."""
    bnf = sg.eliminate(grammar("english"))
    sources = [symbol.source for symbol in bnf.symbols]
    binders = {"WHQ", "SNWH", "RELATIVE", "CONTACT", "ECHO", "TOPIC", "INVERSION", "THANSTG", "TOVON", "AN"}
    binders |= {"SCALE", "EXCLAMATION", "GRANTED", "RAISED", "DEPENDING", "WHEREABOUTS"}
    free = [production for production in bnf.productions if sources[production.lhs] not in binders]
    holders, found = set(), {number for number, source in enumerate(sources) if source == "OMISSION"}
    while found:
        holders |= found
        found = {each.lhs for each in free if not found.isdisjoint(each.rhs)} - holders
    names = {sources[number] for number in holders}
    assert "VO" in names
    assert names.isdisjoint({"SENTENCE", "NSTG", "BRACKETS"})
