"""Rewritings that keep the sentences, or a stated subset of them, and suit some consumer."""
