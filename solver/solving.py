"""Runs one restart. The searches are imported on first use, because they load Numba."""

import math
import operator
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from .checks import ProblemError, require
from .eligibility import refusal
from .plan import Load, LoosePieces, Plan
from .posing import posed_service
from .pricing import price
from .service import Service, UnitType
from .settings import DEFAULTS, Algorithm, Settings
from .shipment import Box, Shipment
from .verifier import verify

# What a time limit keeps back for balancing and verifying the plan.
_SECONDS_PER_BOX = 60e-6


@dataclass(frozen=True, slots=True)
class Solution:
    """`at_bound` says that no plan is cheaper, or as cheap and smaller: later restarts are pointless."""

    plan: Plan
    at_bound: bool


def warm_up(algorithm: Algorithm = "extended") -> None:
    """Loads the kernels, compiling them on first use. Call it before forking and before timing."""
    from . import paper

    paper.warm_up()
    if algorithm == "extended":
        from . import extended

        extended.warm_up()


def solve(
    shipment: Shipment,
    service: Service,
    settings: Settings = DEFAULTS,
    seed: int = 0,
    interrupted: Callable[[], bool] = lambda: False,
) -> Solution:
    """One restart. Its plan is verified. Once `interrupted` returns true, the best plan so far is returned."""
    if refused := refusal(shipment, service):
        raise ProblemError(f"{service.code} cannot take shipment {shipment.reference}: {refused.reason}")
    loose = tuple(LoosePieces(box.name, box.quantity) for box in shipment.boxes if not service.fits_a_unit(box))
    if len(loose) == len(shipment.boxes):
        solution = Solution(Plan((), loose), at_bound=True)
    else:
        warm_up(settings.algorithm)
        time_used = _start_clock(settings, shipment.box_count, interrupted)
        solution = _search(shipment, posed_service(service, settings.algorithm), loose, settings, seed, time_used)
    verify(shipment, service, solution.plan)
    return solution


def fill_unit(
    boxes: Iterable[Box], service: Service, unit: UnitType, settings: Settings = DEFAULTS, seed: int = 0
) -> Load:
    """The fullest single load, by volume, that the extended search finds under the service's rules. It is verified."""
    from .extended import fullest_load

    fitting = Shipment("one unit", tuple(box for box in boxes if service.takes(unit, box)))
    require(settings.algorithm == "extended", "only the extended search fills a single unit")
    warm_up()
    alone = replace(service, units=(unit,), billed_height="unit")
    time_used = _start_clock(settings, fitting.box_count, lambda: False)
    effort = math.inf if settings.time_limit else settings.effort
    load = _in_building_order(fullest_load(fitting.boxes, alone, effort, seed, time_used))
    loaded = Counter(placed.box for placed in load.placements)
    part = tuple(
        replace(box, quantity=min(box.quantity, loaded[box.name])) for box in fitting.boxes if loaded[box.name]
    )
    verify(replace(fitting, boxes=part), alone, Plan((load,)))
    return load


def _start_clock(settings: Settings, boxes: int, interrupted: Callable[[], bool]) -> Callable[[], float]:
    """A function that gives the share of the search's time that has passed."""
    start = time.perf_counter()
    seconds = max((settings.time_limit or math.inf) - boxes * _SECONDS_PER_BOX, 1e-9)
    return lambda: math.inf if interrupted() else (time.perf_counter() - start) / seconds


def _search(
    shipment: Shipment,
    service: Service,
    loose: tuple[LoosePieces, ...],
    settings: Settings,
    seed: int,
    time_used: Callable[[], float],
) -> Solution:
    from . import paper
    from .relaxation import cheapest_cover, least_totals
    from .totals import fixed_totals

    flying_loose = {pieces.box for pieces in loose}
    boxes = [box for box in shipment.boxes if box.name not in flying_loose]
    if settings.algorithm == "paper":
        loads = paper.search(boxes, service, settings.paper, seed, lambda: time_used() >= 1)
    else:
        from . import extended

        bound = cheapest_cover(shipment, service)
        loads = extended.search(boxes, service, fixed_totals(shipment, service), bound, settings, seed, time_used)
    plan = Plan(tuple(map(_in_building_order, loads)), loose)
    quote = price(shipment, service, plan)
    if settings.algorithm == "extended":
        return Solution(plan, at_bound=(quote.price, quote.volume) <= cheapest_cover(shipment, service))
    # The paper's restarts serve every tariff, so they may end only with a plan that is the best at any.
    totals = (quote.volume, quote.gross, quote.pieces, sum(load.unit.cost for load in plan.loads))
    return Solution(plan, at_bound=all(map(operator.le, totals, least_totals(shipment, service))))


def _in_building_order(load: Load) -> Load:
    """Upwards; on each level the back row first, from left to right."""
    return Load(
        load.unit, tuple(sorted(load.placements, key=lambda placed: (placed.z, -placed.y - placed.dy, placed.x)))
    )
