"""The flat tables of the CSV and xlsx exports. Money is Decimal, and every other figure an int or a float."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from ..solver import Comparison, price_loose
from .choice import Choice, Priced
from .figures import cm, kg, m3, number
from .pieces import pieces_of, side_up
from .waybill import Waybill

Row = tuple[object, ...]
TableName = Literal["plans", "charges", "waybill", "pieces", "placements"]


class Table(NamedTuple):
    columns: list[str]
    rows: Callable[[Choice], Iterator[Row]]


def _plan_rows(choice: Choice) -> Iterator[Row]:
    shipment = choice.shipment
    route = shipment.origin, shipment.destination, shipment.ready_date
    for key, (service, offer) in _keyed(choice):
        quote, loose = offer.quote, price_loose(shipment, service)
        prices = quote.price, quote.currency, offer.lower_bound, round(offer.gap, 6), loose and loose.price
        weights = kg(quote.gross), number(quote.volumetric_kg), number(quote.chargeable_kg)
        yield *key, "ok", *prices, len(offer.plan.loads), quote.pieces, m3(quote.volume), *weights, *route, None
    for answer in (*choice.refused, *choice.ineligible):
        yield shipment.reference, answer.service.code, False, answer.status, *_NO_FIGURES, *route, answer.reason
    if not (choice.priced or choice.refused or choice.ineligible):
        yield shipment.reference, None, False, "ineligible", *_NO_FIGURES, *route, choice.concerns[0]


def invalid_plan_rows(invalid: Iterable[tuple[str, str]]) -> Iterator[Row]:
    for reference, error in invalid:
        yield reference, None, False, "invalid", *_NO_FIGURES, None, None, None, error


def _charge_rows(choice: Choice) -> Iterator[Row]:
    for key, (_, offer) in _keyed(choice):
        for charge in offer.quote.charges:
            yield *key, charge.name, charge.detail, charge.amount, offer.quote.currency


def _waybill_rows(choice: Choice) -> Iterator[Row]:
    shipment = choice.shipment
    for key, (service, offer) in _keyed(choice):
        waybill, quote = Waybill.of(shipment, service, offer), offer.quote
        weights = kg(quote.gross), number(quote.chargeable_kg)
        volumes = m3(waybill.volume), m3(quote.volume)
        dimensions = "; ".join(map(str, waybill.dimensions))
        yield *key, shipment.origin, shipment.destination, quote.pieces, waybill.boxes, *weights, *volumes, dimensions


def _piece_rows(choice: Choice) -> Iterator[Row]:
    for key, (service, offer) in _keyed(choice):
        for position, piece in enumerate(pieces_of(choice.shipment, service, offer.plan), 1):
            which = (None, None, piece.name) if piece.loose else (position, piece.name, None)
            yield (
                *key,
                *which,
                piece.quantity,
                *map(cm, piece.size),
                cm(piece.billed_height),
                kg(piece.gross),
                piece.boxes,
            )


def _placement_rows(choice: Choice) -> Iterator[Row]:
    boxes = {box.name: box for box in choice.shipment.boxes}
    for key, (_, offer) in _keyed(choice):
        for position, load in enumerate(offer.plan.loads, 1):
            for step, (name, *place) in enumerate(load.placements, 1):
                box = boxes[name]
                yield (
                    *key,
                    position,
                    step,
                    name,
                    *map(cm, place),
                    side_up(box, place[-1]),
                    kg(box.weight),
                    box.stackable,
                )


def _keyed(choice: Choice) -> Iterator[tuple[Row, Priced]]:
    return (((choice.shipment.reference, each.service.code, each is choice.best), each) for each in choice.priced)


def _table(columns: str, rows: Callable[[Choice], Iterator[Row]]) -> Table:
    return Table(["shipment", "service", "is_best", *columns.split()], rows)


_FIGURES = "price currency lower_bound gap loose_price units pieces volume_m3 gross_kg volumetric_kg chargeable_kg"
_NO_FIGURES = (None,) * len(_FIGURES.split())

TABLES: dict[TableName, Table] = {
    "plans": _table(f"status {_FIGURES} origin destination ready_date reason", _plan_rows),
    "charges": _table("charge detail amount currency", _charge_rows),
    "waybill": _table(
        "origin destination pieces boxes gross_kg chargeable_kg outer_volume_m3 billed_volume_m3 dimensions",
        _waybill_rows,
    ),
    "pieces": _table(
        "unit unit_type loose_box quantity length_cm width_cm height_cm billed_height_cm gross_kg boxes", _piece_rows
    ),
    "placements": _table(
        "unit step box x_cm y_cm z_cm dx_cm dy_cm dz_cm vertical weight_kg stackable", _placement_rows
    ),
}


def best_only(comparison: Comparison) -> Comparison:
    """One with no best service is kept whole, so that its reasons are not lost."""
    best = comparison.best
    return replace(comparison, answers=(best,)) if best else comparison
