"""Algorithm 3DBP: each box goes to the feasible unit, point and orientation of least COST.

Every shortcut is exact: it skips only spots that cannot take the box or cannot cost less than the best so far.
"""

import numpy as np
from numpy.typing import NDArray

from ...compiled.jit import entry_kernel, kernel
from .cost import cost, least_addition
from .fit import can_fit, might_fit, resting_height
from .layout import Floor, Record, Records, Tables, box_slots, point_slots, wide
from .units import add_box, open_unit

NO_NEW_UNIT = -1


@entry_kernel
def pack(tables: Tables, floor: Floor, queue: NDArray[np.int64], unit_type: int) -> bool:
    """Places a box of each kind in the queue, opening units of this type as needed. False if one finds no place."""
    best, used = floor.best[0], floor.used[0]
    for kind_index in queue:
        kind = tables.kinds[kind_index]
        _find_spot(tables, floor, kind, wide(0))
        if best.cost == np.inf:
            if unit_type == NO_NEW_UNIT:
                return False
            open_unit(tables, floor, _type_that_takes(tables, kind, unit_type))
            _find_spot(tables, floor, kind, used.units - 1)
        _place(tables, floor, kind_index)
    return True


@entry_kernel
def restore(tables: Tables, floor: Floor, boxes: Records, unit_type: int) -> None:
    """Puts placed boxes in a new unit of this type, or else in the last one, and so rebuilds its extreme points."""
    if unit_type != NO_NEW_UNIT:
        open_unit(tables, floor, unit_type)
    for box in boxes:
        add_box(tables, floor, floor.units[floor.used[0].units - 1], box)


@entry_kernel
def mark_bearing(boxes: Records, tolerance: int, bearing: NDArray[np.bool_]) -> None:
    """Marks the boxes of a unit on which another rests, or counts for support."""
    for upper in range(len(boxes)):
        box = boxes[upper]
        for lower in range(upper - 1, -1, -1):
            other = boxes[lower]
            if other.z_end < box.z - tolerance:
                break
            if other.x < box.x_end and box.x < other.x_end and other.y < box.y_end and box.y < other.y_end:
                bearing[lower] = True


@kernel
def _find_spot(tables: Tables, floor: Floor, kind: Record, first_unit: int) -> None:
    rules, best = tables.rules[0], floor.best[0]
    shapes = tables.shapes[kind.first_shape : kind.end_shape]
    best.cost = np.inf
    for index in range(first_unit, floor.used[0].units):
        unit = floor.units[index]
        if unit.tried_shape == kind.first_shape and unit.tried_cost >= best.cost:
            continue
        space = tables.types[unit.type]
        if unit.weight + kind.weight > space.payload:
            continue
        if unit.volume + kind.volume > space.length * space.width * space.height:
            continue
        boxes, points = floor.boxes[box_slots(unit)], floor.points[point_slots(unit)]
        if _improve(rules, space, unit, boxes, points, kind, shapes, best):
            best.unit = index
        unit.tried_shape, unit.tried_cost = kind.first_shape, best.cost


@kernel
def _improve(
    rules: Record,
    space: Record,
    unit: Record,
    boxes: Records,
    points: Records,
    kind: Record,
    shapes: Records,
    best: Record,
) -> bool:
    """Whether the unit has a cheaper spot than `best`, which then becomes that spot."""
    before = best.cost
    addition = least_addition(rules, unit, space, shapes[0])
    for point_index in range(unit.points):
        point = points[point_index]
        if point.cost + addition >= best.cost:
            break
        if point.free_x * point.free_y * point.free_z < kind.volume:
            continue
        for shape_index in range(len(shapes)):
            shape = shapes[shape_index]
            if might_fit(rules, point, shape):
                price = cost(rules, unit, point, shape)
                if price < best.cost and can_fit(rules, unit, boxes, point, shape, kind.stackable):
                    best.cost, best.point, best.shape = price, point_index, kind.first_shape + shape_index
    return best.cost < before


@kernel
def _type_that_takes(tables: Tables, kind: Record, wanted: int) -> int:
    """The wanted type if the box fits it, or else the smallest that it does fit."""
    found = wanted
    for index in range(len(tables.types) - 1, -1, -1):
        space = tables.types[index]
        for shape in tables.shapes[kind.first_shape : kind.end_shape]:
            within = shape.dx <= space.length and shape.dy <= space.width and shape.dz <= space.height
            if within and kind.weight <= space.payload:
                if index == wanted:
                    return wanted
                found = index
    return found


@kernel
def _place(tables: Tables, floor: Floor, kind_index: int) -> None:
    """At the best spot. The floor's last box slot is always free, and serves as a draft."""
    best, box = floor.best[0], floor.boxes[-1]
    unit, shape = floor.units[best.unit], tables.shapes[best.shape]
    point = floor.points[point_slots(unit)][best.point]
    box.kind, box.stackable = kind_index, tables.kinds[kind_index].stackable
    box.x, box.y, box.z = point.x, point.y, resting_height(floor.boxes[box_slots(unit)], point, shape)
    box.x_end, box.y_end, box.z_end = box.x + shape.dx, box.y + shape.dy, box.z + shape.dz
    add_box(tables, floor, unit, box)
