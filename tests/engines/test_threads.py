"""One parser, shared by several threads, answers as it does alone."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Thread

import pytest

import stringgrammar as sg
from stringgrammar.lexicon.scanner import Scanner


@pytest.fixture(autouse=True)
def frequent_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


@pytest.fixture(scope="module")
def sentences():
    return list(sg.generate(sg.load("english-core"), 60, max_words=9))


@pytest.mark.parametrize("engine", ["chart", "restricted"])
def test_threads_get_the_same_counts(engine, sentences):
    grammar = sg.load("english-core")
    alone = sg.Parser(grammar, engine)
    expected = [alone.parse(sentence, 0).count for sentence in sentences]
    for _ in range(3):  # the tables are filled by the first sentences, so each round needs a new parser
        with ThreadPoolExecutor(4) as pool:
            assert [
                result.count for result in pool.map(sg.Parser(grammar, engine).parse, sentences)
            ] == expected


@pytest.mark.parametrize("engine", ["chart", "restricted", "transducer", "affix", "incremental"])
def test_every_engine_gives_threads_the_same_analyses_and_meanings(engine):
    grammar = sg.load("home")
    commands = list(sg.generate(grammar, 40, max_words=9))
    expected = list(map(sg.Parser(grammar, engine).parse, commands))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(sg.Parser(grammar, engine).parse, commands)) == expected


def test_a_parser_is_small_to_send_and_is_built_once_where_it_arrives(sentences, monkeypatch):
    parser = sg.Parser(sg.load("english-core"))
    sent = pickle.dumps(parser.parse)
    assert len(sent) < 1_000_000
    first = pickle.loads(sent)
    monkeypatch.setattr(Scanner, "__init__", None)  # building it again would fail
    assert pickle.loads(sent)(sentences[0]) == first(sentences[0]) == parser.parse(sentences[0])


def test_threads_get_the_same_explanations(sentences):
    faulty = [sentence.replace(" the ", " a a ").replace(" is ", " are ") for sentence in sentences[:24]]
    one, other = sg.load("english-core"), sg.load("english-core")
    expected = [str(sg.explain(one, sentence)) for sentence in faulty]
    sg.explain(other, "")
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda sentence: str(sg.explain(other, sentence)), faulty)) == expected


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_processes_can_start_while_a_thread_parses():
    parser, done = sg.Parser(sg.loads("S -> S S | 'a'", "cfg"), "restricted"), Event()

    def keep_parsing():
        while not done.wait(0.001):
            parser.parse("a " * 30, 0)

    (thread := Thread(target=keep_parsing)).start()
    try:
        assert [result.count for result in parser.parse_all(["a a a", "a a a a"], jobs=2)] == [2, 5]
    finally:
        done.set()
        thread.join()
