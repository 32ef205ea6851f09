"""A consolidation: which box goes where. Lengths are millimetres."""

from dataclasses import dataclass
from typing import NamedTuple

from .service import UnitType


class Placement(NamedTuple):
    """x runs along the unit's length, y along its width, and z up from the top of its base."""

    box: str
    x: int
    y: int
    z: int
    dx: int
    dy: int
    dz: int


@dataclass(frozen=True, slots=True)
class Load:
    """One built unit, its boxes in building order."""

    unit: UnitType
    placements: tuple[Placement, ...]

    @property
    def height(self) -> int:
        """As built, base included."""
        return self.unit.base_height + max(placed.z + placed.dz for placed in self.placements)


class LoosePieces(NamedTuple):
    box: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Plan:
    loads: tuple[Load, ...]
    loose: tuple[LoosePieces, ...] = ()

    @property
    def pieces(self) -> int:
        return len(self.loads) + sum(loose.quantity for loose in self.loose)
