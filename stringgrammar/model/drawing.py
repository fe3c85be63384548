"""A tree as nested boxes, for notebooks."""

from collections.abc import Sequence
from html import escape

from stringgrammar.model.tree import Kind, Tree, Word


def tree_html(tree: Tree) -> str:
    return tree.evaluate(_word, _phrase)


def _word(word: Word) -> str:
    text = f'<i style="padding:0 .3em">{escape(word.text)}</i>'
    return _box(word.entry.category, text, word.zeroed) if word.entry else text


def _phrase(tree: Tree, children: Sequence[str]) -> str:
    inner = "".join(children)
    return _box(tree.label, inner, tree.zeroed) if inner and tree.kind is not Kind.MEMBER else inner


def _box(label: str, inner: str, zeroed: bool) -> str:
    return (
        f'<div style="display:inline-block;text-align:center;margin:0 .2em;opacity:{0.4 if zeroed else 1}">'
        f"{escape(label)}"
        f'<div style="display:flex;justify-content:center;border-top:1px solid">{inner}</div></div>'
    )
