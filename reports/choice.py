"""What a forwarder wants to know of one comparison: the order of the services, the saving, and what to look at."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..solver import (
    Answer,
    Comparison,
    ExchangeRates,
    Offer,
    Quote,
    Service,
    Shipment,
    centre_of_gravity,
    round_half_up,
)
from .errors import ReportError
from .figures import counted, lane

# A lighter load may sit in a corner without troubling a forklift.
_HEAVY_GRAMS = 100_000


class Priced(NamedTuple):
    service: Service
    offer: Offer


@dataclass(frozen=True)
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

    def on(self, code: str | None) -> Priced:
        """The plan on that service, or on the best. Raises ReportError, with the reason, if there is none."""
        if found := next((each for each in self.priced if each.service.code == code), None) if code else self.best:
            return found
        subject = f"shipment {self.shipment.reference}"
        if not code:
            raise ReportError(f"{subject} has no best service. {self.concerns[0]}")
        reasons = (answer.reason for answer in (*self.refused, *self.ineligible) if answer.service.code == code)
        raise ReportError(f"{subject} has no plan on {code}: {next(reasons, 'no such service was considered for it')}")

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

    def refusals(self, most: int) -> list[Answer]:
        """Up to `most` of the services without a price, the near misses first.

        Where they do not all fit, those on other lanes are left out: a rate sheet has hundreds.
        """
        answers = [*self.refused, *self.ineligible]
        if len(answers) <= most:
            return answers
        return [*self.refused, *(answer for answer in self.ineligible if self._on_lane(answer.service))][:most]

    def left_out(self, most: int) -> str:
        """In words, the services beyond the `most` cheapest and the `most` refusals. Empty if there are none."""
        dearer = len(self.priced[most:])
        unable = len(self.refused) + len(self.ineligible) - len(self.refusals(most))
        parts = [counted(dearer, "dearer service")] if dearer else []
        if unable:
            parts.append(f"{counted(unable, 'service')} that cannot take it")
        return ", and ".join(parts)

    def _on_lane(self, service: Service) -> bool:
        ends = (self.shipment.origin, service.origins), (self.shipment.destination, service.destinations)
        return all(not place or not served or place.casefold() in map(str.casefold, served) for place, served in ends)

    @cached_property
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
        return found + self._off_centre()

    def _off_centre(self) -> list[str]:
        boxes = {box.name: box for box in self.shipment.boxes}
        numbers = []
        for number, load in enumerate(self.best.offer.plan.loads if self.best else (), 1):
            x, y, _ = centre_of_gravity(load, boxes)
            lopsided = max(abs(x / load.unit.length - 0.5), abs(y / load.unit.width - 0.5)) > 0.25
            if lopsided and sum(boxes[placed.box].weight for placed in load.placements) >= _HEAVY_GRAMS:
                numbers.append(number)
        if not numbers:
            return []
        which = f"unit {numbers[0]}" + (f" and {len(numbers) - 1} more" if len(numbers) > 1 else "")
        return [f"The centre of gravity of {which} lies outside the middle half of the pallet"]

    def _why_unserved(self) -> str:
        near_misses = self.refused or [answer for answer in self.ineligible if self._on_lane(answer.service)]
        if not near_misses:
            return f"No service flies {lane(self.shipment.origin, self.shipment.destination) or 'its lane'}"
        [(reason, _)] = Counter(answer.reason for answer in near_misses).most_common(1)
        return f"No service can take it: {reason}"
