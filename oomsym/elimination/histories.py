"""The exact values of many policies of one numeric diagram, from a single elimination."""

from math import prod

import numpy as np

from oomsym.diagrams import Diagram, Policy
from oomsym.display import amount
from oomsym.elimination.network import Network
from oomsym.elimination.planning import make_plan
from oomsym.elimination.running import run
from oomsym.elimination.tables import Table, from_cells, join, spread
from oomsym.errors import LimitError

_MAX_HISTORIES = 2**24


class Histories:
    """For each history that matters, its probability times its expected utility."""

    def __init__(self, diagram: Diagram) -> None:
        plan = make_plan(Network.of(diagram))
        self.sizes = plan.sizes
        decided = [b.variable for b in plan.buckets if b.is_decision]
        hidden = min(decided, default=len(plan.ordering))
        self.number = {x: v for v, x in enumerate(plan.ordering) if v >= hidden}
        if (count := prod(self.sizes[hidden:])) > _MAX_HISTORIES:
            raise LimitError(f"{amount(count)} histories pass the limit of {_MAX_HISTORIES:,}")
        tables = run(diagram, plan, buckets=hidden).tables
        later = plan.buckets[hidden:]
        lambdas = [tables[c.index] for b in later for c in b.lambdas if c.index in tables]
        thetas = [c for b in later for c in b.thetas] + plan.final
        gain = join([tables[c.index] for c in thetas if c.index in tables], np.add, self.sizes)
        terms = join([*lambdas, Table(gain.axes, gain.array[:1])], np.multiply, self.sizes)
        self.axes = [v for v in self.number.values() if self.sizes[v] > 1]
        shape = [self.sizes[v] for v in self.axes]
        self.terms = np.broadcast_to(spread(terms, self.axes, self.sizes)[0], shape).ravel()
        self.decisions = {v: plan.ordering[v] for v in decided}

    def value(self, policy: Policy) -> float:
        terms = self.terms
        for position, v in enumerate(self.axes):
            terms = terms.reshape(self.sizes[v], -1)
            if v not in self.decisions:
                terms = terms.sum(axis=0)
                continue
            choice, earlier = policy[self.decisions[v]], self.axes[position + 1 :]
            table = from_cells(choice.actions, [self.number[x] for x in choice.given], self.sizes)
            shape = [self.sizes[u] for u in earlier]
            actions = np.broadcast_to(spread(table, earlier, self.sizes)[0], shape).ravel()
            terms = terms[actions, np.arange(len(actions))]
        return float(terms[0])
