"""The look of every table in the terminal."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..console import safe


def new_table(*headings: str) -> Table:
    """A heading that starts with ">" is set to the right. Cells wrap: a figure is never cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, header_style="dim")
    for heading in headings:
        table.add_column(
            Text(heading.removeprefix(">")), justify="right" if heading[:1] == ">" else "left", overflow="fold"
        )
    return table


def add_row(table: Table, cells: Iterable[object], style: str | None = None) -> None:
    table.add_row(*(line(cell) for cell in cells), style=style)


def say(console: Console, text: str, style: str = "") -> None:
    """One line, which only the terminal may wrap, so that it can be searched for in a pipe."""
    console.print(line(text, style), soft_wrap=True)


def line(text: object, style: str = "") -> Text:
    """Markup and control characters in users' text have no effect."""
    return Text(safe(text), style=style)
