"""Turns filled holds into loads that are balanced and listed in building order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, repeat

import numpy as np

from ..compiled.chance import new_chance
from ..plan import Load, Placement
from ..service import Service
from ..shipment import Box
from .cargo import Cargo, support_rule
from .fill import Fill
from .kernels.balancing import DECK, MASS, balance
from .kernels.records import PLACED


def named_loads(cargo: Cargo, fills: Sequence[Fill]) -> Iterator[Load]:
    """Gives each placed box one of the names of its kind. Its boxes may still float."""
    names = [chain.from_iterable(repeat(box.name, box.quantity) for box in group) for group in cargo.groups]
    for fill in fills:
        rows = fill.boxes.tolist()
        yield Load(
            fill.hold.unit, tuple(Placement(next(names[kind]), *[cargo.grid * n for n in rest]) for kind, *rest in rows)
        )


def balanced(load: Load, service: Service, boxes: Mapping[str, Box], seed: int) -> Load:
    placements = _heavy_low(load.placements, boxes)
    weightless = not any(boxes[placed.box].weight for placed in placements)
    masses = np.array([(boxes[p.box].weight + weightless, boxes[p.box].stackable) for p in placements], MASS)
    rows = np.array([(index, *placed[1:]) for index, placed in enumerate(placements)], PLACED)
    rule = support_rule(service, min(placed.dz for placed in placements))
    deck = np.array([(*service.space(load.unit), *rule, service.billed_height == "built")], DECK)
    balance(rows, np.empty_like(rows), masses, deck, new_chance(seed))
    return Load(load.unit, tuple(Placement(placements[index].box, *rest) for index, *rest in rows.tolist()))


def _heavy_low(placements: Sequence[Placement], boxes: Mapping[str, Box]) -> list[Placement]:
    """Among boxes that can take each other's places, the heaviest get the lowest."""
    looks = {name: (frozenset(boxes[name].shapes), boxes[name].stackable) for name in {p.box for p in placements}}
    alike = defaultdict(list)
    for placed in placements:
        alike[looks[placed.box]].append(placed)
    result = []
    for places in alike.values():
        names = sorted((placed.box for placed in places), key=lambda name: -boxes[name].weight)
        places.sort(key=lambda placed: 2 * placed.z + placed.dz)
        result += [Placement(name, *placed[1:]) for name, placed in zip(names, places, strict=True)]
    return sorted(result, key=lambda placed: placed.z)
