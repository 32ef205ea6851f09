"""Stores and loads plans."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, insert, select

from ..solver import Load, LoosePieces, Placement, Plan, Service, Shipment, billed_height
from .database import chunks
from .result_tables import LoosePieceRow, PlacementRow, PlanRow, UnitRow

_PLACEMENT_COLUMNS = "box", "x_mm", "y_mm", "z_mm", "dx_mm", "dy_mm", "dz_mm"


class BarePlan(NamedTuple):
    """A plan that names its units by code. It survives JSON as nested lists."""

    loads: Sequence[tuple[str, Sequence[Sequence[Any]]]]
    loose: Sequence[Sequence[Any]]

    @classmethod
    def of(cls, plan: Plan) -> "BarePlan":
        return cls([(load.unit.code, load.placements) for load in plan.loads], plan.loose)

    def on(self, service: Service) -> Plan:
        units = {unit.code: unit for unit in service.units}
        loads = tuple(Load(units[code], tuple(map(Placement._make, placed))) for code, placed in self.loads)
        return Plan(loads, tuple(map(LoosePieces._make, self.loose)))


class Winner(NamedTuple):
    shipment_id: int
    shipment: Shipment
    service: Service
    plan: Plan


def store_plans(connection: Connection, winners: Sequence[Winner]) -> list[int]:
    """Returns their ids."""
    if not winners:
        return []
    adding = insert(PlanRow).returning(PlanRow.id, sort_by_parameter_order=True)
    ids = list(connection.scalars(adding, [{"shipment_id": winner.shipment_id} for winner in winners]))
    for table, rows_of in ((UnitRow, _unit_rows), (PlacementRow, _placement_rows), (LoosePieceRow, _loose_rows)):
        rows = (row | {"plan_id": key} for key, winner in zip(ids, winners, strict=True) for row in rows_of(winner))
        for chunk in chunks(rows, 5000):
            connection.execute(insert(table), chunk)
    return ids


def load_plans(connection: Connection, ids: Collection[int]) -> dict[int, BarePlan]:
    placements, loads, loose = defaultdict(list), defaultdict(list), defaultdict(list)

    def rows(table: Any, chunk: list[int], *columns: str) -> Iterable[Any]:
        query = select(table.plan_id, *(getattr(table, column) for column in columns)).where(table.plan_id.in_(chunk))
        return connection.execute(query.order_by(*table.__table__.primary_key))

    for chunk in chunks(ids):
        for row in rows(PlacementRow, chunk, "unit_number", *_PLACEMENT_COLUMNS):
            placements[row[:2]].append(row[2:])
        for plan_id, number, code in rows(UnitRow, chunk, "number", "unit_type"):
            loads[plan_id].append((code, placements[plan_id, number]))
        for plan_id, box, quantity in rows(LoosePieceRow, chunk, "box", "quantity"):
            loose[plan_id].append((box, quantity))
    return {plan_id: BarePlan(loads[plan_id], loose[plan_id]) for plan_id in ids}


def _unit_rows(winner: Winner) -> Iterator[dict[str, Any]]:
    boxes = {box.name: box for box in winner.shipment.boxes}
    for number, load in enumerate(winner.plan.loads, 1):
        yield {
            "number": number,
            "unit_type": load.unit.code,
            "length_mm": load.unit.length,
            "width_mm": load.unit.width,
            "height_mm": load.height,
            "billed_height_mm": billed_height(load, winner.service, boxes),
            "gross_g": load.unit.tare + sum(boxes[placed.box].weight for placed in load.placements),
            "box_count": len(load.placements),
            "box_volume_mm3": sum(placed.dx * placed.dy * placed.dz for placed in load.placements),
        }


def _placement_rows(winner: Winner) -> Iterator[dict[str, Any]]:
    for number, load in enumerate(winner.plan.loads, 1):
        for step, placed in enumerate(load.placements, 1):
            yield dict(zip(_PLACEMENT_COLUMNS, placed, strict=True), unit_number=number, step=step)


def _loose_rows(winner: Winner) -> Iterator[dict[str, Any]]:
    for number, (box, quantity) in enumerate(winner.plan.loose, 1):
        yield {"number": number, "box": box, "quantity": quantity}
