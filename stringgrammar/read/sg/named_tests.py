"""`test` statements. Each use gives way to the test's body, with the arguments in place of the parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, cast

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError, located
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.shadowing import Statement
from stringgrammar.read.syntax import Text

_ENDING_IN_A_TEST = ("restriction", "avoid", "assign")


class _Used(Text):
    """A name in one use of a test. An error shows it where the test has it, and then the use."""

    __slots__ = ("_test", "_use", "_written")
    _test: str
    _written: Text
    _use: Text

    @classmethod
    def of(cls, name: Text, test: str, written: Text, use: Text) -> Text:
        made = cast(_Used, cls.at(name, name._source, name._line, name._column))
        made._test, made._written, made._use = test, written, use
        return made

    def error(self, message: str) -> GrammarError:
        message += "\n" + located(f"in the test {self._test}:", self._written.place)
        return self._use.error(message if isinstance(self._use, _Used) else f"{message}\nas it is used here:")


class _Definition(NamedTuple):
    name: Text
    parameters: list[Text]
    body: tree.Test
    is_bundled: bool

    def applied(self, use: tree.Use) -> tree.Test:
        if len(use.arguments) != len(self.parameters):
            message = (
                f"{self.name} takes as many arguments as it has parameters, which is {len(self.parameters)}"
            )
            raise _Used.of(use.name, self.name, self.name, use.name).error(message)
        given: dict[str, tree.Reference] = dict(zip(self.parameters, use.arguments, strict=True))

        def substituted(part: object) -> object:
            match part:
                case tree.Use(name, arguments):
                    inner = cast(list[tree.Reference], tree.rewritten(arguments, substituted))
                    return tree.Use(_Used.of(name, self.name, name, use.name), inner)
                case tree.Reference(name, None, None) if name in given:
                    return given[name]._replace(name=argument(name))
                case tree.Reference(name, None, member) if name in given and not given[name].member:
                    return given[name]._replace(name=argument(name), member=cast(Text, substituted(member)))
                case tree.Site(name, None) if name in given and not given[name].occurrence:
                    return tree.Site(argument(name), given[name].member)
                case Text() if part in given:
                    if given[part].occurrence or given[part].member:
                        raise argument(part).error(f"{part} must stand for a plain name")
                    return argument(part)
                case Text():
                    return _Used.of(part, self.name, part, use.name)
            return None

        def argument(parameter: Text) -> Text:
            return _Used.of(given[parameter].name, self.name, parameter, given[parameter].name)

        return cast(tree.Test, tree.rewritten(self.body, substituted))


class NamedTests:
    """A bundled grammar keeps its own tests, whatever names the user's have. `notes` tell of those."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self._scopes: dict[bool, dict[str, _Definition]] = {True: {}, False: {}}
        self._size = 0
        for statement in (each for each in statements if each.kind == "named_test"):
            name, parameters, body = cast(tuple[Text, list[Text] | None, tree.Test], statement.parts)
            scope = self._scopes[statement.is_bundled]
            if name in scope:
                raise name.error(f"the test {name} is also defined at {scope[name].name.place}; rename one")
            scope[name] = _Definition(name, parameters or [], body, statement.is_bundled)
            for at, parameter in enumerate(scope[name].parameters):
                if parameter in scope[name].parameters[:at]:
                    raise parameter.error(f"{name} has two parameters called {parameter}; rename one")
        bundled, own = self._scopes[True], self._scopes[False]
        self._scopes[False] = bundled | own
        message = "the included grammar has its own test of this name, which its statements go on using"
        self.notes = [located(message, each.name.place) for each in own.values() if each.name in bundled]
        for each in own.values():  # so that a cycle shows in a test that nothing uses, too
            self._size = 0
            self._expanded(each.body, each.is_bundled, (each,), 0, 0)

    def expanded(self, statement: Statement) -> Statement:
        if statement.kind not in _ENDING_IN_A_TEST or not isinstance(statement.parts[-1], tuple):
            return statement
        self._size = 0
        test = self._expanded(cast(tree.Test, statement.parts[-1]), statement.is_bundled, (), 0, 0)
        return statement._replace(parts=[*statement.parts[:-1], test])

    def _expanded(
        self, test: tree.Test, is_bundled: bool, using: tuple[_Definition, ...], depth: int, iffs: int
    ) -> tree.Test:
        """`using` has the tests that this one stands in. Each of the `iffs` above it will say it twice."""
        if isinstance(test, tree.Compound):
            iffs += test.connective == "iff"
            parts = [self._expanded(part, is_bundled, using, depth + 1, iffs) for part in test.tests]
            return tree.Compound(test.connective, parts)
        if not isinstance(test, tree.Use):
            self._size += 2**iffs if using or iffs else 0
            if self._size > limits.SIMPLE_TESTS:
                raise next(tree.names_in(test)).error(
                    f"written out, this statement has more than {limits.SIMPLE_TESTS:,} simple tests; split it"
                )
            return test
        scope = self._scopes[is_bundled]
        used = scope[test.name.among(scope, "a named test")]
        if at := next((at for at, each in enumerate(using, 1) if each is used), 0):
            cycle = " uses ".join(each.name for each in (*using[at - 1 :], used))
            raise test.name.error(f"a test cannot use itself, but {cycle}")
        if depth > limits.NESTING:
            raise test.name.error(f"written out, this test nests more than {limits.NESTING} deep; split it")
        return self._expanded(used.applied(test), used.is_bundled, (*using, used), depth + 1, iffs)
