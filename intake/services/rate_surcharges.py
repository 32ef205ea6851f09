"""The surcharges of each row of a rate sheet."""

import functools
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TypeVar

from ...solver import Basis, Surcharge
from ..cells.text import plain, tidy
from ..cells.vocabulary import Terms
from ..tables.statements import Statement
from ..tables.table import Column
from .rate_cells import Price, basis_in, read_price, read_surcharge
from .rate_fields import Fields
from .rate_headers import SURCHARGES, terms_of
from .rate_prices import Prices

T = TypeVar("T")
_NAMES = {"war_risk": "war risk", "waybill": "documents", "awb": "air waybill"}
_PER_KG = ("fuel", "security", "war_risk")


def add_surcharges(fields: Fields, rows: list[Prices]) -> None:
    body = fields.body
    for column, cells in _surcharge_cells(fields):
        kind = _kind(column.terms)
        minimums = _beside(fields, "surcharge_minimum", kind, functools.partial(read_price, mark=body.mark))
        bases = _beside(fields, "surcharge_basis", kind, terms_of)
        remarks = [terms for own in fields.stated if _is_basis_remark(terms := _all_terms(own), kind)]
        for line, (prices, price, minimum, said) in enumerate(zip(rows, cells, minimums, bases, strict=True)):
            if price and (price.amount or minimum or price.minimum) and prices.rates:
                prices.note_currency(price, column)
                basis = _basis(
                    fields,
                    column,
                    line,
                    price,
                    max(prices.rates.values()),
                    [price.terms, said or (), column.terms],
                    remarks,
                )
                name = tidy(column.header) if kind == "surcharge" else _NAMES.get(kind, kind)
                prices.surcharges.append(
                    Surcharge(name, price.amount, basis, minimum.amount if minimum else price.minimum)
                )


def _surcharge_cells(fields: Fields) -> Iterator[tuple[Column, list[Price | None]]]:
    parse = functools.partial(read_surcharge, mark=fields.body.mark)
    columns = [c for c in fields.body.table.columns if c.field == "surcharge" and fields.body.table.sample(c)]
    for column in sorted(columns, key=lambda own: SURCHARGES.index(_kind(own.terms))):
        cells = fields.body.read(column, parse)
        if "percent" in column.terms and any(cell and cell.amount for cell in cells):
            fields.body.fault(f"{column} is a percentage, and only amounts can be priced; give it per kg")
            continue
        if any("request" in terms_of(text) for text in set(fields.body.texts(column))):
            fields.body.warn(f"where {column} is on request, it is left out of the price")
        yield column, cells
    stated = [own for own in fields.stated if own.column.field == "surcharge" and any(map(str.isdigit, own.value))]
    for kind in dict.fromkeys(_kind(own.column.terms) for own in stated):
        if kind not in {"surcharge", *(_kind(column.terms) for column in columns)}:
            alike = [own for own in stated if _kind(own.column.terms) == kind]
            yield alike[0].column, fields.said(alike, lambda own: parse(own.value))


def _kind(terms: Terms) -> str:
    return next((kind for kind in SURCHARGES if kind in terms), "surcharge")


def _beside(fields: Fields, field: str, kind: str, parse: Callable[[str], T]) -> list[T | None]:
    """The values of the column that qualifies one kind of surcharge, or all of them."""
    columns = [column for column in fields.columns(field) if _kind(column.terms) in (kind, "surcharge")]
    return fields.body.read(columns[0], parse) if columns else [None] * len(fields.body.rows)


def _all_terms(statement: Statement) -> Terms:
    return statement.column.terms + terms_of(statement.value)


def _is_basis_remark(terms: Terms, kind: str) -> bool:
    """Such as "Surcharges apply on gross weight"."""
    named = set(terms) & set(SURCHARGES)
    return (kind in named or named == {"surcharge"}) and len({"gross", "chargeable"} & set(terms)) == 1


def _basis(
    fields: Fields, column: Column, line: int, price: Price, top_rate: Decimal, own: list[Terms], remarks: list[Terms]
) -> Basis:
    body, kind = fields.body, _kind(column.terms)
    if basis := next(filter(None, map(basis_in, own)), None):
        return basis
    flag = f"--column '{column.header}={kind if kind in ('fuel', 'security') else 'surcharge'}_per_"
    if not any("kg" in terms for terms in own) and (kind == "waybill" or price.amount > top_rate):
        if kind in _PER_KG:
            cause = f"{plain(price.amount)} is more than the rate, so hardly per kg; say what it is for"
            body.findings.fault(body.place(line, column), f"{cause}: {flag}shipment'")
        body.note(f"{column} is charged once for each shipment ({flag}piece')")
        return "shipment"
    if any("gross" in terms for terms in remarks):
        body.note(f"{column} is charged on the gross weight, as a remark says ({flag}chargeable_kg')")
        return "gross_kg"
    body.note(f"{column} is charged on the chargeable weight ({flag}gross_kg')")
    return "chargeable_kg"
