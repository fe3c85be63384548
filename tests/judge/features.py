"""Seeded random `.fcfg` grammars, and NLTK as their judge."""

from itertools import product
from random import Random

from nltk.featstruct import TYPE, FeatStruct, unify
from nltk.grammar import FeatureGrammar
from nltk.parse import FeatureChartParser

_NAMES = ("S", "X", "Y", "A", "B")
_TOKENS = ("'a'", "'b'", "'c'")


def random_fcfg(seed: int) -> tuple[str, dict[str, int]]:
    """A grammar that accepts something, and NLTK's count for each short sentence.

    No grammar is cyclic, since NLTK cuts cycles off at arbitrary places, and no structure can grow.
    """
    random = Random(seed)
    while True:
        text = _Writer(random).grammar()
        judge = NltkJudge(text)
        rows = {size: [" ".join(row) for row in product(judge.vocabulary, repeat=size)] for size in range(5)}
        counts = {sentence: judge.count(sentence) for sentence in rows[1] + rows[2]}
        if any(counts.values()):
            longer = random.sample(rows[3], min(8, len(rows[3]))) + random.choices(rows[4], k=2)
            return text, counts | {sentence: judge.count(sentence) for sentence in longer}


class _Writer:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.features = random.sample(("NUM", "NUM", "AUX", "AGR", "AGR", "HEAD", "ARGS", "PAIR"), 3)
        self.slashes = random.random() < 0.35
        self.meanings = random.choice((None, None, None, "logic", "sequence"))
        self.empty = random.choice((None, None, "B", "Y"))

    def grammar(self) -> str:
        rules = [self._phrase_rule(name) for name in "SSXXY" + self.random.choice(("S", "X", "YA", "XY"))]
        rules += [self._word_rule(name) for name in "AAABB" + self.random.choice(("", "X", "Y"))]
        if self.empty:
            rules.append(f"{self._category(self.empty, self._built([]))} ->")
        rules += [self._near_copy(rule) for rule in self.random.sample(rules, 2)]
        start = self.random.choice(("S", "S", "S", "S[NUM=sg]", "S[+AUX]", "S[AGR=[NUM=pl]]"))
        return "\n".join([f"%start {start}", *rules, ""])

    def _near_copy(self, rule: str) -> str:
        """A rule that instantiates like the given one, always or sometimes."""
        return rule.replace(*self.random.choice((("?n", "sg"), ("?n", "?k"), ("?b", "True"), ("pl", "?n"))))

    def _phrase_rule(self, name: str) -> str:
        later = _NAMES[_NAMES.index(name) + 1 :]
        while True:
            pool = (*_NAMES, *later, *later, "A", self.random.choice(_TOKENS))
            row = self.random.choices(pool, k=self.random.choice((1, 1, 2, 2, 2, 3)))
            spoken = [element for element in row if element != self.empty]
            # Only one name can be empty, and a sole daughter comes later in the list: so there is no cycle.
            if len(spoken) > 1 or (spoken and spoken[0] in (*later, *_TOKENS)):
                break
        meanings = [f"?s{at}" for at, element in enumerate(row) if element in _NAMES]
        daughters = [e if e in _TOKENS else self._category(e, f"?s{at}") for at, e in enumerate(row)]
        return f"{self._category(name, self._built(meanings))} -> {' '.join(daughters)}"

    def _built(self, parts: list[str]) -> str | None:
        if len(parts) < 2:
            return parts[0] if parts else {"logic": "<nothing>", "sequence": "()"}.get(self.meanings)
        return f"<join({', '.join(parts)})>" if self.meanings == "logic" else f"({' + '.join(parts)})"

    def _word_rule(self, name: str) -> str:
        meaning = self.random.choice(
            ("<john>", r"<\x.dog(x)>") if self.meanings == "logic" else ("one", "two")
        )
        words = self.random.sample(_TOKENS, self.random.choice((1, 1, 2)))
        return f"{self._category(name, meaning, open_share=0.15)} -> {' | '.join(words)}"

    def _category(self, name: str, meaning: str | None = None, open_share: float = 0.7) -> str:
        chosen = [feature for feature in dict.fromkeys(self.features) if self.random.random() < 0.6]
        parts = [self._feature(feature, open_share) for feature in chosen]
        if self.meanings and meaning:
            parts.append(f"SEM={meaning}")
        text = f"{name}[{', '.join(parts)}]" if parts else name
        if self.slashes and name != "A" and self.random.random() < 0.3:
            return text + self.random.choice(("/?x", "/?x", "/B", "/B[NUM=?n]", "/A"))
        return text

    def _feature(self, feature: str, open_share: float) -> str:
        def either(variables: tuple[str, ...], values: tuple[str, ...]) -> str:
            return self.random.choice(variables if self.random.random() < open_share else values)

        def number() -> str:
            return either(("?n", "?n", "?m"), ("sg", "pl", "'sg'"))

        def agreement() -> str:
            person = f"PER={either(('?p',), ('1', '3'))}"
            return f"[{self.random.choice((f'NUM={number()}', person, f'NUM={number()}, {person}'))}]"

        match feature:
            case "NUM":
                return f"NUM={number()}"
            case "AUX":
                return either(("AUX=?b",), ("+AUX", "-AUX"))
            case "AGR":
                return f"AGR={either(('?a', '?a', agreement()), (agreement(),))}"
            case "HEAD":
                heads = ("none", f"noun{agreement()}", f"verb{agreement()}", agreement())
                return f"HEAD={either(('?h',), heads)}"
            case "ARGS":  # NLTK cannot bind a variable to a whole list
                return f"ARGS={either(('[?n]', f'[{number()}, ?m]'), ('[sg]', '[sg, pl]', '[pl, pl]'))}"
        shared, apart = f"L=(1){agreement()}, R->(1)", f"L={agreement()}, R={agreement()}"
        return either(("L=?a, R=?a", "L=?a, R=?c", "R=?a"), (shared, apart))


class NltkJudge:
    def __init__(self, text: str, **reading) -> None:
        self.grammar = FeatureGrammar.fromstring(text, **reading)
        self._parser = FeatureChartParser(self.grammar, max_time=None)
        rows = (rule.rhs() for rule in self.grammar.productions())
        self.vocabulary = sorted({symbol for row in rows for symbol in row if isinstance(symbol, str)})

    def count(self, sentence: str) -> int:
        return sum(1 for _ in self._parser.parse(sentence.split()))

    def sentences(self, random: Random, wanted: int, longest: int = 8) -> list[str]:
        """Likely good sentences, each followed by a mutation of it."""
        found: dict[str, None] = {}
        for _ in range(wanted * 4):
            tokens, _ = self._expand(random, self.grammar.start(), depth=7)
            if tokens and len(tokens) <= longest and " ".join(tokens) not in found:
                found[" ".join(tokens)] = None
                at = random.randrange(len(tokens))
                other = random.choice(self.vocabulary)
                tokens[at : at + 1] = random.choice(([other], [other], [], [other, tokens[at]]))
                found[" ".join(tokens)] = None
            if len(found) >= wanted:
                break
        return list(found)

    def _expand(self, random: Random, category, depth: int) -> tuple[list[str], FeatStruct | None]:
        """Some words of the category, and the category as they instantiate it; or no category."""
        rules = [rule for rule in self.grammar.productions() if rule.lhs()[TYPE] == category[TYPE]]
        for rule in random.sample(rules, len(rules)) if depth else ():
            parts = FeatStruct({str(at): part for at, part in enumerate((rule.lhs(), *rule.rhs()))})
            parts = unify(parts, FeatStruct({"0": category}))
            if parts is None:
                continue
            tokens = []
            for at, daughter in enumerate(rule.rhs(), 1):
                if isinstance(daughter, str):
                    tokens.append(daughter)
                    continue
                words, found = self._expand(random, parts[str(at)], depth - 1)
                parts = None if found is None else unify(parts, FeatStruct({str(at): found}))
                if parts is None:
                    return [], None
                tokens += words
            return tokens, parts["0"]
        return [], None
