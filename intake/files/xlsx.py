"""The markings of an xlsx workbook, which the library that reads its values leaves out."""

import re
import zipfile
from xml.etree import ElementTree

from ..cells.units import shown_unit
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from ..messages import quoted
from .markings import Markings, pieces
from .sheet import check_extent

_ADDRESS = rb'<c r="([A-Z]{1,3})(\d{1,9})"'
_EXTENT = re.compile(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"')
_FILLED = re.compile(_ADDRESS + rb"[^>]*(?<!/)>(?!</c>)")
_ERROR = re.compile(_ADDRESS + rb'[^>]* t="e"[^>]*>.*?<v>(#[^<]{1,20})</v>')
_HIDDEN = re.compile(rb'<row r="(\d{1,9})"[^>]* hidden="(?:1|true)"')
_LITERAL = re.compile(r'"([^"]*)"|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\(.)|([$€£¥%])')
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


def xlsx_markings(archive: zipfile.ZipFile, file: str) -> dict[str, Markings]:
    links = {link.get("Id"): link.get("Target", "") for link in _elements(archive, "xl/_rels/workbook.xml.rels", "*")}
    suffixes = _suffixes(archive)
    markings = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheets/{*}sheet"):
        name = sheet.get("name", "")
        target = next((links.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        if (part := target[1:] if target.startswith("/") else f"xl/{target}") in archive.namelist():
            markings[name] = _scan(archive, part, suffixes, f"{file}, sheet {quoted(name)}")
    return markings


def _scan(archive: zipfile.ZipFile, part: str, suffixes: dict[bytes, str], source: str) -> Markings:
    found = Markings()
    styled = re.compile(_ADDRESS + rb'[^>]* s="(' + b"|".join(suffixes) + rb')"[^>]*(?<!/)>')
    small, rows, columns = False, 0, 0
    for piece in pieces(archive, part, b"</row>"):
        small = small or _declared_small(piece)
        if not small and (cells := _FILLED.findall(piece)):
            rows = max(rows, int(cells[-1][1]))
            columns = max(columns, *(_column(letters) + 1 for letters in {letters for letters, _ in cells}))
            check_extent(source, rows, columns)
        if b' hidden="' in piece:
            found.hidden_rows.update(int(row) - 1 for row in _HIDDEN.findall(piece))
        if b' t="e"' in piece:
            found.errors |= {(int(r) - 1, _column(c)): text.decode() for c, r, text in _ERROR.findall(piece)}
        if suffixes:
            found.suffixes |= {(int(r) - 1, _column(c)): suffixes[style] for c, r, style in styled.findall(piece)}
    return found


def _declared_small(piece: bytes) -> bool:
    """The declared extent takes in cells that are only formatted, so a large one proves nothing."""
    if not (extent := _EXTENT.search(piece, 0, 5000)):
        return False
    rows, columns = int(extent[2]), _column(extent[1]) + 1
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_CELLS


def _suffixes(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """For each style whose number format shows a unit, a currency or %, that text."""
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in _elements(archive, "xl/styles.xml", "numFmts/*")}
    suffixes = {}
    for number, style in enumerate(_elements(archive, "xl/styles.xml", "cellXfs/*")):
        key = style.get("numFmtId", "")
        code = codes.get(key) or _BUILT_IN_FORMATS.get(key, "")
        if suffix := shown_unit("".join(map("".join, _LITERAL.findall(code.split(";")[0])))):
            suffixes[b"%d" % number] = suffix
    return suffixes


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(part)).findall("{*}" + path) if part in archive.namelist() else []


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
