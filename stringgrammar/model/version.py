"""The version of the product."""

__version__ = "1.2.0"
BNF_FORMAT = 1  # of the `.bnf` files that are written
