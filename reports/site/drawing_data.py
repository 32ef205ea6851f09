"""The compact form of a shipment's plans, from which the browser draws. `scripts/model.js` reads it."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...solver import Box, Load, Shipment, centre_of_gravity
from ..choice import Priced
from ..figures import shipment_route
from ..pieces import side_up


def drawing_data(shipment: Shipment, priced: Sequence[Priced]) -> dict[str, Any]:
    """Millimetres and grams. A load that occurs more than once, on any service, is written once."""
    boxes = {box.name: box for box in shipment.boxes}
    lines = {name: index for index, name in enumerate(boxes)}
    loads: dict[Load, int] = {}
    plans = [
        {
            "service": service.code,
            "units": [[loads.setdefault(ld, len(loads)), service.height_limit(ld.unit)] for ld in offer.plan.loads],
            "loose": [
                [_stance(boxes[name], lines, service.loose_shape(boxes[name])), n] for name, n in offer.plan.loose
            ],
        }
        for service, offer in priced
    ]
    return {
        "reference": shipment.reference,
        "route": shipment_route(shipment),
        "lines": [
            [b.name, b.length, b.width, b.height, b.weight, b.quantity, b.vertical, int(b.stackable)]
            for b in shipment.boxes
        ],
        "loads": [_load(load, boxes, lines) for load in loads],
        "plans": plans,
    }


def _load(load: Load, boxes: Mapping[str, Box], lines: Mapping[str, int]) -> list[Any]:
    steps: list[int] = []
    for placed in load.placements:
        steps += _stance(boxes[placed.box], lines, placed[4:]), placed.x, placed.y, placed.z
    unit = load.unit
    centre = [round(at) for at in centre_of_gravity(load, boxes)]
    return [unit.code, unit.length, unit.width, unit.base_height, unit.tare, unit.payload, centre, steps]


def _stance(box: Box, lines: Mapping[str, int], shape: Any) -> int:
    """The list's line, the side that is up, and whether the box is turned a quarter, in one number."""
    dx, _, dz = shape
    up = side_up(box, dz)
    turned = dx != (box.width if up == "l" else box.length)
    return 6 * lines[box.name] + 2 * "hwl".index(up) + turned
