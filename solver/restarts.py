"""Runs one restart, or all of a shipment's."""

import hashlib
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .bounds import lower_bound
from .checks import ProblemError
from .comparison import Answer, Comparison, ExchangeRates, make_offer
from .eligibility import refusal
from .plan import Load, LoosePieces, Plan
from .posing import posed_service, problem_key
from .service import Service
from .settings import Algorithm, Settings
from .shipment import Shipment
from .verifier import verify

_DEFAULTS = Settings()


@dataclass(frozen=True, slots=True)
class Solution:
    """`at_bound` says that no plan is cheaper, or as cheap and smaller: later restarts are pointless."""

    plan: Plan
    at_bound: bool


def restart_seed(seed: int, restart: int) -> int:
    """The seed of a run's restart, counted from 0. Runs with neighbouring seeds share no restart."""
    return int.from_bytes(hashlib.sha256(f"{seed}/{restart}".encode()).digest()[:8]) >> 1


def warm_up(algorithm: Algorithm = "extended") -> None:
    """Loads the kernels, compiling them on first use. Call it before forking and before timing."""
    from . import paper

    paper.warm_up()


def solve(
    shipment: Shipment,
    service: Service,
    settings: Settings = _DEFAULTS,
    seed: int = 0,
    interrupted: Callable[[], bool] = lambda: False,
) -> Solution:
    """One restart. Its plan is verified. Once `interrupted` returns true, the best plan so far is returned."""
    if refused := refusal(shipment, service):
        raise ProblemError(f"{service.code} cannot take shipment {shipment.reference}: {refused.reason}")
    from . import paper

    warm_up(settings.algorithm)
    deadline = time.perf_counter() + (settings.time_limit or float("inf"))
    posed = posed_service(service, settings.algorithm)
    boxes = tuple(box for box in shipment.boxes if service.fits_a_unit(box))
    loose = tuple(LoosePieces(box.name, box.quantity) for box in shipment.boxes if not service.fits_a_unit(box))
    loads: tuple[Load, ...] = ()
    if boxes:
        loads = paper.search(
            boxes, posed, settings.paper, seed, lambda: interrupted() or time.perf_counter() > deadline
        )
    plan = Plan(loads, loose)
    verify(shipment, service, plan)
    return Solution(plan, at_bound=not boxes)


def select(shipment: Shipment, service: Service, plans: Iterable[tuple[int, Plan]]) -> Answer:
    """The best of the plans, each given with its restart number."""
    bound = lower_bound(shipment, service)
    offers = (make_offer(shipment, service, plan, bound, restart) for restart, plan in plans)
    return Answer(service, "ok", min(offers, key=lambda offer: offer.rank))


def compare(
    shipment: Shipment,
    services: Iterable[Service],
    settings: Settings = _DEFAULTS,
    restarts: int = 1,
    seed: int = 0,
    exchange: ExchangeRates | None = None,
) -> Comparison:
    """The best plan on each service. Services that pose the same problem share their restarts."""
    shared: dict[str, list[Plan]] = {}
    answers = []
    for service in services:
        if refused := refusal(shipment, service):
            answers.append(Answer(service, refused.status, reason=refused.reason))
            continue
        key = problem_key(shipment, service, settings.algorithm)
        if key not in shared:
            shared[key] = _plans_up_to_the_bound(shipment, service, settings, restarts, seed)
        answers.append(select(shipment, service, enumerate(shared[key])))
    return Comparison(shipment, tuple(answers), exchange or ExchangeRates())


def _plans_up_to_the_bound(
    shipment: Shipment, service: Service, settings: Settings, restarts: int, seed: int
) -> list[Plan]:
    plans = []
    for restart in range(restarts):
        solution = solve(shipment, service, settings, restart_seed(seed, restart))
        plans.append(solution.plan)
        if solution.at_bound:
            break
    return plans
