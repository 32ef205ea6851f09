"""What a user may say about a file in place of the reader's own judgement."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

LengthUnit = Literal["mm", "cm", "m", "in"]
WeightUnit = Literal["g", "kg", "lb"]
WeightPer = Literal["carton", "line"]
SideOrder = Literal["lwh", "lhw", "wlh", "whl", "hlw", "hwl"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]
Deck = Literal["narrow-body", "wide-body", "freighter"]


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """Each field is the command-line flag of the same name; docs/input-formats.md describes them.

    `columns` maps a header (or a column's letter) to the field that it holds. `exchange_rates` maps a pair such as
    ("USD", "EUR") to what one unit of the first is worth in the second.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    encoding: str | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    length_unit: LengthUnit | None = None
    weight_unit: WeightUnit | None = None
    weight_per: WeightPer | None = None
    side_order: SideOrder | None = None
    shipment: str | None = None
    origin: str | None = None
    destination: str | None = None
    ready_date: date | None = None
    currency: str | None = None
    deck: Deck | None = None
    exchange_rates: Mapping[tuple[str, str], Decimal] = field(default_factory=dict)
