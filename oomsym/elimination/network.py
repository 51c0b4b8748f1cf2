"""A diagram as the planner sees it: sizes and scopes, with barren nodes dropped."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from oomsym.diagrams import Chance, Diagram, Policy, Utility


@dataclass(frozen=True)
class Network:
    sizes: dict[str, int]
    probabilities: dict[str, tuple[str, ...]]  # the scope of each table, its own variable last
    utilities: dict[str, tuple[str, ...]]
    decisions: frozenset[str]
    blocks: list[list[str]]  # Iₘ, [Dₘ], …, [D₁], I₀: a legal ordering takes them in turn
    barren: tuple[str, ...]

    @staticmethod
    def of(diagram: Diagram, policy: Policy | None = None) -> "Network":
        """Under a policy, each decision is a chance variable that is sure of its action."""
        parents = {node.name: node.parents for node in diagram.nodes}
        parents |= {name: choice.given for name, choice in (policy or {}).items()}
        utilities = {n.name: tuple(n.parents) for n in diagram.nodes if isinstance(n, Utility)}
        kept = _ancestors((name for scope in utilities.values() for name in scope), parents)
        decisions = set() if policy is not None else set(diagram.decisions)
        # Nothing is forgotten, so all that the last useful decision knows may matter to it.
        known = list(diagram.timeline)
        while known and not (known[-1] in kept and known[-1] in decisions):
            known.pop()
        kept |= _ancestors(known, parents)

        blocks: list[list[str]] = [[]]
        for name in known:
            if name in decisions:
                blocks += [[name], []]
            else:
                blocks[-1].append(name)
        blocks[-1] += kept.difference(known)
        variables = [node for node in diagram.nodes if not isinstance(node, Utility)]
        return Network(
            {node.name: len(node.states) for node in variables if node.name in kept},
            {
                node.name: (*parents[node.name], node.name)
                for node in variables
                if node.name in kept and (isinstance(node, Chance) or policy is not None)
            },
            utilities,
            frozenset(decisions & kept),
            [sorted(block) for block in reversed(blocks) if block],
            tuple(sorted(node.name for node in variables if node.name not in kept)),
        )


def _ancestors(names: Iterable[str], parents: Mapping[str, Sequence[str]]) -> set[str]:
    found = set(names)
    pending = list(found)
    while pending:
        new = [parent for parent in parents[pending.pop()] if parent not in found]
        found.update(new)
        pending += new
    return found
