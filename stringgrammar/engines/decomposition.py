"""An analysis as the paper prints it: a numbered line for each string, element names above their words."""

from collections.abc import Sequence

from stringgrammar.model.errors import aligned, display_width
from stringgrammar.model.tree import Kind, Node, Tree, Word, written_features


def decomposition(tree: Node) -> str:
    """A number stands for each nested string. One with a single filled element shows just that element.

    Zeroed elements stand in parentheses, and a guessed word has a question mark after it.
    """
    if isinstance(tree, Word):
        return _line(1, _heading(tree), [("", _spelled(tree))])
    filled = _filled_nodes(tree)
    strings = [tree]

    def shown(node: Node) -> str:
        if id(node) not in filled:
            return ""
        if node.zeroed:
            words = [node] if isinstance(node, Word) else _recovered(node)
            return f"({' '.join(map(_spelled, words))})"
        while isinstance(node, Tree):
            parts = [child for child in node.children if id(child) in filled]
            if node.kind is not Kind.STRING or len(parts) > 1:
                strings.append(node)
                return f"{len(strings)}."
            node = parts[0]
        return _spelled(node)

    return "\n".join(
        _line(
            number, _heading(string), [(_heading(element), shown(element)) for element in _elements(string)]
        )
        for number, string in enumerate(strings, 1)
    )


def _filled_nodes(tree: Tree) -> set[int]:
    """The identities of the nodes that have a word, spoken or zeroed."""
    filled: set[int] = set()
    for node in reversed(list(tree.nodes())):
        if isinstance(node, Word) or any(id(child) in filled for child in node.children):
            filled.add(id(node))
    return filled


def _recovered(tree: Tree) -> list[Word]:
    return [
        word
        for child in tree.children
        if not child.zeroed
        for word in ([child] if isinstance(child, Word) else child.words())
    ]


def _elements(string: Tree) -> Sequence[Node]:
    if string.kind is not Kind.SET:
        return string.children
    return [element for member in string.children if isinstance(member, Tree) for element in member.children]


def _heading(node: Node) -> str:
    features = ", ".join(written_features(node.features or {}))
    name = node.label if isinstance(node, Tree) else node.entry.category if node.entry else f'"{node.text}"'
    return f"{name}[{features}]" if features else name


def _spelled(word: Word) -> str:
    return f"{word.text}?" if word.entry and word.entry.guessed else word.text


def _line(number: int, label: str, columns: list[tuple[str, str]]) -> str:
    """The heading has one space after it, and the columns have two."""
    heading = f"{number:2}. {label} = "
    names, _, words = aligned(zip(*columns, strict=True)).partition("\n")
    return f"{heading}{names}".rstrip() + "\n" + (" " * display_width(heading) + words).rstrip()
