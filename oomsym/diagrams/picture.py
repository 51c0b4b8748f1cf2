"""A diagram as Graphviz text."""

from collections.abc import Sequence

from oomsym.diagrams.nodes import Chance, Decision, Node, Utility
from oomsym.display import dot_text

_LOOKS = {
    Chance: ("ellipse", "#e8f0fa"),
    Decision: ("box", "#fdf0d5"),
    Utility: ("diamond", "#e3f3e0"),
}


def dot(nodes: Sequence[Node]) -> str:
    """Arcs into a decision are dashed: they carry knowledge, not influence."""
    number = {node.name: index for index, node in enumerate(nodes)}
    lines = ['node [style=filled, fontname="Helvetica"]']
    for index, node in enumerate(nodes):
        shape, colour = _LOOKS[type(node)]
        lines.append(f'n{index} [label={dot_text(node.name)}, shape={shape}, fillcolor="{colour}"]')
        style = " [style=dashed]" if isinstance(node, Decision) else ""
        lines += [f"n{number[parent]} -> n{index}{style}" for parent in node.parents]
    return "digraph diagram {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
