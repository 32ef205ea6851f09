"""What is handed to the airline: built units and loose boxes, measured from outside."""

from collections.abc import Iterator
from typing import NamedTuple

from ..solver import Box, Plan, Service, Shape, Shipment, billed_height


class Piece(NamedTuple):
    """A unit, or the loose boxes of one line. `size`, `gross` and `boxes` are those of one piece."""

    loose: bool
    name: str
    quantity: int
    size: Shape
    billed_height: int
    gross: int
    boxes: int


def pieces_of(shipment: Shipment, service: Service, plan: Plan) -> Iterator[Piece]:
    boxes = {box.name: box for box in shipment.boxes}
    for load in plan.loads:
        unit = load.unit
        gross = unit.tare + sum(boxes[placed.box].weight for placed in load.placements)
        size = unit.length, unit.width, load.height
        yield Piece(False, unit.code, 1, size, billed_height(load, service, boxes), gross, len(load.placements))
    for name, quantity in plan.loose:
        box = boxes[name]
        shape = service.loose_shape(box)
        assert shape, "a verified plan's loose boxes clear the deck"
        billed = service.loose_volume(box, shape) // (shape[0] * shape[1])
        yield Piece(True, name, quantity, shape, billed, box.weight, 1)


def side_up(box: Box, dz: int) -> str:
    """Which of "h", "w" and "l" stands vertical. Between equal sides, the box stays upright if it may."""
    if dz == box.height and "h" in box.vertical:
        return "h"
    return "w" if dz == box.width and "w" in box.vertical else "l"
