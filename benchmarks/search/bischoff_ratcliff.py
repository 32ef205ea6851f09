"""The container-loading instances of Bischoff and Ratcliff (1995): read from thpack files, or made anew."""

import math
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from atucp.solver import Box, ProblemError, Shipment, UnitType

SIZES_BY_SET = {"BR1": 3, "BR2": 5, "BR3": 8, "BR4": 10, "BR5": 12, "BR6": 15, "BR7": 20}
_CONTAINER = (587, 233, 220)
_SIDES = ((30, 120), (25, 100), (20, 80))
_MODULUS = 2**31 - 1


class Cargo(NamedTuple):
    shipment: Shipment
    container: UnitType


def make_cargo(sizes: int, number: int) -> Cargo:
    """By their procedure: boxes of random sizes are added until the next would exceed the container's volume."""
    draws = islice(_uniform_draws(2502505 + 100 * (number - 1)), 10, None)
    drawn_sides = [[low + int(next(draws) * (high - low + 1)) for low, high in _SIDES] for _ in range(sizes)]
    shapes = [sorted(sides, reverse=True) for sides in drawn_sides]
    volumes, quantities = [math.prod(shape) for shape in shapes], [1] * sizes
    room = math.prod(_CONTAINER) - sum(volumes)
    while volumes[drawn := int(next(draws) * sizes)] < room:
        quantities[drawn] += 1
        room -= volumes[drawn]
    may_stand = [[side < 2 * min(shape) for side in shape] for shape in shapes]
    return _cargo(number, list(_CONTAINER), list(zip(shapes, may_stand, quantities, strict=True)))


def read_thpack(path: Path) -> list[Cargo]:
    try:
        rows = iter([[int(word) for word in line.split()] for line in path.read_text().splitlines() if line.strip()])
        return [_read_cargo(rows) for _ in range(next(rows)[0])]
    except (ValueError, IndexError, StopIteration) as error:
        raise ProblemError(f"{path} is not a thpack file") from error


def _read_cargo(rows: Iterator[list[int]]) -> Cargo:
    number, container = next(rows)[0], next(rows)
    lines = [next(rows) for _ in range(next(rows)[0])]
    return _cargo(number, container, [(row[1:7:2], list(map(bool, row[2:7:2])), row[7]) for row in lines])


def _cargo(number: int, container: list[int], lines: list[tuple[list[int], list[bool], int]]) -> Cargo:
    boxes = []
    for line, (sides, may_stand, quantity) in enumerate(lines, 1):
        vertical = "".join(side for side, may in zip("lwh", may_stand, strict=True) if may)
        boxes.append(Box(f"b{line}", *(10 * side for side in sides), 0, quantity, vertical))
    length, width, height = (10 * side for side in container)
    return Cargo(Shipment(str(number), tuple(boxes)), UnitType("container", length, width, 1, height))


def _uniform_draws(state: int) -> Iterator[float]:
    """The generator of Park and Miller."""
    while True:
        state = state * 16807 % _MODULUS
        yield state / _MODULUS
