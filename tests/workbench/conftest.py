import pytest

from stringgrammar.workbench.routes import application
from stringgrammar.workbench.watching import Watcher

RULES = """start S
include "words.sg"
S = N V
restriction agreement in S:
    if N is plural then V is plural
"""
WORDS = """category N: plural
category V: plural
words N: dog
words N plural: dogs
words V: barks
words V plural: bark
"""


class Bench:
    """A workbench with no socket. It looks at its files only when `save` or the test says so."""

    def __init__(self, grammar, suite=None, **options):
        self.watcher = Watcher(grammar, suite, **options)
        self.client = application(self.watcher).test_client()
        self.watcher.refresh()

    @property
    def state(self):
        return self.client.get("/api/state").json

    def response(self, name, **question):
        for _ in range(400):
            response = self.client.post(f"/api/{name}", json=question)
            if response.status_code != 202:
                return response
        raise AssertionError(f"still waiting: {response.json}")

    def ask(self, name, **question):
        return self.response(name, **question).json

    def accepts(self, sentence):
        return self.ask("parse", sentence=sentence)["accepted"]

    def save(self, path, text):
        path.write_text(text, encoding="utf-8")
        self.watcher.refresh()


@pytest.fixture
def dogs(tmp_path):
    (tmp_path / "words.sg").write_text(WORDS)
    (tmp_path / "dogs.txt").write_text("dogs bark\n* dogs barks\n* bark\n")
    (tmp_path / "dogs.sg").write_text(RULES)
    return tmp_path / "dogs.sg"


@pytest.fixture
def bench(dogs):
    return Bench(dogs)
