"""What a forwarder wants to know of one comparison: the order of the services, the saving, and what to look at."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ..solver import Answer, Comparison, ExchangeRates, Offer, Quote, Service, Shipment, round_half_up
from .figures import counted


class Priced(NamedTuple):
    service: Service
    offer: Offer


@dataclass(frozen=True, slots=True)
class Choice:
    """`priced` starts with the cheapest. Where currencies cannot be compared there is no `best`."""

    shipment: Shipment
    exchange: ExchangeRates
    best: Priced | None
    priced: tuple[Priced, ...]
    refused: tuple[Answer, ...]
    ineligible: tuple[Answer, ...]

    @classmethod
    def of(cls, comparison: Comparison) -> "Choice":
        ranking = comparison.ranking
        priced = tuple(Priced(answer.service, answer.offer) for answer in ranking or comparison.answers if answer.offer)
        if not ranking:
            priced = tuple(sorted(priced, key=lambda each: (each.offer.quote.currency, each.offer.quote.price)))
        refused = tuple(answer for answer in comparison.answers if answer.status in ("infeasible", "failed"))
        ineligible = tuple(answer for answer in comparison.answers if answer.status == "ineligible")
        return cls(
            comparison.shipment, comparison.exchange, priced[0] if ranking else None, priced, refused, ineligible
        )

    @property
    def next_best(self) -> Priced | None:
        return self.priced[1] if self.best and len(self.priced) > 1 else None

    @property
    def saving(self) -> Decimal | None:
        """Against the next-best service, in the currency of the best."""
        return self.extra_cost(self.next_best.offer.quote) if self.next_best else None

    def extra_cost(self, quote: Quote) -> Decimal | None:
        """How much more than the best service the quote asks, in the currency of the best."""
        if not self.best:
            return None
        best = self.best.offer.quote
        if quote.currency == best.currency:
            return quote.price - best.price
        worth = self.exchange.to_base(quote.price, quote.currency)
        rate = self.exchange.to_base(Decimal(1), best.currency)
        return None if worth is None or rate is None else round_half_up(worth / rate - Fraction(best.price), 2)

    def refusals(self, most: int) -> tuple[list[Answer], int]:
        """Up to `most` of the services without a price, the near misses first, and how many more there are.

        Where they do not all fit, those on other lanes are left out: a rate sheet has hundreds.
        """
        answers = [*self.refused, *self.ineligible]
        if len(answers) <= most:
            return answers, 0
        shown = [*self.refused, *(answer for answer in self.ineligible if self._on_lane(answer.service))][:most]
        return shown, len(answers) - len(shown)

    def _on_lane(self, service: Service) -> bool:
        ends = (self.shipment.origin, service.origins), (self.shipment.destination, service.destinations)
        return all(not place or not served or place.casefold() in map(str.casefold, served) for place, served in ends)

    @property
    def concerns(self) -> list[str]:
        """Why the shipment needs attention; empty for most."""
        found = [
            f"{answer.service.code} failed: {answer.reason}" for answer in self.refused if answer.status == "failed"
        ]
        if self.priced and not self.best:
            currencies = sorted({each.offer.quote.currency for each in self.priced})
            found.append(f"Prices in {' and '.join(currencies)} cannot be compared without an exchange rate")
        elif not self.priced and not found:
            found.append(self._why_unserved())
        return found

    def _why_unserved(self) -> str:
        if self.refused:
            return f"No service can take it: {Counter(answer.reason for answer in self.refused).most_common(1)[0][0]}"
        if len(self.ineligible) == 1:
            return f"No service can take it: {self.ineligible[0].reason}"
        return f"None of {counted(len(self.ineligible), 'service')} is open to its lane, date and aircraft"
