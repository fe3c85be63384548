"""Comparing sentences by their counts: between two grammars, and within one."""
