"""One column of weights."""

import functools
import re
from dataclasses import replace

from ..cells.units import GRAMS, unit_in
from ..cells.vocabulary import Terms
from ..options import WeightPer
from ..tables.body import Body
from ..tables.table import Column
from .headers import is_per
from .measures import Measure, read_measure


@functools.lru_cache(maxsize=1000)
def stated_basis(terms: Terms) -> WeightPer | None:
    if is_per(terms, "carton", "pallet") or ("per" in terms and is_per(terms, "cartons")) or "each" in terms:
        return "carton"
    if {"total", "line"} & set(terms):
        return "line"
    return "carton" if "piece" in terms or is_per(terms, "pieces") else None


class WeightColumn:
    """`values` are in the units of their cells, and 0 where there is none."""

    def __init__(self, body: Body, column: Column, contents: dict[int, list[int]], required: bool) -> None:
        self.column = column
        self.basis: WeightPer | None = stated_basis(column.terms)
        self.unit = unit_in(column.terms, GRAMS) or ("tonne" if column.terms[-1:] == ("t",) else None)
        self.parse = functools.partial(_read_weight, mark=body.mark, terms=column.terms)
        self.cells = body.read(column, self.parse, missing="the weight is missing" if required else "")
        self._add_contents(body, contents)
        if column.field == "net_weight":
            self._add_tare(body)
        self.values = [float(cell.value) if cell else 0.0 for cell in self.cells]
        named: list[WeightPer] = [per for cell in set(self.cells) if cell and (per := stated_basis(cell.terms))]
        if not self.basis and len(set(named)) == 1:
            self.basis = named[0]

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


def _read_weight(text: str, mark: str, terms: Terms) -> Measure:
    """Under "G.W./N.W." a cell holds both."""
    if {"gross", "net"} <= set(terms) and len(both := re.split(r"(?<=[\w.]) ?/ ?(?=\d)", text)) == 2:
        weights = [read_measure(part, mark, GRAMS) for part in both]
        return weights[terms.index("gross") > terms.index("net")]._replace(unit=weights[1].unit or weights[0].unit)
    return read_measure(text, mark, GRAMS)
