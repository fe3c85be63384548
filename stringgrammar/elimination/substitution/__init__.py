"""Subcategory substitution: demands from the start downward, signatures from the words upward, then variants."""
