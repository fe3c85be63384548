"""Every limit and budget, in one place. `docs/limits.md` states them for users."""

from dataclasses import dataclass

from stringgrammar.model.errors import BudgetError, InputError

FILE_BYTES = 64 * 2**20
UNPACKED_BYTES = 4 * FILE_BYTES  # of a spreadsheet or a compiled grammar
CACHE_BYTES = 512 * 2**20
SPREADSHEET_CELLS = 10_000_000  # with the empty ones above and to the left of filled ones
NESTING = 100
VALUE_NESTING = 200  # Python recurses when it pickles, compares or writes a value
INCLUDE_DEPTH = 50
OPTION_ELEMENTS = 500
SIMPLE_TESTS = 10_000  # in one statement, once its named tests and each `iff` are written out
AGREEING_MEMBERS = 8  # of a group in which a set's members agree; each subset is a test
WEIGHT = 1000  # of an `avoid` statement
GUESSED_SHAPES = 8  # a guessed word may have any combination of the shapes that `before` tests
OPEN_PROFILES = 1024  # of one open category; with more, only those of its listed words are compiled
SENTENCE_WORDS = 100_000
LISTED_NUMBERS = 100_001  # by one `numbers` statement
SPELT_NUMBERS = 20_001
TOKEN_SAMPLES = 100  # the texts that stand for an open token when sentences are made
WORDINGS_TRIED = 1000  # in a row that have all the parts of a value, and yet mean something else
TOKEN_CHARACTERS = 20_000_000  # in all the stretches of one sentence that an open token matches
_LARGEST_FACTOR = 1e11  # no machine can spend such a budget, and the kernel's integers still hold it


@dataclass(frozen=True, slots=True)
class Budget:
    """How much of one thing a step may make or do. The caller's `budget` factor multiplies `size`."""

    unit: str
    size: int

    def limit(self, factor: float) -> int:
        if not factor >= 0:
            raise InputError(f"the budget is a positive factor, such as 4, and not {factor}")
        return int(self.size * min(factor, _LARGEST_FACTOR))

    def exceeded(self, factor: float, detail: str) -> BudgetError:
        """The error to raise past the limit; `detail` names what was growing and what would help."""
        return BudgetError(
            f"passed the budget of {self.limit(factor):,} {self.unit}. {detail}\n"
            f"To allow more, raise the budget: --budget {factor * 4:g}"
        )


SPLIT_STRINGS = Budget("strings made by splitting and ordering", 20_000)
JOINS = Budget("joins", 40_000_000)
STATES = Budget("partial combinations", 2_000_000)
UNIFICATIONS = Budget("unifications", 5_000_000)
FEATURE_STATES = Budget("partial combinations of features", 300_000)
OPTIONS = Budget("options", 2_000_000)
SUBSTITUTION_STEPS = Budget("steps in finding the options", 40_000_000)
FORMULA_STEPS = Budget("steps in combining the tests of restrictions", 60_000_000)
MEMORY = Budget("bytes in tables, by estimate", 1_000_000_000)
SOURCE_ALLOWANCE = 3_000  # more bytes for each option and element of the source, whose size is not growth
FEATURE_DEPTH = Budget("levels of nesting gained by a feature", 12)
PARSED_FEATURE_DEPTH = Budget("levels of nesting gained by a feature in one sentence", 200)
EXPORTED_OPTIONS = Budget("options made for the target", 2_000_000)
CHART_EDGES = Budget("chart edges", 20_000_000)
PAIR_TRIES = Budget("sentences tried for the next minimal pair", 1_000)
EXPLAIN_STEPS = Budget("steps in the search for what blocks a sentence", 6_000_000)
REDUCTION_STEPS = Budget("steps in reducing one meaning", 2_000_000)
SAYING_STEPS = Budget("steps in the search for a value's sentences", 1_000_000)
INTERPRETER_STEPS = Budget("steps of the incremental interpreter in one sentence", 2_000_000)
INTERPRETER_WORD_STEPS = Budget("steps of the incremental interpreter for one word", 300_000)
PRODUCTS = Budget("products in comparing two grammars", 20_000_000_000)
INFINITE_COUNTS = Budget("sentences whose count is infinite in both grammars", 1_000)
AMBIGUITY_SENTENCES = Budget("sentences parsed in the search for ambiguity", 100_000)
AMBIGUITY_ANALYSES = 100  # of one sentence, whose meanings are compared
EMPTY_CHOICES = Budget("ways to go on without a word", 20_000)

REPETITIONS = 3  # the transducer's default limit
SENTENCE_STATES = Budget("transducer states for one sentence", 2_000_000)
MACHINE_STATES = Budget("states", 400_000)
MACHINE_ITEMS = Budget("positions in rules that the states remember", 500_000)
MACHINE_ARCS = Budget("arcs", 3_000_000)
# Past these a transducer forgets what it has built, before its next sentence. No result changes.
REMEMBERED_STATES = 2_000_000
REMEMBERED_ITEMS = 10_000_000
