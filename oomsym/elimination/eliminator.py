"""ELIM-OOM-ID: the top-down phase of Algorithm 1, over any algebra, with its two corrections."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from oomsym.diagrams import Policy
from oomsym.elimination.algebra import Algebra
from oomsym.elimination.planning import Bucket, Plan
from oomsym.elimination.tables import Table, first_state, fold, from_cells, gathered, join, spread


@dataclass(frozen=True)
class Options:
    """A decision's bucket, as its rule is read from it."""

    axes: tuple[int, ...]
    values: np.ndarray  # layers, actions, rows
    kept: np.ndarray  # actions, rows
    possible: np.ndarray | None  # rows; None if all are


class Eliminator:
    """With `keep`, no table is freed, so that each step can be shown or certified."""

    def __init__(
        self, plan: Plan, algebra: Algebra, policy: Policy | None = None, keep: bool = False
    ) -> None:
        self.plan, self.algebra, self.sizes, self._keep = plan, algebra, plan.sizes, keep
        self.tables: dict[int, Table] = {}
        self.options: dict[str, Options] = {}
        number = {name: v for v, name in enumerate(plan.ordering)}
        scopes = plan.network.probabilities | plan.network.utilities
        for component in plan.inputs:
            node, scope = component.node, [number[name] for name in scopes[component.node]]
            if policy is not None and node in policy:
                cells = algebra.sure_of(policy[node].actions, self.sizes[number[node]])
            else:
                cells = algebra.table(node)
            self.tables[component.index] = from_cells(cells, scope, self.sizes)

    def run(self, buckets: int | None = None) -> "Eliminator":
        for bucket in self.plan.buckets[:buckets]:
            possible = [self.tables[c.index] for c in bucket.evidence]
            take = self.tables.__getitem__ if self._keep else self.tables.pop
            lambdas = [take(c.index) for c in bucket.lambdas]
            thetas = [take(c.index) for c in bucket.thetas]
            self.algebra.check_range([t.array for t in lambdas], [t.array for t in thetas])
            if bucket.is_decision:
                self._decision(bucket, lambdas, thetas, possible)
            else:
                self._chance(bucket, lambdas, thetas)
        return self

    @property
    def meu(self) -> Any:
        """All the λs that are left are 1."""
        parts = [self.tables[component.index] for component in self.plan.final]
        return self.algebra.utility(join(parts, self.algebra.add, self.sizes).array)

    def _chance(self, bucket: Bucket, lambdas: list[Table], thetas: list[Table]) -> None:
        algebra, sizes, v = self.algebra, self.sizes, bucket.variable
        if bucket.lambda_out and bucket.lambda_out.heads:
            # Line 4. The division of line 5 is done here, on the weights: they are fewer.
            weights = join(lambdas, algebra.multiply, sizes)
            total = self.tables[bucket.lambda_out.index] = fold(
                [weights], [], sizes, v, algebra.add
            )
            if thetas:
                shares = algebra.divide(weights.array, spread(total, weights.axes, sizes))
                lambdas = [Table(weights.axes, shares)]
            del weights
        if bucket.theta_out:
            thetas = gathered(thetas, algebra.add, sizes)
            lambdas = [join(lambdas, algebra.multiply, sizes)]
            ops = [algebra.add] * (len(thetas) - 1) + [algebra.multiply]
            self.tables[bucket.theta_out.index] = fold(thetas + lambdas, ops, sizes, v, algebra.add)

    def _decision(
        self, bucket: Bucket, lambdas: list[Table], thetas: list[Table], evidence: list[Table]
    ) -> None:
        algebra, sizes, v = self.algebra, self.sizes, bucket.variable
        if bucket.lambda_out and lambdas:
            # Line 9. What is seen before a decision does not depend on it, so any action will do.
            constant = [first_state(table, v) for table in lambdas]
            self.tables[bucket.lambda_out.index] = join(constant, algebra.multiply, sizes)
        if not bucket.theta_out:
            return
        # Line 10, corrected: the λs go on by themselves, and must not be counted here too.
        total = join(thetas, algebra.add, sizes)
        axes = tuple(u for u in total.axes if u != v)
        values = spread(total, (v, *axes), sizes)
        values = values.reshape(*values.shape[:2], -1)
        if v not in total.axes:
            values = values.repeat(sizes[v], axis=1)
        best, kept = algebra.decide(values)
        shape = [sizes[u] for u in axes]
        self.tables[bucket.theta_out.index] = Table(axes, best.reshape(-1, *shape))
        options = Options(axes, values, kept, None)
        if algebra.has_impossible and evidence:
            options = self._with_impossible(options, [first_state(table, v) for table in evidence])
        self.options[self.plan.ordering[v]] = options

    def _with_impossible(self, options: Options, evidence: list[Table]) -> Options:
        """Every action ties in a row that cannot happen."""
        sizes = self.sizes
        marks = [Table(table.axes, table.array != self.algebra.zero) for table in evidence]
        if not (marks := [table for table in marks if not table.array.all()]):
            return options
        possible = join(marks, np.logical_and, sizes)
        axes = tuple(sorted({*options.axes, *possible.axes}))
        shape = [sizes[u] for u in axes]

        def widened(array: np.ndarray, own: tuple[int, ...]) -> np.ndarray:
            lead = array.shape[:-1]
            spaced = array.reshape(*lead, *[sizes[u] if u in own else 1 for u in axes])
            return np.broadcast_to(spaced, (*lead, *shape)).reshape(*lead, -1)

        rows = widened(possible.array.ravel(), possible.axes)
        kept = widened(options.kept, options.axes) | ~rows
        return Options(axes, widened(options.values, options.axes), kept, rows)
