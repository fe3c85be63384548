"""From files to a `Grammar`: one module for each notation."""
