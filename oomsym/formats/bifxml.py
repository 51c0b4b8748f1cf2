"""BIFXML, as pyAgrum reads and writes influence diagrams."""

from pathlib import Path
from xml.etree.ElementTree import Element

from oomsym.diagrams import Chance, Decision, Diagram, Node, Utility
from oomsym.errors import OomsymError, brief, located, suggestion
from oomsym.formats import xdsl, xml_text
from oomsym.formats.numbers import build, numbers, table_text
from oomsym.formats.xml_text import add, only, text_of, texts_of

_TYPES = {Chance: "nature", Decision: "decision", Utility: "utility"}
_MAX_REMEMBERED = 1000


def read(path: Path) -> Diagram:
    root = xml_text.parse(path)
    if root.tag == "smile":
        return xdsl.from_root(root)
    if root.tag != "bif" or len(root.findall("network")) != 1:
        raise OomsymError("BIFXML has one <NETWORK> inside <BIF>, and this file does not")
    only(root, ("network", "property"))
    network = root.findall("network")[0]
    only(network, ("name", "property", "variable", "definition", "probability"))
    definitions: dict[str, Element] = {}
    for element in network:
        if element.tag in ("definition", "probability"):  # the second is version 0.2's word
            name = text_of(element, "for") or ""
            if _content(definitions.setdefault(name, element)) != _content(element):
                raise OomsymError(f"there are two different definitions for {brief(name)}")
    nodes = [_node(variable, definitions) for variable in network.findall("variable")]
    names = {node.name for node in nodes}
    for name in sorted(definitions.keys() - names):
        raise OomsymError(
            f"a definition is for no variable: {brief(name)}{suggestion(name, names)}"
        )
    return build(nodes)


def _content(element: Element) -> list[tuple[str, list[str]]]:
    return [(part.tag, (part.text or "").split()) for part in element.iter()]


def _node(variable: Element, definitions: dict[str, Element]) -> Node:
    if not (name := text_of(variable, "name")):
        raise OomsymError("a <VARIABLE> has no <NAME>")
    definition = definitions.get(name, Element("definition"))
    kind = variable.get("type", "nature").lower()
    with located(f"node {brief(name)}"):
        only(variable, ("name", "outcome", "value", "property"))
        only(definition, ("for", "given", "table", "property"))
        states = texts_of(variable, "outcome") or texts_of(variable, "value")
        parents, text = texts_of(definition, "given"), text_of(definition, "table")
        table = None if text is None or kind == "decision" else numbers(text)
        if kind not in ("nature", "chance", "decision", "utility"):
            raise OomsymError(f"the variable type {brief(kind)} is not supported")
    if kind == "decision":
        return Decision(name, states, parents)
    return (
        Utility(name, table, parents) if kind == "utility" else Chance(name, states, table, parents)
    )


def write(diagram: Diagram) -> str:
    root = Element("BIF", VERSION="0.3")
    network = add(root, "NETWORK")
    add(network, "NAME", "diagram")
    for node in diagram.nodes:
        variable = add(network, "VARIABLE", TYPE=_TYPES[type(node)])
        add(variable, "NAME", node.name)
        add(variable, "PROPERTY", node.name)
        for state in diagram.states(node.name) or ["0"]:
            add(variable, "OUTCOME", state)
    for node in diagram.nodes:
        parents = _remembered(diagram, node) if isinstance(node, Decision) else node.parents
        if parents or not isinstance(node, Decision):
            definition = add(network, "DEFINITION")
            add(definition, "FOR", node.name)
            for parent in parents:
                add(definition, "GIVEN", parent)
            if not isinstance(node, Decision):
                add(definition, "TABLE", table_text(diagram, node.name))
    return xml_text.document(root)


def _remembered(diagram: Diagram, node: Decision) -> list[str]:
    """pyAgrum forgets whatever has no arc, so all are drawn while that is feasible."""
    if len(diagram.timeline) > _MAX_REMEMBERED:
        return xdsl.ordered_parents(diagram, node)
    return list(dict.fromkeys([*node.parents, *diagram.known_at(node.name)]))
