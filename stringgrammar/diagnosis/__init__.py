"""Why a sentence is rejected: a parse that may break restrictions, and what it broke."""
