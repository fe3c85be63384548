"""Lexicon tables: `files` opens one, `kinds` tells what it holds, and each kind has a module."""
