"""Writing an eliminated grammar for other programs: one module for each format, and the transforms they share."""
