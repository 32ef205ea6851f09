"""Air-freight rating, in exact arithmetic."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal, get_args

from .checks import require, require_amount

Basis = Literal["chargeable_kg", "gross_kg", "piece", "shipment"]


@dataclass(frozen=True, slots=True)
class Surcharge:
    name: str
    amount: Decimal
    per: Basis
    minimum: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        owner = f"surcharge {self.name}"
        require_amount(owner, "amount", self.amount)
        require_amount(owner, "minimum", self.minimum)
        require(self.per in get_args(Basis), f"{owner}: per must be one of {', '.join(get_args(Basis))}")


@dataclass(frozen=True, slots=True)
class Charge:
    """One line of a price. `detail` shows how the amount arises."""

    name: str
    detail: str
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Tariff:
    """`rates` pairs each weight break in kg with its price per kg.

    `volumetric_factor` (kg per m³), where given, replaces `volumetric_divisor` (cm³ per kg).
    """

    currency: str
    rates: tuple[tuple[Decimal, Decimal], ...]
    minimum_charge: Decimal = Decimal(0)
    surcharges: tuple[Surcharge, ...] = ()
    volumetric_divisor: Decimal = Decimal(6000)
    volumetric_factor: Decimal | None = None
    weight_step: Decimal = Decimal("0.5")

    def __post_init__(self) -> None:
        require(self.currency, "a tariff needs a currency")
        require(self.rates, "a tariff needs at least one rate")
        for weight, rate in self.rates:
            require_amount("tariff", "a weight break", weight)
            require_amount("tariff", "a rate", rate)
        require(len(dict(self.rates)) == len(self.rates), "tariff: a weight break is given twice")
        require_amount("tariff", "minimum_charge", self.minimum_charge)
        require_amount("tariff", "weight_step", self.weight_step)
        for field in ("volumetric_divisor", "volumetric_factor"):
            if (value := getattr(self, field)) is not None:
                require_amount("tariff", field, value)
                require(value, f"tariff: {field} must be above 0")
        object.__setattr__(self, "rates", tuple(sorted(self.rates)))
        object.__setattr__(self, "surcharges", tuple(self.surcharges))

    def volumetric_kg(self, volume: int) -> Fraction:
        """The weight that `volume` mm³ is billed as."""
        if self.volumetric_factor is not None:
            return Fraction(volume, 10**9) * Fraction(self.volumetric_factor)
        return Fraction(volume, 1000) / Fraction(self.volumetric_divisor)

    def chargeable_kg(self, volume: int, gross: int) -> Fraction:
        weight = max(Fraction(gross, 1000), self.volumetric_kg(volume))
        step = Fraction(self.weight_step)
        return math.ceil(weight / step) * step if step else weight

    def charges(self, volume: int, gross: int, pieces: int) -> list[Charge]:
        """Freight and surcharges for `volume` mm³ and `gross` grams in so many pieces."""
        chargeable = self.chargeable_kg(volume, gross)
        quantities: dict[Basis, tuple[Fraction, str]] = {
            "chargeable_kg": (chargeable, "kg chargeable"),
            "gross_kg": (Fraction(gross, 1000), "kg gross"),
            "piece": (Fraction(pieces), "piece" if pieces == 1 else "pieces"),
            "shipment": (Fraction(1), "shipment"),
        }
        extras = [_charge(s.name, *quantities[s.per], s.amount, s.minimum) for s in self.surcharges]
        return [self._freight(chargeable), *extras]

    def _freight(self, chargeable: Fraction) -> Charge:
        own = [(chargeable, rate) for weight, rate in self.rates if weight <= chargeable][-1:]
        higher = [(Fraction(weight), rate) for weight, rate in self.rates if weight > chargeable]
        weight, rate = min(own + higher, key=lambda offer: offer[0] * Fraction(offer[1]))
        label = "kg" if weight == chargeable else "kg (higher break)"
        return _charge("freight", weight, label, rate, self.minimum_charge)


def round_half_up(value: Fraction | Decimal, places: int) -> Decimal:
    numerator, denominator = value.as_integer_ratio()
    return Decimal((2 * numerator * 10**places + denominator) // (2 * denominator)).scaleb(-places)


def _charge(name: str, quantity: Fraction, label: str, rate: Decimal, minimum: Decimal) -> Charge:
    amount = quantity * Fraction(rate)
    if amount < minimum:
        return Charge(name, "minimum", round_half_up(minimum, 2))
    shown_rate = max(f"{Decimal(rate):.2f}", f"{Decimal(rate).normalize():f}", key=len)
    detail = f"{round_half_up(quantity, 3).normalize():f} {label} × {shown_rate}"
    return Charge(name, detail, round_half_up(amount, 2))
