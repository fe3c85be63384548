"""What the text formats share: comments, and rules that are wrapped for reading."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from stringgrammar.cfg.rules import START, Definition, Row, Rules

WIDTH = 100


def comment(text: str, mark: str) -> list[str]:
    plain = text if text.isprintable() else "".join(each if each.isprintable() else " " for each in text)
    lines, room = [], WIDTH - len(mark)
    while len(plain) >= room:
        # A word that is longer than the line stays whole.
        if (end := plain.rfind(" ", 1, room)) < 0 and (end := plain.find(" ", room)) < 0:
            break
        lines.append(f"{mark} {plain[:end].rstrip()}")
        plain = plain[end:].lstrip()
    return [*lines, f"{mark} {plain}"]


def comments(remarks: Sequence[str], mark: str) -> list[str]:
    return [line for remark in remarks for line in comment(remark, mark)]


def spelt(
    rows: Iterable[Row], names: Sequence[str], quoted: Callable[[str], str], empty: str = ""
) -> list[str]:
    """The text of each option."""
    return [
        " ".join([names[item] if isinstance(item, int) else quoted(item) for item in row]) or empty
        for row in rows
    ]


def backslashed(word: str) -> str:
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"'


def packed(definition: Definition, options: Sequence[str], bar: str, indent: int) -> list[str]:
    """The options on one line if they fit; else one on each line, or as many single symbols as fit."""
    room = max(WIDTH - indent, WIDTH // 2)
    line = f" {bar} ".join(options)
    if len(line) <= room:
        return [line]
    if not definition.is_word_class and any(len(row) > 1 for row in definition.options):
        return list(options)
    lines = [options[0]]
    for option in options[1:]:
        if len(lines[-1]) + len(option) + 3 <= room:
            lines[-1] += f" {bar} {option}"
        else:
            lines.append(option)
    return lines


def wrapped(head: str, definition: Definition, options: Sequence[str], bar: str = "|") -> list[str]:
    """A rule whose further lines are indented and begin with the bar."""
    first, *others = packed(definition, options, bar, len(head) + 1)
    return [f"{head} {first}".rstrip(), *(f"  {bar} {line}".rstrip() for line in others)]


def body(rules: Rules, mark: str, written: Callable[[int], Sequence[str]]) -> Iterator[str]:
    """The lines of each definition under its origin, with a blank line between two sources."""
    rank = None
    for number in [START, *sorted(range(1, len(rules)), key=lambda number: rules[number].rank)]:
        definition = rules[number]
        if definition.rank != rank:
            yield ""
        rank = definition.rank
        if definition.origin:
            yield from comment(definition.origin, mark)
        yield from written(number)
