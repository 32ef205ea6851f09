from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import update

from atucp.models import RequestError, ScheduleRow, list_runs
from atucp.scheduler import Inbox, Nightly, Request, Schedule
from atucp.scheduler.nightly import start_due_run
from support.cargo import SERVICES, small
from support.runs import QUICK, finished_run


def test_a_slot_stays_due_until_its_run_starts_and_old_runs_are_then_pruned(database, tmp_path):
    lost_inbox = Inbox(tmp_path / "unmounted", read=None)
    nightly = Nightly(Schedule("0 0 1 1 *"), lambda: Request(QUICK, kind="scheduled"), lost_inbox, keep=timedelta(0))
    assert not start_due_run(database, nightly)
    with database.write() as connection:
        connection.execute(update(ScheduleRow).values(served_until=datetime(2020, 6, 1, tzinfo=UTC)))
    with pytest.raises(RequestError, match="no services"):
        start_due_run(database, nightly)
    finished_run(database, [small("A")], SERVICES)
    assert [start_due_run(database, nightly) for _ in range(2)] == [True, False]
    with database.read() as connection:
        assert [(run.kind, run.slot.month, run.slot.day) for run in list_runs(connection)] == [("scheduled", 1, 1)]
