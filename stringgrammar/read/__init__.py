"""From files to a `Grammar`: one module for each notation, with its Lark grammar beside it."""
