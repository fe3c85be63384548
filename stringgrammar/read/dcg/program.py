"""The clauses of a Prolog file and of those that it loads, sorted into grammar rules and the rest."""

from collections import defaultdict
from typing import NamedTuple

from stringgrammar.model import limits
from stringgrammar.model.errors import GrammarError
from stringgrammar.model.features import LIST_CELL
from stringgrammar.read.dcg.syntax import ClauseParser, Syntax
from stringgrammar.read.dcg.terms import (
    Compound,
    Constant,
    Predicate,
    Term,
    Variable,
    arguments_of,
    items_of,
    list_of,
    predicate_of,
    subterms,
    variables_in,
)
from stringgrammar.read.dcg.tokens import Token, clauses
from stringgrammar.read.decoding import Source
from stringgrammar.read.linked import LinkedSource

_OPERATOR_KINDS = ("xfx", "xfy", "yfx", "fx", "fy", "xf", "yf")
_LOADING = ("include", "consult", "reconsult", "ensure_loaded", "use_module", "reexport", "load_files")
_IDLE = ("dynamic", "discontiguous", "set_prolog_flag", "style_check", "encoding", "meta_predicate")
TRUE = Constant("atom", "true", 0)


class Clause(NamedTuple):
    head: Term
    body: Term = TRUE


class Program:
    """`rules` holds the grammar rules, `heads` the nonterminals that they define, and `clauses` all the rest.

    What is `unread` matters only if a rule calls it. It is listed by predicate, or by name if that is all we know.
    """

    def __init__(self, source: Source) -> None:
        self.source = LinkedSource.of(source)
        self.rules: list[Clause] = []
        self.clauses: defaultdict[Predicate, list[Clause]] = defaultdict(list)
        self.unread: dict[str | Predicate, GrammarError] = {}
        self.notes: list[str] = []
        self._syntax, self._module = Syntax(), "user"
        self._files: dict[Predicate, str] = {}  # where each is defined
        self._multifile: set[str] = set()
        self._loaded = {0}
        self._read_file(0, source, [source.name])
        self._read_difference_lists()
        self.heads = dict.fromkeys(self._nonterminal(head) for head, _ in self.rules)

    def note(self, message: str, term: Term) -> None:
        self.notes.append(self.source.note(message, term.offset))

    def error(self, message: str, term: Term) -> GrammarError:
        return self.source.error(message, term.offset)

    def _nonterminal(self, head: Term) -> Predicate:
        predicate = predicate_of(head)
        if predicate == (",", 2):
            raise self.error("a rule that pushes words back cannot be read; pass them in an argument", head)
        if predicate is None or predicate == (LIST_CELL, 2):
            raise self.error("a rule must begin with the name of a nonterminal, in lower case", head)
        if not predicate[0].strip():
            raise self.error("a nonterminal needs a name", head)
        return predicate

    def _read_file(self, base: int, source: Source, files: list[str]) -> None:
        """`files` are those that are being loaded. An included one goes by the name of that which includes it."""
        for tokens in clauses(source, base):
            if len(tokens) == 2 and tokens[0].text == "end_of_file":
                break
            self._read(tokens, files)

    def _read(self, tokens: list[Token], files: list[str]) -> None:
        try:
            clause = self._unqualified(ClauseParser(tokens, self._syntax, self.source).clause())
        except GrammarError as error:
            # A helper or a fact may use a library's operators, or syntax of SWI-Prolog's own.
            atoms = {token.text for token in tokens if token.kind == "atom"}
            is_fact = [token.text for token in (*tokens[1:2], *tokens[-2:-1])] == ["(", ")"]
            if "-->" in atoms or (atoms.isdisjoint((":-", "?-")) and not is_fact):
                raise
            self.unread.setdefault(tokens[0].text, error)
            return
        match predicate_of(clause), arguments_of(clause):
            case ("-->", 2), [head, body]:
                self.rules.append(Clause(self._defined(head, 2, files[-1]), body))
            case (":-" | "?-", 1), [directive]:
                self._directive(directive, files)
            case ("->" | "--->" | "==>", 2), _:
                raise self.error("a grammar rule is written with '-->'", clause)
            case None | (",", 2), _:
                raise self.error("this is neither a rule nor a fact; check the full stop before it", clause)
            case ("=>", 2), [head, _]:
                self.unread[predicate_of(head) or ""] = self.error(
                    "'=>' commits, as a cut does; use ':-'", head
                )
            case predicate, parts:
                head, body = parts if predicate == (":-", 2) else (clause, TRUE)
                head = self._defined(head, 0, files[-1])
                self.clauses[predicate_of(head) or ("", 0)].append(Clause(head, body))

    def _unqualified(self, term: Term) -> Term:
        parts = arguments_of(term)
        return (
            parts[1]
            if predicate_of(term) == (":", 2) and predicate_of(parts[0]) == (self._module, 0)
            else term
        )

    def _defined(self, written: Term, hidden_arguments: int, file: str) -> Term:
        """The head of a clause. Prolog would forget what another file said of it, or keep the two apart."""
        name, arity = predicate_of(head := self._unqualified(written)) or ("", 0)
        first = self._files.setdefault(predicate := (name, arity + hidden_arguments), file)
        if first != file and name not in self._multifile:
            message = f"{name} is defined in {first} too; declare it multifile, or rename one"
            self.unread.setdefault(predicate, self.error(message, head))
        return head

    def _read_difference_lists(self) -> None:
        """`det([the|Rest], Rest).` is the rule `det --> [the].`"""
        named = (part for rule in self.rules for term in rule for part in subterms(term, (",", ";", "|")))
        for name, arity in dict.fromkeys(filter(None, map(predicate_of, named))):
            if error := self.unread.get((name, arity + 2)):
                raise error
            for head, body in self.clauses.pop((name, arity + 2), ()):
                *arguments, before, after = arguments_of(head)
                words, tail = items_of(before)
                uses = [each.name for term in (head, body) for each in variables_in(term)]
                ends = [each.name for each in (tail, after) if isinstance(each, Variable)]
                if not ends or ends != [use for use in uses if use == ends[0]] or len(ends) < 2:
                    raise self.error(
                        f"this clause of {name}//{arity} cannot be read; write it with '-->'", head
                    )
                parts = list_of(words, head.offset), Compound("{}", [body], head.offset)
                self.rules.append(
                    Clause(Compound(name, arguments, head.offset), Compound(",", parts, head.offset))
                )

    def _directive(self, directive: Term, files: list[str]) -> None:
        """Only what changes how the files are read is heeded."""
        for goal in subterms(directive, (",",)):
            (name, _), arguments = predicate_of(goal) or ("", 0), arguments_of(goal)
            texts = [each.text if isinstance(each, Constant) else "" for each in arguments]
            match name, len(arguments):
                case "module", 2:
                    self._module = texts[0]
                    for exported in items_of(arguments[1])[0]:
                        if predicate_of(exported) == ("op", 3):
                            self._directive(exported, files)
                case "op", 3 if texts[0].isdecimal() and texts[1] in _OPERATOR_KINDS:
                    for atom in _atoms(arguments[2]):
                        self._syntax.declare(int(texts[0]), texts[1], atom)
                case "set_prolog_flag", 2 if texts[0] == "double_quotes":
                    self._syntax.double_quotes = texts[1]
                case "multifile", 1:
                    self._multifile.update(_atoms(goal))
                case "if", 1:
                    raise self.error("nothing is run, so ':- if' cannot be decided; keep one branch", goal)
                case "table", 1:
                    self.note(
                        "tabling is not needed here; every derivation counts, even if two answer alike", goal
                    )
                case _, 1 | 2 if name in (LIST_CELL, *_LOADING):
                    named = goal if name == LIST_CELL else arguments[0]
                    for each in items_of(named)[0] or [named]:
                        self._load(each, files, is_included=name == "include")
                case _ if name not in (",", *_IDLE):
                    self.note("this directive is not run", goal)

    def _load(self, named: Term, files: list[str], *, is_included: bool) -> None:
        if predicate_of(named) == ("library", 1):
            return
        name = "/".join(each.text for each in subterms(named) if isinstance(each, Constant))
        found = self.source.load([f"{name}.pl", f"{name}.prolog", name], named.offset)
        if found is None:
            self.note(f"there is no file '{name}', so it is not loaded", named)
        elif len(files) > limits.INCLUDE_DEPTH:
            raise self.error(
                f"files load each other more than {limits.INCLUDE_DEPTH} deep; load from the top", named
            )
        elif found[0] not in self._loaded:
            self._loaded.add(found[0])
            self._read_file(*found, [*files, files[-1] if is_included else found[1].name])


def _atoms(term: Term) -> list[str]:
    return [each.text for each in subterms(term) if isinstance(each, Constant) and each.kind == "atom"]
