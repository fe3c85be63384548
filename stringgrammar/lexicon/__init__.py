"""Words: their index, open tokens, guesses and spelling, and the way from a sentence to its words."""
