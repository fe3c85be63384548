"""Grammars that have no small BNF, each made to fill a different table of the eliminator.

Each function gives a suffix and a text. The restrictions or features to blame are called r0, r1 and so on.
"""


def marked_nouns(size):
    marks = range(size)
    return [f"category N: {' '.join(f's{at}' for at in marks)}", *(f"words N s{at}: w{at}" for at in marks)]


def inclusion(size=24):
    """Whatever the first set holds, the second holds too: many signatures, and long masks on the edges."""
    tests = (f"restriction r{at} in S: if L[1] has s{at} N then L[2] has s{at} N" for at in range(size))
    return "sg", "\n".join(["start S\nS = L L\nadjuncts L = N", *marked_nouns(size), *tests])


def pairs():
    """The signatures are few enough, but their pairs are not."""
    return inclusion(12)


def unions():
    """Every set of marks is the signature of some row of conjuncts."""
    tests = (
        f"restriction r{at} in S: if X[1] contains s{at} N then X[2] contains s{at} N" for at in range(30)
    )
    head = 'start S\nS = X "so" X\nX = N\ncategory C\nwords C: and\nconjoin X with C'
    return "sg", "\n".join([head, *marked_nouns(30), *tests])


def binary_words(size):
    return [f"category W{at}: f\nwords W{at} f: y{at}\nwords W{at}: n{at}" for at in range(size)]


def crossing(size=30):
    """Each word agrees with one in the second half: many states, each with its own formula."""
    row = " ".join(f"W{at}" for at in range(size))
    tests = (f"restriction r{at} in S: if W{at}[1] is f then W{at}[2] is f" for at in range(size))
    return "sg", "\n".join([f"start S\nS = {row} {row}", *binary_words(size), *tests])


def shared_subject():
    """Zeroing must tell apart every way in which the shared elements can be."""
    _, text = crossing(24)
    tests = " or ".join(f"(W{at}[1] is f and W{at}[2] is f)" for at in range(24))
    more = f"category C\nwords C: and\nconjoin S with C zeroing W23\nrestriction r99 in S: {tests}"
    return "sg", f"{text}\n{more}"


def contexts():
    """A string with many options stands in many contexts."""
    wrappers = range(14)
    lines = ["start X", *marked_nouns(14), "X = n: N / " + " / ".join(f"A{at}" for at in wrappers)]
    lines[-1] += "".join(f' / "o{at}" N N' for at in range(1500))
    lines += [f'A{at} = "a{at}" X' for at in wrappers]
    lines += [f"restriction r{at} in X.n: if inside A{at} then N is s{at}" for at in wrappers]
    return "sg", "\n".join(lines)


def orderings():
    """No set passes the budget of strings, but together they do."""
    members = [f"m{at}" for at in range(14)]
    lines = ["start S", "S = " + " ".join(f"L{at}" for at in range(100))]
    for at in range(100):
        lines.append(f"adjuncts L{at} = " + " / ".join(f'"{member}"' for member in members))
        lines.append(f"restriction r{at} in L{at}: " + ", ".join(f"{member} once" for member in members))
    return "sg", "\n".join(lines)


def values(size, feature="r0"):
    return [f"A[{feature}=v{at}] -> 'a{at}'" for at in range(size)]


def long_options():
    """Fewer options than their budget, but each is long."""
    rule = "S ->" + " 'x'" * 450 + " A[r0=?x] A[r0=?y] A[r0=?x] A[r0=?y]"
    return "fcfg", "\n".join([rule, *values(300)])


def wide_signatures():
    """Fewer signatures than the budget of states, but each has many features."""
    features = ", ".join(f"r{at}=?x{at % 3}" for at in range(1500))
    rules = [f"S -> X[{features}] X[{features}]", f"X[{features}] -> A[r0=?x0] A[r0=?x1] A[r0=?x2]"]
    return "fcfg", "\n".join([*rules, *values(60)])


def many_variants():
    """Each signature of X becomes a variant, whose mask is as long as there are signatures."""
    rules = ["S -> X[r1=?x, r2=?y] X[r1=?x, r2=?y]", "X[r1=?x, r2=?y] -> A[r0=?x] A[r0=?y]"]
    return "fcfg", "\n".join([*rules, *values(360)])


EXPLOSIONS = (
    inclusion,
    pairs,
    unions,
    crossing,
    shared_subject,
    contexts,
    orderings,
    long_options,
    wide_signatures,
    many_variants,
)
