"""Time and memory: very large shipments, very small ones, and time limits. These use one process at a time."""

import resource
import sys
from statistics import fmean, median

from atucp.solver import Algorithm, Settings, warm_up

from ..markdown import table
from .bench import Bench, isolated
from .cartons import large_shipment, tiny_shipment
from .datasets import SUPPORTED_SERVICE, Dataset
from .outcomes import restart

_BOX_COUNTS = (1000, 2000, 5000, 10_000)
_LIMITS = (0.25, 1, 2)


def sizes(bench: Bench) -> str:
    """One restart at default effort with 75% support, each in a new process."""
    rows = []
    for algorithm in bench.algorithms:
        warm_up(algorithm)
        for variety in "20 sizes", "all different":
            for boxes in _BOX_COUNTS:
                lines = 20 if variety == "20 sizes" else boxes
                rows.append([algorithm, variety, f"{boxes:,}", *isolated(_large, algorithm, boxes, lines, bench.seed)])
    return table(["Search", "Cartons", "Boxes", "CPU s", "Peak MB", "Fill"], rows)


def limits(bench: Bench) -> str:
    """The longest that a restart took by the clock, its verification included."""
    large = [large_shipment(bench.seed, 10_000, lines) for lines in (20, 10_000)]
    datasets = [*bench.datasets(usual_sample=2), Dataset("10,000 cartons, 75% support", large, SUPPORTED_SERVICE)]
    rows = []
    for algorithm in bench.algorithms:
        warm_up(algorithm)
        for dataset in datasets:
            longest = [_longest(dataset, Settings(algorithm, limit), bench.seed) for limit in _LIMITS]
            rows.append([algorithm, dataset.name, len(dataset.shipments), *(f"{took:.2f} s" for took in longest)])
    return table(["Search", "Set", "Shipments", *(f"Limit {limit:g} s" for limit in _LIMITS)], rows)


def tiny(bench: Bench) -> str:
    """One restart on one to five cartons of one size with 75% support, by the clock."""
    shipments = [tiny_shipment(bench.seed, number) for number in range(bench.sample or 500)]
    rows = []
    for algorithm in bench.algorithms:
        warm_up(algorithm)
        took = [1000 * restart(each, SUPPORTED_SERVICE, Settings(algorithm), bench.seed).seconds for each in shipments]
        rows.append([algorithm, len(took), *(f"{measure(took):.2f}" for measure in (median, fmean, max))])
    return table(["Search", "Shipments", "Median ms", "Mean ms", "Longest ms"], rows)


def _large(algorithm: Algorithm, boxes: int, lines: int, seed: int) -> list[str]:
    warm_up(algorithm)
    shipment = large_shipment(seed, boxes, lines)
    outcome = restart(shipment, SUPPORTED_SERVICE, Settings(algorithm), seed)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return [f"{outcome.cpu_seconds:.2f}", f"{peak / 1e6:.0f}", f"{shipment.volume / 1e9 / outcome.volume:.1%}"]


def _longest(dataset: Dataset, settings: Settings, seed: int) -> float:
    return max(restart(shipment, dataset.service, settings, seed).seconds for shipment in dataset.shipments)
