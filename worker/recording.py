"""Records what became of a claimed batch, exactly once."""

from contextlib import suppress
from typing import Any

from sqlalchemy import Connection, update

from ..models import RestartRow
from ..models.database import now
from ..models.plans import BarePlan
from ..models.selections import cents
from ..solver import Service, Shipment, fitness, price
from .batching import Batch
from .processes import process_name
from .queue import Claim, close_batch, requeue, update_restarts
from .restarts import Outcome, Restart


def outcome_columns(outcome: Outcome, shipment: Shipment, service: Service) -> dict[str, Any]:
    columns: dict[str, Any] = {
        "state": "done" if outcome.plan else "failed",
        "error": outcome.error,
        "at_bound": outcome.at_bound,
        "cut_short": outcome.cut_short,
        "seconds": outcome.seconds,
        "plan": outcome.plan and BarePlan.of(outcome.plan),
        "fitness": outcome.plan and fitness(shipment, service, outcome.plan),
        "price_cents": None,
    }
    with suppress(OverflowError):
        columns["price_cents"] = outcome.plan and cents(price(shipment, service, outcome.plan).price)
    return columns


def record(
    connection: Connection,
    claim: Claim,
    results: list[tuple[Restart, dict[str, Any]]],
    dropped: list[Restart],
    handed_back: list[Batch],
) -> bool:
    """The batch's other restarts are skipped. False, with nothing written, if the claim has been taken away."""
    if not close_batch(connection, claim.batch_id):
        return False
    run_id = claim.run.id
    common = {"attempts": RestartRow.attempts + 1, "worker": process_name(), "finished_at": now(connection)}
    update_restarts(connection, run_id, results, batch_id=None, **common)
    update_restarts(connection, run_id, [(restart, {"state": "dropped"}) for restart in dropped], batch_id=None)
    requeue(connection, run_id, handed_back)
    others = update(RestartRow).where(RestartRow.batch_id == claim.batch_id)
    connection.execute(others.values(state="skipped", batch_id=None))
    return True
