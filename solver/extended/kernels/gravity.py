"""Lets boxes down onto what is below them, and measures what they rest on."""

from ...compiled.jit import entry_kernel, kernel
from .records import Record, Records


@entry_kernel
def settle(boxes: Records, lower: bool) -> int:
    """Returns the height of the load. If `lower`, first sorts the boxes upwards and lowers each until it touches."""
    height = 0
    if lower:
        sort_upwards(boxes)
    for index in range(len(boxes)):
        box = boxes[index]
        if lower:
            box.z = resting_height(box, boxes[:index])
        height = max(height, box.z + box.dz)
    return height


@kernel
def resting_height(box: Record, earlier: Records) -> int:
    z = 0
    for other in earlier:
        if _shared_area(box, other):
            z = max(z, other.z + other.dz)
    return z


@kernel
def held_area(box: Record, earlier: Records, level_tolerance: int) -> int:
    """The part of a settled box's base that is supported."""
    if box.z == 0:
        return box.dx * box.dy
    held = 0
    for other in earlier:
        if box.z - other.z - other.dz <= level_tolerance:
            held += _shared_area(box, other)
    return held


@kernel
def non_stackables_below(box: Record, earlier: Records, masses: Records) -> int:
    count = 0
    for other in earlier:
        if not masses[other.kind].stackable and _shared_area(box, other):
            count += 1
    return count


@kernel
def _shared_area(a: Record, b: Record) -> int:
    along_x = min(a.x + a.dx, b.x + b.dx) - max(a.x, b.x)
    return max(along_x, 0) * max(min(a.y + a.dy, b.y + b.dy) - max(a.y, b.y), 0)


@kernel
def sort_upwards(boxes: Records) -> None:
    for index in range(len(boxes)):
        slot = index
        while slot and boxes[slot - 1].z > boxes[slot].z:
            swap_boxes(boxes[slot - 1], boxes[slot])
            slot -= 1


@kernel
def swap_boxes(a: Record, b: Record) -> None:
    a.kind, a.x, a.y, a.z, b.kind, b.x, b.y, b.z = b.kind, b.x, b.y, b.z, a.kind, a.x, a.y, a.z
    a.dx, a.dy, a.dz, b.dx, b.dy, b.dz = b.dx, b.dy, b.dz, a.dx, a.dy, a.dz
