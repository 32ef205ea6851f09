"""The services file."""

import functools
from decimal import Decimal
from typing import Any, get_args

from ...solver import Aircraft, Basis, BilledHeight, ProblemError, Service, Surcharge, Tariff, UnitType
from ..cells.text import plain, tidy
from ..cells.vocabulary import data_file
from ..messages import CellError, Findings, quoted, suggestion
from ..options import Deck
from . import toml_values as values
from .exchange import Pairs
from .rate_headers import weight_break
from .toml_tables import Keys, Parsers, TomlFile

_TALLEST_DECK = 4_500


def _rates(table: Any) -> tuple[tuple[Decimal, Decimal], ...]:
    if not isinstance(table, dict) or not table:
        raise CellError("must map weight breaks to prices, such as { 0 = 4.20, 45 = 3.10 }")
    rates = []
    for key, rate in table.items():
        if isinstance(rate, dict):
            raise CellError('a weight break with a decimal point needs quotes: { "0.5" = 4.20 }')
        if not (found := weight_break(key)) or found.is_upper:
            raise CellError(f"{quoted(key)} is not the weight from which a rate applies")
        try:
            rates.append((found.weight, values.number(rate)))
        except CellError as error:
            raise CellError(f"the rate from {plain(found.weight)} kg, {quoted(rate)}, {error}") from None
    return tuple(rates)


def _as_it_is(value: Any) -> Any:
    return value


_UNIT: Parsers = {
    **dict.fromkeys(("length", "width", "max_height", "base_height"), values.millimetres),
    **dict.fromkeys(("payload", "tare"), values.grams),
    "cost": values.number,
}
_SURCHARGE: Parsers = {
    "name": values.text,
    "per": values.one_of(*get_args(Basis)),
    **dict.fromkeys(("amount", "minimum"), values.number),
}
_TARIFF: Parsers = {
    "currency": values.currency,
    "rates": _rates,
    "surcharges": _as_it_is,
    **dict.fromkeys(("minimum_charge", "volumetric_divisor", "volumetric_factor", "weight_step"), values.number),
}
_SERVICE: Parsers = {
    "catalogue": values.one_of(*get_args(Deck)),
    "units": values.texts,
    **dict.fromkeys(("max_height", "level_tolerance"), values.millimetres),
    "billed_height": values.one_of(*get_args(BilledHeight)),
    "min_support": values.number,
    "loose_pieces": values.yes_or_no,
    "aircraft": values.one_of(*get_args(Aircraft)),
    **dict.fromkeys(("origins", "destinations"), values.places),
    **dict.fromkeys(("valid_from", "valid_until"), values.day),
    **_TARIFF,
}


def read_services_file(text: str, name: str, findings: Findings) -> tuple[list[Service], Pairs]:
    file = TomlFile(text, name, findings)
    parts: Parsers = dict.fromkeys(("units", "services", "exchange_rates"), _as_it_is)
    if file.read((), file.document, parts) and not file.document.keys() & {"services", "exchange_rates"}:
        file.fault((), "it holds no [services.CODE]; atucp init writes an example")
    units = _built_in()[0] | _units(file)
    services = [_service(file, code, table, units) for code, table in _tables(file, "services").items()]
    return list(filter(None, services)), _exchange_pairs(file)


def catalogue(deck: Deck) -> dict[str, Any]:
    """The arguments of Service that a built-in catalogue sets."""
    units, catalogues = _built_in()
    return catalogues[deck] | {"units": tuple(units[code] for code in catalogues[deck]["units"])}


@functools.cache
def _built_in() -> tuple[dict[str, UnitType | None], dict[str, dict[str, Any]]]:
    file = TomlFile(data_file("catalogues.toml"), "the built-in catalogues", Findings())
    catalogues = {name: file.read((), table, _SERVICE) or {} for name, table in _tables(file, "catalogues").items()}
    return _units(file), catalogues


def _tables(file: TomlFile, key: str) -> dict[str, Any]:
    if isinstance(tables := file.document.get(key, {}), dict):
        return tables
    file.fault((key,), f"must be written as tables in single brackets, such as [{key}.CODE]")
    return {}


def _units(file: TomlFile) -> dict[str, UnitType | None]:
    """None for one with a fault."""
    units = {}
    for code, table in _tables(file, "units").items():
        keys = file.read(("units", code), table, _UNIT, required=("length", "width", "payload"))
        units[tidy(code)] = keys and _made(file, ("units", code), UnitType, code=tidy(code), **keys)
    return units


def _service(file: TomlFile, code: str, table: Any, units: dict[str, UnitType | None]) -> Service | None:
    path = ("services", code)
    own = () if isinstance(table, dict) and "catalogue" in table else ("units", "max_height")
    keys = file.read(path, table, _SERVICE, required=(*own, "currency", "rates"))
    surcharges = _surcharges(
        file, (*path, "surcharges"), table.get("surcharges", []) if isinstance(table, dict) else []
    )
    if keys is None:
        return None
    keys = _built_in()[1].get(keys.pop("catalogue", ""), {}) | keys
    for unit in (unit for unit in keys["units"] if unit not in units):
        file.fault((*path, "units"), f"there is no unit {quoted(unit)}; {suggestion(unit, units)}")
    if "volumetric_divisor" in keys and "volumetric_factor" in keys:
        file.fault((*path, "volumetric_factor"), "give either this or volumetric_divisor")
    _warn_of_odd_figures(file, path, keys)
    keys["units"] = [units.get(unit) for unit in keys["units"]]
    if None in keys["units"] or None in surcharges:
        return None
    tariff_keys = {key: keys.pop(key) for key in _TARIFF if key in keys} | {"surcharges": surcharges}
    tariff = _made(file, path, Tariff, **tariff_keys)
    return tariff and _made(file, path, Service, code=tidy(code), tariff=tariff, **keys)


def _surcharges(file: TomlFile, path: Keys, tables: Any) -> list[Surcharge | None]:
    found = (
        file.read(path, own, _SURCHARGE, ("name", "amount", "per"))
        for own in (tables if isinstance(tables, list) else [tables])
    )
    return [_made(file, path, Surcharge, **keys) if keys else None for keys in found]


def _warn_of_odd_figures(file: TomlFile, path: Keys, keys: dict[str, Any]) -> None:
    odd = {
        "max_height": (not 200 <= keys["max_height"] <= _TALLEST_DECK, "is no aircraft's; lengths are in cm"),
        "volumetric_divisor": (keys.get("volumetric_divisor", 6000) < 1000, "is low; kg per m³ is volumetric_factor"),
        "volumetric_factor": (keys.get("volumetric_factor", 0) > 1000, "is high; cm³ per kg is volumetric_divisor"),
    }
    for key, (is_odd, cause) in odd.items():
        if is_odd:
            file.findings.warn(file.place((*path, key)), f"the value {cause}")


def _exchange_pairs(file: TomlFile) -> Pairs:
    if not (table := _tables(file, "exchange_rates")):
        return {}
    parsers = {key: values.number for key in table if len(key) == 3 and key.isalpha()}
    keys = file.read(("exchange_rates",), table, {"base": values.currency, **parsers}, required=("base",)) or {}
    base = keys.pop("base", "")
    return {(key.upper(), base): rate for key, rate in keys.items() if (key.upper(), rate) != (base, 1)}


def _made(file: TomlFile, path: Keys, kind: type, **keys: Any) -> Any:
    try:
        return kind(**keys)
    except ProblemError as error:
        file.fault(path, error)
        return None
