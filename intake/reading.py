"""The two ways in: packing lists and services."""

import csv
import math
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..solver import Box, ExchangeRates, Service, Shipment, Surcharge, Tariff, UnitType, round_half_up
from .messages import InputError, Note
from .options import ReadOptions

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]


class Lists(NamedTuple):
    shipments: tuple[Shipment, ...]
    notes: tuple[Note, ...]


class Services(NamedTuple):
    services: tuple[Service, ...]
    exchange: ExchangeRates
    notes: tuple[Note, ...]


def read_lists(paths: Paths, options: ReadOptions | None = None) -> Lists:
    """Reads every file whole, or raises InputError."""
    shipments = []
    for path in _as_paths(paths):
        groups = {}
        try:
            with path.open(newline="", encoding="utf-8") as file:
                for row in csv.DictReader(file):
                    sides = [math.ceil(Decimal(row[f"{side}_cm"]) * 10) for side in ("length", "width", "height")]
                    weight, quantity = _whole(Decimal(row["weight_kg"]), 1000), int(row.get("quantity") or 1)
                    flags = row.get("vertical") or "h", row.get("stackable") != "no"
                    box = Box(row["box"], sides[0], sides[1], sides[2], weight, quantity, *flags)
                    groups.setdefault(row.get("shipment") or path.stem, []).append(box)
        except (OSError, KeyError, ArithmeticError, ValueError) as error:
            raise InputError(f"{path}: {error!r}") from error
        shipments += [Shipment(reference, tuple(boxes)) for reference, boxes in groups.items()]
    return Lists(tuple(shipments), ())


def read_services(paths: Paths, options: ReadOptions | None = None) -> Services:
    """Reads every file whole, or raises InputError."""
    services = []
    for path in _as_paths(paths):
        try:
            document = tomllib.loads(path.read_text(), parse_float=Decimal)
            units = {code: UnitType(code, **_scaled(keys)) for code, keys in document.get("units", {}).items()}
            for code, keys in document["services"].items():
                rates = tuple((Decimal(weight), Decimal(rate)) for weight, rate in keys.pop("rates").items())
                surcharges = tuple(Surcharge(**given) for given in keys.pop("surcharges", ()))
                rest = {key: keys.pop(key) for key in Tariff.__slots__ if key in keys}
                tariff = Tariff(rates=rates, surcharges=surcharges, **rest)
                catalogue = tuple(units[unit] for unit in keys.pop("units"))
                services.append(Service(code, catalogue, tariff=tariff, **_scaled(keys)))
        except (OSError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path}: {error!r}") from error
    return Services(tuple(services), ExchangeRates(), ())


def _whole(value: Decimal, scale: int) -> int:
    return int(round_half_up(Decimal(value) * scale, 0))


def _scaled(keys: dict) -> dict:
    scales = dict.fromkeys(("length", "width", "max_height", "base_height", "level_tolerance"), 10)
    scales |= {"payload": 1000, "tare": 1000}
    return {key: _whole(value, scales[key]) if key in scales else value for key, value in keys.items()}


def _as_paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]
