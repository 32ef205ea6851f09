"""The moves of LS1 and LS2. Each yields neighbours of a solution, which is a list of stacks."""

from collections.abc import Collection, Iterator
from operator import attrgetter
from random import Random

import numpy as np

from .builder import Builder
from .stacks import Stack, movable_boxes

Neighbours = Iterator[list[Stack]]

# How N1 picks its two units: the origin with the most of a measure, the destination with the least. None is at random.
STRATEGIES = (("weight", "weight"), ("weight", None), ("height", "height"), ("height", None), (None, None))
_HIGHEST = 3


def relocate(builder: Builder, stacks: list[Stack], chance: Random) -> Neighbours:
    """N1: one of the three highest boxes of a unit goes to another."""
    for strategy in STRATEGIES:
        for _ in range(builder.problem.parameters.repeats):
            origin, destination = pick_units(stacks, *strategy, chance)
            box = chance.choice(movable_boxes(builder.problem, stacks[origin])[-_HIGHEST:])
            if taker := builder.change(stacks[destination], add=_kind(stacks[origin], box)):
                giver = builder.change(stacks[origin], remove=box) or []
                yield _without(stacks, (origin, destination)) + taker + giver


def pick_units(stacks: list[Stack], most: str | None, least: str | None, chance: Random) -> tuple[int, int]:
    others = list(range(len(stacks)))
    origin = max(others, key=_measures(stacks, most).__getitem__) if most else chance.choice(others)
    del others[origin]
    return origin, min(others, key=_measures(stacks, least).__getitem__) if least else chance.choice(others)


def swap(builder: Builder, stacks: list[Stack], chance: Random) -> Neighbours:
    """N2: two units exchange a box from their tops."""
    for _ in range(builder.problem.parameters.repeats):
        pair = chance.sample(range(len(stacks)), 2)
        one, other = (stacks[index] for index in pair)
        given, taken = (chance.choice(movable_boxes(builder.problem, stack)) for stack in (one, other))
        first = builder.change(one, remove=given, add=_kind(other, taken))
        if first and (second := builder.change(other, remove=taken, add=_kind(one, given))):
            yield _without(stacks, pair) + first + second


def rebuild_some(builder: Builder, stacks: list[Stack], unit_type: int, chance: Random) -> Neighbours:
    """N3: two or more units are destroyed, and their boxes packed again."""
    for _ in range(builder.problem.parameters.repeats):
        destroyed = chance.sample(range(len(stacks)), chance.randint(2, len(stacks)))
        yield _rebuild(builder, stacks, set(destroyed), unit_type)


def change_type(builder: Builder, stacks: list[Stack], pointer: int) -> Iterator[tuple[int, list[Stack]]]:
    """LS2: the wasteful units are rebuilt with each type in turn, starting after the pointer and ending on it."""
    given, types = builder.problem.parameters, len(builder.problem.units)
    wasteful = {
        index
        for index, stack in enumerate(stacks)
        if 100 * stack.fill < given.omega or stack.side_gap > 10 * given.gamma
    }
    if wasteful:
        for step in range(1, types + 1):
            unit_type = (pointer + step) % types
            yield unit_type, _rebuild(builder, stacks, wasteful, unit_type)


def _rebuild(builder: Builder, stacks: list[Stack], destroyed: set[int], unit_type: int) -> list[Stack]:
    released = np.concatenate([stacks[index].boxes["kind"] for index in destroyed])
    quantities = np.bincount(released, minlength=len(builder.problem.boxes))
    return builder.build(quantities, unit_type, kept=_without(stacks, destroyed))


def _without(stacks: list[Stack], indices: Collection[int]) -> list[Stack]:
    return [stack for index, stack in enumerate(stacks) if index not in indices]


def _measures(stacks: list[Stack], measure: str) -> list[int]:
    return list(map(attrgetter(measure), stacks))


def _kind(stack: Stack, box: int) -> int:
    return int(stack.boxes["kind"][box])
