"""All the flat tables and a summary, as a formatted xlsx workbook."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import BinaryIO

from xlsxwriter import Workbook

from ..solver import Comparison
from .choice import Choice
from .figures import number
from .records import TABLES, Row, invalid_plan_rows
from .totals import Totals

SHEET_ROWS = 1_048_576
_WIDEST = 60
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#111c2e", "valign": "vcenter", "text_wrap": True}
_MONEY = "price", "lower_bound", "amount", "spend", "saving"
_NUMBER_FORMATS = dict.fromkeys(_MONEY, "#,##0.00") | {
    "_kg": "#,##0.0##",
    "_m3": "#,##0.000",
    "_cm": "0.0",
    "gap": "0.0%",
    "_date": "yyyy-mm-dd",
}
_SUMMARY = "best_service", "shipments", "units", "loose_pieces", "chargeable_kg", "spend", "saving", "currency"


def write_xlsx(comparisons: Iterable[Comparison], file: BinaryIO, invalid: Iterable[tuple[str, str]] = ()) -> None:
    """`invalid` pairs the reference of each shipment that could not be read with its error."""
    with Workbook(file, {"constant_memory": True}) as book:
        summary, totals = _Sheet(book, "Summary", _SUMMARY), Totals()
        sheets = {name: _Sheet(book, name.capitalize(), table.columns) for name, table in TABLES.items()}
        for choice in map(Choice.of, comparisons):
            totals.add(choice)
            for name, table in TABLES.items():
                sheets[name].extend(table.rows(choice))
        sheets["plans"].extend(invalid_plan_rows(invalid))
        summary.extend(
            (
                row.service,
                row.shipments,
                row.units,
                row.loose,
                number(row.chargeable_kg),
                row.spend,
                row.saving,
                row.currency,
            )
            for row in totals.services
        )
        for sheet in (summary, *sheets.values()):
            sheet.finish()
        summary.add_totals(_total_rows(totals))


def _total_rows(totals: Totals) -> list[Row]:
    blank = (None,) * 4
    rows: list[Row] = [
        ("Total", *blank, amount, totals.saving.by_currency[currency], currency)
        for currency, amount in sorted(totals.spend.by_currency.items())
    ]
    if (spend := totals.spend.converted) and (saving := totals.saving.converted):
        rows.append(("Total, converted", *blank, spend[0], *saving))
    return rows


class _Sheet:
    """A table that goes on in a further worksheet when one is full."""

    def __init__(self, book: Workbook, name: str, columns: Sequence[str]) -> None:
        self._book, self._name, self._parts = book, name, 0
        self._headings = [column.replace("_m3", "_m³").replace("_", " ").capitalize() for column in columns]
        self._styles = [{"num_format": _number_format(column)} for column in columns]
        self._formats = [book.add_format(style) for style in self._styles]
        self._widths = [len(heading) + 2 for heading in self._headings]
        self._begin()

    def _begin(self) -> None:
        self._parts += 1
        self._sheet = self._book.add_worksheet(f"{self._name} {self._parts}" if self._parts > 1 else self._name)
        self._sheet.set_row(0, 22)
        self._sheet.write_row(0, 0, self._headings, self._book.add_format(_HEADING))
        self._row = 0

    def extend(self, rows: Iterable[Row]) -> None:
        for row in rows:
            if self._row + 1 == SHEET_ROWS:
                self.finish()
                self._begin()
            self._row += 1
            for column, value in enumerate(row):
                self._write(column, value)

    def _write(self, column: int, value: object) -> None:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if isinstance(value, str):
            self._write_text(column, value)
        elif isinstance(value, date):
            self._sheet.write_datetime(self._row, column, datetime.combine(value, time()), self._formats[column])
        elif isinstance(value, int | float | Decimal):
            self._sheet.write_number(self._row, column, float(value), self._formats[column])

    def _write_text(self, column: int, text: str) -> None:
        self._widths[column] = max(self._widths[column], len(text))
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take it for markup of its own. In pieces, it is escaped.
            self._sheet.write_rich_string(self._row, column, text[0], text[1], text[2:])
        else:
            self._sheet.write_string(self._row, column, text, self._formats[column])

    def finish(self) -> None:
        sheet = self._sheet
        for column, (width, style) in enumerate(zip(self._widths, self._styles, strict=True)):
            least = 8 if style["num_format"] == "General" else 13
            sheet.set_column(column, column, min(max(width, least), _WIDEST) + 2)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, self._row, len(self._headings) - 1)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)

    def add_totals(self, rows: Iterable[Row]) -> None:
        """In bold below the finished table, and outside its filter."""
        self._formats = [self._book.add_format(style | {"bold": True}) for style in self._styles]
        self._row += 1
        self.extend(rows)


def _number_format(column: str) -> str:
    return next((style for ending, style in _NUMBER_FORMATS.items() if column.endswith(ending)), "General")
