"""Which searches a shipment needs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from ..solver import Algorithm, Refusal, Service, Shipment, problem_key, refusal

MOST_SERVICES_LISTED = 50


class Lanes:
    """Picks the services that a shipment is answered on: all of them, or among very many those on its lane."""

    def __init__(self, services: Mapping[int, Service]) -> None:
        self._services = services
        self._positions = {key: position for position, key in enumerate(services)}
        self._origins = _Places(services, lambda service: service.origins)
        self._destinations = _Places(services, lambda service: service.destinations)

    def services_for(self, shipment: Shipment) -> Mapping[int, Service]:
        if len(self._services) <= MOST_SERVICES_LISTED:
            return self._services
        leaving = self._origins.serving(shipment.origin)
        on_lane = sorted(leaving & self._destinations.serving(shipment.destination), key=self._positions.__getitem__)
        # A shipment that nothing can take keeps one service, whose refusal states the reason.
        keys = on_lane or [min(leaving or self._services, key=self._positions.__getitem__)]
        return {key: self._services[key] for key in keys}


class _Places:
    def __init__(self, services: Mapping[int, Service], places_of: Callable[[Service], Iterable[str]]) -> None:
        self._all = set(services)
        self._by_place: defaultdict[str | None, set[int]] = defaultdict(set)
        for key, service in services.items():
            for place in [place.casefold() for place in places_of(service)] or [None]:
                self._by_place[place].add(key)

    def serving(self, place: str | None) -> set[int]:
        return self._by_place[place.casefold()] | self._by_place[None] if place else self._all


def pose(shipment: Shipment, services: Mapping[int, Service], algorithm: Algorithm) -> dict[int, Refusal | int]:
    """For each service, why it cannot take the shipment, or else the first service that poses the same problem."""
    first: dict[str, int] = {}
    return {
        key: refusal(shipment, service) or first.setdefault(problem_key(shipment, service, algorithm), key)
        for key, service in services.items()
    }
