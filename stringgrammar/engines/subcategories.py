"""The subcategories that each node of a `.sg` grammar's tree carries, by its cores and the assignments.

Each is a feature whose value is its own name. The trees still have one child for each element.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from stringgrammar.algorithms.interning import remembered
from stringgrammar.model import restrictions as tests
from stringgrammar.model.grammar import Grammar, Option
from stringgrammar.model.result import Result
from stringgrammar.model.tree import Kind, Node, Tree, Word


def _carried(node: Node) -> Mapping[str, str]:
    return node.features or {}


def with_subcategories(result: Result, grammar: Grammar) -> Result:
    labelled = remembered(SubcategoryLabeller, grammar).labelled
    analyses = (replace(each, tree=labelled(each.tree)) if each.tree else each for each in result.analyses)
    return replace(result, analyses=tuple(analyses))


class SubcategoryLabeller:
    def __init__(self, grammar: Grammar) -> None:
        self._strings = grammar.by_name
        self._assignments: defaultdict[tuple[str, int | None], list[tests.Assignment]] = defaultdict(list)
        for each in grammar.assignments:
            for option in (*each.options, *[None] * each.conjoined):
                self._assignments[each.string, option].append(each)

    def labelled(self, root: Node) -> Node:
        above: list[Tree] = []
        done: list[Node] = []
        stack = [(root, False)]
        while stack:
            node, has_children_done = stack.pop()
            if isinstance(node, Word):
                names = node.entry.subcategories if node.entry else ()
                done.append(replace(node, features={name: name for name in names}) if node.entry else node)
            elif has_children_done:
                first = len(done) - len(above.pop().children)
                tree = replace(node, children=tuple(done[first:]))
                done[first:] = [replace(tree, features={name: name for name in self._names(tree, above)})]
            else:
                above.append(node)
                stack += [(node, True), *((child, False) for child in reversed(node.children))]
        return done[0]

    def _names(self, tree: Tree, above: Sequence[Tree]) -> list[str]:
        if tree.kind is Kind.SET:
            return []
        if option := self._option(tree):
            names = set() if option.core is None else set(_carried(tree.children[option.core]))
        else:
            names = set.intersection(*(set(_carried(each)) for each in tree.children[::2]))
        made = [
            each for each in self._assignments[tree.label, tree.option] if self.holds(each.test, tree, above)
        ]
        names -= {each.subcategory for each in made}
        return sorted(names.union(each.subcategory for each in made if each.given))

    def _option(self, node: Node) -> Option | None:
        if isinstance(node, Word) or node.option is None:
            return None
        return self._strings[node.label].options[node.option]

    def holds(self, test: tests.Test, tree: Tree, above: Sequence[Tree], member: Node | None = None) -> bool:
        """Whether a test holds in a tree whose children are labelled. With a `member`, it asks about that alone."""
        match test:
            case tests.Not(inner):
                return not self.holds(inner, tree, above, member)
            case tests.And(parts) | tests.Or(parts):
                results = (self.holds(each, tree, above, member) for each in parts)
                return all(results) if isinstance(test, tests.And) else any(results)
            case tests.Every(element, inner):
                return all(
                    self.holds(inner, tree, above, each) for each in tree.children[element != tree.label :: 2]
                )
            case tests.Within(string):
                return next((each.label for each in self._holders(tree, above)), None) == string
            case tests.Inside(target, barriers):
                sites = (
                    each for each in self._holders(tree, above) if self._is_among(each, (target, *barriers))
                )
                return any(self._is_among(each, [target]) for each in islice(sites, 1))
        option = self._option(tree)
        asked = member or tree.children[option.position(test.element) if option else 0]
        return self._answer(test.question, asked, tree, above)

    def _holders(self, tree: Tree, above: Sequence[Tree]) -> Iterator[Tree]:
        """The strings above, nearest first. A conjunct's row, a set's node and a transparent string are none."""
        for holder in reversed(above):
            is_own_row = holder.kind is Kind.CONJOINED and holder.label == tree.label
            if not (is_own_row or holder.kind is Kind.SET or self._strings[holder.label].written):
                yield holder
            tree = holder

    def _is_among(self, node: Node, sites: Sequence[tests.Site]) -> bool:
        name = node.label if isinstance(node, Tree) else node.entry.category if node.entry else ""
        option = self._option(node)
        return any(site.covers(name, option.name if option else None) for site in sites)

    def _answer(self, question: tests.Question, node: Node, tree: Tree, above: Sequence[Tree]) -> bool:
        members = node.children if isinstance(node, Tree) else ()
        match question:
            case tests.Fits(name, group):
                return all(
                    name in _carried(each) or _carried(each).keys().isdisjoint(group) for each in members
                )
            case tests.Carries(name):
                return name in _carried(node)
            case tests.Took(name) if isinstance(node, Tree) and node.kind is Kind.CONJOINED:
                return name == tests.CONJOINED or all(
                    self._answer(question, each, tree, above) for each in members[::2]
                )
            case tests.Took(name):
                return (option := self._option(node)) is not None and option.name == name
            case tests.SomeMember(test=inner):
                return any(self.holds(inner, tree, above, each) for each in members)
            case tests.Has(name, carried):
                taken = (each for each in members if self._answer(tests.Took(name), each, tree, above))
                return any(_carried(each).keys() >= set(carried) for each in taken)
            case tests.Contains():
                return self._count(question, node) > question.twice
        return isinstance(node, Tree) and not any(isinstance(each, Word) for each in node.nodes())

    def _count(self, question: tests.Contains, root: Node) -> int:
        def count(node: Node, parts: Sequence[int] = ()) -> int:
            if isinstance(node, Tree) and node.option is None:
                return sum(parts) if node.kind is Kind.SET else max(parts)
            own = self._is_among(node, [question.target]) and _carried(node).keys() >= set(
                question.subcategories
            )
            return own + (0 if self._is_among(node, question.barriers) else sum(parts))

        return count(root) if isinstance(root, Word) else root.evaluate(count, count)
