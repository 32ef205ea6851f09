"""Drives 3DBP in short kernel calls, so that the search can be stopped between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .kernels.layout import Floor, Records, new_floor
from .kernels.packing import NO_NEW_UNIT, pack, restore
from .problem import Problem
from .stacks import Stack, read_stacks

_BOXES_PER_CALL = 64


class StoppedError(Exception):
    """The time is up, and the units in hand are unfinished."""


@dataclass(frozen=True, slots=True)
class Builder:
    problem: Problem
    should_stop: Callable[[], bool] = lambda: False

    def build(self, quantities: NDArray[np.int64], unit_type: int, kept: Sequence[Stack] = ()) -> list[Stack]:
        """3DBP: so many boxes of each kind go on the kept units, and on new ones of this type."""
        queue = self.problem.queue(quantities, unit_type)
        floor = new_floor(len(queue) + sum(len(stack.boxes) for stack in kept))
        for stack in kept:
            self._restore(floor, stack.type, stack.boxes)
        for start in range(0, len(queue), _BOXES_PER_CALL):
            self._check_time()
            pack(self.problem.tables, floor, queue[start : start + _BOXES_PER_CALL], unit_type)
        return read_stacks(self.problem, floor)

    def change(self, stack: Stack, remove: int | None = None, add: int | None = None) -> list[Stack] | None:
        """The unit without the box at index `remove`, then with one of kind `add` where it costs least.

        The list is empty if the unit is, and None means that the box does not fit.
        """
        boxes = stack.boxes if remove is None else np.delete(stack.boxes, remove)
        if add is None and not len(boxes):
            return []
        floor = new_floor(len(boxes) + 1)
        self._restore(floor, stack.type, boxes)
        if add is not None and not pack(self.problem.tables, floor, np.array([add], np.int64), NO_NEW_UNIT):
            return None
        return read_stacks(self.problem, floor)

    def _restore(self, floor: Floor, unit_type: int, boxes: Records) -> None:
        for start in range(0, len(boxes) or 1, _BOXES_PER_CALL):
            self._check_time()
            part = boxes[start : start + _BOXES_PER_CALL]
            restore(self.problem.tables, floor, part, NO_NEW_UNIT if start else unit_type)

    def _check_time(self) -> None:
        if self.should_stop():
            raise StoppedError


def initial_stacks(problem: Problem) -> list[Stack]:
    """3DBP on all boxes and the smallest type. It is never stopped, so that there is always a plan."""
    return Builder(problem).build(np.array([box.quantity for box in problem.boxes], np.int64), unit_type=0)
