"""Enumerating terms, smallest first, and pairing those that no test tells apart."""

import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from oomsym.calculus import SIGNS, ZERO, Value, ValueSet
from oomsym.discovery.terms import ON_PROBABILITIES, SYMBOLS, VARIABLES, Tree, is_variable, sort_of

RELATIONS = ("=", "~", "===")  # strongest first

Test = Mapping[str, Any]


class Candidate(NamedTuple):
    left: Tree
    right: Tree
    level: int  # the index of the strongest relation that the tests allow


def random_tests(count: int, seed: int) -> list[Test]:
    rng = random.Random(seed)

    def drawn(sort: str, orders: range) -> Any:
        if sort == "set":
            return ValueSet(drawn("value", orders) for _ in range(rng.randint(1, 3)))
        sign = rng.choice((*SIGNS, "+", "-")) if sort == "value" else "+"
        return Value(sign, rng.choice(orders)) if rng.random() < 0.9 else ZERO

    # Close orders make signs meet, and distant ones tell products apart.
    spreads = rng.choices([range(2), range(2), range(3), range(-1, 2), range(-4, 4)], k=count)
    return [
        {x: drawn(sort, orders) for sort in VARIABLES for x in VARIABLES[sort]}
        for orders in spreads
    ]


class Grouper:
    """Results are numbered, so that each operation is computed once for each pair of them."""

    def __init__(self, operations: Collection[str], sorts: Collection[str]) -> None:
        self.operations, self.sorts = operations, sorts
        self._results: list[Any] = []
        self._numbers: dict[Any, int] = {}
        self._applied, self._classes = cache(self._apply), cache(self._classify)

    def candidates(self, largest: int, tests: Sequence[Test]) -> Iterator[list[Candidate]]:
        """For each size in turn. Only the first term of each class under = is built upon."""
        outcomes: dict[Tree, tuple[int, ...]] = {}
        firsts: dict[tuple[Any, ...], Tree] = {}
        basis: dict[tuple[str, int], list[Tree]] = {}
        reducible: dict[Tree, int] = {}  # the strongest level at which a term is an earlier one
        for size in range(1, largest + 1):
            found = []
            for tree in self._terms(size, basis):
                outcomes[tree] = self._outcome(tree, tests, outcomes)
                level = inherited = min([reducible[part] for part in tree[1:]], default=3)
                for own, key in enumerate(zip(*map(self._classes, outcomes[tree]))):
                    if (first := firsts.setdefault((own, key), tree)) is not tree:
                        # If a part is already known to be an earlier term, so is the whole.
                        found += [Candidate(tree, first, own)] * (own < inherited)
                        level = min(level, own)
                        break
                if level:
                    reducible[tree] = level
                    basis.setdefault((sort_of(tree), size), []).append(tree)
            yield found

    def _terms(self, size: int, basis: dict[tuple[str, int], list[Tree]]) -> list[Tree]:
        found: list[Tree] = []
        if size == 1:
            found += [
                (name,) for sort in VARIABLES if sort in self.sorts for name in VARIABLES[sort]
            ]
        for name, symbol in SYMBOLS.items():
            if symbol.operation not in self.operations:
                continue
            signatures = [symbol.arguments] * (symbol.sort in self.sorts)
            signatures += [("probability", "probability")] * (name in ON_PROBABILITIES)
            for sorts in signatures:
                for sizes in product(range(1, size), repeat=len(sorts)):
                    if sum(sizes) == size - 1:
                        parts = (basis.get(key, []) for key in zip(sorts, sizes))
                        found += [(name, *chosen) for chosen in product(*parts)]
        return found

    def _outcome(
        self, tree: Tree, tests: Sequence[Test], known: dict[Tree, tuple[int, ...]]
    ) -> tuple[int, ...]:
        if is_variable(tree):
            return tuple(self._number(test[tree[0]]) for test in tests)
        return tuple(
            map(self._applied, [tree[0]] * len(tests), *(known[part] for part in tree[1:]))
        )

    def _number(self, result: Any) -> int:
        key = result.members if isinstance(result, ValueSet) else result
        if key not in self._numbers:
            self._numbers[key] = len(self._results)
            self._results.append(result)
        return self._numbers[key]

    def _apply(self, name: str, *numbers: int) -> int:
        return self._number(SYMBOLS[name].apply(*(self._results[n] for n in numbers)))

    def _classify(self, number: int) -> tuple[int, ...]:
        """Its class under each relation. A value has only the first."""
        result = self._results[number]
        if isinstance(result, Value):
            return (number,)
        return number, self._number(result.maximal()), self._number(result.reduce())
