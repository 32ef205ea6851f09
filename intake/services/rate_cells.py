"""The cells of a rate sheet: prices, surcharges, airports, aircraft and dates."""

import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from ...solver import Aircraft, Basis, round_half_up
from ..cells.dates import find_dates
from ..cells.numbers import read_amount
from ..cells.text import Exact, fold, read_place
from ..cells.units import MILLIMETRES, unit_in
from ..cells.vocabulary import COMMON_WORDS, RATE_WORDS, UNKNOWN, Terms
from ..messages import CellError
from ..options import DateOrder, Deck
from .currencies import Currencies, take_currency
from .rate_headers import terms_of

_HARMLESS = {"per", "slash", "kg", "weight", "gross", "chargeable", "basis", "piece", "shipment", "awb", "normal"}
_MINIMUM = re.compile(r"[ ,(/]*\b(?:min|minimum|minimo|mind)\b[.: ]*|最低")
_NARROW = re.compile(r"(?<!\d)(?:3(?:18|19|2\w)|7[1235][7a-z\d]|220|e ?1[79]\d)(?!\d)|\b(?:atr|crj)")
_WIDE = re.compile(r"(?<!\d)(?:3[013458]\w|7[4678][7a-z\d]|md ?-?11)(?!\d)")
_FREIGHTER = re.compile(r"\d ?-?(?:f|erf|bcf|bdsf|sf|p2f|pcf)\b|\b7[467][xy]\b|\b33x\b")


class Price(NamedTuple):
    amount: Decimal
    currencies: Currencies = ()
    terms: Terms = ()
    minimum: Decimal = Decimal(0)


class Hold(NamedTuple):
    deck: Deck
    aircraft: Aircraft
    is_guess: bool = False


def read_price(text: str, mark: str) -> Price | None:
    """None where the cell says that there is no price: "on request", "incl."."""
    currencies, plain = take_currency(text[:200])
    terms = RATE_WORDS.terms(plain)
    if not re.search(r"\d", plain) and (not terms or {"request", "included"} & set(terms)):
        return None
    value, words = read_amount(re.sub(r"(?<=\d)[.,]-+", "", plain), "." if isinstance(text, Exact) else mark)
    terms = RATE_WORDS.terms(words)
    if "percent" in terms:
        raise CellError("is a percentage, and only amounts can be priced; give it per kg")
    if "lb" in terms:
        raise CellError("is per pound, and only rates per kg can be priced")
    if value < 0 or value > 10**9 or set(terms) - _HARMLESS:
        raise CellError("is negative" if value < 0 else "is not a plain amount")
    return Price(value, currencies, terms)


def read_surcharge(text: str, mark: str) -> Price | None:
    """Such as "0.15/kg, min. 25"."""
    if len(parts := _MINIMUM.split(fold(text).rstrip(".)"))) != 2:
        return read_price(text, mark)
    price, minimum = (read_price(part, mark) for part in parts)
    if not price or not minimum:
        raise CellError("is not an amount with its minimum, such as 0.15/kg min 25")
    return price._replace(minimum=minimum.amount, currencies=price.currencies or minimum.currencies)


def basis_in(terms: Terms) -> Basis | None:
    """None for a bare "per kg" too."""
    has = set(terms)
    if "shipment" in has or ("awb" in has and "kg" not in has) or ("normal" in has and "kg" not in has):
        return "shipment"
    return (
        "piece"
        if "piece" in has
        else "gross_kg"
        if "gross" in has
        else "chargeable_kg"
        if "chargeable" in has
        else None
    )


def read_airports(text: str) -> tuple[str, ...]:
    """None at all where any will do."""
    if fold(text) in ("all", "any", "*", "worldwide", "ww", "alle"):
        return ()
    if len(code := read_place(text)) == 3 and len(re.findall(r"\b[A-Z]{3}\b", text)) <= 1:
        return (code,)
    codes = re.findall(r"\b[A-Z]{3}\b", text)
    if codes and (not text.isupper() or not re.search(r"[A-Z]{4}", text)):
        return tuple(dict.fromkeys(codes))
    return tuple(dict.fromkeys(read_place(part) for part in re.split(r"[,;/+&\n]", text) if part.strip()))


def read_lane(text: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    stops = [stop.strip() for stop in re.split(r"\s*(?:-+>?|[–—→>]|\bto\b)\s*", re.split(r"(?i)\bvia\b", text)[0])]
    stops = (
        stops
        if len(stops) > 1
        else re.findall(r"[A-Z]{3}", text)
        if re.fullmatch(r"[A-Z]{3}[ /]?[A-Z]{3}", text)
        else []
    )
    if len(stops) < 2:
        raise CellError("is not a lane such as FRA-JFK")
    return read_airports(stops[0]), read_airports(stops[-1])


def read_holds(text: str) -> tuple[Hold, ...]:
    """One for each kind of aircraft that the text names."""
    parts = re.split(r"(?<=\w\w) ?/ ?(?=\w\w)|[,;+&]| or ", fold(text))
    if not (holds := tuple(dict.fromkeys(filter(None, map(_hold, parts))))):
        raise CellError("names no aircraft or deck; write narrow-body, wide-body or freighter, or give --deck")
    return tuple({hold[:2]: hold for hold in sorted(holds, key=lambda hold: not hold.is_guess)}.values())


def _hold(text: str) -> Hold | None:
    has = set(RATE_WORDS.terms(text))
    aircraft: Aircraft = "freighter" if "freighter" in has or _FREIGHTER.search(text) else "passenger"
    if "narrow" in has or _NARROW.search(text):
        return Hold("narrow-body", aircraft)
    if aircraft == "freighter":
        return Hold("wide-body" if "lower" in has else "freighter", aircraft)
    if has & {"wide", "lower"} or _WIDE.search(text):
        return Hold("wide-body", aircraft)
    return Hold("wide-body", aircraft, is_guess=True) if "passenger" in has else None


def read_validity(text: str, order: DateOrder | None, field: str) -> tuple[date | None, date | None]:
    """From and until. One date under "validity" is the last day, unless words say otherwise."""
    dates, terms = find_dates(text, order), terms_of(text)
    if len(dates) == 2:
        return dates[0], dates[1]
    if not dates and "open" in terms:
        return None, None
    if len(dates) != 1 or len(re.findall(r"\d+", re.sub(r"\d+:[\d:.+]+", "", text))) > 3:
        raise CellError("is not a date, or two; write 2027-01-31")
    starts = field == "valid_from" or (field == "validity" and bool({"from", "open"} & set(terms)))
    return (dates[0], None) if starts else (None, dates[0])


def read_height(text: str, mark: str, header: str) -> int:
    value, words = read_amount(text, mark)
    unit = unit_in(COMMON_WORDS.terms(words) or COMMON_WORDS.terms(header), MILLIMETRES)
    height = int(round_half_up(value * MILLIMETRES[unit or ("m" if value < 10 else "cm")], 0))
    if not 200 <= height <= 4_500 or UNKNOWN in COMMON_WORDS.terms(words):
        raise CellError("is not a height between 20 and 450 cm")
    return height


def read_volumetric(text: str, mark: str) -> dict[str, Decimal]:
    """The tariff's key for such as 6000, 1:6 or 167."""
    ratio = re.sub(r"^(?:1 ?(?:cbm|m3)? ?[:=]|/) ?", "", fold(text))
    value = max(read_amount(ratio, own).value for own in (".," if re.search(r"\d[.,]000", ratio) else mark))
    if 3 <= value <= 10 or 3_000 <= value <= 10_000:
        return {"volumetric_divisor": value * 1000 if value <= 10 else value}
    if not 100 <= value <= 400:
        raise CellError("is neither a divisor such as 6000 nor a density such as 167")
    return {"volumetric_factor": value}
