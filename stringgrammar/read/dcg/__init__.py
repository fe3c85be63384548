"""Prolog's definite clause grammars (Pereira & Warren 1980), read as feature grammars. Nothing is ever run."""
