"""Cancels, resumes and retries runs. Call these in an exclusive transaction."""

from datetime import timedelta

from sqlalchemy import Connection, exists, select, update

from ..models import BatchRow, RequestError, Run, RunRow, SelectionRow, find_run
from ..models.database import now
from ..models.digests import digest
from ..models.runs import run_services, run_shipment_ids
from ..worker.queue import release
from .scope import Scope
from .starting import Request, Started, create_run


def cancel_run(connection: Connection, run: Run) -> None:
    """What is recorded stays. Workers notice when they next renew their leases."""
    cancelling = update(RunRow).where(RunRow.id == run.id, RunRow.state == "running")
    if connection.execute(cancelling.values(state="cancelled", finished_at=now(connection))).rowcount:
        release(connection, BatchRow.run_id == run.id)
    elif run.state != "cancelled":
        raise RequestError(f"run {run.id} has already finished")


def resume_run(connection: Connection, run: Run, deadline: timedelta | None = None) -> Run:
    """A deadline that has passed is lifted, unless a new one is given."""
    moment = now(connection)
    ahead = run.deadline if run.deadline and run.deadline > moment else None
    values = {"state": "running", "finished_at": None, "deadline": moment + deadline if deadline else ahead}
    connection.execute(update(RunRow).where(RunRow.id == run.id, RunRow.state != "finished").values(values))
    return find_run(connection, run.id)


def retry_run(connection: Connection, run: Run) -> Started | None:
    """A new run on the same inputs, which searches only for what failed or was cut short. None if nothing was.

    A finished run never changes.
    """
    if run.state != "finished":
        raise RequestError(f"run {run.id} has not finished; `atucp resume {run.id}` carries on with it")
    wanting = SelectionRow.status.in_(("ok", "failed")), ~SelectionRow.complete
    if not connection.scalar(select(exists().where(SelectionRow.run_id == run.id, *wanting))):
        return None
    key = digest("retry", run.id)
    if run_id := connection.scalar(select(RunRow.id).where(RunRow.state == "running", RunRow.request_key == key)):
        return Started(find_run(connection, run_id), joined=True)
    services = run_services(connection, run.id)
    scope = Scope(service_codes=() if run.all_services else [service.code for service in services.values()])
    inputs = run_shipment_ids(connection, run.id), list(services), run.exchange
    return Started(create_run(connection, Request(run.search, scope), *inputs, key))
