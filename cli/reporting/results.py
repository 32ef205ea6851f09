"""Fetches the results that a command asks for."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from ...models import (
    InvalidShipment,
    RequestError,
    Run,
    RunShipmentRow,
    ShipmentRow,
    find_run,
    load_comparisons,
    load_invalid_shipments,
)
from ...reports import ReportError
from ...reports.choice import Choice
from ...solver import Comparison
from ..console import warn
from ..environment import reading
from ..planning.results import search_facts


class Results(NamedTuple):
    run: Run
    comparisons: Iterator[Comparison]
    invalid: list[InvalidShipment]


@contextmanager
def results(run_id: int | None, references: Collection[str] = ()) -> Iterator[Results]:
    """Without a run: the latest, or the latest that holds all the shipments asked for."""
    with reading() as connection:
        if references and run_id is None:
            run_id = _latest_run_with(connection, references)
        run = find_reportable_run(connection, run_id)
        if references:
            _require_shipments(connection, run, references)
        invalid = [
            row for row in load_invalid_shipments(connection, run) if not references or row.reference in references
        ]
        yield Results(run, load_comparisons(connection, run, references), invalid)


def find_reportable_run(connection: Connection, run_id: int | None) -> Run:
    run = find_run(connection, run_id)
    if run.state != "finished":
        warn(f"run {run.id} is {run.state}, so some shipments may have no plan")
    return run


def _latest_run_with(connection: Connection, references: Collection[str]) -> int | None:
    query = select(RunShipmentRow.run_id).join(ShipmentRow).where(ShipmentRow.reference.in_(references))
    query = query.group_by(RunShipmentRow.run_id).order_by(func.count().desc(), RunShipmentRow.run_id.desc())
    return connection.scalar(query.limit(1))


def _require_shipments(connection: Connection, run: Run, references: Collection[str]) -> None:
    query = select(ShipmentRow.reference).join(RunShipmentRow).where(RunShipmentRow.run_id == run.id)
    held = set(connection.scalars(query.where(ShipmentRow.reference.in_(references))))
    if missing := [reference for reference in references if reference not in held]:
        raise RequestError(f"run {run.id} has no shipment {', '.join(missing)}")


def run_facts(run: Run) -> dict[str, str]:
    """For the head of a report."""
    moment = run.finished_at if run.state == "finished" else None
    facts = {"Finished" if moment else "Started": f"{moment or run.created_at:%Y-%m-%d %H:%M} UTC"}
    if not moment:
        facts["State"] = run.state
    return facts | search_facts(run.search)


def waybill_choices(found: Results, service: str | None, required: bool) -> Iterator[Choice]:
    """Each shipment with the one service that it flies on. One without a plan is a warning, unless `required`."""

    def complain(message: str) -> None:
        if required:
            raise ReportError(message)
        warn(message)

    for reference, error in found.invalid:
        complain(f"shipment {reference} is invalid: {error}")
    for choice in map(Choice.of, found.comparisons):
        try:
            yield replace(choice, priced=(choice.on(service),))
        except ReportError as error:
            complain(str(error))
