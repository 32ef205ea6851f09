"""Runs the other solvers on one core each, judges their plans, and keeps the results for later."""

import hashlib
import importlib
import importlib.util
import json
import multiprocessing
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

from atucp.solver import Service, Shipment, faults

from .bench import Bench, isolated
from .datasets import Dataset
from .outcomes import Outcome, outcome_of, timed
from .rivals import RIVALS, can_express

_SAVED = "rivals.jsonl"
# Their time limits go by the clock, so a busy machine would make them look worse than they are.
_FAIR_SHARE = 0.85

# The outcome, or why there is none, and the share of its core that the run had.
_Run = tuple[Outcome | str, float]


def rival_outcomes(bench: Bench, rival: str, dataset: Dataset, seconds: float) -> list[Outcome] | None:
    """Of the shipments that it solved. None if it cannot take the set, or is neither saved nor installed."""
    if not all(can_express(rival, shipment, dataset.service) for shipment in dataset.shipments):
        return None
    path = bench.results / _SAVED
    saved = dict(map(json.loads, path.read_text().splitlines())) if path.exists() else {}
    wanted = {_key(rival, shipment, dataset.service, seconds): shipment for shipment in dataset.shipments}
    missing = [key for key in wanted if key not in saved]
    if missing and not importlib.util.find_spec(rival):
        return None
    cores = _Cores(bench.jobs)
    with ThreadPoolExecutor(bench.jobs) as pool:
        runs = pool.map(lambda key: cores.run(rival, wanted[key], dataset.service, seconds), missing)
        for key, (result, share) in zip(missing, runs, strict=True):
            saved[key] = result
            if share < _FAIR_SHARE:
                print(f"{key} had only {share:.0%} of a core, so it is shown but not saved", file=sys.stderr)
                continue
            with path.open("a") as file:
                print(json.dumps([key, result]), file=file)
    return [Outcome(*saved[key]) for key in wanted if not isinstance(saved[key], str)]


class _Cores:
    """PackingSolver starts threads of its own, so each run is confined to a core, where the system can do that."""

    def __init__(self, jobs: int) -> None:
        cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else [None]
        self._free: SimpleQueue[int | None] = SimpleQueue()
        for job in range(jobs):
            self._free.put(cores[job % len(cores)])

    def run(self, rival: str, shipment: Shipment, service: Service, seconds: float) -> _Run:
        core = self._free.get()
        try:
            return isolated(_run_on, core, rival, shipment, service, seconds, timeout=30 + 3 * seconds)
        except multiprocessing.TimeoutError:
            return "no answer", 1
        finally:
            self._free.put(core)


def _run_on(core: int | None, rival: str, shipment: Shipment, service: Service, seconds: float) -> _Run:
    if core is not None:
        os.sched_setaffinity(0, {core})
    importlib.import_module(rival)
    plan, wall, cpu = timed(lambda: RIVALS[rival](shipment, service, seconds))
    found = faults(shipment, service, plan)
    return found[0] if found else outcome_of(shipment, service, plan, wall, cpu), cpu / wall


def _key(rival: str, shipment: Shipment, service: Service, seconds: float) -> str:
    digest = hashlib.sha256(repr((shipment.boxes, service)).encode()).hexdigest()[:16]
    return f"{rival}, {seconds:g} s, {shipment.reference}, {digest}"
