"""Turns answers into the columns of selections, and back."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..solver import Answer, Charge, ExchangeRates, Offer, Plan, Quote, Service, rank_prices, round_half_up
from .result_tables import SelectionRow

Columns = dict[str, Any]
_BLANK: Columns = dict.fromkeys(SelectionRow.__table__.columns.keys()) | dict.fromkeys(
    ("carried", "complete", "is_best"), False
)


def cents(amount: Decimal) -> int:
    return _whole(amount, 2)


def selection(run_id: int, shipment_id: int, service_id: int, **columns: Any) -> Columns:
    """Every column is present, so that many can be written with one statement."""
    return _BLANK | columns | {"run_id": run_id, "shipment_id": shipment_id, "service_id": service_id}


def offer_columns(offer: Offer) -> Columns:
    """All but `plan_id`. Raises OverflowError for figures beyond 64 bits."""
    quote = offer.quote
    return {
        "status": "ok",
        "restart": offer.restart,
        "currency": quote.currency,
        "price_cents": cents(quote.price),
        "lower_bound_cents": cents(offer.lower_bound),
        "charges": [{"name": line.name, "detail": line.detail, "cents": cents(line.amount)} for line in quote.charges],
        "volume_mm3": quote.volume,
        "gross_g": quote.gross,
        "volumetric_g": _whole(quote.volumetric_kg, 3),
        "chargeable_g": _whole(quote.chargeable_kg, 3),
        "pieces": quote.pieces,
        "unit_count": len(offer.plan.loads),
        "fitness": offer.fitness,
    }


def rank_selections(rows: Sequence[Columns], services: Mapping[int, Service], exchange: ExchangeRates) -> None:
    """Fills in the columns that compare one shipment's selections."""
    priced = {services[row["service_id"]].code: row for row in rows if row["status"] == "ok"}
    prices = {code: (_amount(row["price_cents"], 2), row["currency"]) for code, row in priced.items()}
    ranks = {code: rank for rank, code in enumerate(rank_prices(prices, exchange), 1)}
    for code, row in priced.items():
        worth = exchange.to_base(*prices[code])
        storable = worth is not None and worth * 100 < 2**63 - 1
        row["base_price_cents"] = cents(round_half_up(worth, 2)) if worth is not None and storable else None
        row["price_rank"] = ranks.get(code)
        row["is_best"] = ranks.get(code) == 1


def stored_answer(row: Any, service: Service, plan: Plan | None) -> Answer:
    """With the figures as they were stored: nothing is priced again."""
    if plan is None:
        if row.status == "pending":
            return Answer(service, "failed", reason="the run has not got this far")
        return Answer(service, row.status, reason=row.reason)
    charges = tuple(Charge(line["name"], line["detail"], _amount(line["cents"], 2)) for line in row.charges)
    weights = _amount(row.volumetric_g, 3), _amount(row.chargeable_g, 3)
    quote = Quote(row.currency, row.volume_mm3, row.gross_g, row.pieces, *weights, charges)
    return Answer(service, "ok", Offer(plan, quote, row.fitness, _amount(row.lower_bound_cents, 2), row.restart))


def _whole(amount: Decimal, places: int) -> int:
    whole = int(Decimal(amount).scaleb(places))
    if whole >= 2**63:
        raise OverflowError(f"{amount} is too large to store")
    return whole


def _amount(whole: int, places: int) -> Decimal:
    return Decimal(whole).scaleb(-places)
