"""Settles a rate sheet's doubtful columns by their cells, and tells its lanes from other text."""

import re

from ..cells.dates import has_date
from ..cells.text import is_blank
from ..tables.statements import Statement
from ..tables.table import Column, Table
from .rate_headers import meaning, terms_of

LANE_FIELDS = ("carrier", "origin", "destination", "lane")
_CODE = re.compile(r"\b[A-Z]{3}\b")


def sort_rows(table: Table) -> tuple[list[int], list[int]]:
    """The rows of lanes, and those of other text."""
    _refine(table)
    lanes, text = [], list(table.above)
    prices = [column for column in table.columns if column.field in ("rate", "minimum")]
    names = [column for column in table.columns if column.field in LANE_FIELDS]
    for row in table.rows:
        is_lane = table.sheet.record_names or _is_lane(table.sheet.rows[row], prices, names)
        (lanes if is_lane else text).append(row)
    return lanes, text


def is_address(statement: Statement) -> bool:
    """A letterhead's From and To name people, unless they hold an airport code."""
    column = statement.column
    return (
        column.field in ("origin", "destination")
        and column.field not in column.terms
        and not _CODE.search(statement.value)
    )


def _is_lane(cells: list[str], prices: list[Column], names: list[Column]) -> bool:
    """A lane without a rate is one too: the rows below it may take their carrier or origin from it."""
    filled = [cell for cell in cells if cell]
    figures = sum(bool(re.search(r"\d", cells[column.at])) and not has_date(cells[column.at]) for column in prices)
    if len(filled) == 1 or filled[0].endswith(":") or any(terms_of(cell) == ("total",) for cell in filled[:3]):
        return False
    label = meaning(filled[0]) if len(filled) <= 4 and len(filled[0]) > 3 and figures < 2 else None
    if label and label.field != "rate":
        return False
    unpriced = any((text := cells[column.at]) and (is_blank(text) or "request" in terms_of(text)) for column in prices)
    return bool(figures or unpriced or any(_CODE.search(cells[column.at]) for column in names))


def _refine(table: Table) -> None:
    """A bare From or To may head dates. A bare Code is that of the airport to its left, or else the destination's."""
    last = "destination"
    for column in table.columns:
        sample, is_place = table.sample(column), column.field in ("origin", "destination")
        has_codes = sum(bool(_CODE.fullmatch(cell)) for cell in sample) * 2 > len(sample)
        if is_place and column.field not in column.terms and sum(map(has_date, sample)) * 3 > len(sample):
            table.replace(column, "valid_from" if column.field == "origin" else "valid_until")
        elif is_place or (column.field == "place" and has_codes):
            last = column.field if is_place else last
            table.replace(column, last, column.rank + has_codes)
        elif column.field == "validity" and len(span := table.span(column)) > 1 and table.sample(span[-1]):
            table.replace(column, "valid_from")
            table.replace(span[-1], "valid_until")
        elif column.field == "validity" and table.holding("valid_until") and not table.holding("valid_from"):
            table.replace(column, "valid_from")
        elif column.field == "rate" and not column.rank and not any(re.search(r"\d", cell) for cell in sample):
            table.replace(column, "")
