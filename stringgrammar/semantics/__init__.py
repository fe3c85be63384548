"""Meanings: lambda terms, and composing them over a tree."""
