"""What GDAL does not tell of a workbook: its merged cells, and its sheets without reading them."""

from __future__ import annotations

import html
import re
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from . import limits

_LISTS = {
    ".xlsx": ("xl/workbook.xml", rb"<(?:\w+:)?sheet\s[^>]*?name=\"([^\"]*)"),
    ".ods": ("content.xml", rb"<table:table\s[^>]*?table:name=\"([^\"]*)"),
}
"""The part that names the sheets, and how."""
_MERGED = re.compile(r'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_LONGEST = 10_000

OWN_SHEETS = "Stand Carbon sheets"
"""A property of the workbooks that we write, which holds the `fingerprint` of their sheets."""


def fingerprint(names: Sequence[str]) -> str:
    return f"crc {zlib.crc32('/'.join(names).encode(errors='replace')):08x}"


def is_our_own(path: Path) -> bool:
    """We wrote it, and nobody has added a sheet since."""
    try:
        with zipfile.ZipFile(path) as book:
            return fingerprint(sheet_names(path)).encode() in book.read("docProps/custom.xml")
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return False


def sheet_names(path: Path) -> list[str]:
    """None if it is no workbook."""
    if path.suffix.lower() not in _LISTS or not zipfile.is_zipfile(path):
        return []
    limits.check_file(path)
    part, pattern = _LISTS[path.suffix.lower()]
    try:
        with zipfile.ZipFile(path) as book:
            names = re.findall(pattern, book.read(part))
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error):
        return []
    return [html.unescape(name.decode(errors="replace")) for name in names]


def merged_cells(path: Path, sheet: str) -> dict[tuple[int, int], int]:
    """By row and column of each cell that is merged with those above: the row that has the value.

    Rows count from the sheet's first row that has a value, and columns from A, both from 0.
    """
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return {}
    try:
        with zipfile.ZipFile(path) as book:
            text = book.read(_part_of(book, sheet)).decode(errors="replace")
    except (KeyError, StopIteration):
        return {}
    first = re.search(r'<(?:\w+:)?c r="[A-Z]+(\d+)"[^>]*(?<!/)>\s*<(?!/)', text)
    merged = {}
    for letters, top, bottom in _MERGED.findall(text) if first else ():
        column = sum((ord(x) - 64) * 26**n for n, x in enumerate(reversed(letters))) - 1
        top, bottom = (int(row) - int(first[1] if first else 1) for row in (top, bottom))
        merged.update(
            {(row, column): top for row in range(top + 1, min(bottom, top + _LONGEST) + 1)}
        )
    return merged


def _part_of(book: zipfile.ZipFile, sheet: str) -> str:
    def tags(part: str, name: str) -> list[dict[str, str]]:
        found = re.findall(rf"<(?:\w+:)?{name}\s([^>]*)", book.read(part).decode(errors="replace"))
        return [dict(re.findall(r'(\w+)="([^"]*)"', html.unescape(tag))) for tag in found]

    link = next(x["id"] for x in tags("xl/workbook.xml", "sheet") if x["name"] == sheet)
    links = tags("xl/_rels/workbook.xml.rels", "Relationship")
    target = next(x["Target"] for x in links if x["Id"] == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"
