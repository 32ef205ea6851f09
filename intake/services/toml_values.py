"""The values of a services file, each made into what the solver's types hold."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from ...solver import round_half_up
from ..cells.dates import read_date
from ..cells.numbers import read_amount
from ..cells.text import fold, read_name, read_place
from ..messages import CellError, suggestion
from .currencies import read_currency

_LARGEST = 10**9


def number(value: Any) -> Decimal:
    if isinstance(value, str):
        amounts = {read_amount(value, mark) for mark in ".,"}
        if len(amounts) > 1 or any(amount.words for amount in amounts):
            raise CellError("is not a plain number; write it without quotes, units or thousands marks")
        value = amounts.pop().value
    if isinstance(value, bool) or not isinstance(value, int | Decimal) or not Decimal(value).is_finite():
        raise CellError("is not a number")
    if not 0 <= value <= _LARGEST:
        raise CellError(f"is not between 0 and {_LARGEST:,}")
    if int(Decimal(value).as_tuple().exponent) < -20:
        raise CellError("has more than 20 decimals")
    return Decimal(value)


def millimetres(value: Any) -> int:
    return int(round_half_up(number(value) * 10, 0))


def grams(value: Any) -> int:
    return int(round_half_up(number(value) * 1000, 0))


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise CellError("is not text; put it in quotes")
    if not (name := read_name(value)):
        raise CellError("is empty")
    return name


def texts(value: Any) -> tuple[str, ...]:
    return tuple(map(text, value if isinstance(value, list) else re.split(r"\s*[,;]\s*", text(value))))


def places(value: Any) -> tuple[str, ...]:
    return tuple(map(read_place, texts(value)))


def currency(value: Any) -> str:
    code, *others = read_currency(text(value))
    if others:
        raise CellError(f"may be {code} or {others[0]}; write the code")
    return code


def yes_or_no(value: Any) -> bool:
    answers = {"true": True, "yes": True, "false": False, "no": False}
    if (answer := answers.get(fold(str(value)))) is None:
        raise CellError("is neither true nor false")
    return answer


def day(value: Any) -> date:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return read_date(str(value), None)


def one_of(*choices: str) -> Callable[[Any], str]:
    def parse(value: Any) -> str:
        by_letters = {re.sub("[^a-z]", "", choice): choice for choice in choices}
        if not (choice := by_letters.get(re.sub("[^a-z]", "", fold(text(value))))):
            raise CellError(f"is not known; {suggestion(value, choices)}")
        return choice

    return parse
