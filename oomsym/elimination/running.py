"""Choosing the algebra for a diagram, and running a plan within the memory limit."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from oomsym.diagrams import Diagram, Policy
from oomsym.display import amount, memory
from oomsym.elimination.algebra import Algebra, Floats, Reals, TooNarrow
from oomsym.elimination.bounds import Bounds
from oomsym.elimination.eliminator import Eliminator
from oomsym.elimination.planning import Plan
from oomsym.errors import LimitError

MEMORY_LIMIT = 2 * 2**30

_LARGE = 200_000  # cells, from which narrow integers gain more than their checks cost
_MAX_WIDTH = 60  # numpy has 64 axes, and memory runs out long before


def algebras(
    diagram: Diagram, plan: Plan, cautious: bool = False, policy: Policy | None = None
) -> Iterator[Algebra]:
    """Those to try in turn. Integers may overflow, and floats underflow."""
    if diagram.kind == "oom":
        return Bounds(diagram, cautious, policy is not None).widths(plan.cells > _LARGE)
    if diagram.kind == "numeric":
        return (Floats(diagram, dtype) for dtype in (np.float64, np.longdouble))
    return iter([Reals(diagram)])


def need(plan: Plan, algebra: Algebra, keep: bool = False) -> int:
    """The most memory that the tables take at one time, in bytes."""
    return (plan.peak_cells + 2 * plan.cells * keep) * algebra.cell_bytes


def run(
    diagram: Diagram,
    plan: Plan,
    memory_limit: int = MEMORY_LIMIT,
    cautious: bool = False,
    policy: Policy | None = None,
    keep: bool = False,
    buckets: int | None = None,
) -> Eliminator:
    for algebra in algebras(diagram, plan, cautious, policy):
        needed = need(plan, algebra, keep)
        cost = f"the plan has width {plan.width} and {amount(plan.cells)} cells, and needs"
        if needed > min(memory_limit, 2**_MAX_WIDTH):
            raise LimitError(
                f"{cost} {memory(needed)} of memory; the limit is {memory(memory_limit)}"
            )
        try:
            with suppress(TooNarrow), np.errstate(under="call", call=algebra.underflow):
                return Eliminator(plan, algebra, policy, keep).run(buckets)
        except MemoryError:
            raise LimitError(f"{cost} {memory(needed)} of memory, which is not free") from None
    raise AssertionError("the last algebra is never too narrow")
