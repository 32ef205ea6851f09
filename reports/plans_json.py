"""The plans as JSON, in centimetres and kilograms. `schemas/plans.json` describes the format."""

import json
from collections.abc import Iterable
from itertools import chain
from typing import Any, TextIO

from ..solver import Answer, Comparison, Load
from .figures import cm, kg, m3, number

FORMAT = 1


def write_json(comparisons: Iterable[Comparison], stream: TextIO, invalid: Iterable[tuple[str, str]] = ()) -> None:
    """Writes a line for each shipment as it arrives, so a run of any size fits in memory.

    `invalid` pairs the reference of each shipment that could not be read with its error.
    """
    unread = (
        {"reference": reference, "best_service": None, "plans": [], "error": error} for reference, error in invalid
    )
    stream.write(f'{{"format": {FORMAT}, "shipments": [')
    for index, shipment in enumerate(chain(map(_shipment, comparisons), unread)):
        stream.write((",\n" if index else "\n") + json.dumps(shipment))
    stream.write("\n]}\n")


def _shipment(comparison: Comparison) -> dict[str, Any]:
    best = comparison.best
    return {
        "reference": comparison.shipment.reference,
        "best_service": best.service.code if best else None,
        "plans": [_plan(answer) for answer in comparison.answers],
    }


def _plan(answer: Answer) -> dict[str, Any]:
    head = {"service": answer.service.code, "status": answer.status}
    if not (offer := answer.offer):
        return head | {"reason": answer.reason}
    quote = offer.quote
    return head | {
        "price": f"{quote.price:.2f}",
        "currency": quote.currency,
        "charges": [{"name": c.name, "detail": c.detail, "amount": f"{c.amount:.2f}"} for c in quote.charges],
        "lower_bound": f"{offer.lower_bound:.2f}",
        "gap": round(offer.gap, 6),
        "pieces": quote.pieces,
        "volume_m3": m3(quote.volume),
        "gross_kg": kg(quote.gross),
        "volumetric_kg": number(quote.volumetric_kg),
        "chargeable_kg": number(quote.chargeable_kg),
        "units": [_unit(load) for load in offer.plan.loads],
        "loose": [{"box": box, "quantity": quantity} for box, quantity in offer.plan.loose],
    }


def _unit(load: Load) -> dict[str, Any]:
    boxes = [
        {"box": box, "x": cm(x), "y": cm(y), "z": cm(z), "dx": cm(dx), "dy": cm(dy), "dz": cm(dz)}
        for box, x, y, z, dx, dy, dz in load.placements
    ]
    return {"type": load.unit.code, "boxes": boxes}
