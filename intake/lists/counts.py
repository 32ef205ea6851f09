"""How many cartons each line stands for."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...solver import MAX_BOXES
from ..cells.text import is_blank
from ..cells.vocabulary import UNKNOWN
from ..messages import quoted
from ..tables.body import Body
from ..tables.table import Column
from .carton_numbers import Numbers, read_numbers
from .layout import Layout
from .measures import read_carton_count, read_count

# A column of this rank or more says outright that it counts cartons.
_OUTRIGHT = 2.7


class Counts(NamedTuple):
    """One way to count. 0 stands for a count that could not be read; `column` is read again for its faults."""

    rank: float
    values: list[int]
    source: str
    column: Column | None = None


class Counter:
    def __init__(self, body: Body, layout: Layout) -> None:
        self.body, self.layout = body, layout
        self.labels = _labels(body, layout.numbers)
        self.numbers = body.read(layout.numbers[0], read_numbers, self.labels) if layout.numbers else []
        self.ranged = self._ranged()
        self.ways = sorted(self._ways(), key=lambda way: -way.rank)

    def choose(self, support: Callable[[list[int]], int], implied: dict[str, list[int] | None]) -> list[int]:
        """The way that the file's figures `support` best. `implied` holds, by their source, counts that they imply."""
        ways = self.ways + [Counts(-1, values, source) for source, values in implied.items() if values]
        rivals = [way for way in ways if way.rank >= _OUTRIGHT] or ways
        scores = [support(way.values) for way in rivals] if len(rivals) > 1 else [0]
        best = rivals[scores.index(max(scores))]
        self._explain(best, is_supported=max(scores) > 0)
        return self._checked(best)

    def _ways(self) -> Iterator[Counts]:
        body, layout = self.body, self.layout
        for column in layout.counts:
            yield Counts(column.rank, self._glance(column), str(column), column)
        if self.ranged:
            yield Counts(self._rank_of_numbers(), self.ranged, f"the carton numbers in {layout.numbers[0]}")
        if len(layout.numbers) == 1 and all(label.isdigit() for label in self.labels):
            # Some suppliers head their counts "Carton number".
            values = self._glance(column := layout.numbers[0])
            is_sure = values == sorted(values) and ("number" in column.terms or len(values) > 3)
            yield Counts(0.1 if is_sure else 0.6, values, f"{column} as counts", column)
        for column in layout.quantities:
            pieces = self._glance(column)
            yield Counts(column.rank, pieces, str(column), column)
            for each in body.table.holding("pieces_per_carton")[:1]:
                pairs = list(zip(pieces, self._glance(each), strict=True))
                if all(total >= inside > 0 for total, inside in pairs):
                    yield Counts(1.1, [math.ceil(total / inside) for total, inside in pairs], f"{column} over {each}")
        yield Counts(0, [1] * len(body.rows), "")

    def _rank_of_numbers(self) -> float:
        """Single numbers outrank a bare "Qty", which then counts the goods, unless they are more like names."""
        if max(self.ranged) > 1:
            return 2.5
        are_names = "id" in self.layout.numbers[0].terms or not any(own and own.first for own in self.numbers)
        weighs_each = any({"each", "piece"} & set(column.terms) for column in self.layout.weights)
        return 0.9 if are_names or weighs_each else 1.2

    def _glance(self, column: Column) -> list[int]:
        return [count or 0 for count in self.body.glance(column, functools.partial(read_count, mark=self.body.mark))]

    def _ranged(self) -> list[int]:
        """The counts that the carton numbers give; none if one number stands for cartons of several lines."""
        numbers = [own or Numbers(None, 0) for own in self.numbers]
        pairs = list(itertools.pairwise(numbers))
        if self.layout.quantities and any(a == b and a.count == 1 and a.first for a, b in pairs) and self._on_pallets():
            return []
        # 1-1, 1-2, 1-3 and 2027-001 are names of single cartons.
        are_names = any(a.first == b.first and b.count == a.count + 1 and a.count == 1 for a, b in pairs)
        if are_names or all(own.backwards or not own.count for own in numbers):
            return [min(own.count, 1) for own in numbers]
        return [0 if own.backwards else own.count for own in numbers]

    def _on_pallets(self) -> bool:
        return "pallet" in self.layout.numbers[0].terms

    def _explain(self, best: Counts, is_supported: bool) -> None:
        body, flag = self.body, "(--column 'HEADER=quantity')"
        others = [way for way in self.ways if way.rank > 0.5 and way.values != best.values and any(way.values)]
        if best.rank >= _OUTRIGHT:
            rivals = [way for way in others if way.rank >= max(_OUTRIGHT, best.rank)]
            if rivals and not is_supported:
                body.fault(f"both {best.source} and {rivals[0].source} count cartons, and they differ; name one {flag}")
        elif not best.source and others:
            body.warn(
                f"each row is read as one carton, as the totals suggest, and {others[0].source} as its contents {flag}"
            )
        elif not best.source:
            self._doubt_single_cartons(is_supported)
        elif is_supported:
            body.note(f"cartons are counted by {best.source}, which the list's own figures bear out {flag}")
        elif others and best.rank < 2.5:
            body.warn(f"cartons are counted by {best.source}, not by {others[0].source}; nothing confirms it {flag}")
        else:
            body.note(f"cartons are counted by {best.source} {flag}")

    def _doubt_single_cartons(self, is_supported: bool) -> None:
        for column in self.body.table.columns:
            if not column.field and not column.rank and set(column.terms) <= {UNKNOWN} and not is_supported:
                values = self._glance(column)
                is_serial = values == list(range(values[0], values[0] + len(values))) and len(values) > 1
                if all(values) and 1 < max(values) < 1000 and not is_serial:
                    name = column.header or str(column).split()[1]
                    choice = f"--column {quoted(name + '=quantity')} or --column {quoted(name + '=ignore')}"
                    self.body.fault(f"no column counts the cartons, unless {column} does; give {choice}")
        if not self.layout.canonical or self.layout.quantities:
            self.body.note("each row is read as one carton (--column 'HEADER=quantity')")

    def _checked(self, best: Counts) -> list[int]:
        body, counts = self.body, list(best.values)
        if best.column:
            counts = [
                count or 0 for count in body.read(best.column, functools.partial(read_carton_count, mark=body.mark))
            ]
        texts = body.texts(best.column) if best.column else [""] * len(counts)
        defaulted = []
        for line in (line for line, count in enumerate(counts) if not 0 < count <= MAX_BOXES and is_blank(texts[line])):
            if self.ranged and self.ranged[line]:
                counts[line] = self.ranged[line]
            elif self.layout.canonical and not texts[line]:
                counts[line] = 1
                defaulted.append(line)
            else:
                self._refuse(line, counts[line], best.column or next(iter(self.layout.numbers), None))
                counts[line] = 0
        if defaulted:
            body.findings.note(body.lines_place(defaulted), "no quantity is given, so it is 1")
        for column in [best.column] if best.column else self.layout.numbers[: best.values is self.ranged]:
            for line in (n for n, row in enumerate(body.rows) if (row, column.at) in body.table.sheet.inherited):
                body.findings.fault(
                    body.place(line, column), "one cell counts the cartons of lines that differ in size"
                )
        self._compare_with_numbers(counts)
        return counts

    def _refuse(self, line: int, count: int, column: Column | None) -> None:
        if count:
            cause = f"{count:,} cartons are more than the limit of {MAX_BOXES:,} boxes in a shipment"
        elif self.numbers and (own := self.numbers[line]) and own.backwards:
            cause = f"the carton numbers {quoted(self.labels[line])} run backwards"
        else:
            cause = "the number of cartons is missing"
        self.body.findings.fault(self.body.place(line, column), cause)

    def _compare_with_numbers(self, counts: list[int]) -> None:
        findings, place = self.body.findings, self.body.lines_place
        if dates := [line for line, own in enumerate(self.numbers) if own and own.was_date]:
            findings.warn(
                place(dates), "a spreadsheet made dates of carton numbers such as 1-10; they are read as ranges"
            )
        if max(self.ranged, default=0) > 1:
            pairs = enumerate(zip(counts, self.ranged, strict=True))
            if odd := [line for line, (count, spanned) in pairs if count and spanned and count != spanned]:
                first = f"{quoted(self.labels[odd[0]])} against {counts[odd[0]]}"
                findings.warn(place(odd), f"the carton numbers do not match the count, which is used: {first}")
        if twice := [n for n, (a, b) in enumerate(itertools.pairwise(self.labels), 1) if a == b != "" and self.ranged]:
            findings.warn(place(twice), "the carton numbers repeat those above; they are read as further cartons")


def _labels(body: Body, columns: list[Column]) -> list[str]:
    """Each line's carton numbers as one text, such as "1-10"."""
    if len(columns) < 2:
        return body.texts(columns[0]) if columns else []
    rows = zip(*map(body.texts, columns), strict=True)
    return ["-".join(dict.fromkeys(cell.strip("-~ ") for cell in cells if not is_blank(cell))) for cells in rows]
