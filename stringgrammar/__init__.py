"""Compile string grammars and feature grammars into plain BNF with exactly the same analyses.

The names in `__all__` are the public library; `docs/library.md` describes them. All else may change.
"""

TYPE_CHECKING = False  # even `typing` takes a while to import
if TYPE_CHECKING:
    from stringgrammar.api import (
        affix_grammar,
        check,
        complete,
        cut,
        eliminate,
        explain,
        export,
        generate,
        load,
        loads,
        minimal_pairs,
        report,
        run_suite,
        save,
        say,
        transducer,
    )
    from stringgrammar.comparison.ambiguity import Ambiguities, Ambiguity, ambiguities
    from stringgrammar.comparison.difference import Comparison, Difference, diff
    from stringgrammar.diagnosis.explanation import Explanation, Violation
    from stringgrammar.engines.affix.grammar import AffixGrammar
    from stringgrammar.engines.chart.completion import Completion
    from stringgrammar.engines.incremental.listener import Listener
    from stringgrammar.engines.transducer.formats import Transducer
    from stringgrammar.growth.report import Report
    from stringgrammar.growth.savings import Saving, savings
    from stringgrammar.later_words import with_words
    from stringgrammar.masks.matcher import Matcher
    from stringgrammar.masks.processor import LogitsProcessor
    from stringgrammar.masks.vocabulary import Vocabulary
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
    from stringgrammar.steps.listing import show_stage
    from stringgrammar.steps.story import Story, show
    from stringgrammar.suites.coverage import Coverage, coverage
    from stringgrammar.suites.scoring import Scores
else:
    # Each name is imported when it is first used, so that a command starts quickly and can catch an early Ctrl-C.
    # The names that are not listed here are the calls of `api`.
    _MODULES = {
        "comparison.ambiguity": ("Ambiguities", "Ambiguity", "ambiguities"),
        "comparison.difference": ("Comparison", "Difference", "diff"),
        "diagnosis.explanation": ("Explanation", "Violation"),
        "engines.affix.grammar": ("AffixGrammar",),
        "engines.chart.completion": ("Completion",),
        "engines.incremental.listener": ("Listener",),
        "engines.transducer.formats": ("Transducer",),
        "growth.report": ("Report",),
        "growth.savings": ("Saving", "savings"),
        "later_words": ("with_words",),
        "masks.matcher": ("Matcher",),
        "masks.processor": ("LogitsProcessor",),
        "masks.vocabulary": ("Vocabulary",),
        "model.bnf": ("BNF", "Stage"),
        "model.errors": (
            "BudgetError",
            "ExportError",
            "GrammarError",
            "InputError",
            "MeaningError",
            "StringGrammarError",
        ),
        "model.grammar": ("Grammar",),
        "model.lexicon": ("Entry",),
        "model.result": ("Analysis", "Result"),
        "model.tree": ("Tree", "Word"),
        "model.version": ("__version__",),
        "parser": ("Parser",),
        "suites.coverage": ("Coverage", "coverage"),
        "suites.scoring": ("Scores",),
        "steps.listing": ("show_stage",),
        "steps.story": ("Story", "show"),
    }

    def __getattr__(name: str) -> object:
        from importlib import import_module

        from stringgrammar.support.collector import paused_collector

        if name not in __all__:
            raise AttributeError(f"module 'stringgrammar' has no attribute '{name}'")
        module = next((module for module, names in _MODULES.items() if name in names), "api")
        with paused_collector():  # an import makes many objects, and hardly any garbage
            globals()[name] = getattr(import_module(f"stringgrammar.{module}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "BNF",
    "AffixGrammar",
    "Ambiguities",
    "Ambiguity",
    "Analysis",
    "BudgetError",
    "Comparison",
    "Completion",
    "Coverage",
    "Difference",
    "Entry",
    "Explanation",
    "ExportError",
    "Grammar",
    "GrammarError",
    "InputError",
    "Listener",
    "LogitsProcessor",
    "Matcher",
    "MeaningError",
    "Parser",
    "Report",
    "Result",
    "Saving",
    "Scores",
    "Stage",
    "Story",
    "StringGrammarError",
    "Transducer",
    "Tree",
    "Violation",
    "Vocabulary",
    "Word",
    "__version__",
    "affix_grammar",
    "ambiguities",
    "check",
    "complete",
    "coverage",
    "cut",
    "diff",
    "eliminate",
    "explain",
    "export",
    "generate",
    "load",
    "loads",
    "minimal_pairs",
    "report",
    "run_suite",
    "save",
    "savings",
    "say",
    "show",
    "show_stage",
    "transducer",
    "with_words",
]
