"""Judges a plan against the rules. It shares no code with the search."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, product
from statistics import median_low

from .plan import Load, Placement, Plan
from .service import Service
from .shipment import Box, Shipment

_Rectangle = tuple[int, int, int, int]
_MOST_CELLS_A_SIDE = 64


class InvalidPlanError(Exception):
    """A plan breaks the rules."""


def verify(shipment: Shipment, service: Service, plan: Plan) -> None:
    if found := faults(shipment, service, plan):
        raise InvalidPlanError(f"shipment {shipment.reference} on {service.code}: {'; '.join(found[:5])}")


def faults(shipment: Shipment, service: Service, plan: Plan) -> list[str]:
    """Every broken rule, in words. A valid plan has none."""
    boxes = {box.name: box for box in shipment.boxes}
    packed = Counter(placed.box for load in plan.loads for placed in load.placements)
    for name, quantity in plan.loose:
        packed[name] += quantity
    if unknown := sorted(packed.keys() - boxes.keys()):
        return [f"box {name} is not on the list" for name in unknown]
    found = [
        f"box {name}: {packed[name]} packed of {box.quantity}"
        for name, box in boxes.items()
        if packed[name] != box.quantity
    ]
    found += [f"box {name} may not fly loose" for name, n in plan.loose if n < 1 or not _may_fly(boxes[name], service)]
    for number, load in enumerate(plan.loads, 1):
        found += [f"unit {number}: {fault}" for fault in _load_faults(load, service, boxes)]
    return found


def _may_fly(box: Box, service: Service) -> bool:
    return service.loose_pieces and not service.fits_a_unit(box) and service.loose_shape(box) is not None


def _load_faults(load: Load, service: Service, boxes: Mapping[str, Box]) -> list[str]:
    if load.unit not in service.units:
        return [f"{load.unit.code} is not in the catalogue"]
    if not load.placements:
        return ["it is empty"]
    length, width, height = service.space(load.unit)
    found = []
    for name, x, y, z, dx, dy, dz in load.placements:
        if not _may_stand(boxes[name], dx, dy, dz):
            found.append(f"box {name} has the wrong size or a forbidden side up")
        if min(x, y, z) < 0 or x + dx > length or y + dy > width or z + dz > height:
            found.append(f"box {name} is outside the unit")
    if not found:
        for placed, earlier in _with_earlier_neighbours(load):
            found += _stacking_faults(placed, earlier, service, boxes)
    if sum(boxes[placed.box].weight for placed in load.placements) > load.unit.payload:
        found.append("its boxes exceed the payload")
    return found


def _may_stand(box: Box, dx: int, dy: int, dz: int) -> bool:
    sides = {"l": box.length, "w": box.width, "h": box.height}
    return sorted((dx, dy, dz)) == sorted(sides.values()) and any(sides[side] == dz for side in box.vertical)


def _with_earlier_neighbours(load: Load) -> Iterator[tuple[Placement, list[Placement]]]:
    """Each box, with those before it whose footprint meets its own. A grid avoids comparing all pairs."""
    typical = median_low(max(placed.dx, placed.dy) for placed in load.placements)
    side = max(typical, max(load.unit.length, load.unit.width) // _MOST_CELLS_A_SIDE)
    grid: dict[tuple[int, int], list[Placement]] = defaultdict(list)
    for placed in load.placements:
        x0, y0, x1, y1 = placed.x, placed.y, placed.x + placed.dx, placed.y + placed.dy
        cells = list(product(range(x0 // side, (x1 - 1) // side + 1), range(y0 // side, (y1 - 1) // side + 1)))
        met = [q for cell in cells for q in grid[cell] if q.x < x1 and q.y < y1 and x0 < q.x + q.dx and y0 < q.y + q.dy]
        yield placed, list(dict.fromkeys(met))
        for cell in cells:
            grid[cell].append(placed)


def _stacking_faults(
    placed: Placement, earlier: Sequence[Placement], service: Service, boxes: Mapping[str, Box]
) -> Iterator[str]:
    for other in earlier:
        if other.z >= placed.z + placed.dz:
            yield f"box {other.box} is listed before box {placed.box}, which is below it"
        elif other.z + other.dz > placed.z:
            yield f"box {placed.box} overlaps box {other.box}"
        elif not boxes[other.box].stackable:
            yield f"box {placed.box} is above non-stackable box {other.box}"
    level = [other for other in earlier if 0 <= placed.z - other.z - other.dz <= service.level_tolerance]
    if placed.z > 0 and not any(other.z + other.dz == placed.z for other in level):
        yield f"box {placed.box} floats"
    elif placed.z > service.level_tolerance and service.min_support:
        held = _union_area([_shared_footprint(placed, other) for other in level])
        if held < service.min_support * placed.dx * placed.dy:
            yield f"only {held / (placed.dx * placed.dy):.0%} of the base of box {placed.box} is supported"


def _shared_footprint(a: Placement, b: Placement) -> _Rectangle:
    return max(a.x, b.x), max(a.y, b.y), min(a.x + a.dx, b.x + b.dx), min(a.y + a.dy, b.y + b.dy)


def _union_area(rectangles: list[_Rectangle]) -> int:
    """Flat boxes can lie on one another within the level tolerance; the area they share counts once."""
    area = 0
    for left, right in pairwise(sorted({x for x0, _, x1, _ in rectangles for x in (x0, x1)})):
        reached = 0
        for y0, y1 in sorted((y0, y1) for x0, y0, x1, y1 in rectangles if x0 <= left and right <= x1):
            area += (right - left) * max(0, y1 - max(y0, reached))
            reached = max(reached, y1)
    return area
