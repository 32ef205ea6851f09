"""Both algorithms on every set, and what more restarts gain."""

from statistics import fmean

from atucp.solver import Settings

from ..markdown import table
from .bench import Bench
from .outcomes import SUMMARY_HEADERS, shown_score, summary

_BEST_OF = (1, 4, 16)


def quality(bench: Bench) -> str:
    """One restart of each algorithm, with its default effort and with a time limit."""
    choices = [Settings(algorithm) for algorithm in bench.algorithms]
    if "extended" in bench.algorithms:
        choices.insert(0, Settings("extended", bench.time_limit or 2))
    rows = []
    for dataset in bench.datasets(usual_sample=10):
        for settings in choices:
            outcomes = bench.restarts(dataset, settings)
            mean_price = f"{fmean(each.price for each in outcomes):.2f}"
            rows.append([dataset.name, len(outcomes), label(settings), *summary(dataset, outcomes), mean_price])
    return table(["Set", "Shipments", "Search", *SUMMARY_HEADERS, "Price"], rows)


def best_of(bench: Bench) -> str:
    """The cheapest of the first 1, 4 and 16 restarts, and how many different plans the 16 are."""
    rows = []
    for dataset in bench.datasets(usual_sample=3):
        for algorithm in bench.algorithms:
            settings = Settings(algorithm, (bench.time_limit or 0.5) if algorithm == "extended" else None)
            rounds = [bench.restarts(dataset, settings, number) for number in range(max(_BEST_OF))]
            by_shipment = list(zip(*rounds, strict=True))
            best = [[min(tries[:n], key=lambda o: (o.price, o.volume)) for tries in by_shipment] for n in _BEST_OF]
            different = fmean(len({tuple(sorted(each.centres)) for each in tries}) for tries in by_shipment)
            scores = [shown_score(dataset, outcomes) for outcomes in best]
            rows.append([dataset.name, len(by_shipment), label(settings), *scores, f"{different:.1f}"])
    return table(["Set", "Shipments", "Search", *(f"Best of {n}" for n in _BEST_OF), "Different plans"], rows)


def label(settings: Settings) -> str:
    return settings.algorithm + (f", {settings.time_limit:g} s" if settings.time_limit else "")
