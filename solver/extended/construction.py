"""Builds a plan one unit at a time, each as well filled as the remaining boxes allow."""

import numpy as np

from .cargo import times_within
from .fill import Fill
from .kernels.records import Floats, Integers
from .loader import Loader
from .workshop import Workshop

QUICK = -1
_KINDS_AT_ONCE = 1500
_KINDS_AT_ONCE_WHEN_QUICK = 150
_BLOCKS_WHEN_QUICK, _BLOCKS_AT_LEVEL_0, _MOST_BLOCKS = 1000, 8000, 30_000
_SCOUTING_DISCOUNT = 4
_SIZE_BONUS = 0.02


def construct(shop: Workshop, level: int) -> list[Fill] | None:
    """None if the budget runs out first. The level QUICK gives a long list a good plan early."""
    stock = shop.cargo.stock.copy()
    values, slopes = shop.values.draw(stock, _SIZE_BONUS), shop.slopes(shop.best)
    quick = level == QUICK
    most_blocks = _BLOCKS_WHEN_QUICK if quick else min(_BLOCKS_AT_LEVEL_0 << level // 2, _MOST_BLOCKS)
    fills: list[Fill] = []
    while stock.any():
        window = _window(shop, stock, _KINDS_AT_ONCE_WHEN_QUICK if quick else _KINDS_AT_ONCE)
        loader = Loader(shop.cargo, window, shop.budget, most_blocks)
        renew_at = 0.6 * len(loader.kinds)
        while np.count_nonzero(stock[loader.kinds]) > renew_at:
            if shop.is_done():
                return None
            fill = _same_again(shop, loader, stock, values, fills) if quick else None
            fill = fill or _best_fill(shop, loader, stock, values, slopes, level)
            counts = shop.cargo.count(fill.boxes)
            repeats = max(1, times_within(counts, stock) // 2)
            stock -= repeats * counts
            fills += [fill] * repeats
    shop.values.correct(fills, slopes)
    return fills


def _window(shop: Workshop, stock: Integers, most_kinds: int) -> Integers:
    """An even sample of a long list, so that the work for one unit does not grow with the shipment."""
    kinds = np.flatnonzero(stock)
    units = (shop.volumes @ stock) / shop.hold_limits[:, 0].max()
    stride = max(1, int(min(len(kinds) / most_kinds, units / 3)))
    window, chosen = np.zeros_like(stock), kinds[shop.random.randrange(stride) :: stride]
    window[chosen] = stock[chosen]
    return window


def _same_again(shop: Workshop, loader: Loader, stock: Integers, values: Floats, fills: list[Fill]) -> Fill | None:
    """Mostly spares the trial of every hold, as long as the last one keeps being filled about as well."""
    if not fills or shop.random.random() < 0.05:
        return None
    fill = loader.fill(fills[-1].hold, stock, values, shop.styles.draw(0), shop.chance)
    return fill if fill.volume > 0.85 * fills[-1].volume else None


def _best_fill(shop: Workshop, loader: Loader, stock: Integers, values: Floats, slopes: Floats, level: int) -> Fill:
    """Scouts every hold, each in a style of its own, then searches the most promising one in full."""

    def merit(fill: Fill) -> float:
        return fill.value / fill.cost(slopes) if len(fill.boxes) else 0.0

    trials = [(hold, shop.styles.draw(level - _SCOUTING_DISCOUNT)) for hold in shop.some_holds()]
    scouted = [(loader.fill(hold, stock, values, style, shop.chance), style) for hold, style in trials]
    best, style = max(scouted, key=lambda pair: merit(pair[0]))
    shop.styles.reward(style)
    if level <= 0:
        return best
    return max(best, loader.fill(best.hold, stock, values, style.at_level(level), shop.chance), key=merit)
