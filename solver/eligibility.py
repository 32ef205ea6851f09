"""Why a service cannot take a shipment."""

from decimal import Decimal
from typing import Literal, NamedTuple

from .service import Service
from .shipment import Box, Shipment


class Refusal(NamedTuple):
    status: Literal["ineligible", "infeasible"]
    reason: str


def refusal(shipment: Shipment, service: Service) -> Refusal | None:
    """None where the service can carry the shipment."""
    if reason := _ineligible(shipment, service):
        return Refusal("ineligible", reason)
    reasons = [reason for box in shipment.boxes if (reason := _cannot_fly(box, service))]
    if not reasons:
        return None
    others = f" (and {len(reasons) - 1} more of the list's lines cannot fly)" if len(reasons) > 1 else ""
    return Refusal("infeasible", reasons[0] + others)


def _ineligible(shipment: Shipment, service: Service) -> str | None:
    """A shipment that states no origin, destination or date is not held to it."""
    if shipment.freighter_only and service.aircraft != "freighter":
        return "the shipment needs a freighter, and this is a passenger service"
    if not _serves(service.origins, shipment.origin):
        return f"the service flies from {', '.join(service.origins)}, not from {shipment.origin}"
    if not _serves(service.destinations, shipment.destination):
        return f"the service flies to {', '.join(service.destinations)}, not to {shipment.destination}"
    if ready := shipment.ready_date:
        if service.valid_from and ready < service.valid_from:
            return f"the rates start on {service.valid_from}, and the shipment is ready on {ready}"
        if service.valid_until and ready > service.valid_until:
            return f"the rates end on {service.valid_until}, and the shipment is ready on {ready}"
    return None


def _serves(places: tuple[str, ...], place: str | None) -> bool:
    return not places or not place or place.casefold() in (served.casefold() for served in places)


def _cannot_fly(box: Box, service: Service) -> str | None:
    if service.fits_a_unit(box):
        return None
    size = " x ".join(_scaled(side, 1) for side in (box.length, box.width, box.height))
    subject = f"box {box.name}, {size} cm and {_scaled(box.weight, 3)} kg,"
    if service.loose_shape(box) is None:
        return f"{subject} is taller than the {_scaled(service.max_height, 1)} cm deck"
    if service.loose_pieces:
        return None
    too_heavy = service.units and all(box.weight > unit.payload for unit in service.units)
    cause = "is heavier than any unit's payload" if too_heavy else "fits no unit"
    return f"{subject} {cause}, and the service takes no loose pieces"


def _scaled(value: int, places: int) -> str:
    return f"{Decimal(value).scaleb(-places).normalize():f}"
