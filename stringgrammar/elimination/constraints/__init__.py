"""The interface of a constraint domain, and its two domains."""
