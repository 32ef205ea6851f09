"""`atucp run` and `atucp import`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..console import note, out, warn
from ..lists.inputs import Reader, with_reading_flags
from .options import SERVICES, Deadline, Format, Jobs, KeepServices, Lists, NoWait, Report, option, with_search_flags
from .times import parse_deadline

if TYPE_CHECKING:
    from ...models import Search


def _scope_flag(text: str, name: str, metavar: str | None = None) -> Any:
    return option(text, metavar, name, rich_help_panel="What to plan")


@with_reading_flags
@with_search_flags
def run(
    reader: Reader,
    search: "Search",
    lists: Lists = None,
    services: Annotated[list[Path] | None, SERVICES] = None,
    keep_services: KeepServices = False,
    shipments: Annotated[list[str] | None, _scope_flag("Only this shipment.", "--only-shipment", "REFERENCE")] = None,
    codes: Annotated[list[str] | None, _scope_flag("Only this service.", "--only-service", "CODE")] = None,
    everything: Annotated[bool, _scope_flag("Every stored shipment, closed ones too.", "--all")] = False,
    replan: Annotated[bool, _scope_flag("Search again, even where there is a current plan.", "--replan")] = False,
    urgent: Annotated[bool, option("Go before all other queued work.", None, "--urgent")] = False,
    deadline: Deadline = None,
    no_wait: NoWait = False,
    jobs: Jobs = None,
    output: Format = "table",
    report: Report = None,
) -> None:
    """Store lists and services, plan every shipment that has no current plan, and compare the services.

    With lists it covers their shipments, and any that no run has taken yet. Without, it covers all open shipments.

    After an interruption, the same command carries on where it was.
    """
    from ...reports.figures import counted
    from ...scheduler import Request, Scope, start_run
    from ...solver import warm_up
    from ..environment import open_database, read_environment
    from .following import Follower
    from .storing import Given

    environment = read_environment()
    follower = Follower(environment, jobs, no_wait, output, report)
    given = Given.read(reader, lists, services)
    if parse_deadline(deadline) and follower.solves_here:
        warm_up(search.settings.algorithm)
    with open_database(create=bool(services)) as database:
        with database.write(exclusive=True) as connection:
            stored = given.store(connection, keep_services)
            scope = Scope(stored.shipment_ids, shipments or (), codes or (), everything, environment.open_days)
            request = Request(search, scope, "urgent" if urgent else "manual", parse_deadline(deadline), replan)
            started = start_run(connection, request)
        if stored.retired:
            warn(stored.retired)
        if not started:
            note("No shipment is open. Give a packing list, or --all for the closed ones.")
            follower.show_nothing()
            return
        if started.further:
            note(f"The run also covers {counted(started.further, 'stored shipment')} that no run had taken yet.")
        follower.follow(database, started.run, started.joined)


@with_reading_flags
def import_files(
    reader: Reader,
    lists: Lists = None,
    services: Annotated[list[Path] | None, SERVICES] = None,
    keep_services: KeepServices = False,
) -> None:
    """Store lists and services without planning. What is unchanged is left alone."""
    from ..environment import open_database
    from .storing import Given

    given = Given.read(reader, lists, services)
    if not (lists or services or given.exchange.base):
        raise typer.BadParameter("give packing lists, --services FILE, or both")
    with open_database(create=True) as database, database.write(exclusive=True) as connection:
        stored = given.store(connection, keep_services)
    if stored.retired:
        warn(stored.retired)
    out.print("\n".join(stored.summary))
