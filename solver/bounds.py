"""A price below which no plan can go."""

from decimal import Decimal

from .service import Service
from .shipment import Shipment


def lower_bound(shipment: Shipment, service: Service) -> Decimal:
    """The service must be able to carry the shipment."""
    from .relaxation import cheapest_cover  # Spares NumPy's import to programs that only read results.

    return cheapest_cover(shipment, service).price
