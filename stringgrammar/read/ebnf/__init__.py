"""BNF and EBNF as people write them by hand: in textbooks, and in the styles of the W3C, ISO and Wirth."""
