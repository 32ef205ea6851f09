"""Tells a row of totals by its figures, before it is known how the list's numbers are to be read."""

from collections import defaultdict
from collections.abc import Callable

from ..cells.numbers import read_amount
from ..messages import CellError
from ..tables.table import Column


class RunningSums:
    """`lines` grows as rows are sorted. `count` tells how many cartons a row may stand for."""

    def __init__(self, cells: list[list[str]], lines: list[int], count: Callable[[int], float]) -> None:
        self.cells, self.lines, self.count = cells, lines, count
        self.sums: dict[tuple[int, str, bool], list[float]] = defaultdict(lambda: [0.0])

    def add_up(self, row: int, columns: list[Column], block: int) -> bool:
        """Whether the row holds, in each column, the sum of all lines so far or of those from `block` on."""
        return any(all(self._is_sum(row, column, start) for column in columns) for start in {0, block})

    def _is_sum(self, row: int, column: Column, start: int) -> bool:
        for mark in ".,":
            for is_per_carton in (False, True):
                sums = self.sums[column.at, mark, is_per_carton]
                for line in self.lines[len(sums) - 1 :]:
                    count = self.count(line) if is_per_carton else 1
                    sums.append(sums[-1] + rough(self.cells[line][column.at], mark) * count)
                value = rough(self.cells[row][column.at], mark)
                if value and abs(sums[-1] - sums[start] - value) <= value / 500:
                    return True
        return False


def rough(text: str, mark: str = ".") -> float:
    """The number in the text, or 0."""
    try:
        return float(read_amount(text, mark).value)
    except CellError:
        return 0
