"""Suites of sentences: scoring them, updating them, and finding what they leave untested."""
