"""Builds solid blocks: grids of one kind of box, then pairs of blocks joined on equal faces."""

from typing import NamedTuple

import numpy as np

from ...compiled.jit import entry_kernel, kernel
from .bits import add_bit, scramble
from .records import NONE, Bits, Blocks, Integers, Record, Records, X, Y, Z, int64

MOST_KINDS_IN_A_BLOCK = 24
_TRIES_PER_BLOCK = 12


class Yard(NamedTuple):
    """Where blocks are built. `seen` and `faces` are hash tables; `same_face` chains the blocks of a bucket."""

    kinds: Records
    stances: Records
    stock: Integers
    holds: Records
    blocks: Records
    needs: Records
    seen: Bits
    faces: Records
    same_face: Records


@entry_kernel
def build_blocks(yard: Yard, grids_per_stance: int, joins: bool) -> tuple[int, int]:
    """Fills `yard.blocks`, but for its last record. Returns the number of blocks and of the joins tried."""
    count = int64(0)
    for stance in range(len(yard.stances)):
        count = _add_grids(yard, count, stance, grids_per_stance)
    tries = 0
    newest = int64(0)
    while joins and newest < count < len(yard.blocks) - 1 and tries < _TRIES_PER_BLOCK * len(yard.blocks):
        for axis in range(3):
            bucket = _face_bucket(yard, yard.blocks[newest], axis)
            yard.same_face[axis, newest] = yard.faces[axis, bucket]
            yard.faces[axis, bucket] = newest
            other = newest
            while other != NONE and count < len(yard.blocks) - 1:
                count += _add_join(yard, count, newest, other, axis)
                other = yard.same_face[axis, other]
                tries += 1
        newest += 1
    return count, tries


@kernel
def _add_grids(yard: Yard, count: int, index: int, quota: int) -> int:
    """Where there would be more grids than the quota, fewer row lengths are used."""
    stance = yard.stances[index]
    kind, stock = yard.kinds[stance.kind], yard.stock[stance.kind]
    most_x = most_y = most_z = 0
    for hold in yard.holds:
        most_x = max(most_x, min(stock, hold.dx // stance.dx))
        most_y = max(most_y, min(stock, hold.dy // stance.dy))
        most_z = max(most_z, min(stock if kind.stackable else 1, hold.dz // stance.dz))
    sparse = min(most_x * most_y * most_z, 8 * stock) > quota
    last = min(count + quota, len(yard.blocks) - 1 - (len(yard.stances) - 1 - index))
    for nz in range(1, most_z + 1):
        for ny in range(1, min(most_y, stock // nz) + 1):
            if sparse and not (_is_kept(yard, nz, stance.dz, Z) and _is_kept(yard, ny, stance.dy, Y)):
                continue
            for nx in range(1, min(most_x, stock // (ny * nz)) + 1):
                if count >= last or (sparse and not _is_kept(yard, nx, stance.dx, X)):
                    continue
                block = yard.blocks[count]
                block.dx, block.dy, block.dz = nx * stance.dx, ny * stance.dy, nz * stance.dz
                block.boxes = nx * ny * nz
                block.weight, block.volume = block.boxes * kind.weight, block.boxes * kind.volume
                block.key, block.capped = np.uint64(block.boxes) * scramble(int64(stance.kind)), not kind.stackable
                block.stance, block.first, block.second = index, NONE, NONE
                block.needs_from, block.needs_to = count, count + 1
                yard.needs[count].kind, yard.needs[count].count = stance.kind, block.boxes
                count += _fits_a_hold(yard, block) and _is_new(yard, block)
    return count


@kernel
def _is_kept(yard: Yard, boxes: int, side: int, axis: int) -> bool:
    """Powers of three, and the rows that span a hold."""
    for hold in yard.holds:
        if boxes == (hold.dx, hold.dy, hold.dz)[axis] // side:
            return True
    return 3**9 % boxes == 0


@kernel
def _face_bucket(yard: Yard, block: Record, axis: int) -> int:
    sides = (block.dx, block.dy, block.dz)
    face = (sides[(axis + 1) % 3] << 16) + sides[(axis + 2) % 3]
    return int64(scramble(face) & np.uint64(yard.faces.shape[1] - 1))


@kernel
def _add_join(yard: Yard, count: int, first: int, second: int, axis: int) -> bool:
    if yard.blocks[first].capped:
        first, second = second, first
    a, b, block = yard.blocks[first], yard.blocks[second], yard.blocks[count]
    if (axis != X and a.dx != b.dx) or (axis != Y and a.dy != b.dy) or (axis != Z and a.dz != b.dz):
        return False
    if a.capped if axis == Z else a.capped != b.capped:
        return False
    block.dx = a.dx + b.dx * (axis == X)
    block.dy = a.dy + b.dy * (axis == Y)
    block.dz = a.dz + b.dz * (axis == Z)
    block.weight, block.volume, block.boxes = a.weight + b.weight, a.volume + b.volume, a.boxes + b.boxes
    block.key, block.capped = a.key + b.key, b.capped
    block.stance, block.first, block.second, block.axis = NONE, first, second, axis
    block.needs_from = yard.blocks[count - 1].needs_to
    return _fits_a_hold(yard, block) and _merge_needs(yard, a, b, block) and _is_new(yard, block)


@kernel
def _merge_needs(yard: Yard, a: Record, b: Record, block: Record) -> bool:
    """Both lists are sorted by kind. False if the boxes are not in stock."""
    needs = yard.needs
    i, j, end = a.needs_from, b.needs_from, block.needs_from
    while i < a.needs_to or j < b.needs_to:
        if end == len(needs) or end - block.needs_from == MOST_KINDS_IN_A_BLOCK:
            return False
        from_a = i < a.needs_to and (j == b.needs_to or needs[i].kind <= needs[j].kind)
        from_b = j < b.needs_to and (i == a.needs_to or needs[j].kind <= needs[i].kind)
        needs[end].kind = needs[i if from_a else j].kind
        needs[end].count = (needs[i].count if from_a else 0) + (needs[j].count if from_b else 0)
        if needs[end].count > yard.stock[needs[end].kind]:
            return False
        i, j, end = i + from_a, j + from_b, end + 1
    block.needs_to = end
    return True


@kernel
def _fits_a_hold(yard: Yard, block: Record) -> bool:
    for hold in yard.holds:
        if block.dx <= hold.dx and block.dy <= hold.dy and block.dz <= hold.dz and block.weight <= hold.payload:
            return True
    return False


@kernel
def _is_new(yard: Yard, block: Record) -> bool:
    """Remembers the block. Blocks of equal size and content count as one."""
    key = (block.key + scramble((block.dx << 32) + (block.dy << 16) + block.dz)) | np.uint64(1)
    slot = int64(key >> np.uint64(8)) & (len(yard.seen) - 1)
    while yard.seen[slot] != 0:
        if yard.seen[slot] == key:
            return False
        slot = (slot + 1) & (len(yard.seen) - 1)
    yard.seen[slot] = key
    return True


@entry_kernel
def index_blocks(built: Records, order: Integers, rank: Integers, blocks: Blocks) -> None:
    """Copies the blocks in the given order, and sets the bits of `blocks.at_most`."""
    for index in range(len(order)):
        rank[order[index]] = index
    for index in range(len(order)):
        blocks.records[index] = built[order[index]]
        block, outline = blocks.records[index], blocks.outlines[index]
        if block.stance == NONE:
            block.first, block.second = rank[block.first], rank[block.second]
        outline.dx, outline.dy, outline.dz = block.dx, block.dy, block.dz
        outline.per_surface = 0.5 / (block.dx * (block.dy + block.dz) + block.dy * block.dz)
        for axis in range(3):
            add_bit(blocks.at_most[axis, (block.dx, block.dy, block.dz)[axis] >> blocks.shift], index)
    for axis in range(3):
        for row in range(1, blocks.at_most.shape[1]):
            for word in range(blocks.at_most.shape[2]):
                blocks.at_most[axis, row, word] |= blocks.at_most[axis, row - 1, word]


@kernel
def split_block(blocks: Blocks, whole: Record, first: Record, second: Record) -> None:
    """Writes the moves that place the two parts of a joined block. `first` may be `whole` itself."""
    block = blocks.records[whole.block]
    part = blocks.records[block.first]
    second.block = block.second
    second.x = whole.x + part.dx * (block.axis == X)
    second.y = whole.y + part.dy * (block.axis == Y)
    second.z = whole.z + part.dz * (block.axis == Z)
    first.block, first.x, first.y, first.z = block.first, whole.x, whole.y, whole.z


@kernel
def next_grid(blocks: Blocks, pending: Records, count: int) -> int:
    """Splits the last of `count` pending moves until it places a grid. Returns the new count."""
    while blocks.records[pending[count - 1].block].stance == NONE:
        split_block(blocks, pending[count - 1], pending[count - 1], pending[count])
        count += 1
    return count


@entry_kernel
def list_boxes(blocks: Blocks, moves: Records, pending: Records, boxes: Records) -> int:
    """Writes the single boxes that the moves place, and returns their number."""
    listed = 0
    for index in range(len(moves)):
        pending[0] = moves[index]
        count = int64(1)
        while count:
            count = next_grid(blocks, pending, count) - 1
            at = pending[count]
            grid = blocks.records[at.block]
            stance = blocks.stances[grid.stance]
            nx, ny = grid.dx // stance.dx, grid.dy // stance.dy
            for number in range(grid.boxes):
                box = boxes[listed + number]
                box.kind, box.dx, box.dy, box.dz = stance.kind, stance.dx, stance.dy, stance.dz
                box.x = at.x + number % nx * stance.dx
                box.y = at.y + number // nx % ny * stance.dy
                box.z = at.z + number // (nx * ny) * stance.dz
            listed += grid.boxes
    return listed
