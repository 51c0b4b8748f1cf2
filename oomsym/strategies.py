"""Hypothesis strategies for the calculus, public for use in other people's tests.

>>> from hypothesis import given, settings
>>> from oomsym import oom
>>> @settings(database=None, max_examples=20)
... @given(cancelling_pairs())
... def check(pair):
...     r, s = pair
...     assert oom(r + s).order > oom(r).order and r + s in oom(r) + oom(s)
>>> check()
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from oomsym.calculus import SIGNS, ZERO, Value, ValueSet

if TYPE_CHECKING:
    from oomsym.calculus.reals import ExtendedReal

__all__ = [
    "cancelling_pairs",
    "cancelling_with",
    "extended_reals",
    "orders",
    "probabilities",
    "value_sets",
    "values",
]

_NEAR_ZERO = [0, 1, -1, 0, 1, 2, 0, 1, -1, 2, -2, 3, -3, 4, 7, 1000, -(10**9), 10**9]
_COEFFICIENTS = [Fraction(c) for c in (1, -1, 2, -2, 3, -5, "1/2", "-2/3", 1000)]


def orders() -> SearchStrategy[int]:
    """Mostly next to zero, so that orders often tie; now and then far apart."""
    return st.sampled_from(_NEAR_ZERO)


def values(orders: SearchStrategy[int] = orders()) -> SearchStrategy[Value]:  # noqa: B008
    """Values of every sign, and zero."""
    signs = st.sampled_from([*SIGNS, *SIGNS, None])
    return st.builds(lambda sign, n: Value(sign, n) if sign else ZERO, signs, orders)


def probabilities(orders: SearchStrategy[int] = orders()) -> SearchStrategy[Value]:  # noqa: B008
    """The members of O₊, zero among them."""
    return values(orders).map(lambda a: Value("+", a.order))


def value_sets(
    members: SearchStrategy[Value] = values(),  # noqa: B008
    max_size: int = 6,
) -> SearchStrategy[ValueSet]:
    return st.lists(members, min_size=1, max_size=max_size).map(ValueSet)


@st.composite
def extended_reals(draw: st.DrawFn, allow_zero: bool = True) -> ExtendedReal:
    """Quotients of short polynomials, times a power of ε."""
    from oomsym.calculus.reals import ExtendedReal, eps

    if allow_zero and draw(st.integers(0, 11)) == 5:
        return ExtendedReal(0)
    p, q = (draw(st.lists(st.sampled_from(_COEFFICIENTS), min_size=1, max_size=3)) for _ in "pq")
    return ExtendedReal.from_coefficients(p, q) * eps ** draw(st.integers(-2, 2))


@st.composite
def cancelling_with(draw: st.DrawFn, r: ExtendedReal) -> ExtendedReal:
    """An s such that the first one to three terms of r + s cancel, or all of them."""
    from oomsym.calculus.reals import eps

    if not r:
        return r
    rest = draw(extended_reals())
    shift = r.order + draw(st.integers(1, 3)) - rest.order if rest else 0
    s: ExtendedReal = rest * eps**shift - r
    return s


@st.composite
def cancelling_pairs(draw: st.DrawFn) -> tuple[ExtendedReal, ExtendedReal]:
    """Two non-zero extended reals whose leading terms cancel in their sum."""
    r = draw(extended_reals(allow_zero=False))
    return r, draw(cancelling_with(r))
