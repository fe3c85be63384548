"""Writing an eliminated grammar for other programs: `targets.py` leads to one module for each format."""
