"""Prices for the search: exact for whole plans, linear for single loads."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from random import Random
from typing import NamedTuple

import numpy as np

from ..tariff import Tariff
from ..totals import BulkPricer, Floats, Totals

# Among equal prices less volume is better, so volume always counts a little (in money per mm³).
_VOLUME_TIE_BREAK = 1e-9


class Cost(NamedTuple):
    price: Decimal
    volume: int
    pieces: int


class Costing:
    def __init__(self, tariff: Tariff, fixed: Totals) -> None:
        self.tariff, self.fixed = tariff, fixed
        self.bulk = BulkPricer(tariff)
        self._price = cache(lambda totals: totals.price(tariff))

    def cost(self, units: Iterable[Totals]) -> Cost:
        totals = self.fixed.plus(units)
        return Cost(self._price(totals), totals.volume, totals.pieces)

    def slopes(self, near: Totals, random: Random) -> Floats:
        """What one more of each of the totals adds to the price of a plan like this one.

        The price has flat stretches and kinks. Near one, the side that is taken is left to chance.
        """
        bulk = self.bulk
        volumetric = near.volume * bulk.kg_per_volume * random.uniform(0.93, 1.0)
        chargeable = max(volumetric, near.gross / 1000)
        band = int(bulk.breaks.searchsorted(chargeable, "right"))
        rate = float(bulk.own_rate[band])
        if not bulk.minimum <= rate * chargeable <= bulk.higher_break[band]:
            rate = 0.0
        per: dict[str, float] = defaultdict(float)
        for basis, amount, _ in bulk.surcharges:
            per[basis] += amount
        rate += per["chargeable_kg"]
        by_volume = volumetric == chargeable
        per_volume = rate * bulk.kg_per_volume * by_volume + _VOLUME_TIE_BREAK
        return np.array((per_volume, (rate * (not by_volume) + per["gross_kg"]) / 1000, per["piece"], 1.0))
