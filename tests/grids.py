"""Every small value and set, and the closure by brute force."""

from itertools import combinations

from oomsym.calculus import SIGNS, ZERO, Value, ValueSet


def values(orders):
    return [*(Value(sign, n) for n in orders for sign in SIGNS), ZERO]


def sets(orders, largest):
    return [ValueSet(c) for k in range(1, largest + 1) for c in combinations(values(orders), k)]


def combinations_of(members, depth):
    """Definition 7 to the letter: sums of any length, with weights of order up to `depth`."""
    weights = [ZERO, *(Value("+", n) for n in range(depth + 1))]
    terms = {(q, q * a) for q in weights for a in members}
    sums = set(terms)
    while more := {(p + q, x + y) for p, x in sums for q, y in terms} - sums:
        sums |= more
    return {x for weight, x in sums if weight == Value("+", 0)}
