"""Shipments as canonical CSV or JSON, which read back as the same shipments."""

import csv
import json
from collections.abc import Iterable
from typing import TextIO

from ...solver import Box, Shipment
from ..cells.text import for_spreadsheet, plain

_BOX_COLUMNS = ("box", "quantity", "length_cm", "width_cm", "height_cm", "weight_kg", "vertical", "stackable")
_OPTIONAL_COLUMNS = ("origin", "destination", "ready_date", "freighter_only")
COLUMNS = ("shipment", *_BOX_COLUMNS, *_OPTIONAL_COLUMNS)


def write_csv(shipments: Iterable[Shipment], stream: TextIO) -> None:
    """An optional column is written only if some shipment has a value for it."""
    shipments = list(shipments)
    optional = [name for name in _OPTIONAL_COLUMNS if any(getattr(shipment, name) for shipment in shipments)]
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["shipment", *_BOX_COLUMNS, *optional])
    for shipment in shipments:
        reference, details = _cell(shipment.reference), [_cell(getattr(shipment, name)) for name in optional]
        writer.writerows(
            [reference, _cell(box.name), box.quantity, *_measures(box), box.vertical, _cell(box.stackable), *details]
            for box in shipment.boxes
        )


def write_json(shipments: Iterable[Shipment], stream: TextIO) -> None:
    """One box line on each line of text."""
    stream.write('{"format": 1, "shipments": [')
    for number, shipment in enumerate(shipments):
        head = {name: value for name in ("reference", *_OPTIONAL_COLUMNS) if (value := getattr(shipment, name))}
        boxes = ",\n    ".join(_json(dict(zip(_BOX_COLUMNS, _values(box), strict=True))) for box in shipment.boxes)
        stream.write(f'{"," * bool(number)}\n  {_json(head)[:-1]}, "boxes": [\n    {boxes}]}}')
    stream.write("]}\n")


def _measures(box: Box) -> list[str]:
    return [plain(box.length, 1), plain(box.width, 1), plain(box.height, 1), plain(box.weight, 3)]


def _values(box: Box) -> list[object]:
    return [box.name, box.quantity, *map(json.loads, _measures(box)), box.vertical, box.stackable]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else for_spreadsheet(str(value))
