"""The steps of elimination, shown to a reader: the whole grammar after one, or one string through all."""
