"""Making the result small and readable: merging, naming and sharing."""
