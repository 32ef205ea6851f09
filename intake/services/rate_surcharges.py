"""The surcharges of each row of a rate sheet."""

import functools
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TypeVar

from ...solver import Basis, Surcharge
from ..cells.text import plain, tidy
from ..cells.vocabulary import Terms
from ..tables.table import Column
from .rate_cells import Price, basis_in, read_price, read_surcharge
from .rate_fields import Fields
from .rate_headers import SURCHARGES, terms_of
from .rate_prices import Prices

T = TypeVar("T")
_NAMES = {"war_risk": "war risk", "waybill": "documents", "awb": "air waybill"}
_PER_KG = ("fuel", "security", "war_risk")
_HEADED_MINIMUM = re.compile(r"min\w*\D{0,8}(\d+(?:[.,]\d\d?)?)(?![.,]?\d)", re.IGNORECASE)


def add_surcharges(fields: Fields, rows: list[Prices]) -> None:
    found = list(_surcharge_cells(fields))
    for column, cells in found:
        _Surcharge(fields, column).add(cells, rows)
    for column in fields.columns("surcharge_minimum"):
        if _kind(column.terms) not in {_kind(own.terms) for own, _ in found}:
            fields.body.warn(f"{column} is left out, since no surcharge goes with it (--column 'HEADER=surcharge')")


class _Surcharge:
    """One surcharge, with the columns and remarks that qualify it."""

    def __init__(self, fields: Fields, column: Column) -> None:
        self.fields, self.body, self.column = fields, fields.body, column
        self.kind = _kind(column.terms)
        self.name = tidy(column.header) if self.kind == "surcharge" else _NAMES.get(self.kind, self.kind)
        self.flag = f"--column '{column.header}={self.kind if self.kind in ('fuel', 'security') else 'surcharge'}_per_"
        self.minimums = self._beside("surcharge_minimum", functools.partial(read_price, mark=self.body.mark))
        self.bases = self._beside("surcharge_basis", terms_of)
        self.is_said_gross = any(self._says_gross(own.column.terms + terms_of(own.value)) for own in fields.stated)

    def add(self, cells: list[Price | None], rows: list[Prices]) -> None:
        headed = _HEADED_MINIMUM.search(self.column.header)
        usual = Decimal(headed[1].replace(",", ".") if headed else 0)
        for line, (prices, price, minimum) in enumerate(zip(rows, cells, self.minimums, strict=True)):
            least = minimum.amount if minimum else price.minimum if price else 0
            if price and (price.amount or least) and prices.rates:
                prices.note_currency(price, self.column)
                basis = self._basis(line, price, max(prices.rates.values()))
                prices.surcharges.append(Surcharge(self.name, price.amount, basis, least or usual))

    def _beside(self, field: str, parse: Callable[[str], T]) -> list[T | None]:
        """The values of the column that qualifies this kind of surcharge, or all of them."""
        columns = [column for column in self.fields.columns(field) if _kind(column.terms) in (self.kind, "surcharge")]
        return self.body.read(columns[0], parse) if columns else [None] * len(self.body.rows)

    def _says_gross(self, terms: Terms) -> bool:
        """Such as "Surcharges apply on gross weight"."""
        named = set(terms) & set(SURCHARGES)
        return (self.kind in named or named == {"surcharge"}) and "gross" in terms and "chargeable" not in terms

    def _basis(self, line: int, price: Price, top_rate: Decimal) -> Basis:
        body, column, flag = self.body, self.column, self.flag
        wordings = (price.terms, self.bases[line] or (), column.terms)
        for terms in wordings:
            if basis := basis_in(terms):
                return basis
        if not any("kg" in terms for terms in wordings) and (self.kind == "waybill" or price.amount > top_rate):
            if self.kind in _PER_KG:
                cause = f"{plain(price.amount)} is more than the rate, so hardly per kg; say what it is for"
                body.findings.fault(body.place(line, column), f"{cause}: {flag}shipment'")
            body.note(f"{column} is charged once for each shipment ({flag}piece')")
            return "shipment"
        if self.is_said_gross:
            body.note(f"{column} is charged on the gross weight, as a remark says ({flag}chargeable_kg')")
            return "gross_kg"
        body.note(f"{column} is charged on the chargeable weight ({flag}gross_kg')")
        return "chargeable_kg"


def _surcharge_cells(fields: Fields) -> Iterator[tuple[Column, list[Price | None]]]:
    """Those of the columns, then those of remarks. A remark that names no known kind may be for special cargo."""
    body, parse = fields.body, functools.partial(read_surcharge, mark=fields.body.mark)
    columns = [column for column in body.table.columns if column.field == "surcharge" and body.table.sample(column)]
    for column in sorted(columns, key=lambda own: (SURCHARGES.index(_kind(own.terms)), own.header)):
        cells = body.read(column, parse)
        if any("request" in terms_of(text) for text in set(body.texts(column))):
            body.warn(f"where {column} is on request, it is left out of the price")
        if "percent" in column.terms and any(cell and cell.amount for cell in cells):
            body.fault(f"{column} is a percentage, and only amounts can be priced; give it per kg")
        else:
            yield column, cells
    stated = [own for own in fields.stated if own.column.field == "surcharge" and any(map(str.isdigit, own.value))]
    for kind in dict.fromkeys(_kind(own.column.terms) for own in stated):
        if kind not in {"surcharge", *(_kind(column.terms) for column in columns)}:
            alike = [own for own in stated if _kind(own.column.terms) == kind]
            yield alike[0].column, fields.said(alike, lambda own: parse(own.value))


def _kind(terms: Terms) -> str:
    return next((kind for kind in SURCHARGES if kind in terms), "surcharge")
