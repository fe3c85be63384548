"""Making the result small and readable: merging and naming."""
