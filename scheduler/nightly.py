"""The long-running scheduler: starts a run for each slot, and keeps all runs moving."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy.exc import SQLAlchemyError

from ..models import Database, OperationError, RequestError
from ..models.database import now
from ..worker.lease import check_interval
from ..worker.logs import cause, log_event
from .clock import Schedule, due_slot, take_slot
from .dispatch import Dispatcher
from .driver import Driver
from .inbox import Inbox
from .pruning import prune
from .starting import Request, start_run

_log = logging.getLogger("atucp.scheduler")


@dataclass(frozen=True, slots=True)
class Nightly:
    """`request` makes a slot's request. Runs are pruned after `keep`, if that is given."""

    schedule: Schedule
    request: Callable[[], Request]
    inbox: Inbox | None = None
    keep: timedelta | None = None


def serve(database: Database, dispatcher: Dispatcher, nightly: Nightly, lease: float) -> None:
    """Never returns. It holds no state of its own, so it may be killed at any moment, or run twice."""
    driver, interval = Driver(database, dispatcher, lease), check_interval(lease)
    schedule = nightly.schedule
    log_event(_log, logging.INFO, "scheduler started", cron=schedule.cron, zone=schedule.zone)

    def keep_the_clock() -> None:
        if start_due_run(database, nightly):
            driver.hurry()

    while True:
        if not all([_survive(keep_the_clock), _survive(lambda: driver.step(interval))]):
            time.sleep(interval)


def start_due_run(database: Database, nightly: Nightly) -> bool:
    """A slot stays due until its run is committed."""
    with database.write(exclusive=True) as connection:
        slot = due_slot(connection, nightly.schedule, now(connection))
    if slot is None:
        return False
    if inbox := nightly.inbox:
        try:
            inbox.import_into(database)
        except OSError as error:
            log_event(_log, logging.ERROR, "inbox not read", error=str(error))
    started = _start(database, nightly, slot)
    if started and nightly.keep is not None:
        log_event(_log, logging.INFO, "runs pruned", count=prune(database, nightly.keep).runs)
    return started


def _start(database: Database, nightly: Nightly, slot: datetime) -> bool:
    with database.write(exclusive=True) as connection:
        started = take_slot(connection, nightly.schedule, slot) and start_run(connection, nightly.request(), slot)
    if started:
        log_event(_log, logging.INFO, "run started", run=started.run.id, slot=slot.isoformat())
    return bool(started)


def _survive(step: Callable[[], None]) -> bool:
    try:
        step()
    except (SQLAlchemyError, OperationError, RequestError) as error:
        log_event(_log, logging.ERROR, "trying again shortly", error=cause(error))
    except Exception:
        _log.exception("unexpected error, trying again shortly")
    else:
        return True
    return False
