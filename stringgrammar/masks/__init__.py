"""Token masks: which tokens of a language model can come next in a sentence of the grammar."""
