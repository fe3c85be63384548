"""Regular expressions over characters: their syntax, their automata, and matching without backtracking."""
