"""How long a packing list of 100,000 rows takes to read, and to import into a new SQLite file."""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from .markdown import table

Row = list[str | float]
_LINES_IN_A_SHIPMENT = 5
_READ = "import sys; from atucp.intake import read_lists; read_lists(sys.argv[1])"
_ATUCP = "from atucp.cli.app import main; main()"


def run(quick: bool = False) -> str:
    count = 2_000 if quick else 100_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = {
            "Canonical CSV": _write_csv(folder / "canonical.csv", _canonical(count), ","),
            "Supplier's CSV": _write_csv(folder / "supplier.csv", _supplier(count), ";"),
            "Supplier's xlsx": _write_xlsx(folder / "supplier.xlsx", _supplier(count)),
        }
        rows = [[kind, *_measure(path)] for kind, path in files.items()]
    method = (
        f"{count:,} rows of random cartons in {count // _LINES_IN_A_SHIPMENT:,} shipments. The supplier's layout has "
        "carton ranges, sides in one cell and weights for the line. Each figure is one run of a new process."
    )
    headers = ["File", "Size (MB)", "Reading (CPU s)", "Its memory (MB)", "Import (CPU s)", "Import (elapsed s)"]
    return f"{method}\n\n{table(headers, rows)}"


def _cartons(count: int) -> Iterator[tuple[str, int, list[float], float]]:
    chance = random.Random(1)
    for line in range(count):
        sides = [chance.randint(200, 900) / 10 for _ in range(3)]
        weight = round(sides[0] * sides[1] * sides[2] * chance.uniform(80, 300) / 1e6, 2)
        yield f"S-{line // _LINES_IN_A_SHIPMENT}", chance.randint(1, 20), sides, weight


def _canonical(count: int) -> Iterator[Row]:
    yield ["shipment", "box", "quantity", "length_cm", "width_cm", "height_cm", "weight_kg", "vertical", "stackable"]
    for line, (shipment, quantity, sides, weight) in enumerate(_cartons(count)):
        yield [shipment, f"b{line}", quantity, *sides, weight, "h", "yes"]


def _supplier(count: int) -> Iterator[Row]:
    yield ["HAWB", "C/NO.", "DESCRIPTION", "PCS", "TTL G.W. (KGS)", "MEAS. (CM)", "CBM"]
    first = 1
    for line, (shipment, quantity, sides, weight) in enumerate(_cartons(count)):
        numbers, size = f"{first}-{first + quantity - 1}", "x".join(map(str, sides))
        volume = round(sides[0] * sides[1] * sides[2] * quantity / 1e6, 3)
        yield [shipment, numbers, f"Article {line}", quantity * 24, round(weight * quantity, 2), size, volume]
        first += quantity


def _write_csv(path: Path, rows: Iterator[Row], separator: str) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return path


def _write_xlsx(path: Path, rows: Iterator[Row]) -> Path:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def _measure(path: Path) -> list[str]:
    _, reading, memory = _timed(path, _READ, str(path))
    elapsed, importing, _ = _timed(path, _ATUCP, "import", str(path))
    return [f"{figure:.1f}" for figure in (path.stat().st_size / 2**20, reading, memory, importing, elapsed)]


def _timed(path: Path, *program: str) -> tuple[float, float, float]:
    """The elapsed seconds, the processor seconds and the peak megabytes of a Python process."""
    environment = os.environ | {"ATUCP_DATABASE_URL": f"sqlite:///{path}.db"}
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    with subprocess.Popen([sys.executable, "-c", *program], env=environment, stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(program)} failed")
    elapsed, working = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    return elapsed, working, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    print(run())
