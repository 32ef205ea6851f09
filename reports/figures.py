"""Turns the solver's millimetres, grams and shares into the figures that people read."""

from collections import Counter
from decimal import Decimal
from typing import overload

from ..solver import Plan, Shape, Shipment, round_half_up

__all__ = [
    "cm",
    "counted",
    "figure",
    "kg",
    "lane",
    "m3",
    "money",
    "number",
    "percent",
    "pieces_in_words",
    "shipment_route",
    "size",
]


def cm(millimetres: int) -> int | float:
    return _shifted(millimetres, 10)


def kg(grams: int) -> int | float:
    return _shifted(grams, 1000)


def m3(cubic_millimetres: int) -> int | float:
    return _shifted(cubic_millimetres, 10**9)


def number(value: Decimal) -> int | float:
    return _shifted(*value.as_integer_ratio())


@overload
def from_cents(cents: None) -> None: ...
@overload
def from_cents(cents: int | Decimal) -> Decimal: ...
def from_cents(cents: int | Decimal | None) -> Decimal | None:
    return None if cents is None else Decimal(cents).scaleb(-2)


def _shifted(numerator: int, denominator: int) -> int | float:
    """Prints exactly: a decimal of up to 15 digits survives a float."""
    return numerator / denominator if numerator % denominator else numerator // denominator


def figure(value: Decimal | float, places: int = 3) -> str:
    """With thousands marks and no trailing zeros."""
    return f"{round_half_up(Decimal(str(value)), places).normalize():,f}"


def money(amount: Decimal, currency: str = "") -> str:
    return f"{amount:,.2f} {currency}".rstrip()


def percent(share: float) -> str:
    return f"{share:.1%}" if share else "0%"


def size(millimetres: Shape) -> str:
    """In centimetres: "120 × 80 × 14.4"."""
    return " × ".join(str(cm(side)) for side in millimetres)


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def pieces_in_words(plan: Plan) -> str:
    """Such as "2 × EUR1, 3 loose"."""
    parts = [f"{count} × {code}" for code, count in Counter(load.unit.code for load in plan.loads).items()]
    if plan.loose:
        parts.append(f"{sum(loose.quantity for loose in plan.loose):,} loose")
    return ", ".join(parts)


def lane(origin: str | None, destination: str | None) -> str:
    return f"{origin or '?'} → {destination or '?'}" if origin or destination else ""


def shipment_route(shipment: Shipment) -> str:
    """Such as "FRA → JFK, ready 2026-03-02, freighter only"."""
    parts = [
        lane(shipment.origin, shipment.destination),
        f"ready {shipment.ready_date}" if shipment.ready_date else "",
        "freighter only" if shipment.freighter_only else "",
    ]
    return ", ".join(filter(None, parts))
