"""Sorts the rows of a table into lines of cartons, their contents, totals and other text."""

import functools
import re
from collections import defaultdict
from dataclasses import dataclass, field

from ..cells.dates import has_date
from ..cells.numbers import read_amount
from ..cells.text import fold, is_blank
from ..cells.vocabulary import DIGITS, LIST_WORDS, data_table
from ..messages import CellError
from ..tables.table import Column, Table
from .headers import meaning
from .layout import Layout

_FIGURE = re.compile(r"[-+(@~]? ?[.,]?\d[^:]*")
_ZERO = re.compile(r"0*[.,]?0*|#\w.*")


@dataclass
class Rows:
    """`contents` maps a line to the rows after it that list more goods in the same cartons."""

    lines: list[int] = field(default_factory=list)
    contents: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    totals: list[int] = field(default_factory=list)
    unlabelled_totals: list[int] = field(default_factory=list)
    text: list[int] = field(default_factory=list)


class RowSorter:
    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.layout, self.cells = table, layout, table.sheet.rows
        self.sides = [c for c in layout.sides + layout.size if any(map(_has_digit, table.sample(c)))]
        self.figures = [*layout.counts[:1], *layout.quantities[: not layout.counts], *layout.weights]
        self.own_columns = list(dict.fromkeys([*layout.counters, *self.sides, *layout.weights]))
        self.names = table.holding("shipment")[:1] + table.holding("box")[:1]
        self.rows = Rows()
        self.block = 0
        self.sums: dict[tuple[int, str, bool], list[float]] = defaultdict(lambda: [0.0])

    def sort(self) -> Rows:
        if self.table.sheet.record_names:
            return Rows(self.table.rows)
        self._resolve_dittos()
        self.last_sized = next((row for row in reversed(self.table.rows) if self._is_sized(row)), -1)
        for row in self.table.rows:
            kind = self._kind(row)
            if kind is self.rows.totals or kind is self.rows.unlabelled_totals:
                self.block = len(self.rows.lines)
            kind.append(row)
        return self.rows

    def _kind(self, row: int) -> list[int]:
        rows, sized = self.rows, self._is_sized(row)
        if self.layout.canonical and self._is_named(row):
            return rows.lines if sized or not self._says_total(row, sized) else rows.totals
        if self._says_total(row, sized):
            return rows.totals
        if rows.lines and self._continues(row):
            return rows.contents[rows.lines[-1]]
        if sized and not self._is_statement(row):
            return rows.lines
        own = [self.cells[row][column.at] for column in self._filled(row, self.own_columns)]
        if not any(_FIGURE.fullmatch(fold(cell)) and not has_date(cell) for cell in own) or self._is_statement(row):
            return rows.text
        if self._adds_up(row):
            return rows.unlabelled_totals
        is_footer = self.sides and row > self.last_sized and (rows.totals or [-1])[-1] > self.last_sized
        is_spare = [cell for cell in self.cells[row] if not _ZERO.fullmatch(cell)] == own[:1] and self.layout.numbers
        return rows.text if is_spare or (is_footer and len(own) < 2) else rows.lines

    def _is_sized(self, row: int) -> bool:
        cells = self.cells[row]
        return any(_has_digit(cells[column.at]) for column in self.sides)

    def _is_named(self, row: int) -> bool:
        return bool(self.names) and all(self.cells[row][column.at] for column in self.names)

    def _filled(self, row: int, columns: list[Column]) -> list[Column]:
        cells, inherited = self.cells[row], self.table.sheet.inherited
        texts = ((column, cells[column.at]) for column in columns if (row, column.at) not in inherited)
        return [column for column, text in texts if not is_blank(text) and not _ZERO.fullmatch(text)]

    def _says_total(self, row: int, sized: bool) -> bool:
        """Beside a carton's sides it takes a bare "Total": goods may be called "Total Care"."""
        for cell in self.cells[row]:
            if cell and not cell[0].isdigit() and _total_words().search(cell if cell.isascii() else fold(cell)):
                terms = set(LIST_WORDS.terms(cell))
                if "total" in terms and (not sized or terms <= {"total", "slash", "carton", "cartons"}):
                    return True
        return False

    def _is_statement(self, row: int) -> bool:
        """Such as "Carton size: 60x40x40" or "Net weight | 240", wherever its cells fall."""
        filled = [cell for cell in self.cells[row] if cell]
        if len(filled) == 1:
            return not _FIGURE.fullmatch(fold(filled[0])) or len(filled[0].split()) > 5
        if filled[0].endswith((":", "：")):
            return True
        label = meaning(filled[0]) if len(filled) <= 3 and DIGITS not in LIST_WORDS.terms(filled[0]) else None
        return bool(label and label.field in ("weight", "net_weight", "tare", "volume", "sides", "cartons"))

    def _continues(self, row: int) -> bool:
        """Whether the row lists more goods in the cartons of the line above."""
        layout, cells, above = self.layout, self.cells[row], self.cells[self.rows.lines[-1]]
        counter = layout.counters[0].at if layout.counters else None
        if counter is None or (cells[counter] and cells[counter] != above[counter] and not layout.numbers):
            return False
        if any(cells[column.at] not in ("", above[column.at]) for column in self.sides + layout.numbers):
            return False
        if (row, counter) in self.table.sheet.inherited:
            return True
        if layout.numbers and cells[layout.numbers[0].at]:
            return not self._filled(row, layout.counts[:1])
        goods = self._filled(row, layout.quantities + self.table.holding("pieces_per_carton", "net_weight"))
        return bool(goods) and not self._filled(row, self.own_columns)

    def _adds_up(self, row: int) -> bool:
        """Whether each figure of a row without sides is the sum of those above it."""
        figures = self._filled(row, self.figures)
        is_named = any(_is_wordy(cell) for cell in self.cells[row])
        if not figures or (is_named and (len(figures) < 2 or len(self.rows.lines) < 2)):
            return False
        if not self.sides and (is_named or len(self.rows.lines) < 2):
            return False
        return any(all(self._is_sum(row, column, start) for column in figures) for start in {0, self.block})

    def _is_sum(self, row: int, column: Column, start: int) -> bool:
        for mark in ".,":
            for times_count in (False, True):
                sums = self.sums[column.at, mark, times_count]
                for line in self.rows.lines[len(sums) - 1 :]:
                    count = _rough(self.cells[line][self.figures[0].at], mark) if times_count else 1
                    sums.append(sums[-1] + _rough(self.cells[line][column.at], mark) * count)
                value = _rough(self.cells[row][column.at], mark)
                if value and abs(sums[-1] - sums[start] - value) <= value / 500:
                    return True
        return False

    def _resolve_dittos(self) -> None:
        marks = {fold(mark.strip()) for mark in data_table("list-words.toml")["ditto"].split("|")}
        for column in self.sides + self.layout.weights:
            above = ""
            for row in self.table.rows:
                cell = self.cells[row][column.at]
                if cell[:1].isdigit():
                    above = cell
                elif cell and above and fold(cell) in marks:
                    self.cells[row][column.at] = above


@functools.cache
def _total_words() -> re.Pattern[str]:
    """A quick test that spares most cells the vocabulary."""
    words = {phrase[-1] for phrase, terms in LIST_WORDS.phrases.items() if "total" in terms}
    return re.compile("|".join(map(re.escape, words)), re.IGNORECASE)


def _has_digit(text: str) -> bool:
    return "1" <= text[:1] <= "9" or any(char.isdigit() and char != "0" for char in text)


def _is_wordy(text: str) -> bool:
    return text[:1].isalpha() and len(LIST_WORDS.terms(text)) > 0 and text.lower() not in ("kg", "kgs", "cbm", "ctns")


def _rough(text: str, mark: str) -> float:
    try:
        return float(read_amount(text, mark).value)
    except CellError:
        return 0
