"""Meanings: lambda terms, their composition, and the incremental interpreter of Pulman (1985)."""
