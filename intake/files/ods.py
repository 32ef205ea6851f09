"""The markings of an ods workbook, which the library that reads its values leaves out."""

import html
import re
import zipfile

from ..messages import quoted
from .markings import Markings, pieces
from .sheet import Merge, check_extent

_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_ATTRIBUTE = re.compile(rb'([\w-]+)="([^"]*)"')


def ods_markings(archive: zipfile.ZipFile, file: str) -> dict[str, Markings]:
    markings: dict[str, Markings] = {}
    found, source = Markings(), file
    row = next_row = column = width = 0
    for piece in pieces(archive, "content.xml", b"</table:table-row>"):
        for tag, text in _TAG.findall(piece):
            if tag == b"table":
                name = html.unescape(dict(_ATTRIBUTE.findall(text)).get(b"name", b"").decode())
                found, source = markings.setdefault(name, Markings()), f"{file}, sheet {quoted(name)}"
                next_row = width = 0
            elif tag == b"table-row":
                row, next_row, column = next_row, next_row + _number(text, b"rows-repeated"), 0
                if b'visibility="collapse"' in text or b'visibility="filter"' in text:
                    found.hidden_rows.add(row)
            else:
                _mark(found, text, row, column)
                column += _number(text, b"columns-repeated")
                if b"value-type" in text:
                    width = max(width, column)
                    check_extent(source, next_row, width)
    return markings


def _mark(found: Markings, text: bytes, row: int, column: int) -> None:
    if b"-spanned" in text:
        bottom, right = row + _number(text, b"rows-spanned") - 1, column + _number(text, b"columns-spanned") - 1
        found.merges.append(Merge(row, column, bottom, right))
    if b'value-type="error"' in text:
        found.errors[row, column] = "#ERROR"
    elif b'value-type="percentage"' in text:
        found.suffixes[row, column] = "%"
    elif b":currency=" in text:
        found.suffixes[row, column] = dict(_ATTRIBUTE.findall(text))[b"currency"].decode()


def _number(text: bytes, attribute: bytes) -> int:
    return int(dict(_ATTRIBUTE.findall(text)).get(b"number-" + attribute, 1)) if attribute in text else 1
