"""Reads a run's results."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from ..solver import Comparison, Service
from .database import chunks
from .input_tables import BoxRow, ShipmentRow
from .plans import load_plans
from .result_tables import SelectionRow
from .run_tables import RunShipmentRow
from .runs import Run, run_services
from .selections import stored_answer
from .shipments import load_shipments

_BOXES_AT_ONCE = 20_000


class InvalidShipment(NamedTuple):
    """Rows that another program inserted and that make no sense."""

    reference: str
    error: str


def load_comparisons(connection: Connection, run: Run, references: Collection[str] = ()) -> Iterator[Comparison]:
    """The run's valid shipments in order, or only those with these references, a few at a time.

    Where a run has not finished, what is still open has the status "failed", and a reason that says so.
    """
    query = select(RunShipmentRow.shipment_id).where(RunShipmentRow.run_id == run.id, RunShipmentRow.state != "invalid")
    if references:
        query = query.join(ShipmentRow).where(ShipmentRow.reference.in_(references))
    ids = connection.scalars(query.order_by(RunShipmentRow.position)).all()
    services = run_services(connection, run.id)
    for chunk in chunks(ids, 200):
        for group in _groups_that_fit_in_memory(connection, chunk):
            yield from _load(connection, run, services, group)


def load_invalid_shipments(connection: Connection, run: Run) -> list[InvalidShipment]:
    query = select(ShipmentRow.reference, RunShipmentRow.error).join(RunShipmentRow)
    query = query.where(RunShipmentRow.run_id == run.id, RunShipmentRow.state == "invalid")
    rows = connection.execute(query.order_by(RunShipmentRow.position))
    return [InvalidShipment(str(row.reference), row.error) for row in rows]


def _groups_that_fit_in_memory(connection: Connection, ids: list[int]) -> Iterator[list[int]]:
    sizes = select(BoxRow.shipment_id, func.sum(BoxRow.quantity)).where(BoxRow.shipment_id.in_(ids))
    boxes = {row[0]: row[1] for row in connection.execute(sizes.group_by(BoxRow.shipment_id))}
    group, held = [], 0
    for shipment_id in ids:
        group.append(shipment_id)
        held += boxes.get(shipment_id, 0)
        if held >= _BOXES_AT_ONCE or shipment_id == ids[-1]:
            yield group
            group, held = [], 0


def _load(connection: Connection, run: Run, services: Mapping[int, Service], ids: list[int]) -> Iterator[Comparison]:
    shipments, _ = load_shipments(connection, ids)
    query = select(SelectionRow).where(SelectionRow.run_id == run.id, SelectionRow.shipment_id.in_(ids))
    rows = connection.execute(query).all()
    plans = load_plans(connection, {row.plan_id for row in rows if row.plan_id})
    positions = {service_id: position for position, service_id in enumerate(services)}
    answers = defaultdict(list)
    for row in sorted(rows, key=lambda row: positions[row.service_id]):
        service = services[row.service_id]
        plan = plans[row.plan_id].on(service) if row.plan_id else None
        answers[row.shipment_id].append(stored_answer(row, service, plan))
    return (Comparison(shipments[key], tuple(answers[key]), run.exchange) for key in ids if key in shipments)
