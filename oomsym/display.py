"""Tables for notebooks. Whatever goes in stays text."""

from collections.abc import Iterable, Sequence
from html import escape


def html_text(thing: object) -> str:
    # A notebook runs MathJax over HTML, and MathJax leaves <code> alone.
    return f"<code>{escape(str(thing))}</code>"


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]], caption: str = "") -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        inside = (f'<{tag} style="text-align:left">{html_text(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(inside)}</tr>"

    parts = [f"<caption>{html_text(caption)}</caption>"] if caption else []
    parts += [line("th", header)] if header else []
    return f"<table>{''.join([*parts, *(line('td', row) for row in rows)])}</table>"
