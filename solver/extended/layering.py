"""Loads of one kind of box in identical layers. The beam can miss a pinwheel; this cannot."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np

from .cargo import Cargo, Hold
from .kernels.layers import LAYER, plan_layers
from .kernels.records import PLACED, Records

_MOST_POINTS = 150

Rectangle = tuple[int, int, int, int]


def layered_boxes(cargo: Cargo, hold: Hold, kind: int, stock: int, more_than: float) -> Records | None:
    """The most boxes of a kind that identical layers put in the hold, if that is more than a given number."""
    weight, _, stackable = cargo.kinds[kind].tolist()
    stock = min(stock, hold.unit.payload // max(weight, 1))
    best = None
    for x, y, z in cargo.shapes(kind):
        tiers = min(hold.dz // z, stock if stackable else 1)
        if x >= y and min(stock, tiers * (hold.dx * hold.dy // (x * y))) > more_than:
            layer = best_layer(hold.dx, hold.dy, x, y)
            if (count := min(stock, tiers * len(layer))) > more_than:
                more_than, best = count, (layer, z)
    if best is None:
        return None
    layer, z = best
    places = (divmod(number, len(layer)) for number in range(int(more_than)))
    return np.array([(kind, *layer[n][:2], tier * z, *layer[n][2:], z) for tier, n in places], PLACED)


@lru_cache(maxsize=1024)
def best_layer(dx: int, dy: int, length: int, width: int) -> tuple[Rectangle, ...]:
    """As (x, y, dx, dy). Empty for boxes so small that a pattern hardly matters."""
    longest = max(dx, dy)
    if longest // width > _MOST_POINTS:
        return ()
    points = np.array(sorted({n for row in range(0, longest + 1, length) for n in range(row, longest + 1, width)}))
    if len(points) > _MOST_POINTS:
        return ()
    within = points.searchsorted(np.arange(longest + 1), "right") - 1
    layers = np.zeros((within[dx] + 1, within[dy] + 1), LAYER)
    plan_layers(layers, points, within, length, width)

    def rectangles(x: int, y: int, dx: int, dy: int) -> Iterator[Rectangle]:
        dx, dy = points[within[[dx, dy]]].tolist()
        boxes, *cuts = layers[within[dx], within[dy]].tolist()
        if any(cuts):
            x1, x2, y1, y2 = points[cuts].tolist()
            yield from rectangles(x, y + y1, x1, dy - y1)
            yield from rectangles(x + x1, y + y2, dx - x1, dy - y2)
            yield from rectangles(x + x1, y + y1, x2 - x1, y2 - y1)
            yield from rectangles(x, y, x2, y1)
            yield from rectangles(x + x2, y, dx - x2, y2)
        elif boxes:
            a, b = (length, width) if (dx // length) * (dy // width) == boxes else (width, length)
            yield from ((x + i * a, y + j * b, a, b) for i, j in product(range(dx // a), range(dy // b)))

    return tuple(rectangles(0, 0, dx, dy))
