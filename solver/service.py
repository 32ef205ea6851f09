"""An air service: its pallets, its loading rules and its tariff. Lengths are millimetres, weights grams."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, get_args

from .checks import MAX_SIDE, MAX_WEIGHT, require, require_amount, require_whole
from .shipment import Box, Shape
from .tariff import Tariff

BilledHeight = Literal["deck", "unit", "built"]
Aircraft = Literal["passenger", "freighter"]


@dataclass(frozen=True, slots=True)
class UnitType:
    """A pallet. `max_height` includes the base; `payload` excludes the tare."""

    code: str
    length: int
    width: int
    payload: int
    max_height: int | None = None
    base_height: int = 0
    tare: int = 0
    cost: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        require(self.code, "a unit type needs a code")
        owner = f"unit {self.code}"
        require_whole(owner, "length", self.length, 1, MAX_SIDE, " mm")
        require_whole(owner, "width", self.width, 1, MAX_SIDE, " mm")
        require_whole(owner, "payload", self.payload, 1, MAX_WEIGHT, " g")
        require_whole(owner, "base_height", self.base_height, 0, MAX_SIDE, " mm")
        require_whole(owner, "tare", self.tare, 0, MAX_WEIGHT, " g")
        require_amount(owner, "cost", self.cost)
        if self.max_height is not None:
            require_whole(owner, "max_height", self.max_height, self.base_height + 1, MAX_SIDE, " mm")


@dataclass(frozen=True, slots=True)
class Service:
    """Empty `origins` or `destinations` admit any."""

    code: str
    units: tuple[UnitType, ...]
    max_height: int
    tariff: Tariff
    billed_height: BilledHeight = "deck"
    min_support: Decimal = Decimal("0.75")
    level_tolerance: int = 10
    loose_pieces: bool = True
    aircraft: Aircraft = "passenger"
    origins: tuple[str, ...] = ()
    destinations: tuple[str, ...] = ()
    valid_from: date | None = None
    valid_until: date | None = None

    def __post_init__(self) -> None:
        for field in ("units", "origins", "destinations"):
            object.__setattr__(self, field, tuple(getattr(self, field)))
        require(self.code, "a service needs a code")
        owner = f"service {self.code}"
        require_whole(owner, "max_height", self.max_height, 1, MAX_SIDE, " mm")
        require_whole(owner, "level_tolerance", self.level_tolerance, 0, MAX_SIDE, " mm")
        require_amount(owner, "min_support", self.min_support, high=Decimal(1))
        require(self.billed_height in get_args(BilledHeight), f"{owner}: billed_height must be deck, unit or built")
        require(self.aircraft in get_args(Aircraft), f"{owner}: aircraft must be passenger or freighter")
        require(len({unit.code for unit in self.units}) == len(self.units), f"{owner}: a unit is listed twice")
        if self.valid_from and self.valid_until:
            require(self.valid_from <= self.valid_until, f"{owner}: valid_until is before valid_from")

    def height_limit(self, unit: UnitType) -> int:
        """The tallest that the unit may be built, base included."""
        return min(unit.max_height or self.max_height, self.max_height)

    def space(self, unit: UnitType) -> Shape:
        """The room for boxes above the unit's base."""
        return unit.length, unit.width, self.height_limit(unit) - unit.base_height

    def height_billed(self, unit: UnitType, built: int, all_stackable: bool) -> int:
        """For boxes built so high above the base."""
        if self.billed_height == "unit":
            return self.height_limit(unit)
        return unit.base_height + built if self.billed_height == "built" and all_stackable else self.max_height

    def takes(self, unit: UnitType, box: Box) -> bool:
        """Whether one such box fits the empty unit, by size and weight."""
        return box.weight <= unit.payload and any(self.fitting_shapes(unit, box))

    def fitting_shapes(self, unit: UnitType, box: Box) -> Iterator[Shape]:
        """The ways in which the box may stand on the empty unit."""
        length, width, height = self.space(unit)
        return ((x, y, z) for x, y, z in box.shapes if x <= length and y <= width and z <= height)

    def fits_a_unit(self, box: Box) -> bool:
        return any(self.takes(unit, box) for unit in self.units)

    def loose_shape(self, box: Box) -> Shape | None:
        """How the box stands as a piece of its own for the least billed volume; None if it cannot clear the deck."""
        shapes = [shape for shape in box.shapes if shape[2] <= self.max_height]
        return min(shapes, key=lambda shape: self.loose_volume(box, shape), default=None)

    def loose_volume(self, box: Box, shape: Shape) -> int:
        return shape[0] * shape[1] * (shape[2] if box.stackable else self.max_height)
