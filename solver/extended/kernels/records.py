"""The records that the kernels work on. Lengths are in steps of the cargo's grid."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# In kernels, fields of records are attributes, which NumPy's own types do not know.
Record = Any
Records = Any
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Bits = Any

# Numba compiles a kernel again for each integer type, literals included, so some arguments are cast to one.
int32: Any = np.int32
int64: Any = np.int64

X, Y, Z = 0, 1, 2
NONE = -1
# Spaces past this many are forgotten, which only loses some room.
_MOST_SPACES = 2048


def record_type(**fields: str) -> np.dtype:
    """Maps each NumPy type code to the names of the fields that have it."""
    return np.dtype([(name, code) for code, names in fields.items() for name in names.split()], align=True)


# A way in which a box of some kind may stand.
STANCE = record_type(i4="kind dx dy dz")
KIND = record_type(i8="weight volume", b1="stackable")
# An empty unit.
HOLD = record_type(i8="dx dy dz payload")
# A solid cuboid of boxes: a grid of one `stance`, or the blocks `first` and `second` joined along `axis`.
# `key` sums the keys of its boxes, `needs[needs_from:needs_to]` counts them, and a `capped` block has a
# non-stackable top.
BLOCK = record_type(
    i8="weight volume", u8="key", i4="dx dy dz boxes stance first second axis needs_from needs_to", b1="capped"
)
NEED = record_type(i4="kind count")
# What the innermost loop reads of a block, kept small to stay in the processor's cache.
OUTLINE = record_type(f4="appeal per_surface", i2="dx dy dz")
# A maximal empty cuboid. `distance` is to the nearest corner of the hold.
SPACE = record_type(i4="x0 y0 z0 x1 y1 z1 distance", b1="dormant")
SOLID = record_type(i4="x0 y0 z0 x1 y1 z1 block", b1="capped")
MOVE = record_type(f8="score", i4="block x y z")
PLACED = record_type(i4="kind x y z dx dy dz")
TALLY = record_type(f8="value", i8="spaces solids volume weight boxes_left work", u8="signature")
RULES = record_type(
    i8="dx dy dz payload support_ppm level_tolerance shortest_side lowest_height climb corners",
    f8="contact_reach noise",
    i4="contact_power capping_power",
    b1="prefers_towers",
)


class Blocks(NamedTuple):
    """Blocks by falling volume. Bit b of `at_most[axis, length >> shift]` is set if block b may be that short."""

    records: Records
    needs: Records
    stances: Records
    outlines: Records
    at_most: Bits
    shift: int


class Task(NamedTuple):
    """One hold to fill.

    `reach[axis, length]` is the longest row of boxes within a length, and `appeal_from[word]` the highest appeal of
    the blocks from that word of a bit set onwards.
    """

    rules: Records
    values: Floats
    reach: NDArray[np.float32]
    appeal_from: NDArray[np.float32]


class State(NamedTuple):
    """A partly filled hold. `usable` has a bit for each block that is not yet known to lack boxes."""

    tally: Records
    stock: Integers
    usable: Bits
    spaces: Records
    solids: Records


class Scratch(NamedTuple):
    """Room for the kernels' short-lived lists."""

    pieces: Records
    touching: Records
    neighbours: Records
    tops: Records
    pending: Records
    choice: Records


def new_task(blocks: Blocks, longest_side: int) -> Task:
    reach, appeal_from = np.empty((3, longest_side + 1), np.float32), np.empty(blocks.at_most.shape[2], np.float32)
    return Task(np.zeros(1, RULES), np.empty(len(blocks.records)), reach, appeal_from)


def new_state(blocks: Blocks, kinds: int, boxes: int) -> State:
    stock, usable = np.empty(kinds, np.int64), np.empty(blocks.at_most.shape[2], np.uint64)
    return State(np.zeros(1, TALLY), stock, usable, np.empty(_MOST_SPACES, SPACE), np.empty(boxes, SOLID))


def new_scratch(boxes: int) -> Scratch:
    spaces, solids = np.empty((2, _MOST_SPACES), SPACE), np.empty((2, boxes + 2), SOLID)
    return Scratch(spaces[0], spaces[1], solids[0], solids[1], np.empty(boxes + 1, MOVE), np.empty(2, MOVE))
