"""What a workbook shows its reader beyond the values of its cells."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from ..cells.text import Exact
from .sheet import Merge

_CHUNK = 2**22


@dataclass
class Markings:
    """`errors` holds cells such as #REF!, and `suffixes` the unit, currency or % that a number's format shows."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    suffixes: dict[tuple[int, int], str] = field(default_factory=dict)

    def apply(self, rows: list[list[str]]) -> None:
        for (row, column), error in self.errors.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = error
        for (row, column), suffix in self.suffixes.items():
            if row < len(rows) and column < len(rows[row]) and isinstance(number := rows[row][column], Exact):
                shown = f"{Decimal(number).scaleb(2):f}" if suffix == "%" else number
                rows[row][column] = Exact(f"{shown} {suffix}")


def pieces(archive: zipfile.ZipFile, part: str, end: bytes) -> Iterator[bytes]:
    """A part of the archive, cut only after the text `end`, so that little of it is in memory at once."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            whole, mark, rest = (rest[-_CHUNK:] + chunk).rpartition(end)
            yield whole + mark
    yield rest
