"""Sets of blocks as arrays of 64-bit words."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from ...compiled.jit import kernel
from .records import Bits

trailing_zeros: Any = numbers.trailing_zeros


@kernel
def add_bit(bits: Bits, index: int) -> None:
    bits[index >> 6] |= np.uint64(1) << np.uint64(index & 63)


@kernel
def drop_bit(bits: Bits, index: int) -> None:
    bits[index >> 6] &= ~(np.uint64(1) << np.uint64(index & 63))


@kernel
def scramble(number: int) -> np.uint64:
    """A hash whose sums tell sets of numbers apart."""
    bits = np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return bits ^ (bits >> np.uint64(32))
