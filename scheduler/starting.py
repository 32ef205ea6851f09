"""Starts runs. Call these in an exclusive transaction, which they keep short: the restarts are laid out later."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection, exists, insert, select, update

from ..models import Run, RunRow, RunServiceRow, RunShipmentRow, Search, ShipmentRow, find_run
from ..models.database import chunks, now, refresh_statistics
from ..models.digests import digest, spelt
from ..models.runs import RunKind
from ..models.services import exchange_rates_in_force
from ..solver import ExchangeRates
from .scope import IS_CURRENT, Scope, asked_services, asked_shipments, further_shipments


@dataclass(frozen=True, slots=True)
class Request:
    """`deadline` counts from the start. `replan` searches again where a plan could be carried over."""

    search: Search = field(default_factory=Search)
    scope: Scope = field(default_factory=Scope)
    kind: RunKind = "manual"
    deadline: timedelta | None = None
    replan: bool = False


class Started(NamedTuple):
    """`joined` says that the same request was already running. `further` shipments came along unasked."""

    run: Run
    joined: bool = False
    further: int = 0


def start_run(connection: Connection, request: Request, slot: datetime | None = None) -> Started | None:
    """None where there is no shipment to plan. A scheduler's `slot` always gets a run of its own."""
    services, exchange = asked_services(connection, request.scope), exchange_rates_in_force(connection)
    asked = asked_shipments(connection, request.scope)
    further = further_shipments(connection, request.scope, asked)
    if not (asked or further or slot):
        return None
    options = request.search.key, request.kind, request.replan, request.deadline is None
    key = digest(sorted(asked), services, exchange.base, dict(exchange.rates), options, slot)
    same = select(RunRow.id).where(RunRow.state == "running", RunRow.request_key == key)
    if not further and (run_id := connection.scalar(same.order_by(RunRow.id.desc()).limit(1))):
        if request.deadline:
            connection.execute(
                update(RunRow).where(RunRow.id == run_id).values(deadline=now(connection) + request.deadline)
            )
        return Started(find_run(connection, run_id), joined=True)
    run = create_run(connection, request, asked + further, services, exchange, key, slot)
    _take(connection, run)
    return Started(run, further=len(further))


def create_run(
    connection: Connection,
    request: Request,
    shipment_ids: Sequence[int],
    service_ids: Sequence[int],
    exchange: ExchangeRates,
    request_key: str,
    slot: datetime | None = None,
) -> Run:
    moment, search = now(connection), request.search
    adding = insert(RunRow).values(
        state="running",
        kind=request.kind,
        created_at=moment,
        deadline=request.deadline and moment + request.deadline,
        slot=slot,
        algorithm=search.settings.algorithm,
        restarts=search.restarts,
        seed=search.seed,
        time_limit=search.settings.time_limit,
        effort=search.settings.effort,
        paper_parameters=asdict(search.settings.paper),
        replan=request.replan,
        all_services=not request.scope.service_codes,
        search_key=search.key,
        request_key=request_key,
        base_currency=exchange.base,
        exchange_rates={currency: spelt(rate) for currency, rate in exchange.rates.items()},
    )
    run_id = connection.execute(adding.returning(RunRow.id)).scalar_one()
    for table, column, ids in (
        (RunServiceRow, "service_id", service_ids),
        (RunShipmentRow, "shipment_id", shipment_ids),
    ):
        rows = ({"run_id": run_id, column: key, "position": position} for position, key in enumerate(ids))
        for chunk in chunks(rows, 5000):
            connection.execute(insert(table), chunk)
    refresh_statistics(connection, len(shipment_ids), "run_shipments", "shipments", "boxes")
    return find_run(connection, run_id)


def _take(connection: Connection, run: Run) -> None:
    """Versions that were replaced before any run took them go too, or every later run would look at them."""
    covered = exists().where(RunShipmentRow.run_id == run.id, RunShipmentRow.shipment_id == ShipmentRow.id)
    waiting = update(ShipmentRow).where(ShipmentRow.taken_at.is_(None), covered | ~IS_CURRENT)
    connection.execute(waiting.values(taken_at=run.created_at))
