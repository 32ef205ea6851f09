"""Algorithm CanFit, with the rules on stacking and support."""

from ...compiled.jit import kernel
from .layout import FULL_SUPPORT, Record, Records


@kernel
def might_fit(rules: Record, point: Record, shape: Record) -> bool:
    """The quick half of CanFit: within the residual space, and not ruled out by an earlier failure at the point."""
    within = (shape.dx <= point.free_x) & (shape.dy <= point.free_y) & (shape.dz <= point.free_z)
    clear = (shape.dx <= point.block_x) | (shape.dy <= point.block_y) | (shape.dz <= point.block_z)
    if not within & clear:
        return False
    hanging = min(shape.dx, point.base_x) * min(shape.dy, point.base_y) - point.held
    return hanging * FULL_SUPPORT <= (FULL_SUPPORT - rules.min_support) * shape.dx * shape.dy


@kernel
def can_fit(rules: Record, unit: Record, boxes: Records, point: Record, shape: Record, stackable: int) -> bool:
    """The slow half, for a shape that `might_fit`."""
    if not _is_supported(rules, boxes, point, shape):
        return False
    for index in range(0 if unit.non_stackables else point.under, len(boxes)):
        box = boxes[index]
        if not shared_area(box, point, shape.dx, shape.dy):
            continue
        if box.z >= point.z + shape.dz:
            if not stackable:
                return False
        elif box.z_end > point.z or not box.stackable:
            point.block_x, point.block_y, point.block_z = box.x - point.x, box.y - point.y, box.z - point.z
            return False
    return True


@kernel
def resting_height(boxes: Records, point: Record, shape: Record) -> int:
    """Where a box put at the point comes to lie when it is lowered until it touches."""
    for index in range(point.under - 1, -1, -1):
        if shared_area(boxes[index], point, shape.dx, shape.dy):
            return boxes[index].z_end
    return 0


@kernel
def shared_area(box: Record, point: Record, dx: int, dy: int) -> int:
    along_x = min(box.x_end, point.x + dx) - max(box.x, point.x)
    along_y = min(box.y_end, point.y + dy) - max(box.y, point.y)
    return max(along_x, 0) * max(along_y, 0)


@kernel
def _is_supported(rules: Record, boxes: Records, point: Record, shape: Record) -> bool:
    if not rules.min_support or point.z <= rules.tolerance:
        return True
    level = touching = 0
    thin = False
    for index in range(point.under - 1, -1, -1):
        box = boxes[index]
        if box.z_end < point.z - rules.tolerance:
            break
        area = shared_area(box, point, shape.dx, shape.dy)
        level += area
        touching += area if box.z_end == point.z else 0
        thin |= area > 0 and box.z_end - box.z <= rules.tolerance
    # A thin box may lie on another supporter, and the area they share must not count twice.
    if (touching if thin else level) * FULL_SUPPORT >= rules.min_support * shape.dx * shape.dy:
        return True
    point.base_x, point.base_y, point.held = shape.dx, shape.dy, min(level, shape.dx * shape.dy)
    return False
