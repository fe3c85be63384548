"""Writing today's results into the lines of a suite that state others."""

import json
import math
import re
from pathlib import Path

from stringgrammar.model.values import Json
from stringgrammar.read.decoding import marked_encoding, read_bytes, tidy
from stringgrammar.suites.scoring import Outcome, Scores
from stringgrammar.support.saving import save

_LINE = re.compile("[^\r\n\x85\u2028\u2029]+")


def update_suite(scores: Scores) -> int:
    """The number of lines that changed. All other bytes of the file stay as they are."""
    failed = [outcome for outcome in scores.outcomes if len(outcome.results) == 1 and not outcome.passed]
    if not failed:
        return 0
    data = read_bytes(path := Path(failed[0].case.place.file))
    encoding = (marked_encoding(data) or "utf-8").removesuffix("-sig")
    text, changed = data.decode(encoding, "surrogateescape"), 0
    is_unicode = not re.search("[\udc80-\udcff]", text)
    by_line = {outcome.case.place.line: outcome for outcome in failed}
    number, counted = 1, 0

    def updated(line: re.Match[str]) -> str:
        nonlocal changed, number, counted
        number, counted = number + tidy(text[counted : line.start()]).count("\n"), line.start()
        new = _updated(line[0], by_line[number], is_unicode) if number in by_line else line[0]
        changed += new != line[0]
        return new

    if (new_text := _LINE.sub(updated, text)) != text:
        save(path, new_text.encode(encoding, "surrogateescape"))
    return changed


def _updated(line: str, outcome: Outcome, is_unicode: bool) -> str:
    """A tree that still matches stays, with the parts that it leaves out."""
    (judgement,), (result,) = outcome.case.judgements, outcome.results
    if result.error:
        return line
    if not outcome.case.place.text.lstrip().startswith("{"):
        return line if judgement.count is None else re.sub("[0-9]+|inf", str(result.count), line, count=1)
    today: dict[str, Json] = {"count": "inf" if result.count == math.inf else result.count}
    for first in result.analyses[:1]:
        today |= {"tree": str(first.tree)} if first.tree and not outcome.has_its_tree else {}
        today |= {} if first.value is None else {"value": first.value}
    stated = json.loads(outcome.case.place.text)
    new = {key: today.get(key, value) for key, value in stated.items()}
    return line if new == stated else line[: line.index("{")] + json.dumps(new, ensure_ascii=not is_unicode)
