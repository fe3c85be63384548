"""One module for each target, with a function `write`; and the layout and names that they share."""
