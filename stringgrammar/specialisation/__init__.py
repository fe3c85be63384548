"""Cutting a general grammar to what some example sentences use.

This is grammar specialisation as in the Regulus compiler (Rayner, Hockey & Bouillon 2006). Regulus flattens the
rules of one tree for each example. Here every analysis counts, and the rules keep their shape, so that the
cut grammar gives the source's trees.
"""
