import pytest

import stringgrammar as sg


@pytest.fixture
def parsers(monkeypatch):
    """The chart engine, its twin in Python, and the restricted engine."""

    def all_three(grammar):
        bnf = sg.eliminate(grammar)
        with monkeypatch.context() as patch:
            patch.setenv("STRINGGRAMMAR_PURE", "1")
            twin = sg.Parser(bnf)
        return sg.Parser(bnf), twin, sg.Parser(grammar, engine="restricted")

    return all_three
