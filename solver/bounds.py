"""A price below which no plan can go."""

from decimal import Decimal

from .service import Service
from .shipment import Shipment


def lower_bound(shipment: Shipment, service: Service) -> Decimal:
    return sum((charge.amount for charge in service.tariff.charges(shipment.volume, shipment.weight, 1)), Decimal(0))
