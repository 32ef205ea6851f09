"""Stores what a command was given."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

from sqlalchemy import Connection

from ...models import store_exchange_rates, store_services, store_shipments
from ...models.services import exchange_rates_in_force
from ...reports.figures import counted
from ...solver import ExchangeRates, Service, Shipment
from ..lists.inputs import Reader

_MOST_NAMED = 5


class Stored(NamedTuple):
    shipment_ids: list[int]
    summary: list[str]
    retired: str | None


class Given(NamedTuple):
    shipments: Sequence[Shipment]
    services: Sequence[Service]
    exchange: ExchangeRates

    @classmethod
    def read(cls, reader: Reader, lists: list[Path] | None, services: list[Path] | None) -> Self:
        offered = reader.services(services)
        return cls(reader.lists(lists), *offered)

    def store(self, connection: Connection, keep_services: bool) -> Stored:
        """Services replace those in force, and bring their own exchange rates. Rates given alone are added."""
        ids, new, changed = store_shipments(connection, self.shipments)
        retired = store_services(connection, self.services, keep_services) if self.services else []
        replacing = self.services and not keep_services
        store_exchange_rates(connection, self.exchange if replacing else self._added_rates(connection))
        changes = f"{new:,} new, {changed:,} changed, {len(ids) - new - changed:,} unchanged"
        parts = {
            f"{counted(len(ids), 'shipment')}: {changes}": ids,
            counted(len(self.services), "service"): self.services,
            counted(len(self.exchange.rates), "exchange rate"): self.exchange.rates,
        }
        return Stored(ids, [text for text, given in parts.items() if given], _retirement(retired))

    def _added_rates(self, connection: Connection) -> ExchangeRates:
        stored = exchange_rates_in_force(connection)
        if self.exchange.base not in (None, stored.base):
            return self.exchange
        return ExchangeRates(stored.base, {**stored.rates, **self.exchange.rates})


def _retirement(codes: Sequence[str]) -> str | None:
    more = f" and {len(codes) - _MOST_NAMED:,} more" if len(codes) > _MOST_NAMED else ""
    names = ", ".join(codes[:_MOST_NAMED]) + more
    return f"no longer in force: {names}. With --keep-services a file adds to the stored services." if codes else None
