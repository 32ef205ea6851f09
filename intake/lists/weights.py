"""The gross weight of one carton of each line."""

import functools
from collections.abc import Sequence
from decimal import ROUND_HALF_UP

from ...solver import MAX_WEIGHT
from ..cells.text import plain
from ..cells.units import GRAMS, unit_in
from ..messages import quoted
from ..options import WeightPer
from ..tables.body import Body
from ..tables.statements import Statement
from ..tables.table import Column
from .evidence import Evidence, mostly, times
from .headers import is_per
from .layout import Layout
from .measures import Measure
from .sides import stated_unit, units_beside
from .weight_basis import weight_basis
from .weight_column import WeightColumn, stated_basis


class Weights:
    """`unit` is that which the file or the user gives for weights that have none of their own, if any."""

    def __init__(self, body: Body, layout: Layout, stated: list[Statement], contents: dict[int, list[int]]) -> None:
        self.body = body
        self.used: dict[Column, WeightPer] = {}
        chosen = _chosen(layout.weights)
        self.columns = [WeightColumn(body, column, contents, required=len(chosen) == 1) for column in chosen]
        self.line_units = units_beside(body, "weight_unit", GRAMS)
        given = {cell.unit for own in self.columns for cell in set(own.cells) if cell}
        self.is_complete = None not in given or all(own.unit for own in self.columns) or all(self.line_units)
        siblings = {unit_in(column.terms, GRAMS) for column in body.table.holding("net_weight")}
        named = (given | {own.unit for own in self.columns}) - {None} or siblings - {None}
        self.unit = body.options.weight_unit or (named.pop() if len(named) == 1 else None)
        self.unit = self.unit or stated_unit(body, stated, GRAMS, {"weight"}, self.is_complete)

    def implied_counts(self) -> list[int] | None:
        """Each line's weight over that of one carton, where the list gives both and they divide evenly."""
        if len(self.columns) != 2 or not all(all(own.values) for own in self.columns):
            return None
        each, line = sorted((own.values for own in self.columns), key=sum)
        counts = [round(whole / one) for one, whole in zip(each, line, strict=True)]
        return counts if all(_agreeing(times(each, counts), line)) else None

    def support(self, counts: list[int], evidence: Evidence) -> int:
        """How many of the list's weights bear out these counts."""
        each = min(self.columns, key=lambda own: sum(own.values))
        line_values = times(each.values, counts)
        by_lines = any(mostly(_agreeing(line_values, own.values)) for own in self.columns if own is not each)
        # A total that is the plain sum of the column says nothing: the sheet may add up whatever it holds.
        return by_lines + (line_values != each.values and evidence.totals_hold("weight", line_values))

    def grams(self, counts: list[int], volumes: list[float], unit: str, evidence: Evidence) -> list[int | None]:
        """None for a line with a fault. Afterwards, `used` tells what each column was read as."""
        if len(self.columns) == 1:
            only = self.columns[0]
            return self._in_grams(only, weight_basis(only, unit, counts, volumes, evidence), counts, unit)
        each, line = self._pair(counts)
        first, second = self._in_grams(each, "carton", counts, unit), self._in_grams(line, "line", counts, unit)
        pairs = list(zip(first, second, strict=True))
        grams = [one or other or (0 if 0 in (one, other) else None) for one, other in pairs]
        faulty = {place.row for place in self.body.findings.faults.values()}
        for at, weight in enumerate(grams):
            if weight is None and counts[at] and self.body.rows[at] not in faulty:
                self.body.findings.fault(self.body.place(at, next(iter(self.used))), "the weight is missing")
        if odd := {at: (a, b) for at, (a, b) in enumerate(pairs) if a and b and abs(a - b) > a / 100 + 50}:
            given, share = (plain(weight, 3) for weight in next(iter(odd.values())))
            text = f"a carton weighs {given} kg, which is used, but {share} kg by the weight of its line"
            self.body.findings.warn(self.body.lines_place(odd), text)
        return grams

    def _pair(self, counts: list[int]) -> tuple[WeightColumn | None, WeightColumn | None]:
        """The column for one carton and that for the line. One that is neither is left out."""
        each, line = sorted(
            self.columns[:2], key=lambda own: ({"carton": 0, None: 1, "line": 2}[own.basis], sum(own.values))
        )
        agreeing = _agreeing(times(each.values, counts), line.values)
        is_firm = is_per(each.column.terms, "carton") and line.basis != "carton"
        if len(self.columns) == 2 and (mostly(agreeing) or is_firm or (not agreeing and each.basis != line.basis)):
            return each, line
        if len(self.columns) == 2 and line.basis == "line" and (each.basis != "line" or each.values == line.values):
            self.body.warn(f"{each.column} times the cartons is not {line.column}, which is used (--column)")
            return None, line
        rivals = " and ".join(str(own.column) for own in self.columns)
        self.body.fault(f"both {rivals} give the weight; name one with --column 'HEADER=weight'")
        return each, None

    def _in_grams(self, own: WeightColumn | None, per: WeightPer, counts: list[int], unit: str) -> list[int | None]:
        if not own:
            return [None] * len(counts)
        self.used[own.column] = per

        @functools.cache
        def grams(cell: Measure | None, beside: str | None, count: int) -> int | None:
            share = count if ((cell and stated_basis(cell.terms)) or per) == "line" else 1
            if not cell or not share:
                return None
            weight = cell.value * GRAMS[cell.unit or beside or own.unit or unit]
            # A share rounds down: a gram too many could tip the shipment into the next half kilogram.
            return int(weight.to_integral_value(ROUND_HALF_UP)) // share

        result = list(map(grams, own.cells, self.line_units, counts))
        inherited = self.body.table.sheet.inherited if per == "line" else ()
        for line, weight in enumerate(result):
            is_shared = (self.body.rows[line], own.column.at) in inherited
            if is_shared and "carton" in self.used.values():
                result[line] = result[line - 1] = None
            elif is_shared or (weight and weight > MAX_WEIGHT):
                text = quoted(self.body.table.sheet.rows[self.body.rows[line]][own.column.at])
                limit = f"is above the limit of {MAX_WEIGHT // 1000:,} kg"
                cause = "is one weight for several lines" if is_shared else limit
                self.body.findings.fault(self.body.place(line, own.column), f"{text} {cause}")
                result[line] = None
        return result


def _chosen(columns: list[Column]) -> list[Column]:
    """Without pounds beside kilograms, and without the weight of a piece beside that of a carton."""
    columns = [column for column in columns if unit_in(column.terms, GRAMS) not in ("lb", "oz")] or columns
    if any(is_per(column.terms, "carton") for column in columns):
        return [c for c in columns if is_per(c.terms, "carton") or not {"piece", "pieces", "each"} & set(c.terms)]
    return columns


def _agreeing(first: Sequence[float], second: Sequence[float]) -> list[bool]:
    return [abs(a - b) <= a / 100 for a, b in zip(first, second, strict=True) if a and b]
