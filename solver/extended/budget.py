"""Counts the work of a restart. Work is counted, not timed, so that one seed gives one plan on every machine."""

from collections.abc import Callable

from ..settings import Settings

WORK_PER_MILLISECOND = 450_000


class Budget:
    def __init__(self, limit: float, should_stop: Callable[[], bool]) -> None:
        self.limit, self.work = limit, 0
        self._should_stop = should_stop

    def spend(self, work: int) -> None:
        self.work += work

    def is_spent(self) -> bool:
        return self.work >= self.limit or self._should_stop()


def work_limit(boxes: int, settings: Settings) -> float:
    """Under a time limit the clock decides, except for a few boxes, whose possibilities are soon exhausted."""
    milliseconds = min(2 + boxes + boxes**2 / 20, 400 + 2.5 * boxes)
    if settings.time_limit:
        milliseconds = max(milliseconds, boxes**3 / 10)
    return milliseconds * settings.effort * WORK_PER_MILLISECOND
