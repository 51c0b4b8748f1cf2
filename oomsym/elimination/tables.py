"""Tables over variables, and the one loop that combines them.

An array's first axis holds the algebra's layers, such as the two bounds. The others follow the
elimination ordering, so the variable of a bucket is outermost in every table there, and no table
is ever transposed.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

Operation = Callable[..., Any]  # f(a, b, out=None), as a ufunc

_SMALL = 8192  # cells up to which plain broadcasting is quickest
_RUN = 512  # the inner loop that hides numpy's cost of starting one
_BLOCK_BYTES = 2**19  # a block this size stays in the cache between its passes


class Table(NamedTuple):
    axes: tuple[int, ...]  # ascending, and without the variables that have one state
    array: np.ndarray


def from_cells(cells: np.ndarray, scope: Sequence[int], sizes: Sequence[int]) -> Table:
    """From layers of flat cells, the last of `scope` fastest."""
    own = [v for v in scope if sizes[v] > 1]
    axes = sorted(own)
    array = cells.reshape(-1, *[sizes[v] for v in own])
    return Table(tuple(axes), array.transpose(0, *[own.index(v) + 1 for v in axes]).copy())


def spread(table: Table, axes: Iterable[int], sizes: Sequence[int]) -> np.ndarray:
    """The array, with an axis of length 1 for each variable that it lacks."""
    own = table.axes
    return table.array.reshape(-1, *[sizes[v] if v in own else 1 for v in axes])


def first_state(table: Table, v: int) -> Table:
    return Table(table.axes[1:], table.array[:, 0]) if v in table.axes else table


def gathered(tables: Sequence[Table], op: Operation, sizes: Sequence[int]) -> list[Table]:
    """The same product or sum in fewer tables: the small ones are joined first."""
    if len(tables) < 3:
        return list(tables)
    whole = _cells(_union(tables), sizes)
    first, *rest = sorted(tables, key=lambda table: table.array.size)
    while rest and _cells(_union([first, rest[0]]), sizes) * 4 <= whole > _SMALL:
        first = join([first, rest.pop(0)], op, sizes)
    return [first, *rest]


def join(tables: Sequence[Table], op: Operation, sizes: Sequence[int]) -> Table:
    if len(tables) == 1:
        return tables[0]
    tables = gathered(tables, op, sizes)
    return fold(tables, [op] * (len(tables) - 1), sizes)


def fold(
    tables: Sequence[Table],
    ops: Sequence[Operation],
    sizes: Sequence[int],
    over: int | None = None,
    add: Any = None,
) -> Table:
    """Combine the tables from the left by `ops`, and sum the variable `over` out by `add`."""
    axes = _union(tables)
    summing = over in axes[:1]
    if _cells(axes, sizes) > _SMALL and ops:
        array = _by_blocks(tables, ops, axes, sizes, add if summing else None)
    else:
        array = spread(tables[0], axes, sizes)
        for op, table in zip(ops, tables[1:]):
            array = op(array, spread(table, axes, sizes))
        array = add.reduce(array, axis=1) if summing else array
    return Table(axes[summing:], array)


def _by_blocks(
    tables: Sequence[Table],
    ops: Sequence[Operation],
    axes: tuple[int, ...],
    sizes: Sequence[int],
    add: Any,
) -> np.ndarray:
    """As `fold`, a cache-sized block and a state at a time, so the whole product never exists."""
    kept = axes[1:] if add else axes
    layers, dtype = max(len(table.array) for table in tables), tables[0].array.dtype
    inner = _inner_axes(tables, kept, sizes)
    outer = axes[: len(axes) - len(inner)]
    shape = [layers, *[sizes[v] for v in outer], _cells(inner, sizes)]
    operands = [_dense(table, outer, inner, sizes) for table in tables]
    operands = [np.broadcast_to(x, shape) if list(x.shape) != shape else x for x in operands]
    states = [[x[:, s] for x in operands] for s in range(shape.pop(1))] if add else [operands]

    result = np.empty(shape, dtype)
    split = 0
    while split < len(shape) - 1 and prod(shape[split:]) * dtype.itemsize > _BLOCK_BYTES:
        split += 1
    scratch = np.empty(shape[split:], dtype)
    for block in product(*map(range, shape[:split])):
        total = target = result[block]
        for first, *rest in states:
            partial = first[block]
            for op, operand in zip(ops, rest):
                partial = op(partial, operand[block], out=target)
            if target is scratch:
                add(total, scratch, out=total)
            target = scratch
    return result.reshape(layers, *[sizes[v] for v in kept])


def _inner_axes(
    tables: Sequence[Table], axes: tuple[int, ...], sizes: Sequence[int]
) -> tuple[int, ...]:
    """The last few axes, which become one. Longer is quicker, but costs copies of the tables."""
    whole, best, least = _cells(axes, sizes), axes, float("inf")
    run, missing = 1, [1] * len(tables)
    for count, v in enumerate(reversed(axes), 1):
        run *= sizes[v]
        missing = [m if v in t.axes else m * sizes[v] for m, t in zip(missing, tables)]
        copied = sum(t.array.size * m for m, t in zip(missing, tables) if m > 1)
        if (cost := whole * len(tables) * _RUN / run + copied * 4) < least:
            best, least = axes[-count:], cost
        if run >= 16 * _RUN:
            break
    return best


def _dense(
    table: Table, outer: Sequence[int], inner: Sequence[int], sizes: Sequence[int]
) -> np.ndarray:
    """The array over the outer axes and one inner axis, repeated along what it lacks of that."""
    array, run, copies = table.array, 1, 1
    for v in reversed(inner):
        if v not in table.axes:
            copies *= sizes[v]
            continue
        if copies > 1:
            array = array.reshape(-1, run).repeat(copies, axis=0)
        run, copies = run * copies * sizes[v], 1
    if copies > 1:
        array = array.reshape(-1, run).repeat(copies, axis=0)
    return array.reshape(-1, *[sizes[v] if v in table.axes else 1 for v in outer], run * copies)


def _union(tables: Sequence[Table]) -> tuple[int, ...]:
    return tuple(sorted({v for table in tables for v in table.axes}))


def _cells(axes: Iterable[int], sizes: Sequence[int]) -> int:
    return prod([sizes[v] for v in axes])
