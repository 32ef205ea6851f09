"""A rate sheet's value for each row: from a column, or else from a remark around the table."""

import bisect
from collections.abc import Callable
from typing import TypeVar

from ..messages import CellError, quoted
from ..tables.body import Body
from ..tables.statements import Statement
from ..tables.table import Column

T = TypeVar("T")


class Fields:
    def __init__(self, body: Body, stated: list[Statement]) -> None:
        self.body = body
        self.stated = stated
        self.applied: set[Statement] = set()

    def columns(self, *fields: str) -> list[Column]:
        return [column for column in self.body.table.holding(*fields) if self.body.table.sample(column)]

    def values(self, field: str, parse: Callable[[str], T], fill_down: bool = False) -> list[T | None]:
        said = self.said([own for own in self.stated if own.column.field == field], lambda own: parse(own.value))
        for column in self.columns(field):
            texts = self.body.texts(column)
            own = self.body.read(column, parse, self.body.filled_down(column, texts) if fill_down else texts)
            return [default if value is None else value for value, default in zip(own, said, strict=True)]
        return said

    def said(self, stated: list[Statement], parse: Callable[[Statement], T]) -> list[T | None]:
        """A remark holds for the rows below it, up to the next. One below the last row holds for all."""
        rows, values = [], []
        for own in (own for own in stated if own.value):
            place, text = self.body.table.sheet.place(own.row), quoted(f"{own.column.header}: {own.value}")
            self.applied.add(own)
            try:
                values.append(parse(own))
            except CellError as error:
                self.body.findings.warn(place, f"{text} is not applied, since it {error}")
            else:
                rows.append(own.row)
                self.body.findings.note(place, f"{text} is applied where the table does not say otherwise")
        footer = values[-1] if rows and rows[-1] > self.body.rows[-1] else None
        return [values[at - 1] if (at := bisect.bisect(rows, row)) else footer for row in self.body.rows]
