"""Finds where in a space a block has enough beneath it."""

from ...compiled.jit import kernel
from .blocks import next_grid
from .records import Blocks, Record, Records, Scratch, State, int32, int64

MILLION = 1_000_000


@kernel
def gather_tops(state: State, tops: Records, rules: Record, space: Record) -> tuple[int, int]:
    """Lists from `tops[1]` the level tops under the space, and bounds them in `tops[0]`.

    Returns where the list ends, and their area.
    """
    footing = tops[0]
    footing.x0, footing.y0, footing.x1, footing.y1 = space.x1, space.y1, space.x0, space.y0
    end, area = 1, 0
    for index in range(state.tally[0].solids):
        solid = state.solids[index]
        if solid.capped or not 0 <= space.z0 - solid.z1 <= rules.level_tolerance:
            continue
        top = tops[end]
        top.x0, top.x1 = max(solid.x0, space.x0), min(solid.x1, space.x1)
        top.y0, top.y1 = max(solid.y0, space.y0), min(solid.y1, space.y1)
        top.z1 = solid.z1
        if top.x0 < top.x1 and top.y0 < top.y1:
            footing.x0, footing.x1 = min(footing.x0, top.x0), max(footing.x1, top.x1)
            footing.y0, footing.y1 = min(footing.y0, top.y0), max(footing.y1, top.y1)
            area += (top.x1 - top.x0) * (top.y1 - top.y0)
            end += 1
    return end, area


@kernel
def find_footing(blocks: Blocks, scratch: Scratch, rules: Record, space: Record, tops_end: int, move: Record) -> bool:
    """Shifts the move, if need be, from the space's corner to a corner of the tops. False if nowhere will do."""
    block, footing = blocks.records[move.block], scratch.tops[0]
    xs = _positions(move.x, block.dx, space.x0, space.x1, footing.x0, footing.x1)
    ys = _positions(move.y, block.dy, space.y0, space.y1, footing.y0, footing.y1)
    for i in range(3):
        for j in range(3):
            if (i == 0 or xs[i] != xs[i - 1]) and (j == 0 or ys[j] != ys[j - 1]):
                move.x, move.y = xs[i], ys[j]
                if _is_supported(blocks, scratch, rules, tops_end, move):
                    return True
    return False


@kernel
def _positions(corner: int, side: int, start: int, end: int, tops_start: int, tops_end: int) -> tuple[int, int, int]:
    low, high = int64(min(tops_start, end - side)), int64(max(tops_end - side, start))
    return (int64(corner), low, high) if corner == start else (int64(corner), high, low)


@kernel
def _is_supported(blocks: Blocks, scratch: Scratch, rules: Record, tops_end: int, move: Record) -> bool:
    """The rule holds for each box of the block's bottom, not for the block as a whole."""
    block = blocks.records[move.block]
    held, touched = _area_held(scratch.tops, tops_end, move.x, move.y, move.z, block.dx, block.dy)
    if touched == block.dx * block.dy:
        return True
    if held * MILLION < rules.support_ppm * block.dx * block.dy:
        return False
    scratch.pending[0] = move
    count = int64(1)
    while count:
        count = next_grid(blocks, scratch.pending, count) - 1
        at = scratch.pending[count]
        grid = blocks.records[at.block]
        box = blocks.stances[grid.stance]
        across = grid.dx // box.dx
        for number in range(across * (grid.dy // box.dy) if at.z == move.z else 0):
            x, y = int32(at.x + number % across * box.dx), int32(at.y + number // across * box.dy)
            held, touched = _area_held(scratch.tops, tops_end, x, y, at.z, box.dx, box.dy)
            if touched == 0 or held * MILLION < rules.support_ppm * box.dx * box.dy:
                return False
    return True


@kernel
def _area_held(tops: Records, tops_end: int, x: int, y: int, z: int, dx: int, dy: int) -> tuple[int, int]:
    """The area of a base that lies over level tops, and the part of it in contact."""
    held = touched = 0
    for index in range(1, tops_end):
        top = tops[index]
        area = max(0, min(x + dx, top.x1) - max(x, top.x0)) * max(0, min(y + dy, top.y1) - max(y, top.y0))
        held += area
        touched += area * (top.z1 == z)
    return held, touched
