"""What the parts of one restart share."""

from collections.abc import Sequence
from functools import cached_property
from random import Random

import numpy as np
from numpy.typing import NDArray

from ..compiled.chance import new_chance
from ..relaxation import Bound
from .budget import Budget
from .cargo import Cargo
from .costing import Cost, Costing
from .kernels.records import Floats, Integers
from .loader import Fill, Style

P: dict = {}


class Workshop:
    def __init__(self, cargo: Cargo, costing: Costing, bound: Bound, to_beat: Cost, budget: Budget, seed: int) -> None:
        self.cargo, self.costing, self.bound, self.budget = cargo, costing, bound, budget
        self.random, self.chance = Random(seed), new_chance(seed)
        self.generator = np.random.default_rng(self.random.getrandbits(64))
        self.best: list[Fill] = []
        self.best_cost = to_beat
        self.hold_totals = np.array([cargo.billed_when_full(hold) for hold in cargo.holds], float)
        self.hold_limits = np.array([(hold.capacity, hold.unit.payload) for hold in cargo.holds], float)
        self.volumes, self.weights = cargo.kinds["volume"].astype(float), cargo.kinds["weight"].astype(float)

    def cost(self, fills: Sequence[Fill]) -> Cost:
        return self.costing.cost(fill.totals for fill in fills)

    def offer(self, fills: Sequence[Fill]) -> Cost:
        """Keeps a complete plan if it is the best so far."""
        cost = self.cost(fills)
        if cost < self.best_cost:
            self.best, self.best_cost = list(fills), cost
        return cost

    def is_done(self) -> bool:
        return self.best_cost[:2] <= self.bound or self.budget.is_spent()

    def takes(self, kinds: Integers) -> NDArray[np.bool_]:
        """Whether each hold takes each of the largest of these kinds. A last row, for no hold, takes nothing."""
        return self._takes[:, kinds[:16]]

    @cached_property
    def _takes(self) -> NDArray[np.bool_]:
        cargo = self.cargo
        dx, dy, dz, permissive = np.array([hold[1:] for hold in cargo.holds]).T[..., None]
        stances = cargo.stances
        fits = (stances["dx"] <= dx) & (stances["dy"] <= dy) & (stances["dz"] <= dz)
        fits = np.logical_or.reduceat(fits, stances["kind"].searchsorted(np.arange(len(cargo.kinds))), axis=1)
        fits &= (self.weights <= self.hold_limits[:, 1:]) & (cargo.kinds["stackable"] | (permissive > 0))
        return np.vstack((fits, np.zeros(len(cargo.kinds), bool)))

    def slopes(self, fills: Sequence[Fill]) -> Floats:
        near = self.costing.fixed.plus(fill.totals for fill in fills)
        return self.costing.slopes(near if fills else near._replace(volume=self.best_cost.volume), self.random)

    def values(self, stock: Integers) -> Floats:
        """What loading a box is worth: its volume, and its weight too where payloads are tight.

        Large boxes get a random bonus, so that small ones are left to fill the last unit.
        """
        capacity, payload = self.hold_limits[self.hold_limits[:, 0].argmax()]
        shares = self.weights * (capacity / payload)
        tightness = (shares @ stock) / (self.volumes @ stock)
        values = self.volumes ** self.random.uniform(*P.get("pw", (1.0, 1.15)))
        return (
            values * (1 + min(tightness, 3.0) ** 3 * self.random.random() * shares / self.volumes)
            if tightness > 0.6
            else values
        )

    def style(self, level: int) -> Style:
        """Each level takes about twice the work of the one before."""
        width = round(2 ** ((level - 1) / 2)) if level else 1
        choose = self.random.choice
        return Style(
            width=min(width, 256),
            branching=min(max(2, round(2 ** (level / 2))), 256) if level else 1,
            noise=choose(P.get("noise", (0.05, 0.3))),
            corners=choose(P.get("corners", (0, 0, 3))),
            climb=choose(P.get("climb", (2, 4, 16))),
            contact_reach=choose(P.get("reach", (0.0, 0.0, 0.02))),
            contact_power=choose(P.get("power", (2, 3, 4))),
            crowding=choose(P.get("crowding", (0.2,))),
        )
