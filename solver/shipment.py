"""What is to be shipped. Lengths are whole millimetres, weights whole grams."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from .checks import MAX_BOXES, MAX_SIDE, MAX_WEIGHT, ProblemError, require, require_whole

Shape = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class Box:
    """One line of a packing list: `quantity` identical boxes of `weight` each.

    `vertical` holds the sides that may stand vertical, out of "l", "w" and "h".
    """

    name: str
    length: int
    width: int
    height: int
    weight: int
    quantity: int = 1
    vertical: str = "h"
    stackable: bool = True

    def __post_init__(self) -> None:
        require(self.name, "a box needs a name")
        owner = f"box {self.name}"
        require_whole(owner, "length", self.length, 1, MAX_SIDE, " mm")
        require_whole(owner, "width", self.width, 1, MAX_SIDE, " mm")
        require_whole(owner, "height", self.height, 1, MAX_SIDE, " mm")
        require_whole(owner, "weight", self.weight, 0, MAX_WEIGHT, " g")
        require_whole(owner, "quantity", self.quantity, 1, MAX_BOXES)
        if not self.vertical or self.vertical.strip("lwh"):
            raise ProblemError(f"{owner}: vertical must be made of l, w and h, not {self.vertical!r}")
        object.__setattr__(self, "vertical", "".join(side for side in "lwh" if side in self.vertical))

    @property
    def volume(self) -> int:
        return self.length * self.width * self.height

    @property
    def shapes(self) -> tuple[Shape, ...]:
        """The distinct (dx, dy, dz) in which it may stand, upright ones first."""
        length, width, height = self.length, self.width, self.height
        shapes: list[Shape] = []
        if "h" in self.vertical:
            shapes += (length, width, height), (width, length, height)
        if "w" in self.vertical:
            shapes += (length, height, width), (height, length, width)
        if "l" in self.vertical:
            shapes += (width, height, length), (height, width, length)
        return tuple(dict.fromkeys(shapes))


@dataclass(frozen=True, slots=True)
class Shipment:
    reference: str
    boxes: tuple[Box, ...]
    origin: str | None = None
    destination: str | None = None
    ready_date: date | None = None
    freighter_only: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "boxes", tuple(self.boxes))
        require(self.reference, "a shipment needs a reference")
        owner = f"shipment {self.reference}"
        require(self.boxes, f"{owner} has no boxes")
        require_whole(owner, "the number of boxes", self.box_count, 1, MAX_BOXES)
        name, lines = Counter(box.name for box in self.boxes).most_common(1)[0]
        require(lines == 1, f"{owner}: {lines} lines are named {name}")

    @property
    def box_count(self) -> int:
        return sum(box.quantity for box in self.boxes)

    @property
    def volume(self) -> int:
        return sum(box.volume * box.quantity for box in self.boxes)

    @property
    def weight(self) -> int:
        return sum(box.weight * box.quantity for box in self.boxes)
