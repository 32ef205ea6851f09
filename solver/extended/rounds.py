"""The order of work. It does not depend on the budget, so a longer search repeats a shorter one and goes on."""

from itertools import count

import numpy as np

from .construction import construct
from .patterns import Patterns
from .rebuilding import rebuild
from .workshop import P, Workshop


def improve(shop: Workshop) -> None:
    budget, cargo = shop.budget, shop.cargo
    patterns = None
    for level in count():
        start = budget.work
        fills = construct(shop, cargo.stock, min(level * P.get("step", 1), P.get("top", 16)))
        if fills is None:
            return
        shop.offer(fills)
        work = max(budget.work - start, P.get("floor", 200_000) << level)
        if P.get("log"):
            print("built", level, budget.work // 10**6, shop.cost(fills))
        use_patterns = len(cargo.stock) <= P.get("kinds", 60) and len(fills) >= 3
        for which in (0, 1):
            until = budget.work + work * P.get("lns", (0.5, 0.5))[which]
            if which and shop.best:
                fills = shop.best
            while budget.work < until and not shop.is_done():
                fills = rebuild(
                    shop, fills, shop.random.randint(max(0, level - P.get("lo", 4)), max(0, level - P.get("hi", 1)))
                )
                budget.spend(30_000)
                if patterns and P.get("feed", 1):
                    patterns.add(fills)
            if P.get("log"):
                print("  lns", budget.work // 10**6, shop.cost(fills))
        if use_patterns and level >= P.get("plevel", 2):
            patterns = patterns or Patterns(shop)
            patterns.add(shop.best + fills)
            until = budget.work + work * P.get("pshare", 6)
            while budget.work < until and not shop.is_done():
                slopes = shop.slopes(shop.best)
                best = shop.best or fills
                ceiling = sum(slopes @ np.array(fill.totals, float) for fill in best)
                keep = shop.random.sample(best, int(len(best) * shop.random.choice(P.get("keep", (0, 0.3, 0.6)))))
                dived = patterns.dive(keep, slopes, shop.random.randint(0, min(level, P.get("pl", 3))), ceiling)
                if dived:
                    if shop.offer(dived) == shop.best_cost:
                        shop.best = dived
            if P.get("log"):
                print("  dive", budget.work // 10**6, shop.best_cost, len(patterns.fills))
