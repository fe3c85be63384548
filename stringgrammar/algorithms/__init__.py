"""Textbook algorithms that know nothing of grammars."""
