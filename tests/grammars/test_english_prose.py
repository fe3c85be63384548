"""The constructions of printed prose, each beside a sentence that it must not let through. Model-labelled."""

import pytest

from tests.grammars.test_english import count

PAIRS = {
    "afterthought": ("Prices rose, though not by much.", "Prices rose, though not him sleeps."),
    "paired commas": ("Many, though not all, agree.", "Many, though not all, agrees."),
    "paired dashes": ("The skill -- and the age -- of the cook helps.", "The skill -- and the age -- help."),
    "long subject": ("The woman who met him in Rome, sings.", "She, sings."),
    "adjunct after and": ("She sat, but in the end stood up.", "She sits, but in the end are late."),
    "shared object": ("Ann wrote, and Bob signed, the letter.", "Ann wrote, and Bob signed it, the letter."),
    "conjoined modifiers": (
        "The potato, grape and dairy sectors grow.",
        "The potato and grape sectors grows.",
    ),
    "bare pair": ("Husband and wife are here.", "Husband is here."),
    "from and to": ("It passes from mother to daughter.", "It passes to daughter."),
    "multiple": ("It is four times the size of Wales.", "It is four times a size of Wales."),
    "worth": ("She sold ten dollars' worth of stamps.", "She sold ten dollars' worth of they."),
    "titles": ("The painters Ann Brown and Bob Lee are here.", "The painters Ann Brown and Bob Lee is here."),
    "whole": ("Of the ten boats, two are new.", "Two of are new."),
    "adverb before a phrase": (
        "It consists almost entirely of water.",
        "It consists almost entirely at water.",
    ),
    "adverb before a participle": ("He got badly hurt.", "He devoured badly hurt."),
    "gerund object": ("We resented his leaving the room.", "We resented his leave the room."),
    "participle with no comma": ("She paid using a card.", "She paid uses a card."),
    "adjunct after an auxiliary": ("It has in recent years grown.", "It has in recent years grew."),
    "omitted first object": (
        "I saw the shed which she calls a villa.",
        "I saw the shed which she devours a villa.",
    ),
    "reason": ("That's because it rained.", "That's because it raining."),
    "reflexive emphasis": ("I heard from the queen herself.", "I heard from the queen himself."),
    "quantifying noun": ("A high percentage of cats are black.", "A high price of cats are bad."),
    "curly quotation": ("She called it “a waste of time”.", "She call it “a waste of time”."),
    "dash after a sign": ("The rate—75%—is low.", "The rate—75%—are low."),
    "existential participle": ("There are growing doubts.", "There is growing doubts."),
    "repeated degree": ("She is very, very happy.", "She is very, happy."),
    "fronted pronoun": ("Him, we admire.", "He, we admire."),
    "unlisted name": ("Okonkwo Vinci interviews teachers.", "Okonkwo interview teachers."),
    "fronted phrase": ("On Ann, you can rely.", "On Ann, you can devour."),
    "two clauses": ("That she left and that he stayed are both true.", "That she left are true."),
    "reflexive for the hearer": ("Nobody told us about ourselves.", "Nobody told him about ourselves."),
    "stressed auxiliary": ("Ann hasn't left, but Bob has.", "Ann hasn't left, but she's."),
    "gapped be": ("Ann is tall and Bob short.", "Ann are tall and Bob short."),
}


@pytest.mark.parametrize(("good", "bad"), PAIRS.values(), ids=PAIRS)
def test_a_construction_keeps_its_restrictions(good, bad):
    assert (count("english", good) > 0, count("english", bad)) == (True, 0)
