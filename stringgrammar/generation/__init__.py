"""Sentences from an eliminated grammar: at random, all in order, or as minimal pairs."""
