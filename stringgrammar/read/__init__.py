"""From files to a `Grammar`: `decoding` makes text of bytes, and each notation has a module or a folder."""
