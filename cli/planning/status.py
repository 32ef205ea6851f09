"""`atucp status` and `atucp runs`."""

from typing import Annotated

from .options import Format, Jobs, RunId, option


def status(
    run_id: RunId = None,
    wait: Annotated[bool, option("Wait for its end. Without a broker, do its work.", None, "--wait")] = False,
    jobs: Jobs = None,
    output: Format = "table",
) -> None:
    """Show how far a run has got, and what has failed."""
    from ...models import find_run
    from ...worker.processes import available_cores
    from ..environment import open_database, read_environment
    from .describing import print_status

    with open_database() as database:
        if wait:
            from .waiting import wait_for

            environment = read_environment()
            with database.read() as connection:
                run = find_run(connection, run_id)
            run_id = wait_for(
                database, run, environment.broker(), environment.lease_seconds, jobs or available_cores()
            ).id
        print_status(database, run_id, output)


def runs(limit: Annotated[int, option("How many.", "N", min=1, max=10**9)] = 20, output: Format = "table") -> None:
    """List the runs, the latest first."""
    from ..environment import reading
    from .describing import print_runs

    with reading() as connection:
        print_runs(connection, limit, output)
