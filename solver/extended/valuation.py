"""What loading a box is worth. Boxes that are hard to place must be worth more, or they are left to the last units."""

from collections.abc import Sequence
from random import Random

import numpy as np

from .cargo import Cargo
from .fill import Fill
from .kernels.records import Floats, Integers

_MEMORY = 0.7


class Valuation:
    def __init__(self, cargo: Cargo, random: Random) -> None:
        self._random = random
        self._volumes = cargo.kinds["volume"].astype(float)
        self._corrections = np.ones(len(cargo.kinds))
        # The volume of the largest hold that a box uses up through its weight, or by blocking all above it.
        hold = max(cargo.full_holds, key=lambda hold: hold.capacity)
        by_weight = cargo.kinds["weight"] * (hold.capacity / hold.unit.payload)
        by_footprint = cargo.blocked_areas() * float(hold.dz)
        self._other_uses = (by_weight, by_footprint)

    def draw(self, stock: Integers, size_bonus: float) -> Floats:
        """Volume, with a bonus for large boxes, plus weight and blocked area as far as those are scarce."""
        random, volume = self._random, self._volumes @ stock
        by_weight, by_footprint = self._other_uses
        weight_scarcity, area_scarcity = (by_weight @ stock) / volume, (by_footprint @ stock) / volume
        values = self._volumes + by_footprint * random.uniform(0.3, 1) * max(
            min(1, 2 * area_scarcity) ** 0.5, min(area_scarcity, 3) ** 3
        )
        if weight_scarcity > 0.6:
            values = values + by_weight * random.random() * min(weight_scarcity, 3) ** 3
        return values * self._volumes ** (size_bonus * random.random()) * self._corrections ** random.random()

    def correct(self, fills: Sequence[Fill], slopes: Floats) -> None:
        """Sequential value correction: boxes that ended in units that are dear for their volume gain worth."""
        dearness = np.array([fill.cost(slopes) / fill.volume for fill in fills])
        kinds = np.concatenate([fill.boxes["kind"] for fill in fills])
        each = np.repeat(dearness, [len(fill.boxes) for fill in fills])
        boxes = np.bincount(kinds)
        shares = np.bincount(kinds, each) / boxes / np.median(each)
        # Where a single box ends is mostly chance.
        evidence = (boxes - 1) / (boxes + 3)
        self._corrections = self._corrections**_MEMORY * shares.clip(0.5, 2) ** evidence
