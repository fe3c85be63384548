"""Finite-state parsing after Langendoen & Langsam: the dominance transducer (1987) and affix grammars (1984).

The machine is built in layers, each on demand:

    rests       what remains of a rule, with the eliminator's helper strings spelled out
    elements    the complete and incomplete elements of a state, and the moves between them
    attachment  how an element takes a daughter and steps over empty ones
    conditions  CO(2) to CO(8); `collapse` is CO(9)
    machine     states and their transitions
    runner      all the states that a sentence leads to; `lattice` keeps those on a successful path

One path stands for one tree of the source grammar. `statements` and `affixing` give its two kinds of output.
"""
