"""GeNIe's short forms as plain tables: deterministic, noisy-MAX and MAU nodes."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from math import prod

import numpy as np

from oomsym.diagrams import Node, Utility
from oomsym.diagrams.cells import as_floats
from oomsym.diagrams.layout import Layout, check_cells
from oomsym.errors import LimitError, OomsymError, brief, located, suggestion
from oomsym.formats.numbers import repaired

States = Mapping[str, Sequence[str]]
Factor = tuple[Sequence[str], np.ndarray]  # a scope, and an axis for each of its variables

_MAX_AXES = 32


def deterministic(results: list[str], states: list[str], layout: Layout) -> list[float]:
    if len(results) != layout.rows:
        raise OomsymError(f"it has {len(results)} resulting states, but {layout.rows} rows")
    for row, result in enumerate(results):
        if result not in states:
            hint = suggestion(result, states)
            raise OomsymError(f"{layout.row_name(row)}: unknown state {brief(result)}{hint}")
    return [float(state == result) for result in results for state in states]


def noisy_max(
    strengths: list[float] | None, parameters: list[float], layout: Layout, notes: list[str]
) -> list[float]:
    """Each parent and the leak produce a state, and the child takes the first of those."""
    sizes, width = [*map(len, layout.parent_states)], layout.width
    if strengths is None:
        strengths = [state for size in sizes for state in range(size)]
    if len(strengths) != sum(sizes) or len(parameters) != (sum(sizes) + 1) * width:
        wanted = f"{sum(sizes)} strengths and {(sum(sizes) + 1) * width} parameters"
        raise OomsymError(f"it needs {wanted}, but has {len(strengths)} and {len(parameters)}")
    causes = Layout(["distribution"], [[str(k + 1) for k in range(sum(sizes) + 1)]], width)
    cells = tuple(repaired(parameters, causes, notes))
    produced = as_floats(cells, causes, True, notes.append).reshape(-1, width)
    table, start = produced[-1:], 0
    for parent, size in zip(layout.parents, sizes):
        own = slice(start, start := start + size)
        if sorted(strengths[own]) != [*range(size)]:
            raise OomsymError(f"the strengths of {brief(parent)} must list each of its states once")
        a, b = table[:, None], produced[own][np.argsort(strengths[own])]
        # Written without a subtraction, whose rounding would turn a zero into a tiny chance.
        table = (a * (b + _later(b)) + _later(a) * b).reshape(-1, width)
    return [*table.ravel().tolist()]


def weighted(nodes: list[Node], sums: list[Utility], states: States) -> list[Node]:
    """Fold the weights of the MAU nodes into the utilities under them."""
    maus = {mau.name: mau for mau in sums}
    weights: dict[str, Factor] = {}
    one: Factor = ((), np.ones(()))
    try:
        order = [*TopologicalSorter({name: m.parents for name, m in maus.items()}).static_order()]
    except CycleError as error:
        raise OomsymError(f"the arcs form a cycle: {' -> '.join(error.args[1])}") from None
    for mau in (maus[name] for name in reversed(order) if name in maus):
        with located(f"node {brief(mau.name)}"):
            terms = [parent for parent in mau.parents if not states[parent]]
            scope = [parent for parent in mau.parents if states[parent]]
            own = _shaped(mau.table, scope, states, len(terms))
            for index, term in enumerate(terms):
                outer = weights.get(mau.name, one)
                path = _combined(np.multiply, outer, (scope, own[..., index]), states)
                weights[term] = (
                    _combined(np.add, weights[term], path, states) if term in weights else path
                )
    found, count = [], 0
    for node in nodes:
        if isinstance(node, Utility) and node.name in weights:
            with located(f"node {brief(node.name)}"):
                cells = (node.parents, _shaped(node.table, node.parents, states, 1)[..., 0])
                parents, table = _combined(np.multiply, cells, weights[node.name], states)
                check_cells(count := count + table.size)
            node = Utility(node.name, table.ravel().tolist(), parents)
        found.append(node)
    return found


def _later(rows: np.ndarray) -> np.ndarray:
    """For each state, the chance of a later one."""
    later = np.zeros_like(rows)
    later[..., :-1] = np.cumsum(rows[..., :0:-1], axis=-1)[..., ::-1]
    return later


def _sizes(scope: Sequence[str], states: States) -> list[int]:
    if len(scope) > _MAX_AXES:
        raise LimitError(f"a weighted utility has at most {_MAX_AXES} parents")
    return [len(states[name]) for name in scope]


def _shaped(cells: list[float], scope: Sequence[str], states: States, width: int) -> np.ndarray:
    shape = (*_sizes(scope, states), width)
    if len(cells) != prod(shape):
        raise OomsymError(f"it has {len(cells)} numbers, but needs {prod(shape)}")
    return np.reshape(cells, shape)


def _combined(op: np.ufunc, left: Factor, right: Factor, states: States) -> Factor:
    scope = list(dict.fromkeys([*left[0], *right[0]]))
    check_cells(prod(_sizes(scope, states)))

    def spread(own: Sequence[str], table: np.ndarray) -> np.ndarray:
        turned = np.transpose(table, [own.index(name) for name in scope if name in own])
        return turned.reshape([len(states[name]) if name in own else 1 for name in scope])

    with np.errstate(all="ignore"):  # the model refuses what is not finite, and names the row
        return scope, np.asarray(op(spread(*left), spread(*right)))
