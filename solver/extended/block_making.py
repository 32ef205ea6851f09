"""Makes and indexes the blocks for some stock."""

import numpy as np

from .budget import Budget
from .cargo import Cargo
from .kernels.blocks import MOST_KINDS_IN_A_BLOCK, Yard, build_blocks, index_blocks
from .kernels.records import BLOCK, HOLD, NEED, NONE, OUTLINE, Blocks, Integers

_MOST_INDEX_ROWS = 256
_LEAST_GRIDS_PER_STANCE = 300


def make_blocks(cargo: Cargo, stock: Integers, most: int, joins: bool, budget: Budget) -> Blocks:
    """In the result, kinds are numbered among those in stock. Every stance gets a block, even past `most`."""
    yard = _new_yard(cargo, stock, most)
    count, tries = build_blocks(yard, max(len(yard.blocks) // len(yard.stances), _LEAST_GRIDS_PER_STANCE), joins)
    shift = (cargo.longest_side // _MOST_INDEX_ROWS).bit_length()
    at_most = np.zeros((3, (cargo.longest_side >> shift) + 1, -(-count // 64)), np.uint64)
    blocks = Blocks(np.empty(count, BLOCK), yard.needs, yard.stances, np.empty(count, OUTLINE), at_most, shift)
    order = np.argsort(-yard.blocks["volume"][:count], kind="stable")
    index_blocks(yard.blocks, order, np.empty(count, np.int64), blocks)
    budget.spend(60_000 + 20 * tries + 100 * count + 10 * len(cargo.stances))
    return blocks


def _new_yard(cargo: Cargo, stock: Integers, most: int) -> Yard:
    present = stock > 0
    stances = cargo.stances[present[cargo.stances["kind"]]]
    stances["kind"] = (present.cumsum() - 1)[stances["kind"]]
    room = max(most, 2 * len(stances)) + 1
    slots = 1 << room.bit_length()
    return Yard(
        kinds=cargo.kinds[present],
        stances=stances,
        stock=stock[present],
        holds=np.array([(hold.dx, hold.dy, hold.dz, hold.unit.payload) for hold in cargo.full_holds], HOLD),
        blocks=np.empty(room, BLOCK),
        needs=np.empty(room * MOST_KINDS_IN_A_BLOCK // 2, NEED),
        seen=np.zeros(2 * slots, np.uint64),
        faces=np.full((3, slots // 2), NONE, np.int32),
        same_face=np.empty((3, room), np.int32),
    )
