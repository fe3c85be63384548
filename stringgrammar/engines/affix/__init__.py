"""Affix grammars (Langendoen & Langsam 1984). Their engine is the transducer with another output."""
