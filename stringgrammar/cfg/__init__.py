"""The plain grammar and its transforms, which know nothing of restrictions. `rules.py` has the form they share."""
