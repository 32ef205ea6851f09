"""The command that makes instances with a known optimum."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, TextIO

import typer

from ..solver import ProblemError, price
from ..solver.instances import PAPER_SERVICE, PAPER_TOTALS, Instance, make_instance, paper_instances
from .console import note, out, safe

commands = typer.Typer()


@commands.command()
def generate(
    folder: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Where to write.")] = Path("instances"),
    scheme: Annotated[
        list[int] | None,
        typer.Option(
            min=1, max=3, metavar="N", help="1 layers, 2 tunnels, 3 standard boxes. Repeatable.", show_default="all"
        ),
    ] = None,
    volume: Annotated[
        float | None, typer.Option(metavar="M3", help="Of each shipment.", show_default="the paper's table")
    ] = None,
    weight: Annotated[float | None, typer.Option(metavar="KG", help="Of each shipment. Goes with --volume.")] = None,
    count: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Shipments for each scheme.", show_default="100, or 1 with --volume"),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="One seed gives one set of files.")] = 0,
    force: Annotated[bool, typer.Option("--force", help="Replace files that are there.")] = False,
) -> None:
    """Make shipments whose best plan is known, by cutting the optimal pallets into boxes as the paper does.

    Writes a packing list for each scheme (a1.csv, a2.csv, a3.csv), optima.csv, and the services file paper.toml.
    """
    from ..intake import write_csv, write_services

    lists = {number: folder / f"a{number}.csv" for number in sorted(scheme or (1, 2, 3))}
    optima, services = folder / "optima.csv", folder / "paper.toml"
    if not force and (taken := [path for path in (*lists.values(), optima, services) if path.exists()]):
        raise ProblemError(f"{taken[0]} is there already; choose another folder with -o, or replace it with --force")
    sets = {path: _instances(number, volume, weight, count, seed) for number, path in lists.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for path, instances in sets.items():
        with path.open("w", encoding="utf-8", newline="") as file:
            write_csv((instance.shipment for instance in instances), file)
        boxes = sum(instance.shipment.box_count for instance in instances)
        out.print(f"{safe(path)}: {boxes:,} boxes in {len(instances):,} shipment{'s' * (len(instances) > 1)}")
    with optima.open("w", encoding="utf-8", newline="") as file:
        _write_optima((instance for instances in sets.values() for instance in instances), file)
    with services.open("w", encoding="utf-8") as file:
        write_services([PAPER_SERVICE], file)
    note(f"Their optima are in {optima}. Try: atucp pack {next(iter(sets))} --services {services}")


def _instances(scheme: int, volume: float | None, weight: float | None, count: int | None, seed: int) -> list[Instance]:
    if volume is not None and weight is not None:
        return [make_instance(scheme, volume, weight, seed, number + 1) for number in range(count or 1)]
    if volume is not None or weight is not None:
        raise ProblemError("give both --volume and --weight, or neither")
    if count and count > len(PAPER_TOTALS):
        raise ProblemError(f"the paper's table has {len(PAPER_TOTALS)} rows; for more, give --volume and --weight")
    return list(paper_instances(scheme, seed, count or len(PAPER_TOTALS)))


def _write_optima(instances: Iterable[Instance], file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["shipment", "boxes", "units", "volume_m3"])
    for instance in instances:
        shipment, optimum = instance.shipment, instance.optimum
        volume = price(shipment, PAPER_SERVICE, optimum).volume
        writer.writerow([shipment.reference, shipment.box_count, len(optimum.loads), f"{volume / 1e9:.3f}"])
