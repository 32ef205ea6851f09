"""Drives the kernels that fill one hold."""

from typing import NamedTuple

import numpy as np

from ..compiled.chance import Chance
from ..totals import Totals
from .budget import Budget
from .cargo import Cargo, Hold
from .kernels import records as r
from .kernels.beam import NODE, PROGRESS, Beam, search_beam
from .kernels.blocks import MOST_KINDS_IN_A_BLOCK, Yard, build_blocks, index_blocks, list_boxes
from .kernels.filling import open_hold
from .kernels.gravity import settle
from .kernels.records import Blocks, Floats, Integers, Records, Scratch, State, Task

MOST_WIDTH = 256
_MOST_SPACES = 2048
_MOST_INDEX_ROWS = 256
_WORK_BETWEEN_CHECKS = 2_000_000


class Style(NamedTuple):
    """How a hold is filled. `climb` weighs height against 4 for length and width in choosing the next space."""

    width: int = 1
    branching: int = 1
    noise: float = 0.0
    corners: int = 7
    climb: int = 4
    contact_reach: float = 0.04
    contact_power: int = 4
    crowding: float = 0.2


class Fill(NamedTuple):
    """A filled hold."""

    hold: Hold
    boxes: Records
    value: float
    volume: int
    totals: Totals


class Loader:
    """Holds the blocks that can be made of some stock, and fills holds with any part of that stock."""

    def __init__(self, cargo: Cargo, stock: Integers, budget: Budget, most_blocks: int) -> None:
        self.cargo, self.budget = cargo, budget
        self.kinds = np.flatnonzero(stock)
        self.blocks = self._make_blocks(stock[self.kinds], most_blocks)
        count, words = len(self.blocks.records), self.blocks.at_most.shape[2]
        longest = max(max(hold.dx, hold.dy, hold.dz) for hold in cargo.full_holds)
        boxes = int(stock.sum())
        self.task = Task(
            np.zeros(1, r.RULES), np.empty(count), np.empty((3, longest + 1), np.float32), np.empty(words, np.float32)
        )
        states = [
            State(
                np.zeros(1, r.TALLY),
                np.empty(len(self.kinds), np.int64),
                np.empty(words, np.uint64),
                np.empty(_MOST_SPACES, r.SPACE),
                np.empty(boxes, r.SOLID),
            )
            for _ in range(3)
        ]
        self.beam = Beam(
            np.zeros(1, PROGRESS),
            *states,
            np.empty(MOST_WIDTH, NODE),
            np.empty(MOST_WIDTH + 1, NODE),
            np.empty((2, MOST_WIDTH, boxes), r.MOVE),
            np.empty(MOST_WIDTH**2 + 1, r.MOVE),
            np.empty(boxes, r.MOVE),
        )
        self.scratch = Scratch(
            np.empty(_MOST_SPACES, r.SPACE),
            np.empty(_MOST_SPACES, r.SPACE),
            np.empty(boxes + 1, r.SOLID),
            np.empty(boxes + 2, r.SOLID),
            np.empty(boxes + 1, r.MOVE),
            np.empty(2, r.MOVE),
        )
        self.boxes = np.empty(boxes, r.PLACED)
        self.sizes = np.arange(self.blocks.records["boxes"].max() + 1).clip(1)

    def _make_blocks(self, stock: Integers, most: int) -> Blocks:
        cargo = self.cargo
        local = np.full(len(cargo.kinds), -1)
        local[self.kinds] = np.arange(len(self.kinds))
        stances = cargo.stances[local[cargo.stances["kind"]] >= 0]
        stances["kind"] = local[stances["kind"]]
        holds = np.array([(h.dx, h.dy, h.dz, h.unit.payload) for h in cargo.full_holds], r.HOLD)
        room = max(most, 2 * len(stances)) + 1
        slots = 1 << room.bit_length()
        yard = Yard(
            cargo.kinds[self.kinds],
            stances,
            stock,
            holds,
            np.empty(room, r.BLOCK),
            np.empty(room * MOST_KINDS_IN_A_BLOCK // 2, r.NEED),
            np.zeros(2 * slots, np.uint64),
            np.full((3, slots // 2), r.NONE, np.int32),
            np.empty((3, room), np.int32),
        )
        count, tries = build_blocks(yard, max(room // len(stances), 300))
        order = np.argsort(-yard.blocks["volume"][:count], kind="stable")
        longest = max(max(hold.dx, hold.dy, hold.dz) for hold in cargo.full_holds)
        shift = (longest // _MOST_INDEX_ROWS).bit_length()
        at_most = np.zeros((3, (longest >> shift) + 1, (count + 63) // 64), np.uint64)
        blocks = Blocks(np.empty(count, r.BLOCK), yard.needs, stances, np.empty(count, r.OUTLINE), at_most, shift)
        index_blocks(yard.blocks, order, np.empty(count, np.int64), blocks)
        self.budget.spend(60_000 + 20 * tries + 100 * count)
        return blocks

    def fill(
        self, hold: Hold, stock: Integers, values: Floats, style: Style, chance: Chance, enough: float = np.inf
    ) -> Fill:
        cargo, beam = self.cargo, self.beam
        corners = style.corners & 3 if cargo.support_ppm else style.corners
        self.task.rules[0] = (
            hold.dx,
            hold.dy,
            hold.dz,
            hold.unit.payload,
            cargo.support_ppm,
            cargo.level_tolerance,
            0,
            0,
            style.climb,
            corners,
            style.contact_reach,
            style.contact_power,
        )
        beam.root.stock[:] = stock[self.kinds]
        if not hold.takes_non_stackable:
            beam.root.stock[:] *= cargo.kinds["stackable"][self.kinds]
        open_hold(
            self.blocks, self.task, beam.root, values[self.kinds], self.sizes**-style.crowding, style.noise, chance
        )
        self.budget.spend(25_000 + int(beam.root.tally["work"][0]))
        beam.progress[0] = (-1.0, enough, style.width, style.branching, 0, 0, 1, 0, 0, 0, False, False)
        progress = beam.progress[0]
        while True:
            progress["work"] = 0
            search_beam(self.blocks, self.task, beam, self.scratch, _WORK_BETWEEN_CHECKS)
            self.budget.spend(int(progress["work"]))
            if progress["done"] or self.budget.is_spent():
                break
        count = list_boxes(self.blocks, beam.best[: progress["best_moves"]], self.scratch.pending, self.boxes)
        boxes = self.boxes[:count].copy()
        boxes["kind"] = self.kinds[boxes["kind"]]
        height = settle(boxes, cargo.support_ppm == 0 and cargo.service.billed_height == "built")
        kinds = cargo.kinds[boxes["kind"]]
        totals = cargo.billed(hold, height, bool(kinds["stackable"].all()))
        return Fill(hold, boxes, float(progress["best_value"]), int(kinds["volume"].sum()), totals)
