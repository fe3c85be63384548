"""Errors that learners make, each beside a sentence that is right. Model-labelled."""

import pytest

from benchmarks.english_errors import with_errors
from tests.grammars.test_english import count

ERRORS = [
    ("It is much better.", "It is more better."),
    ("She sings better.", "She sings more better."),
    ("He works faster than Ann.", "He works more faster than Ann."),
    ("It is the best.", "It is the most best."),
    ("I have a red car.", "I have a car red."),
    ("She has the car ready.", "She has five years old."),
    ("She chose a deep red.", "She chose a dark."),
    ("The pest can spread.", "The pest can spreads."),
    ("I know that this will change.", "I know that this will changes."),
    ("I met Ann, who sings songs.", "I met Ann, who sing songs."),
    ("I look forward to seeing you.", "I look forward to see you."),
    ("She stepped forward to see you.", "I am looking forward to meet you."),
    ("She has two children.", "She has two childs."),
    ("He taught us.", "He teached us."),
    ("He stopped the car.", "He stoped the car."),
    ("I need some information.", "I need some informations."),
    ("The two countries like each other.", "Estonia likes each other."),
    ("They gave each other gifts.", "He gave each other gifts."),
    ("She is captain.", "She is teacher."),
    ("The results are the same.", "The results are same."),
    ("Other people like it.", "Others people like it."),
    ("None of it is new.", "None of it are new."),
    ("The man who sings and goes is here.", "The man who sings and go is here."),
    ("I met the men, who sing.", "I met the men, who sings."),
    ("The man, whom she admires, sings.", "The man, which she admires, sings."),
    ("She was given a book.", "The book was sold him."),
    ("Sounds good.", "Looks at her."),
    ("She did all she could.", "The stuff she could fits."),
    ("I think i am late.", "I think i is late."),
    ("She has several reasons to stay.", "She has several reason to stay."),
]
CONSTRUCTIONS = [
    ("May she leave?", "She May leave."),
    ("She does n't sing.", "She n't sings."),
    ("The committee agree.", "The company agree."),
    ("She asked for and got a loan.", "She devoured for and got a loan."),
    ("One of the problems is she left.", "One of the spoons is she left."),
    ("She lives in York county.", "She lives in York spoon."),
    ("She met voters angry that he left.", "She met voters tall that he left."),
    ("A great number of them are new.", "A great number of spoon are new."),
    ("Do what you have to.", "Do what you devour to."),
    ("That she leave is required.", "That she leave is devoured."),
    ("But, she says, it is late.", "But, she say, it is late."),
    ("We had a hard few years.", "We had a hard few year."),
]


@pytest.mark.parametrize(("good", "bad"), ERRORS + CONSTRUCTIONS)
def test_the_wrong_sentence_alone_is_rejected(good, bad):
    assert (count("english", good) > 0, count("english", bad)) == (True, 0)


def test_the_benchmark_puts_one_error_at_each_place(tmp_path):
    rows = [
        "1 A a DET DT _ 2 det",
        "2 fly fly NOUN NN _ 3 nsubj",
        "3 knows know VERB VBZ _ 0 root",
        "4 we we PRON PRP _ 6 nsubj",
        "5 can can AUX MD _ 6 aux",
        "6 catch catch VERB VB _ 3 ccomp",
        "7 it it PRON PRP _ 6 obj",
    ]
    path = tmp_path / "one.conllu"
    path.write_text(
        "\n".join(["# text = A fly knows we can catch it", *("\t".join(r.split()) for r in rows)])
    )
    ((_, errors),) = with_errors(path)
    assert [error.sentence for error in errors] == [
        "A flies knows we can catch it",
        "A fly know we can catch it",
        "A fly knows we can catches it",
    ]
