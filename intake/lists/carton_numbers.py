"""Carton numbers: 7, 1-10, A01~A10, 1-3, 7."""

import re
from typing import NamedTuple

from ...solver import MAX_BOXES
from ..cells.dates import month_numbers
from ..cells.text import fold
from ..messages import CellError

_TO = r"\s*(?:-+>?|~|〜|→|\.\.+|…|至|到|(?<![a-z])(?:to|thru|through|bis|al|au|a(?= ))(?![a-z]))\s*"
_RANGE = re.compile(
    rf"(?P<prefix>.*?)(?P<first>\d{{1,20}})[#号箱]?{_TO}(?:(?P=prefix)|[a-z#.]*) ?(?P<last>\d{{1,20}})\D*"
)
_SIMPLE = re.compile(r"(\d{1,20})(?:-(\d{1,20}))?")
_OUT_OF = re.compile(r" ?(?:/|of|von|de|di|sur) ?\d+")
_AS_DATE = re.compile(r"\d{4}-(\d\d)-(\d\d)|(\d\d?)[-. ]+([a-z]{3,4})\.?|([a-z]{3,4})[-. ]+(\d\d)|(\d\d?)月(\d\d?)日")


class Numbers(NamedTuple):
    """`first` is None for a label without digits. `was_date` says that a spreadsheet made a date of 1-10."""

    first: int | None
    cartons: int
    backwards: bool = False
    was_date: bool = False


def read_numbers(text: str) -> Numbers:
    if (simple := _SIMPLE.fullmatch(text)) and 0 <= int(simple[2] or simple[1]) - int(simple[1]) < MAX_BOXES:
        return Numbers(int(simple[1]), int(simple[2] or simple[1]) - int(simple[1]) + 1)
    plain = fold(text[:200])
    if ends := _date_ends(plain):
        return Numbers(min(ends), max(ends) - min(ends) + 1, was_date=True)
    parts = [_part(part.strip()) for part in re.split(r"[,;&+、]| and ", _OUT_OF.sub("", plain)) if part.strip()]
    if not parts or (len(parts) > 1 and None in [part.first for part in parts]):
        return Numbers(None, 1)
    if (count := sum(part.cartons for part in parts)) > MAX_BOXES:
        raise CellError(f"spans more than the limit of {MAX_BOXES:,} boxes in a shipment")
    return Numbers(parts[0].first, count, any(part.backwards for part in parts))


def _part(text: str) -> Numbers:
    if match := _RANGE.fullmatch(text):
        first, last = int(match["first"]), int(match["last"])
        return Numbers(first, max(last - first + 1, 1), backwards=last < first)
    digits = re.findall(r"\d{1,20}", text)
    return Numbers(int(digits[-1]) if digits else None, 1)


def _date_ends(text: str) -> list[int] | None:
    """Whichever was taken for the month, the lower of the two numbers was the first."""
    if not (match := _AS_DATE.fullmatch(text)):
        return None
    ends = [int(part) if part.isdigit() else month_numbers().get(part, 0) for part in match.groups() if part]
    if not all(ends):
        return None
    if match[1] and ends[1] == 1 and not 2015 <= int(text[:4]) < 2040:
        return [ends[0], int(text[2:4])]  # 11-40 became November 1940.
    return ends
