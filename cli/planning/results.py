"""Prints comparisons, and warns of what is missing from them."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator

from ...models import Search
from ...reports import write_json
from ...reports.figures import counted
from ...solver import Comparison
from ..console import out, warn
from ..reporting.comparisons import print_comparisons
from .options import OutputFormat


def print_results(
    comparisons: Iterable[Comparison], output: OutputFormat, invalid: Iterable[tuple[str, str]] = ()
) -> bool:
    """True if a service that could take a shipment was left without a plan."""
    reasons: Counter[str | None] = Counter()
    unranked: Counter[tuple[str, ...]] = Counter()

    def watched() -> Iterator[Comparison]:
        for comparison in comparisons:
            reasons.update(answer.reason for answer in comparison.answers if answer.status == "failed")
            currencies = {answer.offer.quote.currency for answer in comparison.answers if answer.offer}
            if len(currencies) > 1 and not comparison.best:
                unranked[tuple(sorted(currencies))] += 1
            yield comparison

    if output == "json":
        write_json(watched(), sys.stdout, invalid)
    else:
        print_comparisons(watched(), out)
    for currencies, count in unranked.most_common(3):
        warn(
            f"no best service for {counted(count, 'shipment')}: the prices are in {' and '.join(currencies)}, and an "
            f"exchange rate is missing. Give it with --exchange-rate, written like USD=0.92EUR."
        )
    for reason, count in reasons.most_common(3):
        warn(f"{counted(count, 'plan')} missing: {reason}")
    return bool(reasons)


def search_facts(search: Search) -> dict[str, str]:
    settings = search.settings
    facts = {"Algorithm": settings.algorithm, "Restarts": str(search.restarts), "Seed": str(search.seed)}
    if settings.time_limit:
        facts["Time limit"] = f"{settings.time_limit:g} s"
    if settings.effort != 1:
        facts["Effort"] = f"{settings.effort:g}"
    return facts
