"""What a plan costs."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from .checks import ProblemError
from .plan import Load, LoosePieces, Plan
from .service import Service
from .shipment import Box, Shipment
from .tariff import Charge, round_half_up


@dataclass(frozen=True, slots=True)
class Quote:
    """`volume` is the billed mm³ and `gross` the grams, tare included.

    The two weights in kg are rounded to a gram for showing; the charges come from their exact values.
    """

    currency: str
    volume: int
    gross: int
    pieces: int
    volumetric_kg: Decimal
    chargeable_kg: Decimal
    charges: tuple[Charge, ...]

    @property
    def price(self) -> Decimal:
        return sum((charge.amount for charge in self.charges), Decimal(0))


def price(shipment: Shipment, service: Service, plan: Plan) -> Quote:
    boxes = {box.name: box for box in shipment.boxes}
    volume = sum(billed_volume(load, service, boxes) for load in plan.loads)
    volume += sum(quantity * _loose_volume(boxes[name], service) for name, quantity in plan.loose)
    gross = shipment.weight + sum(load.unit.tare for load in plan.loads)
    tariff = service.tariff
    charges = tariff.charges(volume, gross, plan.pieces)
    if cost := sum((load.unit.cost for load in plan.loads), Decimal(0)):
        used = Counter(load.unit.code for load in plan.loads)
        detail = ", ".join(f"{count} × {code}" for code, count in used.items())
        charges.append(Charge("pallets", detail, round_half_up(cost, 2)))
    volumetric = round_half_up(tariff.volumetric_kg(volume), 3)
    chargeable = round_half_up(tariff.chargeable_kg(volume, gross), 3)
    return Quote(tariff.currency, volume, gross, plan.pieces, volumetric, chargeable, tuple(charges))


def price_loose(shipment: Shipment, service: Service) -> Quote | None:
    """What the tariff would charge with every box a piece of its own; None if one cannot clear the deck."""
    if any(service.loose_shape(box) is None for box in shipment.boxes):
        return None
    return price(shipment, service, Plan((), tuple(LoosePieces(box.name, box.quantity) for box in shipment.boxes)))


def billed_height(load: Load, service: Service, boxes: Mapping[str, Box]) -> int:
    all_stackable = all(boxes[placed.box].stackable for placed in load.placements)
    return service.height_billed(load.unit, load.height - load.unit.base_height, all_stackable)


def billed_volume(load: Load, service: Service, boxes: Mapping[str, Box]) -> int:
    return load.unit.length * load.unit.width * billed_height(load, service, boxes)


def _loose_volume(box: Box, service: Service) -> int:
    shape = service.loose_shape(box)
    if shape is None:
        raise ProblemError(f"box {box.name} cannot fly loose on {service.code}")
    return service.loose_volume(box, shape)
