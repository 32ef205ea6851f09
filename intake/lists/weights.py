"""The gross weight of one carton of each line."""

import functools
import math
import re
import statistics
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP

from ...solver import MAX_WEIGHT
from ..cells.text import plain
from ..cells.units import GRAMS, unit_in
from ..cells.vocabulary import Terms
from ..messages import quoted
from ..options import WeightPer
from ..tables.body import Body
from ..tables.statements import Statement
from ..tables.table import Column
from .evidence import Evidence, mostly, times
from .headers import is_per
from .layout import Layout
from .measures import Measure, read_measure
from .sides import stated_unit, units_beside

# In kg/m³. At about this, cargo is billed the same by weight as by volume.
_USUAL_DENSITY = 170
_PER = {"carton": "for one carton", "line": "for the whole line"}


def stated_basis(terms: Terms) -> WeightPer | None:
    if is_per(terms, "carton", "pallet"):
        return "carton"
    if {"total", "line"} & set(terms):
        return "line"
    return "carton" if {"each", "piece"} & set(terms) or is_per(terms, "pieces") else None


class WeightColumn:
    """`values` are in the units of their cells, and 0 where there is none."""

    def __init__(self, body: Body, column: Column, contents: dict[int, list[int]], required: bool) -> None:
        self.column = column
        self.basis = stated_basis(column.terms)
        self.unit = unit_in(column.terms, GRAMS) or ("tonne" if column.terms[-1:] == ("t",) else None)
        self.parse = functools.partial(_read_weight, mark=body.mark, terms=column.terms)
        self.cells = body.read(column, self.parse, missing="the weight is missing" if required else "")
        self._add_contents(body, contents)
        if column.field == "net_weight":
            self._add_tare(body)
        self.values = [float(cell.value) if cell else 0.0 for cell in self.cells]
        if (
            not self.basis
            and len(named := {stated_basis(cell.terms) for cell in set(self.cells) if cell} - {None}) == 1
        ):
            self.basis = named.pop()

    def _add_tare(self, body: Body) -> None:
        alike = (self.basis, self.unit)
        for tare in body.table.holding("tare"):
            if (stated_basis(tare.terms), unit_in(tare.terms, GRAMS)) == alike:
                pairs = zip(self.cells, body.read(tare, self.parse), strict=True)
                self.cells = [
                    net._replace(value=net.value + more.value) if net and more else net for net, more in pairs
                ]
                body.note(f"there is no gross weight, so {tare} is added to {self.column}")
                return
        body.warn(f"there is no gross weight, so the net weight in {self.column} is used; the cartons weigh more")

    def _add_contents(self, body: Body, contents: dict[int, list[int]]) -> None:
        """Further goods in the same cartons may bring weights of their own, or repeat that of the cartons."""
        added, repeated = [], []
        for line, row in enumerate(body.rows) if contents else ():
            rows = [own for own in contents.get(row, ()) if (own, self.column.at) not in body.table.sheet.inherited]
            more = [
                cell.value for cell in replace(body, rows=rows).read(self.column, self.parse) if cell and cell.value
            ]
            if more and (first := self.cells[line]):
                if set(more) == {first.value}:
                    repeated += rows
                else:
                    self.cells[line] = first._replace(value=first.value + sum(more))
                    added += rows
        for rows, text in (
            (added, "added to that of the cartons above"),
            (repeated, "that above again, and counts once"),
        ):
            if rows:
                body.findings.warn(body.table.sheet.rows_place(rows), f"the weight in {self.column} is {text}")


class Weights:
    """`unit` is that which the file or the user gives for weights that have none of their own, if any."""

    def __init__(self, body: Body, layout: Layout, stated: list[Statement], contents: dict[int, list[int]]) -> None:
        self.body, self.layout = body, layout
        metric = [column for column in layout.weights if unit_in(column.terms, GRAMS) not in ("lb", "oz")]
        chosen = metric or layout.weights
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
        if len(self.columns) == 1:
            only = self.columns[0]
            self.used = {only.column: self._basis(only, counts, volumes, unit, evidence)}
            return self._in_grams(only, self.used[only.column], counts, unit)
        each, line = self._pair(counts)
        self.used = {own.column: per for own, per in ((each, "carton"), (line, "line")) if own}
        first, second = (self._in_grams(own, per, counts, unit) for own, per in ((each, "carton"), (line, "line")))
        grams = [one or other or (0 if 0 in (one, other) else None) for one, other in zip(first, second, strict=True)]
        for missing in (n for n, own in enumerate(grams) if own is None and counts[n]):
            if not any(self.body.texts(own.column)[missing].strip("-") for own in self.columns):
                self.body.findings.fault(self.body.place(missing, self.columns[0].column), "the weight is missing")
        if odd := [
            n for n, (a, b) in enumerate(zip(first, second, strict=True)) if a and b and abs(a - b) > a / 100 + 50
        ]:
            sums = f"{counts[odd[0]]} x {plain(first[odd[0]] or 0, 3)} kg is not {plain((second[odd[0]] or 0) * counts[odd[0]], 3)} kg"
            self.body.findings.warn(
                self.body.lines_place(odd), f"the weights disagree, and that of a carton is used: {sums}"
            )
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

    def _basis(
        self, own: WeightColumn, counts: list[int], volumes: list[float], unit: str, evidence: Evidence
    ) -> WeightPer:
        body, column = self.body, own.column
        if body.options.weight_per:
            return body.options.weight_per
        if "piece" in column.terms and self._has_pieces(counts):
            body.fault(f"{column} may be the weight of a piece inside a carton; give --weight-per carton if it is not")
        if own.basis or max(counts) <= 1:
            return own.basis or "carton"
        sums = {"carton": times(own.values, counts), "line": own.values}
        borne_out = [per for per in ("carton", "line") if evidence.totals_hold("weight", sums[per], column)]
        if len(borne_out) == 1:
            body.note(f"{column} is read as the weight {_PER[borne_out[0]]}, which the total bears out (--weight-per)")
            return borne_out[0]
        if "carton" in column.terms or is_per(column.terms, "cartons"):
            body.note(f"{column} is read as the weight {_PER['carton']} (--weight-per)")
            return "carton"
        kilograms = [value * float(GRAMS[own.unit or unit]) / 1000 for value in own.values]
        per = _basis_by_density(kilograms, counts, volumes, is_gross="gross" in column.terms)
        body.warn(f"{column} is taken for the weight {_PER[per]}, a guess from the cartons' sizes (--weight-per)")
        return per

    def _has_pieces(self, counts: list[int]) -> bool:
        """Whether the list counts pieces apart from cartons."""
        columns = [c for c in self.layout.quantities if {"piece", "pieces"} & set(c.terms)]
        return any(self.body.texts(column) != list(map(str, counts)) for column in columns) and bool(self.layout.counts)

    def _in_grams(self, own: WeightColumn | None, per: WeightPer, counts: list[int], unit: str) -> list[int | None]:
        if not own:
            return [None] * len(counts)

        @functools.cache
        def grams(cell: Measure | None, beside: str | None, share: int) -> int | None:
            if not cell or not share:
                return None
            weight = cell.value * GRAMS[cell.unit or beside or own.unit or unit]
            # A share rounds down: a gram too many could tip the shipment into the next half kilogram.
            return int(weight.to_integral_value(ROUND_HALF_UP)) // share

        result = list(map(grams, own.cells, self.line_units, counts if per == "line" else [1] * len(counts)))
        inherited = self.body.table.sheet.inherited if per == "line" else ()
        for line, weight in enumerate(result):
            is_shared = (self.body.rows[line], own.column.at) in inherited
            if is_shared and len(self.columns) > 1:
                result[line] = result[line - 1] = None
            elif is_shared or (weight and weight > MAX_WEIGHT):
                text = quoted(self.body.table.sheet.rows[self.body.rows[line]][own.column.at])
                cause = (
                    "is one weight for several lines"
                    if is_shared
                    else f"is above the limit of {MAX_WEIGHT // 1000:,} kg"
                )
                self.body.findings.fault(self.body.place(line, own.column), f"{text} {cause}")
                result[line] = None
        return result


def _read_weight(text: str, mark: str, terms: Terms) -> Measure:
    """Under "G.W./N.W." a cell holds both."""
    if {"gross", "net"} <= set(terms) and len(both := re.split(r"(?<=[\w.]) ?/ ?(?=\d)", text)) == 2:
        weights = [read_measure(part, mark, GRAMS) for part in both]
        return weights[terms.index("gross") > terms.index("net")]._replace(unit=weights[1].unit or weights[0].unit)
    return read_measure(text, mark, GRAMS)


def _agreeing(first: Sequence[float], second: Sequence[float]) -> list[bool]:
    return [abs(a - b) <= a / 100 for a, b in zip(first, second, strict=True) if a and b]


def _basis_by_density(kilograms: list[float], counts: list[int], volumes: list[float], is_gross: bool) -> WeightPer:
    """The reading under which cartons of many to a line are about as dense as single ones, and as usual cargo."""
    lines = [
        (math.log(kg * 1e9 / v), math.log(n)) for kg, n, v in zip(kilograms, counts, volumes, strict=True) if kg * n * v
    ]
    usual = statistics.fmean([math.log(_USUAL_DENSITY), *(density for density, count in lines if not count)])
    several = [(density - usual, count) for density, count in lines if count]
    if not several:
        return "carton"
    gain = statistics.fmean(off**2 - (off - count) ** 2 for off, count in several)
    # Packing lists often give gross weights for the line; a plain "weight" is more often that of one piece.
    return "line" if gain > (0 if is_gross else 1.5) else "carton"
