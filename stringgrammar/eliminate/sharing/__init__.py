"""Writing once what the variants of a grammar have in common."""
