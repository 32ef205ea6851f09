"""`atucp cancel`, `resume`, `retry` and `prune`."""

from typing import Annotated

from ..console import note, out
from .options import Deadline, Format, Jobs, NoWait, RunId, option
from .times import parse_deadline, parse_span


def cancel(run_id: RunId = None) -> None:
    """Stop a run. What it has done is kept, and it can be resumed."""
    from ...models import find_run
    from ...scheduler import cancel_run
    from ..environment import open_database

    with open_database() as database, database.write(exclusive=True) as connection:
        run = find_run(connection, run_id)
        cancel_run(connection, run)
    out.print(f"Run {run.id} is cancelled.")


def resume(
    run_id: RunId = None,
    deadline: Deadline = None,
    no_wait: NoWait = False,
    jobs: Jobs = None,
    output: Format = "table",
) -> None:
    """Carry on with a run that was cancelled or interrupted."""
    from ...models import find_run
    from ...scheduler import resume_run
    from ..environment import open_database, read_environment
    from .following import Follower

    follower = Follower(read_environment(), jobs, no_wait, output)
    with open_database() as database:
        with database.write(exclusive=True) as connection:
            run = resume_run(connection, find_run(connection, run_id), parse_deadline(deadline))
        follower.follow(database, run, joined=run.state == "running")


def retry(run_id: RunId = None, no_wait: NoWait = False, jobs: Jobs = None, output: Format = "table") -> None:
    """Search again for what failed in a run or met its deadline, in a new run that carries the rest over."""
    from ...models import find_run
    from ...scheduler import retry_run
    from ..environment import open_database, read_environment
    from .following import Follower

    follower = Follower(read_environment(), jobs, no_wait, output)
    with open_database() as database:
        with database.write(exclusive=True) as connection:
            run = find_run(connection, run_id)
            started = retry_run(connection, run)
        note(f"Run {started.run.id} retries run {run.id}." if started else f"Run {run.id} has nothing to retry.")
        if started:
            follower.follow(database, started.run)
        else:
            follower.show_nothing()


def prune(
    older_than: Annotated[str, option("Such as 90d or 12h.", "SPAN", show_default=False)],
    shipments: Annotated[bool, option("Also delete closed shipments that no run covers.", None, "--shipments")] = False,
) -> None:
    """Delete the runs that ended some time ago, with the plans and old versions that only they needed."""
    from ... import scheduler
    from ...reports.figures import counted
    from ..environment import open_database, read_environment

    age = parse_span(older_than, "--older-than", "d")
    with open_database() as database:
        pruned = scheduler.prune(database, age, read_environment().open_days if shipments else None)
    out.print(f"Deleted {counted(pruned.runs, 'run')} and {counted(pruned.shipments, 'shipment')}.")
