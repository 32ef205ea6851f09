"""Drives the kernels that fill one hold."""

import math

import numpy as np

from ..compiled.chance import Chance
from .block_making import make_blocks
from .budget import Budget
from .cargo import Cargo, Hold
from .fill import Fill
from .kernels.beam import MOST_WIDTH, new_beam, search_beam
from .kernels.blocks import list_boxes
from .kernels.filling import open_hold
from .kernels.gravity import settle
from .kernels.records import PLACED, Floats, Integers, Records, new_scratch, new_task
from .kernels.spaces import FROM_TOP
from .layering import layered_boxes
from .styles import Style

_WORK_BETWEEN_CHECKS = 1_000_000
# Of two blocks of one value, that of fewer boxes goes first: small boxes are better kept for gaps.
_CROWDING = 0.2


class Loader:
    """Holds the blocks that can be made of some stock, and fills holds with any part of that stock."""

    def __init__(self, cargo: Cargo, stock: Integers, budget: Budget, most_blocks: int, joins: bool = True) -> None:
        self.kinds = np.flatnonzero(stock)
        self._cargo, self._budget = cargo, budget
        self._blocks = make_blocks(cargo, stock, most_blocks, joins, budget)
        fitting = max(hold.capacity for hold in cargo.full_holds) // cargo.kinds["volume"][self.kinds].min()
        most_boxes = int(min(stock.sum(), fitting))
        self._task = new_task(self._blocks, cargo.longest_side)
        self._beam, self._scratch = new_beam(self._blocks, len(self.kinds), most_boxes), new_scratch(most_boxes)
        self._boxes = np.empty(most_boxes, PLACED)
        self._appeal_by_boxes = np.arange(most_boxes + 1).clip(1) ** -_CROWDING

    def fill(self, hold: Hold, stock: Integers, values: Floats, style: Style, chance: Chance) -> Fill:
        """The most valuable load that the beam finds. If the budget runs out, it is the best so far."""
        self._open(hold, stock, values, style, chance)
        beam, progress = self._beam, self._beam.progress[0]
        while True:
            search_beam(self._blocks, self._task, beam, self._scratch, _WORK_BETWEEN_CHECKS)
            self._budget.spend(int(progress["work"]))
            if progress["done"] or self._budget.is_spent():
                self._budget.cut_a_fill_short |= not progress["done"]
                return self._as_fill(self._or_in_layers(self._beams_best(), hold, values), hold, values)

    def _open(self, hold: Hold, stock: Integers, values: Floats, style: Style, chance: Chance) -> None:
        cargo, root = self._cargo, self._beam.root
        corners = style.corners & ~FROM_TOP if cargo.support_ppm else style.corners
        limits = (hold.dx, hold.dy, hold.dz, hold.unit.payload, cargo.support_ppm, cargo.level_tolerance)
        scoring = (style.contact_reach, style.noise, style.contact_power, style.capping_power, style.prefers_towers)
        self._task.rules[0] = (*limits, 0, 0, style.climb, corners, *scoring)
        root.stock[:] = stock[self.kinds]
        if not hold.takes_non_stackable:
            root.stock[:] *= cargo.kinds["stackable"][self.kinds]
        open_hold(self._blocks, self._task, root, values[self.kinds], self._appeal_by_boxes, chance)
        self._budget.spend(30_000 + int(root.tally["work"][0]))
        width, branching = min(style.width, MOST_WIDTH), min(style.branching, MOST_WIDTH)
        self._beam.progress[0] = (-math.inf, width, branching, 0, 0, 1, 0, 0, 0, style.seeks_balance, False)

    def _beams_best(self) -> Records:
        moves = self._beam.best[: self._beam.progress[0]["best_moves"]]
        boxes = self._boxes[: list_boxes(self._blocks, moves, self._scratch.pending, self._boxes)].copy()
        boxes["kind"] = self.kinds[boxes["kind"]]
        return boxes

    def _or_in_layers(self, boxes: Records, hold: Hold, values: Floats) -> Records:
        """Layers of the kind with the most value in stock, where they are worth more."""
        stock = self._beam.root.stock
        most = (stock * values[self.kinds]).argmax()
        kind = self.kinds[most]
        if stock[most] == 0:
            return boxes
        layered = layered_boxes(self._cargo, hold, kind, stock[most], values[boxes["kind"]].sum() / values[kind] + 1e-6)
        return boxes if layered is None else layered

    def _as_fill(self, boxes: Records, hold: Hold, values: Floats) -> Fill:
        cargo = self._cargo
        # Without a support rule boxes may hang in the air until the end, unless their height decides the price.
        height = settle(boxes, cargo.support_ppm == 0 and cargo.service.billed_height == "built")
        kinds = cargo.kinds[boxes["kind"]]
        totals = cargo.billed(hold, height, bool(kinds["stackable"].all()))
        return Fill(hold, boxes, float(values[boxes["kind"]].sum()), int(kinds["volume"].sum()), totals)
