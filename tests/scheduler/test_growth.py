"""The work of the database, counted in steps of SQLite's virtual machine so that no clock is involved."""

from contextlib import closing

import pytest
from sqlalchemy import event

from atucp.models import Database
from atucp.scheduler import Scope
from atucp.worker import batching, restarts
from support.cargo import SERVICES, oversize
from support.runs import finished_run


@pytest.fixture
def steps_of_a_night(sqlite_url, monkeypatch):
    monkeypatch.setattr(batching, "_BATCH_WEIGHT", 40)
    monkeypatch.setattr(restarts, "BATCH_SECONDS", 3600)
    steps = []
    with closing(Database(sqlite_url)) as database:
        event.listen(database.engine, "connect", lambda raw, _: raw.set_progress_handler(lambda: steps.append(1), 10))

        def night(name, count):
            steps.clear()
            finished_run(database, [oversize(f"{name}{n}") for n in range(count)], SERVICES, scope=Scope(open_days=0))
            return len(steps)

        yield night


def test_work_grows_with_the_night_and_not_with_the_database(steps_of_a_night):
    steps_of_a_night("first", 1)
    small_night, large_night, later_night = (steps_of_a_night(*night) for night in (("a", 20), ("b", 200), ("c", 20)))
    assert large_night < 10.2 * small_night
    assert later_night < 1.05 * small_night
