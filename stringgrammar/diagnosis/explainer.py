"""From a sentence to its explanation: unknown words, else the fewest restrictions, else the first dead end."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from itertools import chain

from stringgrammar.diagnosis.chart import Chart
from stringgrammar.diagnosis.explanation import DeadEnd, Explanation, Violation
from stringgrammar.diagnosis.features import RelaxedFeatures
from stringgrammar.diagnosis.mends import mends
from stringgrammar.diagnosis.next_word import MisplacedWords
from stringgrammar.diagnosis.relaxed import Phrase, abstract_relaxation
from stringgrammar.diagnosis.restrictions import RelaxedRestrictions
from stringgrammar.diagnosis.search import Search
from stringgrammar.elimination.cache import eliminate_cached
from stringgrammar.elimination.selection import relaxed
from stringgrammar.engines.chart.completion import Completer, Completion, Tokens
from stringgrammar.engines.hearing import Hearing
from stringgrammar.lexicon.lattice import lattice_of
from stringgrammar.lexicon.scanner import Scanner
from stringgrammar.lexicon.tokeniser import Tokeniser
from stringgrammar.model.errors import BudgetError
from stringgrammar.model.grammar import Grammar
from stringgrammar.support.collector import paused_collector
from stringgrammar.support.locks import fork_safe_lock
from stringgrammar.support.progress import Progress, quiet

_MOST_SUGGESTIONS = 20


class Explainer:
    """It eliminates the grammar only to show a dead end, or where mending would be slow without that."""

    @paused_collector()
    def __init__(
        self, grammar: Grammar, guess: bool = True, budget: float = 1, ignore_case: bool = False
    ) -> None:
        self._grammar, self._guess, self._budget = grammar, guess, budget
        self._scanner = Scanner(grammar, guess, ignore_case)
        self._chart = Chart(self._scanner, budget)
        self._hearing = Hearing(self._scanner, Tokeniser(self._scanner), lambda: self._chart)
        if grammar.has_features:
            self._relaxation = abstract_relaxation(RelaxedFeatures(grammar, budget))
        else:
            self._relaxation = abstract_relaxation(RelaxedRestrictions(grammar, budget))
        self._misplaced = MisplacedWords(grammar, self._relaxation.intermediate)
        self._search = Search(self._relaxation, budget)
        self._lock = fork_safe_lock()  # `explain` shares one explainer between its callers
        self._completer: tuple[Completer, bool] | None = None

    @paused_collector()
    def explain(
        self, sentence: str | Iterable[str], progress: Progress = quiet, with_mends: bool = True
    ) -> Explanation:
        sentence = sentence if isinstance(sentence, str) else tuple(sentence)
        spoken: dict[Explanation, str] = {}
        best: Explanation | None = None
        for blank, text in self._blanks(sentence):
            if blank not in spoken and not blank.unknown:
                with self._lock:
                    found = self._blamed(blank, len(best.names) - 1 if best else None)
                if found and found.accepted:
                    return found
                if found and (best is None or len(found.names) < len(best.names)):
                    best = found
            spoken.setdefault(blank, text)
        if best is None:
            known = (blank for blank in spoken if not blank.unknown)
            if ended := [(self._dead_end(blank.tokens, progress), blank) for blank in known]:
                dead_end, blank = max(ended, key=lambda pair: pair[0].position)
                best = replace(blank, dead_end=dead_end)
        best = self._with_suggestions(best or min(spoken, key=lambda blank: len(blank.unknown)))
        if with_mends and dict(best.suggestions).keys() >= set(best.unknown):
            text = next(text for blank, text in spoken.items() if blank.tokens == best.tokens)
            with suppress(BudgetError):  # the reasons stand without them
                found_mends = mends(best, text, self._chart, self._scanner)
                best = replace(best, mends=tuple(filter(self._is_accepted, found_mends)))
        return best

    def _is_accepted(self, sentence: str) -> bool:
        """A mended text may be cut into other tokens than those that the mend was found with."""
        return any(
            not each.unknown and self._chart.parse(each.tokens, 0) for each, _ in self._blanks(sentence)
        )

    def _blanks(self, sentence: str | Tokens) -> Iterator[tuple[Explanation, str]]:
        """Each reading that `parse` would try, and the sentence with spaces in place of what that one skips."""
        text = sentence if isinstance(sentence, str) else " ".join(sentence)
        kind = "feature" if self._grammar.has_features else "restriction"
        shortened = self._hearing.shortened(sentence) if self._grammar.skips else ()
        for rest, _, spoken in chain([(sentence, (), text)], shortened):
            for tokens in self._hearing.readings(rest):
                unknown, guessed = self._scanner.unlisted(tokens)
                yield Explanation(text, tokens, unknown=unknown, guessed=guessed, kind=kind), spoken

    def _blamed(self, blank: Explanation, most: int | None) -> Explanation | None:
        lattice = lattice_of(blank.tokens, self._scanner.scan(blank.tokens))
        found = self._search.run(lattice, partial(self._misplaced.mask, lattice.spellings), most)
        if found is None:
            return None
        reasons = [self._violations(root, blank.tokens) for root in found.derivations]
        if not reasons[0]:
            return replace(blank, accepted=True)
        # A mismatch between two words is a likelier mistake than a word in the wrong kind of phrase.
        reasons.sort(key=lambda reason: (len(reason), sum(len(violation.words) < 2 for violation in reason)))
        return replace(blank, reasons=tuple(reasons), at_least=found.at_least)

    def _violations(self, root: Phrase, tokens: Tokens) -> tuple[Violation, ...]:
        found = [*self._relaxation.violations(root, tokens), *self._misplaced.violations(root, tokens)]
        messages = dict(self._grammar.messages)
        return tuple(replace(each, message=messages.get(each.name)) for each in dict.fromkeys(found))

    def _dead_end(self, tokens: Tokens, progress: Progress) -> DeadEnd:
        if self._completer is None:
            try:
                bnf, exact = eliminate_cached(self._grammar, self._budget, progress), True
            except BudgetError:
                bnf, exact = eliminate_cached(relaxed(self._grammar, only=()), self._budget, progress), False
            self._completer = Completer(bnf, self._guess, self._budget, self._scanner.ignores_case), exact
        complete: Callable[[Tokens], Completion] = self._completer[0].complete
        position = bisect_left(range(len(tokens)), True, key=lambda at: not complete(tokens[: at + 1]).viable)
        return DeadEnd(position, complete(tokens[:position]), self._completer[1])

    def _with_suggestions(self, explanation: Explanation) -> Explanation:
        doubtful = (*explanation.unknown, *explanation.guessed)
        if self._scanner.wildcards:  # they cover a misspelt word too
            doubtful = tuple(
                each for each in dict.fromkeys(explanation.tokens) if each not in self._scanner.tokens
            )
        listed = {token.casefold(): token for token in sorted(self._scanner.tokens)} if doubtful else {}
        suggestions = []
        for word in doubtful[:_MOST_SUGGESTIONS]:
            # A guessed word is more often new than misspelt, so it needs a closer match.
            cutoff = 0.6 if word in explanation.unknown else 0.8
            nearest = get_close_matches(word.casefold(), listed, n=5, cutoff=cutoff)
            swapped = [match for match in nearest if sorted(match) == sorted(word.casefold())]
            suggestions += [(word, listed[match]) for match in (swapped or nearest)[:1]]
        return replace(explanation, suggestions=tuple(suggestions))
