"""The minimum and the weight breaks of each row of a rate sheet."""

import functools
from dataclasses import dataclass, field
from decimal import Decimal

from ...solver import Surcharge
from ..cells.text import plain
from ..messages import CellError
from ..tables.table import Column
from .currencies import Currencies, take_currency
from .rate_cells import Price, read_price
from .rate_fields import Fields
from .rate_headers import Break, terms_of, weight_break


@dataclass
class Prices:
    """One row's prices for one product. `currencies` holds what each of their cells and headers names."""

    product: str = ""
    minimum: Decimal = Decimal(0)
    rates: dict[Decimal, Decimal] = field(default_factory=dict)
    surcharges: list[Surcharge] = field(default_factory=list)
    currencies: list[Currencies] = field(default_factory=list)

    def note_currency(self, price: Price, column: Column) -> None:
        if named := price.currencies or take_currency(column.header)[0]:
            self.currencies.append(named)


def read_prices(fields: Fields) -> list[list[Prices]]:
    """For each product whose rates stand side by side, the prices of each row."""
    groups = _products(fields)
    result = []
    for number, columns in enumerate(groups, 1):
        words = zip(*(column.header.split() for column in columns), strict=False)
        name = " ".join(alike[0] for alike in words if len(set(alike)) == 1) or f"tariff {number}"
        result.append([Prices(name if len(groups) > 1 else "") for _ in fields.body.rows])
        _read_rates(fields, columns, result[-1])
    return result


def _products(fields: Fields) -> list[list[Column]]:
    """A break that comes again starts another product."""
    columns = [c for c in fields.body.table.columns if c.field in ("minimum", "rate") and fields.body.table.sample(c)]
    if any(column.rank and column.field == "rate" for column in columns):
        columns = [column for column in columns if column.rank or column.field == "minimum"]
    groups: list[dict[Break | None, Column]] = [{}]
    for column in columns:
        if (key := _break_of(column)) in groups[-1]:
            groups.append({})
        groups[-1][key] = column
    return [list(group.values()) for group in groups]


def _break_of(column: Column) -> Break | None:
    if column.field == "minimum":
        return None
    given = [Break(Decimal(term[1:])) for term in column.terms if term.startswith("=")]
    return given[0] if given else weight_break(column.header) or Break(Decimal(0))


def _read_rates(fields: Fields, columns: list[Column], rows: list[Prices]) -> None:
    body, parse = fields.body, functools.partial(read_price, mark=fields.body.mark)
    bounds = [own.weight for own in map(_break_of, columns) if own]
    if not any(column.field == "minimum" for column in columns) and not fields.columns("minimum"):
        for prices, price in zip(rows, fields.values("minimum", parse), strict=True):
            prices.minimum = price.amount if price else Decimal(0)
    for column in columns:
        if "lb" in column.terms:
            body.fault(f"{column} is per pound, and only rates per kg can be priced")
        breaks: list[Break | None] = [_break_of(column)] * len(rows)
        if column.field == "rate" and (listed := fields.columns("weight_break")):
            breaks = body.read(listed[0], _read_break)
        for line, (prices, price, own) in enumerate(zip(rows, body.read(column, parse), breaks, strict=True)):
            if not price or not price.amount:
                if price and own:
                    body.note(f"a rate of 0 in {column} is read as no rate")
                continue
            prices.note_currency(price, column)
            if not own:
                prices.minimum = price.amount
                continue
            start = max((b for b in bounds if b < own.weight), default=Decimal(0)) if own.is_upper else own.weight
            if prices.rates.setdefault(start, price.amount) != price.amount:
                body.findings.fault(body.place(line, column), f"a second rate from {plain(start)} kg")


def _read_break(text: str) -> Break | None:
    """None for the row of the minimum."""
    if "minimum" not in terms_of(text) and not weight_break(text):
        raise CellError("is not a weight break such as MIN, N or +45")
    return weight_break(text)
