"""Waits for a run and keeps it moving, through outages of the database and the broker."""

import signal
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from ...models import Database, Run, find_run, restart_counts
from ...models.errors import BrokerError
from ...scheduler import Driver, dispatcher_for
from ...scheduler.reconciler import release_abandoned
from ...worker.logs import cause
from ...worker.queue import count_held
from ...worker.work import PATIENCE_LEASES
from ..console import note, warn
from .progress import ProgressBar

if TYPE_CHECKING:
    from ...worker.broker import Broker

_POLL_SECONDS = 0.2
_SECONDS_BEFORE_ASKING_FOR_WORKERS = 3


@contextmanager
def stopping_on_sigterm() -> Iterator[None]:
    """SIGTERM then ends the command as cleanly as Ctrl-C."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def wait_for(database: Database, run: Run, broker: "Broker | None", lease: float, jobs: int) -> Run:
    """Until it has finished or is cancelled. Without a broker, this does its work."""
    if not broker:
        # What died with an earlier command was not the fault of its restarts.
        with database.write() as connection:
            release_abandoned(connection)
    dispatcher = dispatcher_for(database, broker, lease, jobs, run.id)
    driver, outage = Driver(database, dispatcher, lease, run.id), _Outage(database, lease)
    with stopping_on_sigterm(), closing(dispatcher), ProgressBar(f"Run {run.id}, restarts") as bar:
        watch = _Watch(database, broker, bar)
        while run.state == "running":
            with outage.borne():
                driver.step(_POLL_SECONDS)
                run = watch.look(run)
    return run


class _Outage:
    """Warns once, and gives up after a few leases."""

    def __init__(self, database: Database, lease: float) -> None:
        self._database, self._lease = database, lease
        self._since = self._last = float("-inf")

    @contextmanager
    def borne(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if not (isinstance(error, BrokerError) or self._database.may_pass(error)):
                raise
            if time.monotonic() > self._last + self._lease + 10:
                self._since = time.monotonic()
                warn(f"{cause(error)}; trying again")
            elif time.monotonic() > self._since + max(60, PATIENCE_LEASES * self._lease):
                raise
            time.sleep(_POLL_SECONDS)
            self._last = time.monotonic()


class _Watch:
    """Shows progress, and says so when no worker is alive."""

    def __init__(self, database: Database, broker: "Broker | None", bar: ProgressBar) -> None:
        self._database, self._broker, self._bar = database, broker, bar
        self._behind = self._total = 0
        self._next_count = 0.0
        self._next_question = time.monotonic() + _SECONDS_BEFORE_ASKING_FOR_WORKERS
        self._deserted = False

    def look(self, run: Run) -> Run:
        before, started = self._behind, time.monotonic()
        with self._database.read() as connection:
            run, busy = find_run(connection, run.id), count_held(connection)
            if started >= self._next_count:
                counts = restart_counts(connection, run.id)
                self._total = counts["total"] + counts["skipped"] + counts["dropped"]
                self._behind = self._total - counts["pending"]
                # Counting a huge run takes a while, so it is done less often.
                self._next_count = started + 30 * (time.monotonic() - started)
        self._bar.show(self._behind, self._total)
        if busy or self._behind != before:
            self._expect_workers()
        elif self._broker and run.state == "running" and not self._deserted and started >= self._next_question:
            self._ask_for_workers(self._broker)
        return run

    def _expect_workers(self) -> None:
        if self._deserted:
            note("A worker has taken up the work.")
        self._deserted = False
        self._next_question = time.monotonic() + _SECONDS_BEFORE_ASKING_FOR_WORKERS

    def _ask_for_workers(self, broker: "Broker") -> None:
        self._next_question = time.monotonic() + 5 * _SECONDS_BEFORE_ASKING_FOR_WORKERS
        self._deserted = not broker.workers(most=1)
        if self._deserted:
            warn(
                f"no worker is alive on {broker}, so the run is waiting. Start one with `atucp worker`, "
                "or unset ATUCP_BROKER_URL and use `atucp resume` to do the work here."
            )
