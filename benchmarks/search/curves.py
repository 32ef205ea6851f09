"""Quality against time: our searches and the other solvers side by side."""

import importlib.util
from statistics import fmean

from atucp.solver import Settings

from ..markdown import table
from .bench import Bench
from .datasets import Dataset
from .outcomes import Outcome, score, shown_score
from .plot import Panel, Point, draw
from .rival_runs import rival_outcomes
from .rivals import RIVALS

PLOT = "quality-against-time.png"
_OUR_LIMITS = (0.1, 0.5, 2, 8)
_RIVAL_LIMITS = (2, 8)

# For each solver and time limit, the outcomes of the shipments that it solved.
_Runs = dict[tuple[str, float | None], list[Outcome]]


def curves(bench: Bench) -> str:
    """Every plan has passed the verifier. The last column is `extended` with the same limit on the same shipments."""
    measured = [(dataset, _measure(bench, dataset)) for dataset in bench.datasets(usual_sample=5)]
    rows = [_row(dataset, runs, *key) for dataset, runs in measured for key in runs]
    parts = [table(["Set", "Solver", "Limit s", "CPU s", "Solved", "Volume", "Extended"], rows)]
    ran = {solver for _, runs in measured for solver, _ in runs}
    if absent := [solver for solver in bench.solvers if solver not in ran]:
        parts.append(f"Left out, as not installed or unable to take these sets: {', '.join(absent)}.")
    if importlib.util.find_spec("matplotlib"):
        draw([_panel(dataset, runs) for dataset, runs in measured], bench.results / PLOT)
        parts.append(f"![Quality against time]({PLOT})")
    else:
        parts.append("The plot needs the `bench` extra.")
    return "\n\n".join(parts)


def _measure(bench: Bench, dataset: Dataset) -> _Runs:
    runs: _Runs = {}
    for algorithm in bench.algorithms:
        for limit in _limits(bench, _OUR_LIMITS) if algorithm == "extended" else (None,):
            runs[algorithm, limit] = bench.restarts(dataset, Settings(algorithm, limit))
    for rival in (solver for solver in RIVALS if solver in bench.solvers):
        for limit in _limits(bench, _RIVAL_LIMITS):
            if (outcomes := rival_outcomes(bench, rival, dataset, limit)) is not None:
                runs[rival, limit] = outcomes
    return runs


def _limits(bench: Bench, usual: tuple[float, ...]) -> list[float]:
    """A given time limit takes the place of the longest."""
    longest = bench.time_limit or usual[-1]
    return [*(limit for limit in usual if limit < longest), longest]


def _row(dataset: Dataset, runs: _Runs, solver: str, limit: float | None) -> list[str]:
    outcomes = runs[solver, limit]
    solved = {each.reference for each in outcomes}
    ours = [each for each in runs.get(("extended", limit), []) if solver in RIVALS and each.reference in solved]
    return [
        dataset.name,
        solver,
        f"{limit:g}" if limit else "",
        f"{fmean(each.cpu_seconds for each in outcomes):.2f}" if outcomes else "",
        f"{len(outcomes)} of {len(dataset.shipments)}",
        *(shown_score(dataset, some) if some else "" for some in (outcomes, ours)),
    ]


def _panel(dataset: Dataset, runs: _Runs) -> Panel:
    points = [
        Point(solver, fmean(each.cpu_seconds for each in outcomes), score(dataset, outcomes), len(outcomes))
        for (solver, _), outcomes in runs.items()
        if outcomes
    ]
    measure = "volume over the optimum, %" if dataset.optima else "mean volume, m³"
    return Panel(dataset.name, measure, len(dataset.shipments), points)
