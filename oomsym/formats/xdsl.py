"""GeNIe's XDSL."""

import json
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from oomsym.diagrams import Chance, Decision, Diagram, Node, Utility, structure
from oomsym.diagrams.layout import Layout, check_cells
from oomsym.errors import OomsymError, brief, located, suggestion
from oomsym.formats import genie_tables, xml_text
from oomsym.formats.numbers import build, numbers, table_text
from oomsym.formats.xml_text import add, only, text_of

# The children that hold each kind of node's numbers.
_KINDS = {
    "cpt": ("probabilities",),
    "deterministic": ("resultingstates",),
    "noisymax": ("strengths", "parameters"),
    "decision": (),
    "utility": ("utilities",),
    "mau": ("weights",),
}
# GeNIe's ids are identifiers. A node's real name and states go in a property, as a JSON list.
_NAMES = "oomsym_names"


def read(path: Path) -> Diagram:
    return from_root(xml_text.parse(path))


def from_root(root: Element) -> Diagram:
    if root.tag != "smile" or len(root.findall("nodes")) != 1:
        raise OomsymError("XDSL has one <nodes> inside <smile>, and this file does not")
    # A browser may add a <script> to a file that it saves.
    only(root, ("nodes", "properties", "extensions", "cases", "documentation", "script"))
    listed = root.findall("nodes")[0]
    only(listed, _KINDS)
    states: dict[str, list[str]] = {}
    for element in listed:
        if not (name := element.get("id", "")) or name in states:
            raise OomsymError(f"a <{element.tag}> has no id of its own: {brief(name)}")
        states[name] = [state.get("id", "") for state in element.findall("state")]
    nodes, sums, warnings, count = [], [], list[str](), 0
    for element in listed:
        place, said = f"node {brief(element.get('id'))}", list[str]()
        with located(place):
            layout = _layout(element, states)
            check_cells(count := count + layout.rows * layout.width * (element.tag != "decision"))
            table = _table(element, layout, said)
        warnings += [f"{place}: {note}" for note in said]
        name = element.attrib["id"]
        if element.tag == "mau":
            sums.append(Utility(name, table, layout.parents))
        else:
            nodes.append(_node(element.tag, name, states[name], table, layout))
    nodes = genie_tables.weighted(nodes, sums, states)
    return build(_renamed(nodes, listed), warnings)


def _layout(element: Element, states: dict[str, list[str]]) -> Layout:
    only(element, ("state", "parents", "property", "documentation", *_KINDS[element.tag]))
    if element.get("dynamic", "normal") != "normal":
        raise OomsymError("<dynamic> time slices are not supported; unroll the network in GeNIe")
    parents = (text_of(element, "parents") or "").split()
    for parent in parents:
        if parent not in states:
            raise OomsymError(f"unknown parent {brief(parent)}{suggestion(parent, states)}")
        if not states[parent] and element.tag != "mau":
            raise OomsymError(f"its parent {brief(parent)} has no states")
    return Layout(parents, [states[p] for p in parents], len(states[element.attrib["id"]]) or 1)


def _table(element: Element, layout: Layout, notes: list[str]) -> list[float]:
    texts = [text_of(element, tag) for tag in _KINDS[element.tag]]
    if not texts:
        return []
    if texts[-1] is None:
        raise OomsymError(f"it has no table: <{_KINDS[element.tag][-1]}> is missing")
    if element.tag == "deterministic":
        states = [state.get("id", "") for state in element.findall("state")]
        return genie_tables.deterministic(texts[-1].split(), states, layout)
    if element.tag == "noisymax":
        strengths = None if texts[0] is None else numbers(texts[0])
        return genie_tables.noisy_max(strengths, numbers(texts[-1]), layout, notes)
    return numbers(texts[-1])


def _node(tag: str, name: str, states: list[str], table: list[float], layout: Layout) -> Node:
    if tag == "decision":
        return Decision(name, states, layout.parents)
    if tag == "utility":
        return Utility(name, table, layout.parents)
    return Chance(name, states, table, layout.parents)


def _renamed(nodes: list[Node], listed: Element) -> list[Node]:
    real: dict[str, list[str]] = {}
    for element in listed:
        for found in element.findall(f"property[@id='{_NAMES}']"):
            try:
                names = json.loads(found.text or "")
            except (ValueError, RecursionError):
                names = None
            # The states may have been edited in GeNIe since. Then the ids are all there is.
            if isinstance(names, list) and len(names) == 1 + len(element.findall("state")):
                real[element.attrib["id"]] = names
    renamed: list[Node] = []
    for node in nodes:
        name, *states = real.get(node.name, [node.name])
        if states and not isinstance(node, Utility):
            node = replace(node, states=states)
        parents = [real.get(parent, [parent])[0] for parent in node.parents]
        renamed.append(replace(node, name=name, parents=parents))
    return renamed


def write(diagram: Diagram) -> str:
    root = Element("smile", version="1.0", id="Diagram", numsamples="10000")
    listed = add(root, "nodes")
    screen = add(add(root, "extensions"), "genie", version="1.0", app="oomsym", name="Diagram")
    named = {node.name: node for node in diagram.nodes}
    ids = dict(zip(named, _identifiers(named, "Node")))
    depth, filled = dict[str, int](), dict[int, int]()
    for name in structure.parents_first(named, diagram.decisions)[0]:
        node, states = named[name], diagram.states(name)
        tag = {Chance: "cpt", Decision: "decision", Utility: "utility"}[type(node)]
        element, state_ids = add(listed, tag, id=ids[name]), _identifiers(states, "State")
        for state in state_ids:
            add(element, "state", id=state)
        parents = ordered_parents(diagram, node) if isinstance(node, Decision) else node.parents
        if parents:
            add(element, "parents", " ".join(ids[parent] for parent in parents))
        for table in _KINDS[tag]:
            add(element, table, table_text(diagram, name))
        if [ids[name], *state_ids] != [name, *states]:
            add(element, "property", json.dumps([name, *states]), id=_NAMES)
        level = depth[name] = max((depth[parent] + 1 for parent in parents), default=0)
        filled[level] = filled.get(level, 0) + 1
        _place(add(screen, "node", id=ids[name]), name, 160 * filled[level] - 120, 100 * level + 40)
    return xml_text.document(root)


def ordered_parents(diagram: Diagram, node: Decision) -> list[str]:
    """Its parents and the decision before it: other tools take the order from the arcs alone."""
    index = diagram.decisions.index(node.name)
    return list(dict.fromkeys([*node.parents, *diagram.decisions[:index][-1:]]))


def _place(element: Element, name: str, x: int, y: int) -> None:
    add(element, "name", name)
    add(element, "interior", color="e5f6f7")
    add(element, "outline", color="000080")
    add(element, "font", color="000000", name="Arial", size="8")
    add(element, "position", f"{x} {y} {x + 120} {y + 50}")


def _identifiers(names: Iterable[str], stem: str) -> list[str]:
    found: dict[str, str] = {}
    for name in names:
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        word = re.sub(r"\W", "_", letters)
        word = word if word[:1].isalpha() else stem + word
        while word.lower() in found:
            word += f"_{len(found) + 1}"
        found[word.lower()] = word
    return list(found.values())
