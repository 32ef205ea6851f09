"""The order of work. It does not depend on the budget, so a longer search repeats a shorter one and goes on."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count

from .construction import QUICK, construct
from .fill import Fill
from .patterns import Patterns
from .rebuilding import Rebuilder
from .restacking import Restacker
from .workshop import Workshop

_BOXES_FOR_A_QUICK_START = 300
_LAST_GROWING_ROUND = 8
_LEAST_WORK = 400_000
_LEAST_REBUILDING_WORK = 3_000_000
_STEP_WORK = 30_000
# The work of each part of a round, as a share of its construction's.
_REBUILDING, _DIVING, _COMBINING, _TRADING = 0.6, 6.0, 2.0, 1.0
_FIRST_PATTERN_ROUND, _FIRST_COMBINING_ROUND, _FIRST_STEADYING_ROUND = 1, 2, 3
# A fractional cover uses a load for each kind, so it says little about a plan with far fewer units.
_MOST_KINDS_PER_UNIT = 2.5
_MOST_KINDS_FOR_PATTERNS = 100


class Rounds:
    """Each round constructs a plan with about four times the work of the last, and improves on it."""

    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self._rebuilder, self._restacker = Rebuilder(shop), Restacker(shop)

    def run(self) -> list[Fill]:
        """The best plan found; empty if none beats the cost that the workshop began with."""
        shop = self.shop
        if shop.cargo.stock.sum() > _BOXES_FOR_A_QUICK_START and (fills := construct(shop, QUICK)):
            shop.offer(fills)
        for number in count():
            if shop.is_done():
                break
            self._round(min(number, _LAST_GROWING_ROUND))
        return [self._restacker.restacked(fill) for fill in shop.best]

    def _round(self, number: int) -> None:
        shop, start = self.shop, self.shop.budget.work
        fills = construct(shop, 2 * number)
        if fills is None:
            return
        shop.offer(fills)
        work = max(shop.budget.work - start, _LEAST_WORK << 2 * number)
        # With a few kinds on a few units, rebuilding is the whole search.
        least = _LEAST_REBUILDING_WORK << number if len(fills) <= 3 and len(shop.cargo.stock) > 1 else 0
        for _ in self._steps(max(_REBUILDING * work, least)):
            fills = self._rebuilder.step(fills, shop.random.randint(max(0, number - 3), number))
        repetitive = len(shop.cargo.stock) <= min(_MOST_KINDS_FOR_PATTERNS, _MOST_KINDS_PER_UNIT * len(fills))
        if repetitive and len(fills) > 1 and number >= _FIRST_PATTERN_ROUND and not shop.is_done():
            self._cover(fills, number, work)
        for _ in self._steps(_TRADING * work * (number >= _FIRST_STEADYING_ROUND)):
            if not self._restacker.trade():
                break

    def _cover(self, fills: list[Fill], number: int, work: float) -> None:
        shop, patterns = self.shop, self._patterns
        offer = self._restacker.offer if number >= _FIRST_STEADYING_ROUND else shop.offer
        patterns.pool.add(fills)
        combining = _COMBINING * (number >= _FIRST_COMBINING_ROUND)
        for remake, share in ((patterns.dive, _DIVING), (patterns.combine, combining)):
            for _ in self._steps(share * work):
                kept, rest = patterns.split(shop.best or fills, kept_share=shop.random.choice((0, 0.3, 0.6)))
                if made := remake(rest, shop.random.randint(0, 2 * number)):
                    offer(kept + made)

    @cached_property
    def _patterns(self) -> Patterns:
        return Patterns(self.shop)

    def _steps(self, work: float) -> Iterator[None]:
        budget = self.shop.budget
        until = budget.work + work
        while budget.work < until and not self.shop.is_done():
            yield
            budget.spend(_STEP_WORK)
