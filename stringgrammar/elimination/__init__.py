"""From a grammar with restrictions to plain BNF. `steps.eliminate` runs the steps in order."""
