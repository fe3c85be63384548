"""The sentences that differ from a rejected one in the forms of the fewest words."""

from collections.abc import Iterator, Sequence
from itertools import islice

from stringgrammar.diagnosis.explanation import Explanation
from stringgrammar.diagnosis.forms import Forms, forms_of, likeness
from stringgrammar.engines.chart.changes import Changes, cheapest_changes
from stringgrammar.lexicon.arcs import Change, cost_of
from stringgrammar.lexicon.natural import attachments_of, capitalised
from stringgrammar.lexicon.offsets import spans_in
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.model.result import Engine

_MOST_MENDS = 10
_SPELT_RIGHT = 16  # the further cost of changing a word that is not misspelt
_WORD = 1024  # the cost of changing a word at all, beside which its distance is small


def mends(found: Explanation, spoken: str, chart: Engine, scanner: Scanner) -> tuple[str, ...]:
    """`spoken` is the sentence with spaces in place of what it skips."""
    changes = list(_changes(found, scanner, forms_of(scanner.grammar)))
    best: list[Changes] = []
    for made in (
        islice(cheapest_changes(chart, scanner, found.tokens, changes), _MOST_MENDS) if changes else ()
    ):
        if best and len(made) > len(best[0]):
            break
        if made and not any(_is_nearer(other, made) for other in best):
            best.append(made)
    best.sort(key=lambda made: _rank(found.tokens, made))
    spans = list(spans_in(spoken, found.tokens))
    return tuple(dict.fromkeys(_typed(found, spans, made, scanner) for made in best))


def _rank(tokens: Sequence[str], made: Changes) -> tuple[int, ...]:
    """Likely forms come first, then few letters changed. Of two words that disagree, the first is mostly right."""
    pairs = [(" ".join(tokens[each.start : each.end]), " ".join(each.tokens)) for each in made]
    letters = sum(round((1 - likeness(old, new)) * len(old + new)) for old, new in pairs)
    return sum(each.cost for each in made), letters, *(-each.start for each in made)


def _is_nearer(one: Changes, other: Changes) -> bool:
    """Whether it changes the same words, to likelier forms."""
    is_same = [each.start for each in one] == [each.start for each in other]
    return is_same and sum(each.cost for each in one) < sum(each.cost for each in other)


def _changes(found: Explanation, scanner: Scanner, forms: Forms) -> Iterator[Change]:
    """A misspelt word may become the listed one or a form of that, and this costs least."""
    meant = dict(found.suggestions)
    tokens = tuple(scanner.spelt(meant.get(token, token)) for token in found.tokens)
    for start, matches in enumerate(scanner.scan(tokens)):
        distances: dict[tuple[int, str], int] = {}
        for end, word in (match for match in matches if not cost_of(match.word)):
            is_misspelt = tokens[start:end] != found.tokens[start:end]
            others = forms.of(word)
            for distance, text in [(0, word.text), *others] if is_misspelt else others:
                distance += text != word.text if is_misspelt else _SPELT_RIGHT
                distances[end, text] = min(distance, distances.get((end, text), distance))
        for (end, text), distance in sorted(distances.items()):
            if (new := tuple(map(scanner.spelt, text.split(" ")))) != found.tokens[start:end]:
                yield Change(start, end, new, _WORD + distance)


def _typed(found: Explanation, spans: Sequence[tuple[int, int]], made: Changes, scanner: Scanner) -> str:
    """The spacing changes only where one form is attached and the other is not, as with "l'" and "la"."""
    text, attached = found.sentence, attachments_of(scanner.grammar)
    for first, last, new, _ in reversed(made):
        start, end, old = spans[first][0], spans[last - 1][1], found.tokens[first:last]
        before, typed, after, word = text[:start], text[start:end], text[end:], attached.joined(new)
        if typed.isupper() and (sum(map(str.isalpha, typed)) > 1 or text.isupper()):
            word = word.upper()
        elif typed[:1].isupper() and (old[0][0].islower() or not any(map(str.isalnum, before))):
            word = capitalised(word)
        if first and (old[0] in attached.left) != (new[0] in attached.left):
            before = before.rstrip() + " " * (old[0] in attached.left)
        if after and (old[-1] in attached.right) != (new[-1] in attached.right):
            after = " " * (old[-1] in attached.right) + after.lstrip()
        text = before + word + after
    return text
