"""Other open solvers, given our problem. Each minimises the billed volume of the units it uses."""

import math
from collections.abc import Iterable
from itertools import permutations

from atucp.solver import Box, Load, Placement, Plan, Service, Shipment, UnitType


def can_express(rival: str, shipment: Shipment, service: Service) -> bool:
    """Neither knows loose pieces or a bill by built height, and PackingSolver has no rules on stacking."""
    if service.billed_height == "built" or not all(map(service.fits_a_unit, shipment.boxes)):
        return False
    return rival == "packvium" or (not service.min_support and all(box.stackable for box in shipment.boxes))


def packingsolver(shipment: Shipment, service: Service, seconds: float) -> Plan:
    """The better of its two methods for mixed bins, each with half of the time. Its default finds no plan."""
    import packingsolver3d as ps

    # Its tables grow with the lengths, so they are given in the coarsest unit that is exact.
    spaces = [service.space(unit) for unit in service.units]
    step = math.gcd(*(side for shape in [*spaces, *(box.shapes[0] for box in shipment.boxes)] for side in shape))
    bins = [
        ps.BinType(*(side // step for side in space), _litres(unit, service), shipment.box_count, 0, unit.payload)
        for unit, space in zip(service.units, spaces, strict=True)
    ]
    items = [
        ps.ItemType(
            *(side // step for side in (box.length, box.width, box.height)),
            weight=box.weight,
            copies=box.quantity,
            rotations=[ps.Rotation(name) for name in _rotations(box, "XYZ")],
        )
        for box in shipment.boxes
    ]
    instance = ps.Instance(tuple(bins), tuple(items), ps.Objective.VARIABLE_SIZED_BIN_PACKING)
    plans = []
    for method in "use_dichotomic_search", "use_sequential_single_knapsack":
        loads = []
        for packed in ps.box.solve(instance, time_limit=seconds / 2, **{method: True}).bins:
            placements = [
                Placement(shipment.boxes[p.item_type_id].name, *(step * v for v in (p.x, p.y, p.z, p.lx, p.ly, p.lz)))
                for p in packed.placements
            ]
            loads += [_settled(service.units[packed.bin_type_id], placements)] * packed.copies
        plans.append(Plan(tuple(loads)))
    return min(plans, key=lambda plan: (-_boxes_in(plan), sum(_litres(load.unit, service) for load in plan.loads)))


def packvium(shipment: Shipment, service: Service, seconds: float) -> Plan:
    import packvium as pv

    items = [
        pv.Item.create(
            box.name,
            pv.Dimensions.mm(box.length, box.width, box.height),
            f"{box.weight} g",
            quantity=box.quantity,
            allowed_rotations=tuple(pv.Rotation(name) for name in _rotations(box, "LWH")),
            stackable=box.stackable,
        )
        for box in shipment.boxes
    ]
    containers = [
        pv.Container.create(
            unit.code,
            pv.Dimensions.mm(*service.space(unit)),
            max_payload=f"{unit.payload} g",
            cost_minor=_litres(unit, service),
        )
        for unit in service.units
    ]
    config = pv.PackingConfig.balanced(
        round(1000 * seconds), minimum_support_ratio=float(service.min_support), objective="lowest_cost"
    )
    units, tick = {unit.code: unit for unit in service.units}, pv.Length.mm(1).ticks
    loads = []
    for packed in pv.Packer(config).pack(items, containers).containers:
        placements = []
        for p in packed.expand_placements():
            sides = (side.ticks for side in (p.dimensions.length, p.dimensions.width, p.dimensions.height))
            ticks = (p.position.x, p.position.y, p.position.z, *sides)
            placements.append(Placement(p.instance.item.id, *(value // tick for value in ticks)))
        loads.append(_settled(units[packed.container.id], placements))
    return Plan(tuple(loads))


# By the name of the package.
RIVALS = {"packingsolver3d": packingsolver, "packvium": packvium}


def _rotations(box: Box, letters: str) -> list[str]:
    """Both name a rotation by the sides that lie along x, y and z, each with its own three letters."""
    return ["".join(order) for order in permutations(letters) if "lwh"[letters.index(order[2])] in box.vertical]


def _litres(unit: UnitType, service: Service) -> int:
    height = service.height_limit(unit) if service.billed_height == "unit" else service.max_height
    return round(unit.length * unit.width * height / 10**6)


def _boxes_in(plan: Plan) -> int:
    return sum(len(load.placements) for load in plan.loads)


def _settled(unit: UnitType, placements: Iterable[Placement]) -> Load:
    """Lowers each box until it touches, and lists them from the bottom up. A box that overlaps another still does."""
    built: list[Placement] = []
    for p in sorted(placements, key=lambda placed: placed.z):
        under = [q for q in built if q.x < p.x + p.dx and p.x < q.x + q.dx and q.y < p.y + p.dy and p.y < q.y + q.dy]
        built.append(p._replace(z=min(p.z, max((q.z + q.dz for q in under), default=0))))
    return Load(unit, tuple(built))
