"""Builds a plan one unit at a time, each as well filled as the remaining boxes allow."""

import numpy as np

from .cargo import Hold
from .kernels.records import Floats, Integers
from .loader import Fill, Loader
from .workshop import P, Workshop

_MOST_KINDS_AT_ONCE = 1500


def construct(shop: Workshop, stock: Integers, level: int) -> list[Fill] | None:
    """None if the budget runs out first."""
    stock = stock.copy()
    values, slopes = shop.values(stock), shop.slopes(shop.best)
    fills: list[Fill] = []
    while stock.any():
        loader = Loader(
            shop.cargo, _window(shop, stock), shop.budget, min(P.get("mb0", 5000) << level, P.get("mb", 30000))
        )
        renew_at = 0.6 * np.count_nonzero(stock[loader.kinds])
        while np.count_nonzero(stock[loader.kinds]) > renew_at:
            if shop.is_done():
                return None
            fill = _best_fill(shop, loader, stock, values, slopes, level)
            counts = shop.cargo.count(fill.boxes)
            repeats = max(1, int((stock[counts > 0] // counts[counts > 0]).min()) // 2)
            stock -= repeats * counts
            fills += [fill] * repeats
    return fills


def _window(shop: Workshop, stock: Integers) -> Integers:
    """An even sample of a long list, so that the work for one unit does not grow with the shipment."""
    kinds = np.flatnonzero(stock)
    units = (shop.volumes @ stock) / shop.hold_limits[:, 0].max()
    stride = int(min(len(kinds) / _MOST_KINDS_AT_ONCE, units / 3))
    if stride < 2:
        return stock
    window = np.zeros_like(stock)
    window[kinds[::stride]] = stock[kinds[::stride]]
    return window


def _best_fill(shop: Workshop, loader: Loader, stock: Integers, values: Floats, slopes: Floats, level: int) -> Fill:
    def merit(fill: Fill) -> float:
        return fill.value / (slopes @ np.array(fill.totals, float))

    def attempt(hold: Hold, level: int) -> Fill:
        return loader.fill(hold, stock, values, shop.style(level), shop.chance)

    holds = shop.cargo.full_holds
    if len(shop.cargo.holds) > len(holds):
        holds = holds + shop.random.choices(shop.cargo.holds, k=len(holds))
    fills = [fill for hold in holds if len((fill := attempt(hold, max(0, level - P.get("scout", 4)))).boxes)]
    best = max(fills, key=merit)
    return max(best, attempt(best.hold, level), key=merit) if level else best
