"""From a sentence as people type it to the grammar's own tokens. Nothing here knows any language."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import chain, filterfalse, islice, pairwise, product, takewhile

from stringgrammar.lexicon.attached import attached_cuts
from stringgrammar.lexicon.natural import Attachments, attachments_of
from stringgrammar.lexicon.offsets import spans_in
from stringgrammar.lexicon.open_texts import FINAL_MARKS, respelt, straight
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.whole_texts import WholeTexts
from stringgrammar.model import limits
from stringgrammar.model.errors import InputError

_OPENING_MARKS = frozenset("¿¡")
_BEFORE_CAPITAL = FINAL_MARKS | frozenset(':("`«„“')  # a sentence may begin again after these
# Marks that part two words though no space follows: dashes, runs of stops, and a comma that is in no number.
_BREAK = re.compile(r'(?:(?<=\w)(?:[;(]|,(?=[^\W\d]))|(?<=[\w%)"”])(?:[—–…]|--++|\.\.++))(?=.)')
_INITIALS = re.compile(r"(?:[^\W\d]\.){2,}")
_LONGEST_CLITIC = 6
_LONGEST_WORD = 200
_MOST_CUTTINGS = 32


def _is_mark(character: str) -> bool:
    return unicodedata.category(character)[0] in "PS"


class Tokeniser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner, skips = scanner, " ".join(scanner.grammar.skips).split()
        self._tokens = scanner.tokens.union(skips) if skips else scanner.tokens
        self._is_open = bool(scanner.patterns)
        self._fold = str.lower if scanner.ignores_case else str

    @cached_property
    def _curly(self) -> dict[str, str]:
        """Curly and straight quotes match each other, whichever the grammar uses."""
        curly = sorted(token for token in filterfalse(str.isascii, self._tokens) if straight(token) != token)
        return {self._fold(straight(token)): token for token in curly}

    def readings(self, sentence: str | Iterable[str], unfinished: bool = False) -> list[tuple[str, ...]]:
        """The ways to tokenise the sentence, likeliest first. A list of tokens is not split further.

        They differ in letter case, in where an open token ends, and in whether a word is two
        attached ones. An `unfinished` sentence may end inside an open token.
        """
        return list(self.each_reading(sentence, unfinished))

    def each_reading(
        self, sentence: str | Iterable[str], unfinished: bool = False
    ) -> Iterator[tuple[str, ...]]:
        """The same, for a caller that stops at the first that it accepts."""
        if not isinstance(sentence, str):
            given = list(sentence)
            spelt = map(self._scanner.spelt, given) if self._scanner.ignores_case else iter(given)
            return iter([tuple(map(respelt, given, spelt) if self._scanner.open_tokens else spelt)])
        text = unicodedata.normalize("NFC", sentence)
        readings = self._readings(text, unfinished)
        return map(partial(_as_written, text), readings) if self._scanner.wildcards else readings

    def _readings(self, text: str, unfinished: bool) -> Iterator[tuple[str, ...]]:
        pieces = text.split()
        if len(pieces) > limits.SENTENCE_WORDS:
            raise InputError(
                f"a sentence may have {limits.SENTENCE_WORDS:,} words at most; put one on each line"
            )
        is_open = self._is_open and pieces
        usual = self._open_readings(text, unfinished) if is_open else self._listed_readings(pieces)
        given = set()
        for reading in chain(usual, islice(self._attached_readings(text, unfinished), 2 * _MOST_CUTTINGS)):
            if reading not in given:
                given.add(reading)
                yield reading

    def _listed_readings(self, pieces: list[str]) -> Iterator[tuple[str, ...]]:
        if self._tokens.issuperset(pieces) and (not pieces or self._scanner.is_word(pieces[0])):
            yield tuple(pieces)
            return
        first = next((at for at, piece in enumerate(pieces) if any(map(str.isalnum, piece))), 0)
        head = [token for piece in pieces[:first] for token in self._split(piece)]
        tail = pieces[first + 1 :]
        if not self._tokens.issuperset(tail):
            tail = [token for piece in tail for token in self._split(piece)]
        spellings = [self._split(piece) for piece in dict.fromkeys([pieces[first], _lowered(pieces[first])])]
        # A first word that the lexicon lists in lower case is never guessed to be a name.
        listed = [tokens for tokens in spellings if self._first_word(tokens) in self._tokens]
        if not listed:
            listed = [spellings[0], *(t for t in spellings[1:] if self._scanner.guesses(self._first_word(t)))]
        elif self._begins_name(spellings, tail):
            listed.append(spellings[0])
        rows = [[*head, *tokens, *tail] for tokens in listed]
        if self._tokens.issuperset(tail):
            yield from map(self._trimmed, rows)
            return
        first_row, after = rows[0].copy(), len(rows[0]) - len(tail)
        yield from map(self._trimmed, [self._restarted(first_row, after), *rows])
        yield self._trimmed(self._recased(first_row, after))

    def _begins_name(self, spellings: list[list[str]], tail: list[str]) -> bool:
        """Whether the first word may begin a name: a capital follows, and it has an entry of a name's category."""
        if not tail or not tail[0][0].isupper():
            return False
        written, lowered = self._first_word(spellings[0]), self._first_word(spellings[-1])
        guessed = {word.entry.category for word in self._scanner.guesses(written) if word.entry}
        entries = [match.word.entry for match in self._scanner.scan([lowered])[0]]
        return all(entries) and any(entry and entry.category in guessed for entry in entries)

    def _restarted(self, tokens: list[str], start: int) -> list[str]:
        """With the listed spelling of each word that opens a quotation or another sentence."""
        return [
            self._other_case(token) if at >= start and tokens[at - 1][-1] in _BEFORE_CAPITAL else token
            for at, token in enumerate(tokens)
        ]

    def _recased(self, tokens: list[str], start: int) -> list[str]:
        """With the listed spelling of every word that would be guessed: a capital may only be for stress."""
        return [*tokens[:start], *map(self._other_case, tokens[start:])]

    def _other_case(self, token: str) -> str:
        """A listed word in place of a guess that differs from it only in case."""
        if self._scanner.is_word(token):
            return token
        listed = next(filter(self._scanner.is_word, (token.lower(), token.capitalize())), None)
        return listed if listed and self._scanner.guesses(token) else token

    def _open_readings(self, text: str, unfinished: bool) -> list[tuple[str, ...]]:
        def cut(spelling: str) -> list[tuple[str, ...]]:
            return self._cut(spelling, map(self._parts, spelling.split()), unfinished)

        typed = cut(text)
        lowered = cut(_lowered(text)) if _lowered(text) != text else []
        if lowered and self._first_word(list(lowered[0])) in self._tokens:
            first = self._first_word(list(typed[0]))
            if first not in self._tokens:
                typed, lowered = lowered, typed if self._scanner.may_open(first) else []
        return list(dict.fromkeys([*typed, *lowered]))

    def _cut(self, text: str, parts: Iterable[list[str]], unfinished: bool) -> list[tuple[str, ...]]:
        """The readings of a text whose pieces have these parts."""
        if not self._is_open:
            return [self._trimmed([self._listed(part) or part for part in chain.from_iterable(parts)])]
        text = _plainly_spaced(text)
        spans = [(0, 0)]
        for part in chain.from_iterable(parts):
            start = text.index(part, spans[-1][1])
            spans.append((start, start + len(part)))

        def is_known(part: str) -> bool:
            is_final = FINAL_MARKS.issuperset(part) and text.rstrip().endswith(part)
            return bool(is_final or self._listed(part) or self._scanner.guesses(part))

        texts = WholeTexts(self._scanner.patterns, text, spans[1:], unfinished)
        readings = []
        for reading in texts.readings(is_known):
            tokens = tuple(respelt(each, self._listed(each) or each) for each in reading)
            trimmed = self._trimmed(list(tokens))
            if trimmed != tokens and not any(self._scanner.unlisted(tokens)):  # the mark is a token's text
                readings.append(tokens)
            readings.append(trimmed)
        return readings

    @cached_property
    def _attachments(self) -> Attachments:
        found = attachments_of(self._scanner.grammar)
        spelt = self._scanner.spelt
        return Attachments(frozenset(map(spelt, found.left)), frozenset(map(spelt, found.right)))

    @cached_property
    def _joint(self) -> re.Pattern[str]:
        """It finds a word that may be attached to another."""
        left, right = (
            "|".join(re.escape(straight(token)) for token in sorted(side)) or "(?!)"
            for side in (self._attachments.left, self._attachments.right)
        )
        return re.compile(rf"(?<=\S)(?:{left})|(?:{right})(?=\S)", re.IGNORECASE)

    def _is_plain(self, text: str) -> bool:
        grammar = self._scanner.grammar
        if (
            not (grammar.attach_left or grammar.attach_right)
            and text.isascii()
            and text.replace(" ", "").isalnum()
        ):
            return True  # by default only marks attach
        return not self._joint.search(straight(text))

    def _attached_readings(self, text: str, unfinished: bool) -> Iterator[tuple[str, ...]]:
        """Where natural spelling would join other words into the same text, as "ca" and "n't" into "can't"."""
        for spelling in () if self._is_plain(text) else dict.fromkeys([text, _lowered(text)]):
            pieces = spelling.split()
            usual = tuple(map(self._parts, pieces))
            ways = map(self._attached_ways, pieces, usual)
            for parts in islice(product(*ways), _MOST_CUTTINGS):
                if parts != usual:
                    yield from self._cut(spelling, parts, unfinished)

    def _attached_ways(self, piece: str, parts: list[str]) -> list[list[str]]:
        """The cuts of the whole piece; or else of its parts, which may be marks that the grammar lacks."""
        if self._is_plain(piece):
            return [parts]
        if whole := self._attached_parts(piece):
            return whole
        ways = [self._attached_parts(part, bool(self._scanner.wildcards)) or [[part]] for part in parts]
        return [list(chain.from_iterable(way)) for way in islice(product(*ways), _MOST_CUTTINGS)]

    def _attached_parts(self, piece: str, takes_any: bool = False) -> list[list[str]]:
        def known(text: str) -> str | None:
            return self._listed(text) or (text if takes_any or self._scanner.may_open(text) else None)

        if len(piece) > _LONGEST_WORD or self._is_plain(piece):
            return []
        return sorted(attached_cuts(piece, self._attachments, known), key=len)

    def _first_word(self, tokens: list[str]) -> str:
        return next((token for token in tokens if any(map(str.isalnum, token))), tokens[0])

    def _trimmed(self, tokens: list[str]) -> tuple[str, ...]:
        """Without the marks at either end of a sentence that the grammar does not use."""
        used = self._scanner.tokens
        while len(tokens) > 1 and tokens[-1] not in used and FINAL_MARKS.issuperset(tokens[-1]):
            tokens.pop()
        opens = len(tokens) > 1 and tokens[0] in _OPENING_MARKS and tokens[0] not in used
        return tuple(tokens[opens:])

    def _listed(self, text: str) -> str | None:
        """The grammar's spelling of a token, if it has the token."""
        if text in self._tokens:
            return text
        spellings = (self._scanner.spelt(text), self._scanner.spelt(straight(text)))
        listed = next((spelling for spelling in spellings if spelling in self._tokens), None)
        return listed or self._curly.get(self._fold(straight(text)))

    def _split(self, piece: str) -> list[str]:
        if piece in self._tokens or len(piece) > _LONGEST_WORD:
            return [piece]
        return [self._listed(part) or part for part in self._parts(piece)]

    def _parts(self, piece: str) -> list[str]:
        """Peel marks and clitics off both ends until a listed word is left."""
        if len(piece) > _LONGEST_WORD:
            # Only an open token is so long. A few marks may stand around it.
            head, tail = (
                "".join(takewhile(_is_mark, end))
                for end in (piece[:_LONGEST_CLITIC], piece[:-_LONGEST_CLITIC:-1])
            )
            return [*head, piece[len(head) : len(piece) - len(tail)], *reversed(tail)]
        if (piece.isascii() and piece.isalnum()) or self._listed(piece):
            return [piece]
        if _INITIALS.fullmatch(piece) and self._scanner.guesses(piece):
            return [piece]
        mark = _BREAK.search(piece)
        if mark and (self._listed(mark[0]) or self._listed(mark[0][0])) and self._scanner.guesses(piece):
            sides = (piece[: mark.start()], mark[0], piece[mark.end() :])
            return [part for side in sides for part in self._parts(side)]
        cuts = self._cuts(piece)
        if not cuts:
            inner = re.findall(r"\w+|\W", piece)
            return inner if all(map(self._listed, inner)) and not self._scanner.guesses(piece) else [piece]
        # Best is a cut that leaves two listed tokens, as in "Mr." + "," or "ca" + "n't".
        cut = max(cuts, key=lambda at: bool(self._listed(piece[:at]) and self._listed(piece[at:])))
        return self._parts(piece[:cut]) + self._parts(piece[cut:])

    def _cuts(self, piece: str) -> list[int]:
        size, plain = len(piece), straight(piece)
        if plain.isalnum():
            return []
        short = range(min(_LONGEST_CLITIC, size - 1), 0, -1)

        def detaches(text: str) -> bool:
            return ("'" in text or all(map(_is_mark, text))) and self._listed(text) is not None

        cuts = [size - length for length in short if detaches(plain[-length:])]
        cuts += [size - 1] if size > 1 and _is_mark(piece[-1]) else []
        cuts += [length for length in short if _is_mark(plain[length - 1]) and detaches(plain[:length])]
        return [*cuts, 1] if size > 1 and _is_mark(piece[0]) else cuts


def _plainly_spaced(text: str) -> str:
    """Only a run of plain spaces stays as it is."""
    return re.sub(r"\s+", lambda gap: " " if gap[0].strip(" ") else gap[0], text)


def _as_written(text: str, tokens: tuple[str, ...]) -> tuple[str, ...]:
    first, *rest = text.split(" ")
    if tokens and tuple(rest) == tokens[1:] and len(first) == len(tokens[0]):  # as in most commands
        return respelt(tokens[0], tokens[0], first), *tokens[1:]
    text = _plainly_spaced(text)
    spans = list(spans_in(text, tokens))
    cuts = [*(start for start, _ in spans[:1]), *(end for _, end in spans)]
    return tuple(map(respelt, tokens, tokens, (text[start:end] for start, end in pairwise(cuts))))


def _lowered(piece: str) -> str:
    at = next((at for at, character in enumerate(piece) if character.isalnum() and character != "ʼ"), 0)
    return piece[:at] + piece[at : at + 1].lower() + piece[at + 1 :]
