"""What a list's own volumes and totals say about a way of reading it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..cells.units import CUBIC_MILLIMETRES, unit_in
from ..tables.body import Body
from ..tables.table import Column
from .layout import Layout
from .measures import read_measure
from .totals import Kind, Sums, Total, slack


class Stated(NamedTuple):
    value: float
    margin: float

    def is_near(self, value: float, times: float = 1) -> bool:
        return abs(self.value * times - value) <= self.margin * times


class Evidence:
    """Volumes are in mm³; 0 stands for one that could not be read."""

    def __init__(self, body: Body, layout: Layout, totals: list[Total]) -> None:
        self.body = body
        self.totals = totals
        self.volumes = {column: self._volumes(column) for column in layout.volumes}

    def totals_hold(self, kind: Kind, values: Sequence[float], column: Column | None = None) -> bool:
        """Whether most totals of the kind are sums of these values: those of `column`, and those in words."""
        totals = [t for t in self.totals if t.kind == kind and not t.blind and t.column in (None, column or t.column)]
        if not totals:
            return False
        sums = Sums(self.body.rows, values, [total.row for total in self.totals])
        scales = (CUBIC_MILLIMETRES[total.unit or "m3"] if kind == "volume" else 1 for total in totals)
        return mostly(map(sums.hold, totals, scales))

    def volumes_hold(self, volumes: Sequence[float]) -> bool:
        """Whether a column of volumes holds these."""
        pairs = (zip(stated, volumes, strict=True) for stated in self.volumes.values())
        return any(mostly(own.is_near(volume) for own, volume in pair if own and volume) for pair in pairs)

    def implied_counts(self, volumes: Sequence[float]) -> list[int] | None:
        """Each line's volume over that of one carton, where all of them come out whole."""
        for stated in self.volumes.values():
            shares = [own.value / volume if own and volume else 0 for own, volume in zip(stated, volumes, strict=True)]
            if all(0.9 < share < 500 and abs(share - round(share)) < 0.1 for share in shares) and max(shares) > 2.5:
                return list(map(round, shares))
        return None

    def _volumes(self, column: Column) -> list[Stated | None]:
        unit = unit_in(column.terms, CUBIC_MILLIMETRES) or ("litre" if column.terms[-1:] == ("l",) else "m3")

        def parse(text: str) -> Stated | None:
            value, own, _ = read_measure(text, self.body.mark, CUBIC_MILLIMETRES)
            scale = CUBIC_MILLIMETRES[own or unit]
            return Stated(float(value) * scale, slack("volume", value) * scale) if value else None

        return self.body.glance(column, parse)


def mostly(tests: Iterable[bool]) -> bool:
    results = list(tests)
    return sum(results) * 2 > len(results)


def times(values: Sequence[float], counts: Sequence[int]) -> list[float]:
    return [value * count for value, count in zip(values, counts, strict=True)]
