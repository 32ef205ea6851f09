"""A list's carton numbers: how many cartons they span, and where they are at odds with the counts."""

import itertools

from ..cells.text import is_blank
from ..messages import quoted
from ..tables.body import Body
from ..tables.table import Column
from .carton_numbers import Numbers, read_numbers

_NONE = Numbers(None, 0)


class Numbering:
    """`labels` are such as "1-10", and `spans` their counts, 0 where unknown. Both are empty without columns."""

    def __init__(self, body: Body, columns: list[Column]) -> None:
        self.body = body
        self.labels = _labels(body, columns)
        self.numbers = [own or _NONE for own in body.read(columns[0], read_numbers, self.labels)] if columns else []
        pairs = itertools.pairwise(self.numbers)
        # 1-1, 1-2, 1-3 and 2027-001 are names of single cartons.
        are_names = any(a.first == b.first and (a.cartons, b.cartons) == (1, 2) for a, b in pairs)
        if are_names or all(own.backwards or not own.cartons for own in self.numbers):
            self.spans = [min(own.cartons, 1) for own in self.numbers]
        else:
            self.spans = [0 if own.backwards else own.cartons for own in self.numbers]
        self.has_ranges = max(self.spans, default=0) > 1

    def compare(self, counts: list[int], is_source: bool) -> None:
        """`is_source` says that the counts come from the numbers, so that nothing else would show a slip in these."""
        if dates := [line for line, own in enumerate(self.numbers) if own.was_date]:
            self._warn(dates, "a spreadsheet made a date of carton numbers such as 1-10, which is read as the range")
        if twice := [line for line, (a, b) in enumerate(itertools.pairwise(self.labels), 1) if a and a == b]:
            self._warn(twice, "the carton numbers repeat those above, and are read as further cartons")
        if not self.has_ranges:
            return
        pairs = enumerate(zip(counts, self.spans, strict=True))
        if odd := [line for line, (count, span) in pairs if count and span and count != span]:
            self._warn(odd, f"the carton numbers do not match the count of {counts[odd[0]]}, which is used")
        steps = enumerate(itertools.pairwise(self.numbers), 1)
        gaps = [line for line, (a, b) in steps if a != b and b.first not in (1, a.first and a.first + a.cartons)]
        if gaps and is_source:
            self._warn(gaps, "the carton numbers do not go on from those above")

    def _warn(self, lines: list[int], text: str) -> None:
        self.body.findings.warn(self.body.lines_place(lines), f"{text}: {quoted(self.labels[lines[0]])}")


def _labels(body: Body, columns: list[Column]) -> list[str]:
    if len(columns) < 2:
        return body.texts(columns[0]) if columns else []
    rows = zip(*map(body.texts, columns), strict=True)
    return ["-".join(dict.fromkeys(cell.strip("-~ ") for cell in cells if not is_blank(cell))) for cells in rows]
