"""Lexicon tables: `files` reads the bytes, and each kind of table has a module."""
