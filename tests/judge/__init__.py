"""A brute-force judge of `.sg` grammars, written from `docs/notation.md`. It uses none of the product.

    case = random_grammar(7)
    case.text                # the grammar in .sg notation
    case.vocabulary          # its tokens
    case.sentences           # every short row of tokens, and some longer ones; good and bad
    case.count("ba ko")      # the number of analyses
    case.analyses("ba ko")   # the analyses themselves, as `trees.Node`

No grammar is cyclic, so every count is finite.
"""

from tests.judge.case import Case, random_grammar

__all__ = ["Case", "random_grammar"]
