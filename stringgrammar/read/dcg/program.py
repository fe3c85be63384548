"""The clauses of a Prolog file, sorted into grammar rules, facts and the rest."""

from collections import defaultdict
from collections.abc import Sequence

from stringgrammar.model.errors import GrammarError
from stringgrammar.model.features import LIST_CELL
from stringgrammar.read.dcg.syntax import ClauseParser, Syntax
from stringgrammar.read.dcg.terms import Constant, Predicate, Term, arguments_of, predicate_of
from stringgrammar.read.dcg.tokens import Token, clauses
from stringgrammar.read.decoding import Source

_OPERATOR_KINDS = ("xfx", "xfy", "yfx", "fx", "fy", "xf", "yf")
_IDLE = ("dynamic", "discontiguous", "set_prolog_flag", "style_check", "encoding", "/", "//")


class Program:
    """`rules` holds the head and body of each grammar rule, and `heads` the nonterminals that they define.

    `procedures` are the predicates that are defined by more than facts.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.rules: list[Sequence[Term]] = []
        self.facts: defaultdict[Predicate, list[Term]] = defaultdict(list)
        self.procedures: set[Predicate] = set()
        self.unread: dict[str, GrammarError] = {}  # by the name of the clause's head
        self.notes: list[str] = []
        self._syntax, self._plain = Syntax(), list[Term]()  # the heads of the clauses without '-->'
        for tokens in clauses(source):
            if len(tokens) == 2 and tokens[0].text == "end_of_file":
                break
            self._read(tokens)
        self.heads = dict.fromkeys(self._nonterminal(head) for head, _ in self.rules)
        for head in self._plain:
            name, arity = predicate_of(head) or ("", 0)
            if (name, arity - 2) in self.heads:
                raise self.error(f"this clause of {name}//{arity - 2} is not run; write it with '-->'", head)
            if (name, arity) in (("member", 2), (":", 2)):
                self.notes.append(source.note("this clause is not read", head.offset))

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

    def _read(self, tokens: list[Token]) -> None:
        try:
            clause = ClauseParser(tokens, self._syntax, self.source).clause()
        except GrammarError as error:
            # A helper may use a library's operators. That matters only if a rule calls it.
            atoms = {token.text for token in tokens if token.kind == "atom"}
            if "-->" in atoms or atoms.isdisjoint((":-", "?-")):
                raise
            self.unread.setdefault(tokens[0].text, error)
            return
        match predicate_of(clause):
            case ("-->", 2):
                self.rules.append(arguments_of(clause))
            case (":-" | "?-", 1):
                self._directive(arguments_of(clause)[0])
            case (":-" | "=>", 2):
                self.procedures.add(predicate_of(arguments_of(clause)[0]) or ("", 0))
                self._plain.append(arguments_of(clause)[0])
            case ("->" | "--->" | "==>", 2):
                raise self.error("a grammar rule is written with '-->'", clause)
            case None | (",", 2):
                raise self.error("this is neither a rule nor a fact; check the full stop before it", clause)
            case predicate:
                self.facts[predicate].append(clause)
                self._plain.append(clause)

    def _directive(self, directive: Term) -> None:
        """Only what changes how the file is read is heeded."""
        stack = [directive]
        while stack:
            goal = stack.pop()
            arguments = arguments_of(goal)
            texts = [each.text if isinstance(each, Constant) else "" for each in arguments]
            match predicate_of(goal):
                case ("module", 2):
                    stack.append(arguments[1])
                case ("," | "[|]", 2):
                    stack += reversed(arguments)
                case ("op", 3) if texts[0].isdecimal() and texts[1] in _OPERATOR_KINDS:
                    for name in _atoms(arguments[2]):
                        self._syntax.declare(int(texts[0]), texts[1], name)
                case ("set_prolog_flag", 2) if texts[0] == "double_quotes":
                    self._syntax.double_quotes = texts[1]
                case ("if", 1):
                    raise self.error("nothing is run, so ':- if' cannot be decided; keep one branch", goal)
                case ("table", 1):
                    message = "tabling is not needed here; every derivation counts, even if two answer alike"
                    self.notes.append(self.source.note(message, goal.offset))
                case (name, _) if name not in _IDLE:
                    self.notes.append(self.source.note("this directive is not run", goal.offset))


def _atoms(term: Term) -> list[str]:
    """An atom, or those of a list."""
    items = []
    while predicate_of(term) == (LIST_CELL, 2):
        item, term = arguments_of(term)
        items.append(item)
    return [each.text for each in (*items, term) if isinstance(each, Constant) and each.kind == "atom"]
