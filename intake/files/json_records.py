"""A JSON packing list, laid out as a sheet with one row for each box line."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..cells.text import Exact
from ..messages import InputError, quoted
from .sheet import Sheet, check_extent

Record = dict[str, str]
_SHIPMENT_NAMES = ("shipment", "reference", "id", "name")


def read_json(text: str, file: str) -> Sheet:
    try:
        document = _parsed(text)
        if isinstance(document, dict) and (version := document.pop("format", "1")) not in ("1", "1.0"):
            raise ValueError(f"format {quoted(version)} is not known; this version reads format 1")
        named = list(_records(document, {}, ""))
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{file}: the JSON is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{file}: {error}") from None
    keys = list(dict.fromkeys(key for _, record in named for key in record))
    check_extent(file, len(named), len(keys))
    rows = [keys, *([record.get(key, "") for key in keys] for _, record in named)]
    return Sheet(file, rows, record_names=["the keys", *(name for name, _ in named)])


def _parsed(text: str) -> Any:
    """One document, or one on each line."""
    decoder = json.JSONDecoder(object_pairs_hook=_object, parse_float=Exact, parse_int=Exact, parse_constant=str)
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        lines = [line for line in text.split("\n") if line.strip()]
        if error.msg != "Extra data" or not all(line.rstrip().endswith("}") for line in lines):
            raise
        return [decoder.decode(line) for line in lines]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {quoted(twice)} stands twice in one object")
    return result


def _records(node: Any, outer: Record, path: str) -> Iterator[tuple[str, Record]]:
    """Each innermost object with the values of the objects around it, and the path that leads to it."""
    if isinstance(node, list):
        if not node:
            raise ValueError(f"{path or 'the list'} is empty")
        for number, item in enumerate(node):
            yield from _records(item, outer, f"{path}[{number}]")
    elif not isinstance(node, dict):
        raise ValueError(f"{path or 'the document'} must be an object")
    elif (inner := _inner_list(node, path)) is None:
        yield path or "the object", outer | _flat(node, "")
    else:
        own = _flat(node, "")
        if inner != "shipments" and (name := next((key for key in _SHIPMENT_NAMES if key in own), None)):
            own["shipment"] = own.pop(name)
        yield from _records(node[inner], outer | own, f"{path}.{inner}" if path else inner)


def _inner_list(node: dict[str, Any], path: str) -> str | None:
    """The key of the shipments or boxes within. An object that has sides is a box, whatever it lists as contents."""
    lists = [key for key, value in node.items() if type(value) is list and all(type(v) is dict for v in value[:1])]
    if not lists:
        return None
    if own := [key for key in lists if key in ("shipments", "boxes")]:
        return own[0]
    filled = [key for key in lists if node[key]]
    if not filled or any(key.casefold().startswith(("length", "dim", "size")) for key in node):
        return None
    if len(filled) > 1:
        raise ValueError(f'{path or "the document"} holds several lists; name that of the cartons "boxes"')
    return filled[0]


def _flat(node: dict[str, Any], prefix: str) -> Record:
    record = {}
    for key, value in node.items():
        if isinstance(value, str):
            record[prefix + key] = value if type(value) is Exact else value.strip()
        elif isinstance(value, bool):
            record[prefix + key] = "yes" if value else "no"
        elif isinstance(value, dict):
            record |= _flat(value, f"{prefix}{key}.")
        elif value and all(isinstance(item, str) for item in value):
            numbers = all(type(item) is Exact for item in value)
            record[prefix + key] = Exact(" x ".join(value)) if numbers else " ".join(value)
    return record
