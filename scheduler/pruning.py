"""Deletes old runs, and what only they needed."""

from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import Connection, delete, exists, func, or_, select
from sqlalchemy.orm import aliased

from ..models import Database, PlanRow, RunRow, RunServiceRow, RunShipmentRow, SelectionRow, ServiceRow, ShipmentRow
from ..models.database import now
from .scope import IS_CURRENT, open_conditions

_older = aliased(ShipmentRow)


class Pruned(NamedTuple):
    runs: int
    shipments: int


def prune(database: Database, age: timedelta, open_days: float | None = None) -> Pruned:
    """Deletes the runs that ended longer ago than `age`, each in a transaction of its own.

    Given `open_days`, closed shipments that no remaining run covers go too.
    """
    with database.read() as connection:
        ended = RunRow.state != "running", RunRow.finished_at <= now(connection) - age
        ids = connection.scalars(select(RunRow.id).where(*ended).order_by(RunRow.id)).all()
    runs = 0
    for run_id in ids:
        with database.write(exclusive=True) as connection:
            runs += connection.execute(delete(RunRow).where(RunRow.id == run_id, *ended)).rowcount
    with database.write(exclusive=True) as connection:
        connection.execute(delete(PlanRow).where(~exists().where(SelectionRow.plan_id == PlanRow.id)))
        in_a_run = exists().where(RunServiceRow.service_id == ServiceRow.id)
        connection.execute(delete(ServiceRow).where(ServiceRow.position.is_(None), ~in_a_run))
        return Pruned(runs, _delete_shipments(connection, open_days))


def _delete_shipments(connection: Connection, open_days: float | None) -> int:
    unused = delete(ShipmentRow).where(~exists().where(RunShipmentRow.shipment_id == ShipmentRow.id))
    connection.execute(unused.where(~IS_CURRENT))
    if open_days is None:
        return 0
    is_open = func.coalesce(or_(*open_conditions(now(connection), open_days)), False)
    # An older version that a run still covers would become the current one again.
    has_older = exists().where(_older.reference == ShipmentRow.reference, _older.id < ShipmentRow.id)
    return connection.execute(unused.where(~is_open, ~has_older)).rowcount
