"""Text, tables and pictures for terminals and notebooks. Whatever goes in stays text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from html import escape
from math import log10
from pathlib import Path
from shutil import which
from textwrap import indent
from typing import Any, TypeVar

from oomsym.errors import OomsymError
from oomsym.files import PathLike, write_whole

T = TypeVar("T")

PICTURE_FORMATS = ("dot", "svg", "png")


def printable(text: str) -> str:
    """Show control characters as escapes, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def text_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def html_text(thing: object) -> str:
    # A notebook runs MathJax over HTML, and MathJax leaves <code> alone.
    return f"<code>{escape(printable(str(thing)))}</code>"


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]], caption: str = "") -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        inside = (f'<{tag} style="text-align:left">{html_text(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inside)}</tr>"

    parts = [f"<caption>{html_text(caption)}</caption>"] if caption else []
    parts += [line("th", header)] if header else []
    return f"<table>{''.join([*parts, *(line('td', row) for row in rows)])}</table>"


class ByName(dict[str, T]):
    """A dict of things that show as several lines or as tables, shown one under another."""

    def __repr__(self) -> str:
        parts = (f"[{name!r}]\n{indent(repr(thing), '  ')}" for name, thing in self.items())
        return "\n".join(parts) or "{}"

    def _repr_html_(self) -> str:
        shown: dict[str, Any] = self
        return "".join(f"<p>{html_text(name)}</p>{x._repr_html_()}" for name, x in shown.items())


def dot_text(text: str) -> str:
    """A Graphviz string. Graphviz would read both backslash escapes and HTML entities."""
    special = {"\\": "\\\\", '"': '\\"', "&": "&amp;"}
    return f'"{printable(text).translate(str.maketrans(special))}"'


@dataclass(frozen=True, repr=False)
class Picture:
    """Graphviz text that a notebook shows as a picture."""

    dot: str

    def render(self, format: str) -> bytes:
        import subprocess

        if format not in PICTURE_FORMATS:
            raise OomsymError(f"a picture is .dot, .svg or .png, not {format!r}")
        if format == "dot":
            return self.dot.encode()
        if not (program := which("dot")):
            advice = "'apt install graphviz' or 'brew install graphviz'; DOT output needs nothing"
            raise OomsymError(f"{format.upper()} needs Graphviz: install it with {advice}")
        done = subprocess.run(
            [program, f"-T{format}"], input=self.dot.encode(), capture_output=True
        )
        if done.returncode:
            raise OomsymError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
        return done.stdout

    def save(self, path: PathLike) -> None:
        """The extension gives the format."""
        suffix = Path(path).suffix.lower().lstrip(".")
        write_whole(path, self.render("dot" if suffix == "gv" else suffix))

    def __repr__(self) -> str:
        return "<picture>" if which("dot") else "<picture: install Graphviz to see it>"

    def _repr_svg_(self) -> str | None:
        return self.render("svg").decode() if which("dot") else None


def amount(n: int) -> str:
    """A count, however large."""
    if n < 10**15:
        return f"{n:,}"
    exponent, fraction = divmod(log10(n), 1)
    return f"{10**fraction:.1f}e{int(exponent)}"


def memory(size: int) -> str:
    for power, unit in enumerate(("bytes", "KiB", "MiB", "GiB", "TiB")):
        if size < 1024 ** (power + 1):
            return f"{size / 1024**power:.{min(power, 1)}f} {unit}"
    return f"{amount(size // 1024**4)} TiB"


def json_cell(x: object) -> float | str:
    """Any cell, as JSON and certificates hold it: a float as it is, and the rest as exact text."""
    return x if isinstance(x, float) else str(x)


def number_text(x: object) -> str:
    """Any cell, for reading. A float loses the digits that are only rounding."""
    text = f"{float(x):.10g}" if isinstance(x, float | Fraction | Decimal) else str(x)
    return text if len(text) <= 2000 else f"{text[:1000]}... ({len(text):,} characters)"
