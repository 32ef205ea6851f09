"""The sets of shipments on which the searches are measured."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from atucp.intake import read_lists, read_services
from atucp.solver import ProblemError, Service, Shipment, price, refusal
from atucp.solver.instances import PAPER_SERVICE, paper_instances

from .cartons import carton_shipment

_Item = TypeVar("_Item")
SUPPORTED_SERVICE = replace(PAPER_SERVICE, min_support=Decimal("0.75"))


@dataclass(frozen=True)
class Dataset:
    """`optima` holds the least billed m³ of every shipment, by reference, or is empty."""

    name: str
    shipments: Sequence[Shipment]
    service: Service
    optima: Mapping[str, float] = field(default_factory=dict)

    def sample(self, size: int) -> "Dataset":
        """From the smallest to the largest shipments alike, whatever pattern the file's order has."""
        return replace(self, shipments=evenly_spaced(sorted(self.shipments, key=lambda each: each.volume), size))


def evenly_spaced(items: Sequence[_Item], size: int) -> list[_Item]:
    size = min(size, len(items))
    return [items[(2 * index + 1) * len(items) // (2 * size)] for index in range(size)]


def generated_datasets(seed: int) -> list[Dataset]:
    cartons = [carton_shipment(seed, number) for number in range(1, 26)]
    return [
        *(_paper_set(scheme, seed) for scheme in (1, 2, 3)),
        Dataset("cartons", cartons, PAPER_SERVICE),
        Dataset("cartons, 75% support", cartons, SUPPORTED_SERVICE),
    ]


def read_datasets(list_path: Path, services_path: Path, optima: Mapping[str, float]) -> list[Dataset]:
    """A set for each service, of the shipments that it can carry."""
    shipments, services = read_lists(list_path).shipments, read_services(services_path).services
    datasets = []
    for service in services:
        carried = [shipment for shipment in shipments if not refusal(shipment, service)]
        name = list_path.stem + (f" on {service.code}" if len(services) > 1 else "")
        name += f", {service.min_support:.0%} support" if service.min_support else ""
        if carried:
            known = all(shipment.reference in optima for shipment in carried)
            datasets.append(Dataset(name, carried, service, optima if known else {}))
    return datasets


def read_optima(path: Path) -> dict[str, float]:
    with path.open(newline="", encoding="utf-8") as file:
        try:
            return {row["shipment"]: float(row["volume_m3"]) for row in csv.DictReader(file)}
        except (KeyError, TypeError, ValueError) as error:
            raise ProblemError(f"{path}: every row needs a shipment and its volume_m3") from error


def _paper_set(scheme: int, seed: int) -> Dataset:
    made = list(paper_instances(scheme, seed))
    optima = {each.shipment.reference: price(each.shipment, PAPER_SERVICE, each.optimum).volume / 1e9 for each in made}
    return Dataset(f"A{scheme}", [each.shipment for each in made], PAPER_SERVICE, optima)
