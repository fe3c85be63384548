"""The constraint domain of string grammars: yes-or-no predicates."""
