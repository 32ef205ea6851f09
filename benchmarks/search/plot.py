"""Draws quality against time."""

import math
from pathlib import Path
from typing import Any, NamedTuple

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_STYLES = {
    "extended": ("#0072B2", "o"),
    "paper": ("#009E73", "s"),
    "packingsolver3d": ("#D55E00", "^"),
    "packvium": ("#CC79A7", "D"),
}
_COLUMNS = 3


class Point(NamedTuple):
    solver: str
    seconds: float
    score: float
    solved: int


class Panel(NamedTuple):
    title: str
    measure: str
    shipments: int
    points: list[Point]


def draw(panels: list[Panel], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    columns, rows = min(_COLUMNS, len(panels) + 1), math.ceil((len(panels) + 1) / _COLUMNS)
    figure = Figure(figsize=(4 * columns, 3.3 * rows), layout="constrained")
    for place, panel in enumerate(panels, 1):
        _draw_panel(figure.add_subplot(rows, columns, place, sharex=next(iter(figure.axes), None)), panel)
    drawn = {point.solver for panel in panels for point in panel.points}
    keys = [Line2D([], [], color=c, marker=m, label=solver) for solver, (c, m) in _STYLES.items() if solver in drawn]
    keys.append(Line2D([], [], color="grey", marker="o", mfc="white", ls="", label="mean of only those it solved"))
    corner = figure.add_subplot(rows, columns, len(panels) + 1)
    corner.axis("off")
    corner.legend(handles=keys, loc="center", frameon=False, title="Lower and further left is better")
    figure.savefig(path, dpi=110)


def _draw_panel(axes: Any, panel: Panel) -> None:
    for solver, (colour, marker) in _STYLES.items():
        points = [point for point in panel.points if point.solver == solver]
        whole = [point for point in points if point.solved == panel.shipments]
        axes.plot([point.seconds for point in whole], [point.score for point in whole], color=colour, marker=marker)
        for _, seconds, score, solved in (point for point in points if point not in whole):
            axes.plot(seconds, score, color=colour, marker=marker, mfc="white")
            note = f"{solved} of {panel.shipments}"
            axes.annotate(note, (seconds, score), (0, 6), textcoords="offset points", ha="center", size=8, color=colour)
    axes.set(title=f"{panel.title} ({panel.shipments} shipments)", ylabel=panel.measure, xlabel="CPU seconds")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False)
    axes.margins(0.12)
    axes.grid(alpha=0.3)
