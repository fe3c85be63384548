"""Compile string grammars and feature grammars into plain BNF with exactly the same analyses.

The names in `__all__` are the public library; `docs/library.md` describes them. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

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
from stringgrammar.diagnosis.explanation import Explanation, Violation
from stringgrammar.engines.chart.completion import Completion
from stringgrammar.model.bnf import BNF, Stage
from stringgrammar.model.errors import (
    BudgetError,
    ExportError,
    GrammarError,
    InputError,
    MeaningError,
    StringGrammarError,
)
from stringgrammar.model.grammar import Grammar
from stringgrammar.model.lexicon import Entry
from stringgrammar.model.result import Analysis, Result
from stringgrammar.model.tree import Tree, Word
from stringgrammar.model.version import __version__
from stringgrammar.parser import Parser
from stringgrammar.scoring import Scores

if TYPE_CHECKING:
    from stringgrammar.engines.affix.grammar import AffixGrammar
    from stringgrammar.engines.incremental.listener import Listener
    from stringgrammar.engines.transducer.formats import Transducer
    from stringgrammar.growth.report import Report
else:
    # These are imported when they are first named, so that a command starts quickly.
    _MODULES = {
        "AffixGrammar": "engines.affix.grammar",
        "Listener": "engines.incremental.listener",
        "Report": "growth.report",
        "Transducer": "engines.transducer.formats",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'stringgrammar' has no attribute '{name}'")
        return getattr(import_module(f"stringgrammar.{_MODULES[name]}"), name)


__all__ = [
    "BNF",
    "AffixGrammar",
    "Analysis",
    "BudgetError",
    "Completion",
    "Entry",
    "Explanation",
    "ExportError",
    "Grammar",
    "GrammarError",
    "InputError",
    "Listener",
    "MeaningError",
    "Parser",
    "Report",
    "Result",
    "Scores",
    "Stage",
    "StringGrammarError",
    "Transducer",
    "Tree",
    "Violation",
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
