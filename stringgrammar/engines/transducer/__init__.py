"""The finite-state dominance transducer (Langendoen & Langsam 1987).

The machine is built in layers, each on demand:

    suffixes    what remains of a rule in the item automaton, and where the source's nodes end in it
    elements    the complete and incomplete elements of a state, and the moves between them
    attachment  how an element takes a daughter and steps over empty ones
    conditions  CO(2) to CO(8); `collapse` is CO(9)
    machine     states and their transitions; `expansion` lists them all
    runner      all the states that a sentence leads to; `lattice` keeps those on a successful path

It departs from the paper in that an element holds every variant that its node may be, so one path stands for one
tree of the source grammar. `statements` and `affixing` give its two kinds of output.
"""
