"""Algorithm 1 to the letter, kept only to show what its two faults do."""

from collections.abc import Callable, Sequence
from functools import reduce
from math import prod
from typing import Any

from oomsym.calculus import ONE, ZERO, Value, ValueSet
from oomsym.certify.arithmetic import Members, Sets
from oomsym.certify.factors import Factor, World, factor_of, keys
from oomsym.diagrams import Chance, Diagram, Utility

_SETS = Sets()


def meu_as_printed(diagram: Diagram, ordering: Sequence[str]) -> ValueSet:
    """Raises `UndefinedError` where line 5 divides by zero."""
    lambdas = [factor_of(diagram, n, _SETS) for n in diagram.nodes if isinstance(n, Chance)]
    thetas = [factor_of(diagram, n, _SETS) for n in diagram.nodes if isinstance(n, Utility)]
    for name in ordering:
        weights, gains = ([f for f in pool if name in f.scope] for pool in (lambdas, thetas))
        lambdas, thetas = ([f for f in pool if name not in f.scope] for pool in (lambdas, thetas))
        decides = name in diagram.decisions
        if weights:
            lambdas.append(_table(diagram, name, weights, [], max if decides else _total))
        if gains:
            thetas.append(_table(diagram, name, weights, gains, _best if decides else _average))
    return ValueSet(_term(lambdas, thetas, {})[1])


def _table(
    diagram: Diagram,
    name: str,
    lambdas: list[Factor],
    thetas: list[Factor],
    line: Callable[..., Any],
) -> Factor:
    scope, cells = sorted({x for f in (*lambdas, *thetas) for x in f.scope} - {name}), {}
    for key in keys(diagram, scope):
        worlds = [dict(zip([*scope, name], [*key, state])) for state in diagram.states(name)]
        weights, terms = zip(*(_term(lambdas, thetas, world) for world in worlds))
        cells[key] = line(weights, terms) if thetas else line(weights)
    return Factor(scope, cells)


def _total(weights: Sequence[Value]) -> Value:
    """Line 4."""
    return sum(weights, ZERO)


def _average(weights: Sequence[Value], terms: Sequence[Members]) -> Members:
    """Line 5."""
    return _SETS.scale(_total(weights).inverse(), reduce(_SETS.add, terms))


def _best(_: Sequence[Value], terms: Sequence[Members]) -> Members:
    """Line 10. The terms hold the λs, which line 9 passes on as well."""
    return _SETS.maximum(terms)


def _term(lambdas: list[Factor], thetas: list[Factor], world: World) -> tuple[Value, Members]:
    """∏λ, and ∏λ × Σθ."""
    weight = prod((factor[world] for factor in lambdas), start=ONE)
    total = reduce(_SETS.add, (factor[world] for factor in thetas), frozenset([ZERO]))
    return weight, _SETS.scale(weight, total)
