"""Adds up a run, one shipment at a time."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ..solver import ExchangeRates, round_half_up
from .choice import Choice
from .figures import money


@dataclass(slots=True)
class Amounts:
    """Money by currency. Currencies are added together only where every amount came with an exchange rate."""

    by_currency: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    _by_base: dict[str | None, Decimal] = field(default_factory=lambda: defaultdict(Decimal))

    def add(self, amount: Decimal, currency: str, worth: Decimal | None = None, base: str | None = None) -> None:
        """`worth` is the amount in `base`, where a rate is known."""
        self.by_currency[currency] += amount
        self._by_base[None if worth is None else base] += worth or 0

    def add_at(self, exchange: ExchangeRates, amount: Decimal, currency: str) -> None:
        worth = exchange.to_base(amount, currency)
        self.add(amount, currency, None if worth is None else round_half_up(worth, 2), exchange.base)

    @property
    def converted(self) -> tuple[Decimal, str] | None:
        """The sum of several currencies in their common base."""
        if len(self.by_currency) < 2 or len(self._by_base) > 1:
            return None
        [(base, worth)] = self._by_base.items()
        return (worth, base) if base else None

    @property
    def parts(self) -> str:
        return " + ".join(money(amount, currency) for currency, amount in sorted(self.by_currency.items()))

    def share(self, amount: Decimal, currency: str) -> float:
        """Of all that is in the same currency."""
        return float(amount / self.by_currency[currency]) if amount else 0.0

    def __str__(self) -> str:
        return f"{self.parts} = {money(*self.converted)}" if self.converted else self.parts or "0.00"


@dataclass(slots=True)
class ServiceTotals:
    """Of the shipments for which a service is the best."""

    service: str
    currency: str
    shipments: int = 0
    units: int = 0
    loose: int = 0
    chargeable_kg: Decimal = Decimal(0)
    spend: Decimal = Decimal(0)
    saving: Decimal = Decimal(0)


class Attention(NamedTuple):
    reference: str
    concern: str
    priced: bool = False
    invalid: bool = False


@dataclass(slots=True)
class Totals:
    shipments: int = 0
    boxes: int = 0
    spend: Amounts = field(default_factory=Amounts)
    saving: Amounts = field(default_factory=Amounts)
    _attention: list[Attention] = field(default_factory=list)
    _services: dict[tuple[str, str], ServiceTotals] = field(default_factory=dict)

    def add(self, choice: Choice) -> None:
        self.shipments += 1
        self.boxes += choice.shipment.box_count
        if choice.concerns:
            self._attention.append(Attention(choice.shipment.reference, choice.concerns[0], priced=bool(choice.best)))
        if not choice.best:
            return
        service, offer = choice.best
        quote, saving = offer.quote, choice.saving or Decimal(0)
        self.spend.add_at(choice.exchange, quote.price, quote.currency)
        self.saving.add_at(choice.exchange, saving, quote.currency)
        key = service.code, quote.currency
        row = self._services.setdefault(key, ServiceTotals(*key))
        row.shipments += 1
        row.units += len(offer.plan.loads)
        row.loose += quote.pieces - len(offer.plan.loads)
        row.chargeable_kg += quote.chargeable_kg
        row.spend += quote.price
        row.saving += saving

    def add_invalid(self, reference: str, error: str) -> None:
        self.shipments += 1
        self._attention.append(Attention(reference, error, invalid=True))

    @property
    def attention(self) -> list[Attention]:
        """Those without a price first."""
        return sorted(self._attention, key=lambda entry: entry.priced)

    @property
    def services(self) -> list[ServiceTotals]:
        """By currency, the greatest spend first."""
        return sorted(self._services.values(), key=lambda row: (row.currency, -row.spend, row.service))
