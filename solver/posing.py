"""The problem that a service poses to the search, stripped of all that cannot change the best plan."""

import hashlib
from dataclasses import astuple, replace
from decimal import Decimal
from functools import lru_cache

from .service import Service
from .settings import Algorithm
from .shipment import Shipment
from .tariff import Tariff

_FLAT_RATE = ((Decimal(0), Decimal(100)),)


@lru_cache(maxsize=1024)
def posed_service(service: Service, algorithm: Algorithm) -> Service:
    """The search sees only this, so services for which it is equal get equal plans."""
    return Service(
        code="posed",
        units=tuple(sorted(service.units, key=lambda unit: unit.code)),
        max_height=service.max_height,
        tariff=Tariff("-", _FLAT_RATE) if algorithm == "paper" else _posed_tariff(service),
        billed_height=service.billed_height,
        min_support=service.min_support,
        level_tolerance=service.level_tolerance,
    )


def problem_key(shipment: Shipment, service: Service, algorithm: Algorithm) -> str:
    """Equal for the services that can share a shipment's restarts."""
    boxes = [
        (b.name, b.length, b.width, b.height, b.weight, b.quantity, b.vertical, b.stackable) for b in shipment.boxes
    ]
    return hashlib.sha256(repr((sorted(boxes), _spelled(service, algorithm))).encode()).hexdigest()


@lru_cache(maxsize=1024)
def _spelled(service: Service, algorithm: Algorithm) -> str:
    return repr(_plain(astuple(posed_service(service, algorithm))))


def _posed_tariff(service: Service) -> Tariff:
    tariff = service.tariff
    varying = [surcharge for surcharge in tariff.surcharges if surcharge.per != "shipment" and surcharge.amount]
    bases = {surcharge.per for surcharge in varying}
    tare_is_billed = "gross_kg" in bases and any(unit.tare for unit in service.units)
    if "piece" in bases or tare_is_billed or any(unit.cost for unit in service.units):
        return replace(tariff, currency="-", surcharges=tuple(replace(surcharge, name="") for surcharge in varying))
    # The price only grows with chargeable weight, so the plan that is cheapest at one rate is cheapest at all.
    return replace(tariff, currency="-", rates=_FLAT_RATE, minimum_charge=Decimal(0), surcharges=())


def _plain(value: object) -> object:
    """Spells equal amounts alike: 2, 2.0 and 2.00."""
    if isinstance(value, tuple):
        return tuple(_plain(part) for part in value)
    return value.as_integer_ratio() if isinstance(value, Decimal | int) else value
