"""Services as a services file, which reads back as the same services."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields
from datetime import date
from decimal import Decimal
from typing import Any, TextIO

from ...solver import ExchangeRates, Service, UnitType
from ..cells.text import plain

# Decimal places between the solver's millimetres and grams and the file's centimetres and kilograms.
_PLACES = dict.fromkeys(("length", "width", "max_height", "base_height", "level_tolerance"), 1) | {
    "payload": 3,
    "tare": 3,
}


def write_services(services: Iterable[Service], stream: TextIO, exchange: ExchangeRates | None = None) -> None:
    services = list(services)
    names = _unit_names(unit for service in services for unit in service.units)
    tables = [_table(f"units.{_key(name)}", asdict(unit)) for unit, name in names.items()]
    if exchange and exchange.base:
        tables.insert(0, _table("exchange_rates", {"base": exchange.base, **exchange.rates}))
    tables += [_table(f"services.{_key(service.code)}", _keys(service, names)) for service in services]
    stream.write("\n".join(tables))


def _unit_names(units: Iterable[UnitType]) -> dict[UnitType, str]:
    """Files may use one code for different pallets."""
    names: dict[UnitType, str] = {}
    for unit in dict.fromkeys(units):
        alike = sum(other.code == unit.code for other in names)
        names[unit] = f"{unit.code} ({alike + 1})" if alike else unit.code
    return names


def _keys(service: Service, names: Mapping[UnitType, str]) -> dict[str, Any]:
    keys = {field.name: getattr(service, field.name) for field in fields(service)} | asdict(service.tariff)
    keys |= {"units": [names[unit] for unit in service.units], "tariff": None}
    keys["rates"] = {plain(weight): rate for weight, rate in service.tariff.rates}
    if service.tariff.volumetric_factor is not None:
        del keys["volumetric_divisor"]
    return keys


def _table(heading: str, keys: Mapping[str, Any]) -> str:
    given = {key: value for key, value in keys.items() if key != "code" and value not in (None, ())}
    lines = (
        f"{key} = {plain(value, _PLACES[key]) if key in _PLACES else _value(value)}\n" for key, value in given.items()
    )
    return f"[{heading}]\n{''.join(lines)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list | tuple):
        if any(isinstance(own, dict) for own in value):
            return "[\n" + "".join(f"  {_value(own)},\n" for own in value) + "]"
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return str(value) if isinstance(value, date) else json.dumps(value, ensure_ascii=False)


def _key(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9_-]+", text) else _value(text)
