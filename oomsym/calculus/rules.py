"""The three rules of section 4.3, as printed, for sets in the form of Theorem 1."""

from collections.abc import Sequence

from oomsym.calculus.sets import ValueSet
from oomsym.calculus.values import SIGNS, ZERO, Value
from oomsym.errors import OomsymError


def has_required_form(members: ValueSet) -> bool:
    """A single value, or {⟨±,m⟩, ⟨σ,n⟩} with m < n, where n may be ∞."""
    a, *rest = members
    return not rest or (len(rest) == 1 and a.sign == "+-" and a.order < rest[0].order)


def multiplication(q: Value, members: ValueSet) -> ValueSet:
    if not q.is_probability:
        raise OomsymError(f"{q} is not a probability")
    return ValueSet(q * a for a in _pair(members))


def maximization(sets: Sequence[ValueSet]) -> ValueSet:
    union = [a for members in sets for a in _pair(members)]
    plus, minus, mixed = ([a.order for a in union if a.sign == sign] for sign in SIGNS)
    if not plus and not mixed:
        return ValueSet([Value("-", max(minus))])
    if plus and (not mixed or min(plus) <= min(mixed)):
        return ValueSet([Value("+", min(plus))])
    if plus:
        return ValueSet([Value("+-", min(mixed)), Value("+", min(plus))])
    if not minus or max(mixed) >= max(minus):
        return ValueSet([Value("+-", min(mixed)), Value("+-", max(mixed))])
    return ValueSet([Value("+-", min(mixed)), Value("-", max(minus))])


def summation(sets: Sequence[ValueSet]) -> ValueSet:
    """≡ to the sum, but not always of the required form: reduce it before using it again."""
    firsts, seconds = zip(*map(_pair, sets))
    return ValueSet([sum(firsts, ZERO), sum(seconds, ZERO)])


def _pair(members: ValueSet) -> tuple[Value, Value]:
    if not has_required_form(members):
        raise OomsymError(f"{members} is not in the form of Theorem 1; reduce it first")
    listed = list(members)
    return listed[0], listed[-1]
