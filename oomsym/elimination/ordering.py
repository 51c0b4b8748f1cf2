"""Legal elimination orderings: found by min-fill, or given by the user and checked."""

import heapq
import random
from collections.abc import Sequence
from itertools import combinations
from math import prod

from oomsym.diagrams.nodes import checked_names
from oomsym.elimination.network import Network
from oomsym.errors import OomsymError, brief, suggestion

# One more try is made for this many cells of the best ordering so far, which takes about as long
# to eliminate as a few tries do to plan.
_CELLS_PER_TRY, _MAX_TRIES = 12_000_000, 24
_HOPELESS = 100  # neighbours: no ordering from here on can be run, so any will do


def best_ordering(network: Network) -> list[str]:
    names = sorted(network.sizes)
    number = {name: index for index, name in enumerate(names)}
    sizes = [network.sizes[name] for name in names]
    blocks = [[number[name] for name in block] for block in network.blocks]
    graph = _Graph([set() for _ in names], [0] * len(names))
    for scope in (*network.probabilities.values(), *network.utilities.values()):
        # A variable with one state adds nothing to the size of any table.
        for a, b in combinations([number[x] for x in scope if network.sizes[x] > 1], 2):
            if b not in graph.neighbours[a]:
                graph.link(a, b)

    least, best = _min_fill(graph.copy(), blocks, sizes, [0.0] * len(names))
    rng, tries = random.Random(0), 1
    while tries < min(least // _CELLS_PER_TRY, _MAX_TRIES, 20_000 // len(names or [0])):
        noise = [rng.random() * (1 + tries % 4) for _ in names]
        least, best = min((least, best), _min_fill(graph.copy(), blocks, sizes, noise))
        tries += 1
    return [names[v] for v in best]


def checked_ordering(network: Network, ordering: Sequence[str]) -> list[str]:
    """The first variable is the first eliminated. Barren ones may be listed or left out."""
    listed = [x for x in checked_names(ordering, "ordering") if x not in network.barren]
    for name in listed:
        if name not in network.sizes:
            hint = suggestion(name, network.sizes)
            raise OomsymError(f"ordering: {brief(name)} is not a variable{hint}")
    if missing := sorted(network.sizes.keys() - set(listed)):
        raise OomsymError(f"ordering: {brief(missing[0])} is missing")
    rest = iter(listed)
    for block in map(set, network.blocks):
        while block:
            if (name := next(rest)) not in block:
                why = f"{brief(min(block))} must be eliminated before {brief(name)}"
                raise OomsymError(f"the ordering is not legal: {why}, since it is known later")
            block.remove(name)
    return listed


class _Graph:
    """Keeps count, for each vertex, of the pairs of its neighbours that are not linked."""

    def __init__(self, neighbours: list[set[int]], fill: list[int]) -> None:
        self.neighbours, self.fill = neighbours, fill

    def copy(self) -> "_Graph":
        return _Graph([set(around) for around in self.neighbours], list(self.fill))

    def link(self, a: int, b: int) -> set[int]:
        """Add an edge. Returns the other vertices whose count changes."""
        fill, of_a, of_b = self.fill, self.neighbours[a], self.neighbours[b]
        common = of_a & of_b
        for c in common:
            fill[c] -= 1
        fill[a] += len(of_a) - len(common)
        fill[b] += len(of_b) - len(common)
        of_a.add(b)
        of_b.add(a)
        return common

    def eliminate(self, v: int) -> set[int]:
        """Link the neighbours and remove the vertex. Returns those whose count may change."""
        around = self.neighbours[v]
        changed = set(around)
        for a in around if self.fill[v] else ():
            for b in around - self.neighbours[a] - {a}:
                changed |= self.link(a, b)
        for a in around:
            self.fill[a] -= len(self.neighbours[a]) - len(around)
            self.neighbours[a].remove(v)
        return changed


def _min_fill(
    graph: _Graph, blocks: list[list[int]], sizes: list[int], noise: list[float]
) -> tuple[int, list[int]]:
    """The cells that the ordering visits, and the ordering."""
    cells, order = 0, list[int]()

    def score(v: int) -> tuple[float, int, int]:
        return graph.fill[v] + noise[v], len(graph.neighbours[v]), v

    for block in blocks:
        left, heap = set(block), sorted(map(score, block))
        while left:
            entry = heapq.heappop(heap)
            if (v := entry[2]) not in left or entry != score(v):
                continue
            cells += sizes[v] * prod([sizes[u] for u in graph.neighbours[v]])
            if len(graph.neighbours[v]) > _HOPELESS:
                done = set(order)
                return cells, order + [u for later in blocks for u in later if u not in done]
            order.append(v)
            left.remove(v)
            for u in graph.eliminate(v) & left:
                heapq.heappush(heap, score(u))
    return cells, order
