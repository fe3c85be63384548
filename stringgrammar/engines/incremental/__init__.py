"""The incremental parser-interpreter of Pulman (1985)."""
