"""Chooses among many good loads at once.

The duals of the covering model price the boxes, and the loader looks for loads that are worth more than they cost
(column generation). Whole plans come from diving into that relaxation, or from the integer model.
"""

from typing import NamedTuple

import numpy as np

from .cargo import times_within
from .covering import LinearCover, Relaxed, integer_cover
from .fill import Fill
from .kernels.records import Floats, Integers
from .loader import Loader
from .pool import Pool
from .workshop import Workshop

_MOST_BLOCKS = 2000
_MOST_INTEGER_COLUMNS = 200
_PRICING_ROUNDS = 20


class Rest(NamedTuple):
    """A part of a plan to be made anew: its boxes, the slopes that price loads, and the cost to get below."""

    stock: Integers
    slopes: Floats
    cost: float


class Patterns:
    def __init__(self, shop: Workshop) -> None:
        self.shop, self.pool = shop, Pool(shop.cargo)
        self._loader = Loader(shop.cargo, shop.cargo.stock, shop.budget, _MOST_BLOCKS)

    def split(self, plan: list[Fill], kept_share: float) -> tuple[list[Fill], Rest]:
        shop = self.shop
        self.pool.add(plan)
        shuffled = shop.random.sample(plan, len(plan))
        kept = min(int(len(plan) * kept_share), len(plan) - 1)
        slopes = shop.slopes(plan)
        # Costs near 1 suit the solver's tolerances.
        slopes /= (shop.hold_totals @ slopes).max()
        cost = sum(fill.cost(slopes) for fill in shuffled[kept:])
        return shuffled[:kept], Rest(shop.stock_of(shuffled[kept:]), slopes, cost)

    def dive(self, rest: Rest, level: int) -> list[Fill] | None:
        """Fixes a load that the relaxation uses much, and solves again for what is left."""
        shop, pool = self.shop, self.pool
        stock, slopes, allowance = rest
        fills = []
        while stock.any():
            columns, relaxed = self._relax(stock, slopes, level)
            if shop.is_done() or not len(columns) or relaxed.cost > allowance + 1e-6:
                return None
            best = int((relaxed.shares * shop.generator.uniform(0.5, 1, len(columns))).argmax())
            column = columns[best]
            repeats = max(1, min(int(relaxed.shares[best] * 0.7), times_within(pool.counts[column], stock)))
            fills += [pool.fills[column]] * repeats
            stock = stock - repeats * pool.counts[column]
            allowance -= repeats * (pool.totals[column] @ slopes)
        return fills

    def combine(self, rest: Rest, level: int) -> list[Fill] | None:
        """Solves the integer model over the loads of least reduced cost."""
        pool = self.pool
        columns, relaxed = self._relax(rest.stock, rest.slopes, level)
        costs = pool.totals[columns] @ rest.slopes
        reduced = costs - pool.counts[columns] @ relaxed.duals
        hopeful = np.flatnonzero(reduced < rest.cost - relaxed.cost - 1e-6)
        noise = self.shop.generator.uniform(0, 1e-3, len(hopeful))
        hopeful = hopeful[
            np.argsort(reduced[hopeful] + noise - relaxed.shares[hopeful], kind="stable")[:_MOST_INTEGER_COLUMNS]
        ]
        if not len(hopeful) or self.shop.is_done():
            return None
        uses = integer_cover(
            rest.stock, pool.counts[columns[hopeful]], costs[hopeful], rest.cost - 1e-5, self.shop.budget
        )
        return None if uses is None else self._without_surplus(np.repeat(columns[hopeful], uses), rest.stock)

    def _without_surplus(self, columns: Integers, stock: Integers) -> list[Fill] | None:
        """A cover may hold more boxes than there are. Loads that lose some are built again, so that they stand."""
        shop, fills = self.shop, []
        for column in columns:
            fill, counts = self.pool.fills[column], self.pool.counts[column]
            if (counts > stock).any():
                fill = self._loader.fill(
                    fill.hold, np.minimum(counts, stock), shop.volumes, shop.styles.draw(6), shop.chance
                )
            if len(fill.boxes):
                fills.append(fill)
                stock = stock - shop.cargo.count(fill.boxes)
        return None if stock.any() else fills

    def _relax(self, stock: Integers, slopes: Floats, level: int) -> tuple[Integers, Relaxed]:
        """The loads of the pool that the stock allows, and the best fractional cover once no better load turns up."""
        shop, pool = self.shop, self.pool
        columns = np.flatnonzero((pool.counts <= stock).all(axis=1))
        model = LinearCover(stock, 2.0, shop.budget)
        model.add(pool.counts[columns], pool.totals[columns] @ slopes)
        relaxed = model.solve()
        for _ in range(_PRICING_ROUNDS + len(stock)):
            # Boxes that the duals leave worthless still fill gaps, which makes the load useful later.
            values = relaxed.duals + 1e-3 * relaxed.cost / (shop.volumes @ stock) * shop.volumes
            first = len(pool.fills)
            pool.add(
                self._loader.fill(hold, stock, values, shop.styles.draw(level), shop.chance)
                for hold in shop.some_holds()
            )
            costs = pool.totals[first:] @ slopes
            if not (pool.counts[first:] @ relaxed.duals > costs * (1 + 1e-4)).any() or shop.is_done():
                break
            model.add(pool.counts[first:], costs)
            columns = np.append(columns, np.arange(first, len(pool.fills)))
            relaxed = model.solve()
        return columns, relaxed
