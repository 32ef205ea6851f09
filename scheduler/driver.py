"""Keeps runs moving, for the scheduler and for any command that waits."""

import time

from ..models import Database
from ..worker.lease import check_interval
from .dispatch import Dispatcher
from .reconciler import reconcile


class Driver:
    def __init__(self, database: Database, dispatcher: Dispatcher, lease: float, only_run: int | None = None) -> None:
        self._database, self._dispatcher, self._only_run = database, dispatcher, only_run
        self._interval = check_interval(lease)
        self._next_round = 0.0

    def step(self, seconds: float) -> None:
        """Reconciles and dispatches if a round is due, and then waits for up to `seconds`."""
        if time.monotonic() >= self._next_round:
            self._next_round = time.monotonic() + self._interval
            unfinished = reconcile(self._database, self._only_run)
            self._dispatcher.feed()
            if unfinished:
                self.hurry()
                return
        if self._dispatcher.wait(seconds):
            self._dispatcher.feed()
            self.hurry()

    def hurry(self) -> None:
        """Makes the next step a round."""
        self._next_round = 0.0
