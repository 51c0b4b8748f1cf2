"""Numbers and probability rows as other tools write them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from oomsym.diagrams import Chance, Decision, Diagram, Node, structure
from oomsym.diagrams.cells import TOLERANCE, about_rows
from oomsym.diagrams.layout import Layout, check_cells
from oomsym.diagrams.nodes import label
from oomsym.errors import LimitError, OomsymError, brief
from oomsym.files import plain_typography

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|(?i:[-+]?(nan|inf))")


def number(word: str) -> float:
    if not (match := _NUMBER.fullmatch(word)):
        comma = "; a comma could be a decimal point or a separator" * ("," in word)
        raise OomsymError(f"{brief(word)} is not a number{comma}")
    x = float(word)
    if not x and match[1].strip("0."):
        raise LimitError(f"{brief(word)} is too small to tell from 0")
    return x


def numbers(text: str) -> list[float]:
    words = re.sub(r",\s", " ", plain_typography(text)).split()
    check_cells(len(words))
    found: list[float] = []
    try:
        for word in words:
            found.append(number(word))
    except OomsymError as error:
        raise type(error)(f"entry {len(found) + 1} of its table: {error}") from None
    return found


def repaired(cells: Sequence[float], layout: Layout, notes: list[str]) -> list[float]:
    """Rows in percent become fractions, and rows of zeros become uniform."""
    width, fixed = layout.width, list(cells)
    percent, empty = list[int](), list[int]()
    for row in range(layout.rows) if len(cells) == layout.rows * width else ():
        place = slice(row * width, (row + 1) * width)
        if abs(sum(cells[place]) / 100 - 1) <= TOLERANCE:
            fixed[place] = [float(Decimal(repr(x)) / 100) for x in cells[place]]
            percent.append(row)
        elif not any(cells[place]):
            fixed[place] = [1 / width] * width
            empty.append(row)
    for rows, what in (
        (percent, "is read as percent"),
        (empty, "is all zero, and read as uniform"),
    ):
        notes += [about_rows(layout, rows, what)] if rows else []
    return fixed


def build(nodes: list[Node], warnings: Sequence[str] = ()) -> Diagram:
    named, notes = structure.by_name(nodes), list(warnings)
    for index, node in enumerate(nodes):
        if isinstance(node, Chance) and node.table is not None:
            states = [getattr(named[parent], "states", ()) for parent in node.parents]
            said: list[str] = []
            table = repaired(node.table, Layout(node.parents, states, len(node.states)), said)
            nodes[index] = replace(node, table=table)
            notes += [f"{label(node)}: {note}" for note in said]
    return Diagram(nodes, warnings=notes)


def table_text(diagram: Diagram, name: str) -> str:
    """Other tools do not rescale, so a row that needs it is written rescaled."""
    if diagram.kind != "numeric":
        raise OomsymError("this format holds only numbers; write this diagram as TOML")
    node = diagram[name]
    assert not isinstance(node, Decision)
    pairs = zip(map(float, node.table), diagram.rescaled(name))
    cells = (x if abs(x - used) <= 1e-15 * abs(x) else used for x, used in pairs)
    return " ".join(repr(x).removesuffix(".0") for x in cells)
