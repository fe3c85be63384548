"""Compile string grammars and feature grammars into plain BNF with exactly the same analyses.

The names in `__all__` are the public library; `docs/library.md` describes them. All else may change.
"""

# `eliminate`, `export` and `report` name both a call and a subpackage. The calls stay in place because those
# subpackages are already imported when the names are bound here.
from stringgrammar.api import (
    affix_grammar,
    check,
    complete,
    eliminate,
    explain,
    export,
    generate,
    load,
    loads,
    minimal_pairs,
    report,
    run_suite,
    transducer,
)
from stringgrammar.diagnosis.explanation import Explanation
from stringgrammar.engines.chart.completion import Completion
from stringgrammar.model.bnf import BNF
from stringgrammar.model.errors import (
    BudgetError,
    ExportError,
    GrammarError,
    InputError,
    MeaningError,
    StringGrammarError,
)
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Tree, Word
from stringgrammar.model.version import __version__
from stringgrammar.parser import Parser

__all__ = [
    "BNF",
    "Analysis",
    "BudgetError",
    "Completion",
    "Explanation",
    "ExportError",
    "Grammar",
    "GrammarError",
    "InputError",
    "MeaningError",
    "Parser",
    "Result",
    "StringGrammarError",
    "Tree",
    "Word",
    "__version__",
    "affix_grammar",
    "check",
    "complete",
    "eliminate",
    "explain",
    "export",
    "generate",
    "load",
    "loads",
    "minimal_pairs",
    "report",
    "run_suite",
    "transducer",
]
