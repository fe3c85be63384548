"""The library's messages advise flags of the command. On the page they name its controls."""

import re

_CONTROLS = {
    r"--savings N .*": "Untick any to see its effect on the written file.",
    r"[Pp]arse with --engine restricted": "Try still parses, with the restricted engine",
    r"\nTo allow more, raise the budget: --budget (\S+)": r"\nTo allow more, serve it again with a budget of \1.",
    r"with --(?:ignore|only)(?: NAME)?": "by unticking in Cost:",
    r"give --to with": "set Target to",
    r"(?:give )?--to (\w+)": r"the Target \1",
    r"leave the flag out": "untick it",
    r"--limit": "Export's Limit",
    r"--examples": "Export's Examples",
    r"--vocabulary": "Export's Vocabulary",
    r"--words": "Export's Words",
    r"--natural": "Natural spelling",
    r"--start": "the grammar's start",
    r"--(budget|encoding|max-words)": r"the \1",
    r"Cost:(?=[.,;]|$)": "Cost",
}


def for_the_page(message: str) -> str:
    """A line of the grammar that the message quotes is indented, and stays as it is."""
    parts = re.split(r"(?m)(^    .*)", message)
    for flag, control in _CONTROLS.items():
        parts[::2] = [re.sub(flag, control, part) for part in parts[::2]]
    return "".join(parts)
