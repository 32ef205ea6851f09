"""Runs the restarts of a shipment on each service, and selects the best."""

import hashlib
from collections.abc import Iterable

from .bounds import lower_bound
from .checks import require
from .comparison import Answer, Comparison, ExchangeRates, make_offer
from .eligibility import refusal
from .plan import Plan
from .posing import problem_key
from .service import Service
from .settings import DEFAULTS, Settings
from .shipment import Shipment
from .solving import solve


def restart_seed(seed: int, restart: int) -> int:
    """The seed of a run's restart, counted from 0. Runs with neighbouring seeds share no restart."""
    return int.from_bytes(hashlib.sha256(f"{seed}/{restart}".encode()).digest()[:8]) >> 1


def select(shipment: Shipment, service: Service, plans: Iterable[tuple[int, Plan]]) -> Answer:
    """The best of the plans, each given with its restart number."""
    bound = lower_bound(shipment, service)
    offers = (make_offer(shipment, service, plan, bound, restart) for restart, plan in plans)
    return Answer(service, "ok", min(offers, key=lambda offer: offer.rank))


def compare(
    shipment: Shipment,
    services: Iterable[Service],
    settings: Settings = DEFAULTS,
    restarts: int = 1,
    seed: int = 0,
    exchange: ExchangeRates | None = None,
) -> Comparison:
    """The best plan on each service. Services that pose the same problem share their restarts."""
    require(restarts > 0, "at least one restart is needed")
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
