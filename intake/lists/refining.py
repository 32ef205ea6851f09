"""Settles by their cells the columns whose headers leave doubt."""

import itertools
import re
from collections.abc import Callable

from ..cells.text import fold
from ..cells.units import GRAMS, MILLIMETRES
from ..cells.vocabulary import LIST_WORDS
from ..tables.body import parse_each
from ..tables.table import GIVEN, Column, Table
from .carton_numbers import read_numbers
from .headers import GRAMMAR, named_sides
from .measures import SIZE

_REQUIRED = {"length_cm", "width_cm", "height_cm", "weight_kg"}
_WHOLE = re.compile(r"\d+(?:[.,]0+)?(?: ?[^\W\d]+\.?)?")


def is_canonical(table: Table) -> bool:
    return {column.header.lower() for column in table.columns} >= _REQUIRED


def refine(table: Table) -> None:
    for column in table.columns:
        if column.rank < GIVEN and (sample := table.sample(column)):
            table.columns[column.at] = _refined(table, column, sample)
    for column in table.holding("quantity"):
        if _counts_cartons(table, column):
            table.replace(column, "cartons", 3)


def _refined(table: Table, column: Column, sample: list[str]) -> Column:
    def mostly(test: Callable[[str], object]) -> bool:
        return sum(map(bool, map(test, sample))) * 2 >= len(sample)

    field, name = column.field, column.header.lower()
    if name == "weight_kg" or (name == "box" and is_canonical(table)):
        return column._replace(field=GRAMMAR.flag_fields[name].field, terms=GRAMMAR.flag_fields[name].terms, rank=9)
    if field == "unit" or "each" in column.terms or not column.header or (field == "sides" and column.rank < -1):
        for own, units in (("length_unit", MILLIMETRES), ("weight_unit", GRAMS)):
            if mostly(lambda cell, units=units: len(terms := LIST_WORDS.terms(cell)) == 1 and terms[0] in units):
                return column._replace(field=own)
    if field in ("volume", "carton") and mostly(SIZE.search):
        return column._replace(field="sides")
    if field == "carton":
        return column._replace(field=_bare_carton(table, column, sample), rank=column.rank + 2)
    if field == "box" and "code" not in column.terms and _are_ranges(sample):
        return column._replace(field="carton_numbers", rank=-2)
    if field in ("first_carton", "last_carton") and mostly(lambda cell: re.fullmatch("[A-Z]{3}", cell)):
        return column._replace(field="origin" if field == "first_carton" else "destination")
    if field == "quantity" and column.terms == ("nombre",) and not mostly(_WHOLE.fullmatch):
        return column._replace(field="box", rank=2)
    if field in ("quantity", "cartons") and mostly(lambda cell: re.search(r"\d.*(/|per |pro |每)\D*$", fold(cell))):
        return column._replace(field="pieces_per_carton")
    if field == "cartons" and _are_ranges(sample):
        return column._replace(field="carton_numbers")
    if field == "sides" and not named_sides(column.terms) and _is_volume(table, column, sample):
        return column._replace(field="volume")
    return column


def _bare_carton(table: Table, column: Column, sample: list[str]) -> str:
    """ "CTN" may head counts, carton numbers or kinds of package."""
    if _are_ranges(sample):
        return "carton_numbers"
    whole = [int(re.split(r"\D", cell)[0][:9]) for cell in sample if _WHOLE.fullmatch(cell)]
    if "box" in column.terms and table.holding("quantity"):
        return "box"
    if len(whole) * 2 < len(sample):
        return "carton_numbers" if all(re.search(r"\d", cell) for cell in sample[:-1] or sample) else "box"
    if table.holding("cartons"):
        return "carton_numbers"
    steps = [b - a for a, b in itertools.pairwise(whole)]
    # The last number may be the total.
    run = steps[:-1] if len(steps) > 1 and whole[-1] != sum(whole[:-1]) and steps[-1] == 0 else steps
    if set(run) == {1} and (whole[0] == 1 or len(run) > 2):
        return "carton_numbers"
    return "carton_numbers" if whole[0] == 1 and set(steps) == {0, 1} and len(steps) > 3 else "cartons"


def _are_ranges(sample: list[str]) -> bool:
    """Whether the cells number the cartons without a gap, some of them by a range."""
    values, _ = parse_each(sample, read_numbers)
    numbers = [own for own in values.values() if own and own.first is not None and not own.backwards]
    if not any(own.count > 1 and not own.was_date for own in numbers):
        return False
    joins = [(a.first or 0) + a.count == b.first for a, b in itertools.pairwise(numbers)]
    return sum(joins) * 2 >= len(joins) and (any(joins) or numbers[0].first == 1)


def _is_volume(table: Table, column: Column, sample: list[str]) -> bool:
    """ "MEAS." over single numbers is in cubic metres."""
    beside = [other for other in table.columns[max(column.at - 2, 0) : column.at + 3] if other.at != column.at]
    alone = not any(other.field == "sides" and not SIZE.search("".join(table.sample(other))) for other in beside)
    alone = alone and not any(table.sample(other) for other in table.span(column)[1:3])
    single = all(len(re.findall(r"\d[\d.,]*", re.sub("(?i)m[3³]", "", cell))) <= 1 for cell in sample)
    return alone and single and "sides" in column.terms and not MILLIMETRES.keys() & set(column.terms)


def _counts_cartons(table: Table, column: Column) -> bool:
    """Whether a "Qty" counts cartons: by the canonical format, by its cells' words, or by the unit beside it."""
    if is_canonical(table) and not table.holding("cartons", "carton_numbers", "first_carton"):
        return column.header.lower() == "quantity"
    beside = [other for other in table.columns[column.at + 1 : column.at + 2] if other.field == "unit"]
    for own in (column, *beside):
        named = [bool({"carton", "cartons"} & set(LIST_WORDS.terms(cell))) for cell in table.sample(own)]
        if named and sum(named) * 2 > len(named):
            return True
    return False
