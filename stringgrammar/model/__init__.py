"""Immutable data shared by every other package. Nothing here reads or writes files."""
