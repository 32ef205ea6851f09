"""The four sums that decide a price, and their prices one at a time or in bulk."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .service import Service, UnitType
from .shipment import Shipment
from .tariff import Tariff, round_half_up

Floats = NDArray[np.float64]

# Sums that are whole in exact arithmetic must not fall to the wrong side of a rounding step.
_NUDGE = 1e-7


class Totals(NamedTuple):
    """Billed mm³, gross grams, pieces, and the cost of the units themselves."""

    volume: int = 0
    gross: int = 0
    pieces: int = 0
    cost: Decimal = Decimal(0)

    def plus(self, others: "Iterable[Totals]") -> "Totals":
        return Totals(*map(sum, zip(self, *others, strict=True)))  # pyright: ignore[reportArgumentType]

    def price(self, tariff: Tariff) -> Decimal:
        charges = tariff.charges(self.volume, self.gross, self.pieces)
        return sum((charge.amount for charge in charges), round_half_up(self.cost, 2))


def unit_totals(unit: UnitType, billed_height: int) -> Totals:
    return Totals(unit.length * unit.width * billed_height, unit.tare, 1, unit.cost)


def fixed_totals(shipment: Shipment, service: Service) -> Totals:
    """What every plan is billed for: the weight of all boxes, and the loose pieces."""
    volume = pieces = 0
    for box in shipment.boxes:
        if not service.fits_a_unit(box) and (shape := service.loose_shape(box)):
            volume += box.quantity * service.loose_volume(box, shape)
            pieces += box.quantity
    return Totals(volume, shipment.weight, pieces)


class BulkPricer:
    """Prices rows of totals in floating point. Its prices guide a search; they are never shown."""

    def __init__(self, tariff: Tariff) -> None:
        self.kg_per_volume = float(tariff.volumetric_kg(1))
        self.step = float(tariff.weight_step)
        self.minimum = float(tariff.minimum_charge)
        self.surcharges = [(s.per, float(s.amount), float(s.minimum)) for s in tariff.surcharges]
        self.breaks, rates = np.array(tariff.rates, float).T
        # Indexed by the number of breaks at or below a weight.
        self.own_rate = np.concatenate(([1e30], rates))
        self.higher_break = np.append(np.minimum.accumulate((self.breaks * rates)[::-1])[::-1], np.inf)

    def cents(self, totals: Floats) -> Floats:
        volume, gross, pieces, cost = totals.T
        gross = gross / 1000
        chargeable = np.maximum(gross, volume * self.kg_per_volume)
        if self.step:
            chargeable = np.ceil(chargeable / self.step - _NUDGE) * self.step
        band = self.breaks.searchsorted(chargeable + _NUDGE)
        freight = np.minimum(self.own_rate[band] * chargeable, self.higher_break[band])
        bases = {"chargeable_kg": chargeable, "gross_kg": gross, "piece": pieces, "shipment": 1.0}
        extras = [np.maximum(amount * bases[per], minimum) for per, amount, minimum in self.surcharges]
        return sum(np.floor(100 * line + (0.5 + _NUDGE)) for line in (np.maximum(freight, self.minimum), cost, *extras))  # pyright: ignore[reportReturnType]
