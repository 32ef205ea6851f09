"""The paper's own experiments, and a trial of the parameters that it leaves open."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from atucp.solver import PaperParameters, Service, Settings, Shipment, paper, restart_seed

from ..markdown import table
from .bench import Bench
from .datasets import Dataset
from .outcomes import SUMMARY_HEADERS, Outcome, shown_score, summary

_OMEGAS = (75, 80, 85, 90, 95)
_ALPHAS = (1, 50, 100, 1000)
_PHASES = ("LS1", "LS2")
_OPEN = {"theta": (-0.3, 0.3), "lambda_": (0, 200), "weight_clusters": (1, 100), "base_clusters": (2, 20)}


def omega(bench: Bench) -> str:
    """The paper's search as LS2 rebuilds ever fuller units."""
    rows = []
    for dataset in _datasets(bench):
        for value in _OMEGAS:
            outcomes = bench.restarts(dataset, Settings("paper", paper=PaperParameters(omega=value)))
            fills = [f"{fmean(pick(each.fills) for each in outcomes):.1%}" for pick in (max, min)]
            rows.append([dataset.name, value, *summary(dataset, outcomes), *fills])
    return table(["Set", "Ω", *SUMMARY_HEADERS, "Fullest unit", "Emptiest unit"], rows)


def phases(bench: Bench) -> str:
    """What LS1 and LS2 each gain: how many shipments, and the mean and most of the first solution's FITNESS."""
    paper.warm_up()
    rows = []
    for dataset in _datasets(bench):
        for value in _OMEGAS:
            runs = bench.map(_steps, [(each, dataset.service, value, bench.seed) for each in dataset.shipments])
            gains = [cell for phase in _PHASES for cell in _gain_cells([_gain(steps, phase) for steps in runs])]
            saved = [1 - steps[-1].units / steps[0].units for steps in runs]
            rows.append([dataset.name, value, *gains, f"{fmean(saved):.1%}", f"{max(saved):.1%}"])
    headers = [f"{phase} {measure}" for phase in _PHASES for measure in ("improves", "mean", "most")]
    return table(["Set", "Ω", *headers, "Fewer units, mean", "Fewer units, most"], rows)


def alpha(bench: Bench) -> str:
    """The paper's search as FITNESS weighs balance more, and where each type of unit has its centre of gravity."""
    rows, centres = [], []
    for value in _ALPHAS:
        pooled = []
        for dataset in _datasets(bench):
            outcomes = bench.restarts(dataset, Settings("paper", paper=PaperParameters(alpha=value)))
            rows.append([dataset.name, value, *summary(dataset, outcomes)])
            pooled += outcomes
        centres += [[value, *row] for row in _centre_rows(pooled)]
    axes = [f"{axis} cm: mean (least to most)" for axis in "xyz"]
    return table(["Set", "α", *SUMMARY_HEADERS], sorted(rows)) + "\n\n" + table(["α", "Unit", "Built", *axes], centres)


def parameters(bench: Bench) -> str:
    """The paper's search with one of the parameters that it leaves open changed at a time."""
    datasets = bench.datasets(usual_sample=10)
    changes = {f"{name.rstrip('_')} = {value}": {name: value} for name, values in _OPEN.items() for value in values}
    rows = []
    for shown, change in {"none": {}, **changes}.items():
        settings = Settings("paper", paper=PaperParameters(**change))
        rows.append([shown, *(shown_score(dataset, bench.restarts(dataset, settings)) for dataset in datasets)])
    return table(["Change", *(dataset.name for dataset in datasets)], rows)


def _datasets(bench: Bench) -> list[Dataset]:
    """Those whose optimum is known, as in the paper, if there are any."""
    datasets = bench.datasets(usual_sample=10)
    return [dataset for dataset in datasets if dataset.optima] or datasets


def _steps(shipment: Shipment, service: Service, omega: float, seed: int) -> list[paper.Step]:
    steps: list[paper.Step] = []
    boxes = [box for box in shipment.boxes if service.fits_a_unit(box)]
    paper.search(boxes, service, PaperParameters(omega=omega), restart_seed(seed, 0), observe=steps.append)
    return steps


def _gain(steps: list[paper.Step], phase: str) -> float:
    gained = sum(before.fitness - after.fitness for before, after in pairwise(steps) if after.phase == phase)
    return gained / steps[0].fitness


def _gain_cells(gains: list[float]) -> list[str]:
    return [f"{sum(gain > 0 for gain in gains)} of {len(gains)}", f"{fmean(gains):.2%}", f"{max(gains):.2%}"]


def _centre_rows(outcomes: Sequence[Outcome]) -> list[list[object]]:
    by_type = defaultdict(list)
    for outcome in outcomes:
        for code, *centre in outcome.centres:
            by_type[code].append(centre)
    return [
        [
            code,
            len(centres),
            *(f"{fmean(at):.1f} ({min(at):.0f} to {max(at):.0f})" for at in zip(*centres, strict=True)),
        ]
        for code, centres in sorted(by_type.items())
    ]
