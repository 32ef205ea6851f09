"""Centres of gravity, and the paper's FITNESS."""

from collections.abc import Mapping
from typing import NamedTuple

from .paper_parameters import PaperParameters
from .plan import Load, Plan
from .pricing import billed_volume
from .service import Service
from .shipment import Box, Shipment

_PUBLISHED = PaperParameters()


class Centring(NamedTuple):
    """`xy` is 0 for a centred load and 2 at a corner; `z` is the centre's share of the room above the base."""

    xy: float
    z: float


def centre_of_gravity(load: Load, boxes: Mapping[str, Box]) -> tuple[float, float, float]:
    """Of the boxes alone, in the coordinates of the placements. Weightless boxes count alike."""
    weights = [boxes[placed.box].weight for placed in load.placements]
    if not any(weights):
        weights = [1] * len(weights)
    weighted = list(zip(weights, load.placements, strict=True))
    total = 2 * sum(weights)
    return (
        sum(weight * (2 * placed.x + placed.dx) for weight, placed in weighted) / total,
        sum(weight * (2 * placed.y + placed.dy) for weight, placed in weighted) / total,
        sum(weight * (2 * placed.z + placed.dz) for weight, placed in weighted) / total,
    )


def centring(load: Load, service: Service, boxes: Mapping[str, Box]) -> Centring:
    x, y, z = centre_of_gravity(load, boxes)
    length, width, height = service.space(load.unit)
    return Centring(abs(2 * x / length - 1) + abs(2 * y / width - 1), z / height)


def fitness(shipment: Shipment, service: Service, plan: Plan, parameters: PaperParameters = _PUBLISHED) -> float:
    """The paper's objective, with billed cm³ as V: volume decides, then the unit count, then balance."""
    boxes = {box.name: box for box in shipment.boxes}
    volume = sum(billed_volume(load, service, boxes) for load in plan.loads) / 1000
    imbalance = sum(xy * z for xy, z in (centring(load, service, boxes) for load in plan.loads))
    per_unit = parameters.alpha * parameters.big_theta + parameters.beta
    return volume + per_unit * len(plan.loads) + parameters.alpha * imbalance
