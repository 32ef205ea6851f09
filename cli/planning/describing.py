"""The state of runs, as text and as JSON."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from ...models import Database, Run, find_run, list_runs, load_invalid_shipments, restart_counts, shipment_counts
from ...models.runs import failed_restarts
from ...worker.queue import count_held
from ..console import out, safe
from ..reporting.tables import add_row, new_table
from .options import OutputFormat
from .times import shown_time

_MOST_LISTED = 20


def print_status(database: Database, run_id: int | None, output: OutputFormat) -> None:
    with database.read() as connection:
        run = find_run(connection, run_id)
        status = _summary(connection, run) | {
            "busy_processes": count_held(connection),
            "failures": failed_restarts(connection, run.id, _MOST_LISTED),
            "invalid": [shipment._asdict() for shipment in load_invalid_shipments(connection, run)[:_MOST_LISTED]],
        }
    if output == "json":
        _print_json(status)
    else:
        for text in _status_lines(status):
            out.print(safe(text), soft_wrap=True)


def print_runs(connection: Connection, limit: int, output: OutputFormat) -> None:
    runs = [_summary(connection, run) for run in list_runs(connection, limit)]
    if output == "json":
        _print_json(runs)
        return
    table = new_table(">Run", "State", "Kind", "Started", ">Shipments", ">Restarts", ">Failed")
    for run in runs:
        restarts = run["restarts"]
        counts = f"{run['shipments']['total']:,}", f"{restarts['done']:,}/{restarts['total']:,}", restarts["failed"]
        add_row(table, [run["run"], run["state"], run["kind"], shown_time(run["created_at"]), *counts])
    out.print(table if runs else "No runs.")


def _summary(connection: Connection, run: Run) -> dict[str, Any]:
    counts, search = restart_counts(connection, run.id), run.search
    return {
        "run": run.id,
        "state": run.state,
        "kind": run.kind,
        "created_at": run.created_at,
        "finished_at": run.finished_at,
        "deadline": run.deadline,
        "slot": run.slot,
        "search": {"algorithm": search.settings.algorithm, "restarts": search.restarts, "seed": search.seed},
        "shipments": shipment_counts(connection, run.id),
        "restarts": {state: counts[state] for state in ("total", "done", "failed")},
        "restarts_not_run": {state: counts[state] for state in ("skipped", "dropped")},
    }


def _print_json(value: object) -> None:
    print(json.dumps(value, indent=2, default=datetime.isoformat))


def _status_lines(status: dict[str, Any]) -> Iterator[str]:
    yield "Run {run}: {state} ({kind})".format_map(status)
    for label, key in (("Started", "created_at"), ("Deadline", "deadline"), ("Ended", "finished_at")):
        if status[key]:
            yield f"{label:<10} {shown_time(status[key])}"
    yield "Search     {algorithm}, {restarts} restarts, seed {seed}".format_map(status["search"])
    yield "Shipments  {answered:,} of {total:,} answered, {invalid:,} invalid".format_map(status["shipments"])
    yield "Restarts   {done:,} of {total:,} done, {failed:,} failed".format_map(status["restarts"])
    if any(status["restarts_not_run"].values()):
        yield "Not run    {skipped:,} after the bound, {dropped:,} after the deadline".format_map(
            status["restarts_not_run"]
        )
    if status["state"] == "running" and not status["busy_processes"]:
        yield "No process is working at the moment. `atucp doctor` looks for workers; `atucp resume` carries on."
    for failure in status["failures"]:
        yield "Failed: {shipment} on {service}, restart {restart}: {error}".format_map(failure)
    for shipment in status["invalid"]:
        yield "Invalid: {reference}: {error}".format_map(shipment)
