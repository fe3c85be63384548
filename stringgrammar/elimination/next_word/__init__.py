"""Compiling `before`: the eliminated grammar is intersected with what its words ask of the next word."""
