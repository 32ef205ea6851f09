"""Hand-made plans for the tests of reports, so that what they expect does not depend on the search."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from atucp.solver import (
    Answer,
    Box,
    Comparison,
    ExchangeRates,
    Load,
    LoosePieces,
    Placement,
    Plan,
    Service,
    Shipment,
    Surcharge,
    Tariff,
    UnitType,
    make_offer,
    refusal,
)

EUR1 = UnitType("EUR1", 1200, 800, 1_000_000, base_height=144, tare=25_000, cost=Decimal(12))
FUEL = Surcharge("fuel", Decimal("0.25"), "chargeable_kg")
DOLLAR_AT_HALF = ExchangeRates("EUR", {"USD": Decimal("0.5")})
ODD_TEXT = "=1+1 [red]</script><img src=x onerror=alert(1)>\x1b[2J ../ü'\""


def service(code, rate, currency="EUR", **changes):
    tariff = Tariff(currency, ((Decimal(0), Decimal(rate)),), surcharges=(FUEL,))
    return replace(Service(code, (EUR1,), 1600, tariff), **changes)


WIDE, DEAR = service("WIDE", "2"), service("DEAR", "3")
LOW = service("LOW", "1", max_height=150)
ELSEWHERE = service("ELSEWHERE", "1", origins=("AMS",))


def grid(name, layers):
    """Boxes of 60 × 40 × 40 cm, four to a layer."""
    return tuple(
        Placement(name, x, y, 400 * z, 600, 400, 400) for z in range(layers) for y in (400, 0) for x in (0, 600)
    )


def compared(shipment, plan, services=(DEAR, WIDE), exchange=None):
    """The same plan on every service that takes the shipment, with a lower bound of 500."""

    def answer(on):
        if refused := refusal(shipment, on):
            return Answer(on, refused.status, reason=refused.reason)
        return Answer(on, "ok", make_offer(shipment, on, plan, Decimal(500), 0))

    return Comparison(shipment, tuple(map(answer, services)), exchange or ExchangeRates())


def cartons(reference="PL-1", layers=3, name="a", **route):
    return Shipment(reference, (Box(name, 600, 400, 400, 15_000, 4 * layers),), **route)


def twelve(reference="PL-1", services=(DEAR, WIDE), exchange=None, name="a"):
    """One pallet billed at 256 kg: 588.00 on WIDE, 844.00 on DEAR."""
    return compared(cartons(reference, name=name), Plan((Load(EUR1, grid(name, 3)),)), services, exchange)


def mixed():
    """Two like pallets, a third with a tipped box and a non-stackable one, and two loose tubes."""
    boxes = (
        Box("a", 600, 400, 400, 15_000, 12),
        Box("tipped", 500, 305, 700, 10_250, vertical="lwh"),
        Box("glass", 600, 400, 200, 5_000, stackable=False),
        Box("tube", 2500, 200, 200, 9_000, 2),
    )
    top = Placement("tipped", 0, 300, 400, 700, 500, 305), Placement("glass", 750, 100, 400, 400, 600, 200)
    loads = Load(EUR1, grid("a", 1)), Load(EUR1, grid("a", 1)), Load(EUR1, grid("a", 1) + top)
    shipment = Shipment("MIX", boxes, "FRA", "JFK", date(2027, 3, 2))
    return compared(shipment, Plan(loads, (LoosePieces("tube", 2),)), (DEAR, LOW, ELSEWHERE, WIDE))


def odd():
    return twelve(ODD_TEXT, [service(ODD_TEXT, "2")], name=ODD_TEXT)
