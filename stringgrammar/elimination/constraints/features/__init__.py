"""The constraint domain of feature grammars: unification."""
