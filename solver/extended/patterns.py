"""Chooses among many good loads at once, by linear and integer programming.

The covering model has a row for each kind of box and a column for each load found so far. Its duals price the boxes,
and the loader looks for loads that are worth more than they cost (column generation).
"""

from collections.abc import Sequence

import highspy
import numpy as np

from .kernels.records import Floats, Integers
from .loader import Fill, Loader
from .workshop import P, Workshop

_TOLERANCE = 1e-6


class Patterns:
    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self.loader = Loader(shop.cargo, shop.cargo.stock, shop.budget, P.get("mbp", 2000))
        self.fills: list[Fill] = []
        self.counts = np.zeros((0, len(shop.cargo.stock)), np.int64)
        self.totals = np.zeros((0, 4))
        self._known: set[tuple] = set()

    def add(self, fills: Sequence[Fill]) -> int:
        new = []
        for fill in fills:
            counts = self.shop.cargo.count(fill.boxes)
            key = (counts.tobytes(), fill.totals)
            if key not in self._known and len(fill.boxes):
                self._known.add(key)
                new.append((fill, counts))
        if new:
            self.fills += [fill for fill, _ in new]
            self.counts = np.vstack([self.counts, *(counts for _, counts in new)])
            self.totals = np.vstack([self.totals, *(np.array(fill.totals, float) for fill, _ in new)])
        return len(new)

    def dive(self, start: Sequence[Fill], slopes: Floats, level: int, ceiling: float) -> list[Fill] | None:
        """Fixes the loads that the relaxation uses most, and solves again for the rest, until nothing is left."""
        shop, fills = self.shop, list(start)
        stock = shop.cargo.stock - sum(shop.cargo.count(fill.boxes) for fill in start)
        spent = sum(slopes @ np.array(fill.totals, float) for fill in start)
        while stock.any():
            if shop.is_done():
                return None
            columns, shares, cost = self._relax(stock, slopes, level)
            if not len(columns) or (spent + cost > ceiling * P.get("ceil", 1.0) and fills):
                return None
            best = int((shares * shop.generator.uniform(P.get("dn", 0.5), 1, len(shares))).argmax())
            column = columns[best]
            used = self.counts[column] > 0
            repeats = max(
                1, min(int(shares[best] * P.get("rep", 0.7)), int((stock[used] // self.counts[column, used]).min()))
            )
            fills += [self.fills[column]] * repeats
            stock = stock - repeats * self.counts[column]
            spent += repeats * (self.totals[column] @ slopes)
        return fills

    def _relax(self, stock: Integers, slopes: Floats, level: int) -> tuple[Integers, Floats, float]:
        shop = self.shop
        costs = shop.hold_totals @ slopes
        scale = costs.max()
        model = _new_model(stock)
        rows = np.arange(len(stock), dtype=np.int32)
        model.addCols(
            len(rows),
            np.full(len(rows), 2.0),
            np.zeros(len(rows)),
            np.full(len(rows), np.inf),
            len(rows),
            rows,
            rows,
            np.ones(len(rows)),
        )
        columns = np.flatnonzero((self.counts <= stock).all(axis=1))
        _add_columns(model, self.counts[columns], self.totals[columns] @ slopes / scale)
        shop.budget.spend(200_000 + 500 * len(columns))
        for _ in range(P.get("rounds", 20) + len(stock)):
            model.run()
            shop.budget.spend(80_000 + 100 * len(columns))
            solution, cost = model.getSolution(), model.getObjectiveValue()
            shares = np.array(solution.col_value[len(rows) :])
            duals = np.maximum(solution.row_dual, 0)
            values = duals + 1e-3 * (duals @ stock) / (shop.volumes @ stock) * shop.volumes
            holds = shop.cargo.full_holds
            if len(shop.cargo.holds) > len(holds):
                holds = holds + shop.random.choices(shop.cargo.holds, k=len(holds))
            found = [self.loader.fill(hold, stock, values, shop.style(level), shop.chance) for hold in holds]
            first = len(self.fills)
            self.add(found)
            new_costs = self.totals[first:] @ slopes / scale
            if not (self.counts[first:] @ duals > new_costs * (1 + 1e-4)).any() or shop.is_done():
                break
            _add_columns(model, self.counts[first:], new_costs)
            columns = np.append(columns, np.arange(first, len(self.fills)))
        self.duals = duals * scale
        return columns[: len(shares)], shares, cost * scale


def _new_model(stock: Integers) -> highspy.Highs:
    model = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off"), ("simplex_strategy", 4)):
        model.setOptionValue(option, value)
    nothing = np.zeros(0, np.int32)
    model.addRows(len(stock), stock.astype(float), np.full(len(stock), np.inf), 0, nothing, nothing, np.zeros(0))
    return model


def _add_columns(model: highspy.Highs, counts: Integers, costs: Floats) -> None:
    columns, rows = np.nonzero(counts)
    starts = columns.searchsorted(np.arange(len(counts))).astype(np.int32)
    bounds = np.zeros(len(counts)), np.full(len(counts), np.inf)
    model.addCols(
        len(counts), costs, *bounds, len(rows), starts, rows.astype(np.int32), counts[columns, rows].astype(float)
    )
