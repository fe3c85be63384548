"""Compile restricted grammars into plain BNF with exactly the same analyses."""
