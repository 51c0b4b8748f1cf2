"""How small ε must be for a fact about extended reals to hold of real numbers."""

import math
from fractions import Fraction
from itertools import dropwhile
from typing import Any

import sympy

from oomsym.calculus.reals import SYMBOL, ExtendedReal

_MAX_TERMS = 60  # past this, isolating roots can take minutes, and a plain bound is used


def threshold(r: Any, s: Any = 0) -> Fraction:
    """A rational ε₀ ≤ 1 such that r and s compare at every real 0 < ε < ε₀ as they do in the limit.

    It is the first positive root or pole if that is rational, and else about 1% below it at most.

    >>> from oomsym import eps
    >>> threshold(1 - eps, 50 * eps)
    Fraction(1, 51)
    """
    r, s = ExtendedReal(r), ExtendedReal(s)
    # A pole that r and s share cancels from their difference, but still leaves them undefined.
    polynomials = (r - s).coefficients()[0], r.coefficients()[1], s.coefficients()[1]
    return min(map(_first_root, polynomials))


def _first_root(coefficients: list[Fraction]) -> Fraction:
    """A lower bound on the roots in (0, 1], or 1 if there is none."""
    first = Fraction(1)
    if sum(map(bool, coefficients)) < 2:
        return first
    if len([*dropwhile(lambda c: not c, coefficients)]) > _MAX_TERMS:
        return _below_all_roots(coefficients)
    for factor, _ in sympy.Poly(coefficients[::-1], SYMBOL, domain="QQ").factor_list()[1]:
        if factor.degree() == 1:
            root = -factor.nth(0) / factor.nth(1)
        else:
            root = _below_first_irrational_root(factor)
        if root > 0:
            first = min(first, Fraction(int(root.p), int(root.q)))
    return first


def _below_all_roots(coefficients: list[Fraction]) -> Fraction:
    """A power of 1/2 below which the k-th term after the first is under 2⁻ᵏ of it, if opposed."""
    lead, *rest = dropwhile(lambda c: not c, coefficients)
    opposed = {k: math.ceil(-c / lead) for k, c in enumerate(rest, 1) if c * lead < 0}
    return Fraction(
        1, 2 ** max((1 - (-c.bit_length() // k) for k, c in opposed.items()), default=0)
    )


def _below_first_irrational_root(factor: Any) -> Any:
    intervals = factor.intervals(inf=0, fast=True)
    if not intervals:
        return sympy.S.One
    low, high = min(interval for interval, _ in intervals)
    while (high - low) * 1000 > low:
        middle = (low + high) / 2
        # The factor has no rational root, so it changes sign in exactly one half.
        same_sign = factor.eval(middle) * factor.eval(low) > 0
        low, high = (middle, high) if same_sign else (low, middle)
    scale = 10 ** (len(str(int(1 / low))) + 2)
    return sympy.floor(low * scale) / scale  # three digits read better than a dyadic fraction
