"""Sheets of tables as an .xlsx file. Text stays text, and numbers stay numbers."""

from __future__ import annotations

import io
import math
import re
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import StandCarbonError
from ..files.workbooks import OWN_SHEETS, fingerprint
from ..language import tr
from ..version import VERSION

_SHIPPED = Path(__file__).parents[2] / "libraries"
"""The plugin's zip has XlsxWriter there, since QGIS does not bring it."""
_LONGEST_NAME = 31
_NARROWEST, _WIDEST = 13, 70
"""Of a column, in letters."""
_LINE_POINTS = 15


@dataclass(frozen=True)
class Number:
    value: float
    digits: int = 0


Row = Sequence["str | Number"]


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    rows: Sequence[Row]
    totals: Sequence[Row] = ()
    notes: Sequence[Sequence[str]] = ()
    """Below the table: each is a sentence, or a name and its text."""


def as_file(title: str, author: str, sheets: Sequence[Sheet]) -> bytes:
    content, names = io.BytesIO(), _distinct_names(sheets)
    with _library().Workbook(content, {"in_memory": True}) as book:
        book.set_properties(
            {"title": title, "author": author, "comments": f"Stand Carbon {VERSION}"}
        )
        book.set_custom_property(OWN_SHEETS, fingerprint(names))
        styles = _Styles(book)
        for name, sheet in zip(names, sheets):
            _fill(book.add_worksheet(name), sheet, styles)
    return content.getvalue()


def _library() -> Any:
    if _SHIPPED.is_dir() and str(_SHIPPED) not in sys.path:
        sys.path.append(str(_SHIPPED))
    try:
        import xlsxwriter
    except ImportError:
        text = tr(
            "The workbook needs the Python package XlsxWriter. Install it, or skip OUTPUT_WORKBOOK."
        )
        raise StandCarbonError(text) from None
    return xlsxwriter


def _distinct_names(sheets: Sequence[Sheet]) -> list[str]:
    names: list[str] = []
    for number, sheet in enumerate(sheets, start=1):
        name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", sheet.name)[:_LONGEST_NAME].strip("' ")
        is_taken = name.lower() in map(str.lower, names)
        names.append(f"{name[: _LONGEST_NAME - 3]} {number}" if is_taken else name)
    return names


class _Styles:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._known: dict[str, Any] = {}

    def __call__(self, **style: object) -> Any:
        if (key := str(style)) not in self._known:
            self._known[key] = self._book.add_format({"valign": "top", "text_wrap": True, **style})
        return self._known[key]


def _fill(page: Any, sheet: Sheet, styles: _Styles) -> None:
    body = [*sheet.rows, *sheet.totals]
    widths = [_width(heading, [row[n] for row in body]) for n, heading in enumerate(sheet.header)]
    for column, (heading, width) in enumerate(zip(sheet.header, widths)):
        is_numeric = any(isinstance(row[column], Number) for row in body)
        place = {"align": "right"} if is_numeric else _text_place(column)
        page.set_column(column, column, width)
        page.write_string(
            0, column, heading, styles(bold=True, bg_color="#DDEBEE", bottom=1, **place)
        )
    page.set_row(0, _height(sheet.header, [0.85 * width for width in widths]))
    page.freeze_panes(1, 1)

    for line, row in enumerate(body, start=1):
        look = {"bold": True, "top": 1} if line > len(sheet.rows) else {}
        page.set_row(line, _height([x if isinstance(x, str) else "" for x in row], widths))
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                page.write_string(
                    line, column, cell, styles(num_format="@", **_text_place(column), **look)
                )
            elif math.isfinite(cell.value):
                digits = "." * bool(cell.digits) + "0" * cell.digits
                page.write_number(
                    line, column, cell.value, styles(num_format=f"#,##0{digits}", **look)
                )
            else:
                page.write_blank(line, column, None, styles(**look))
    _notes(page, len(body) + 2, sheet.notes, widths, styles)

    page.set_landscape()
    page.set_paper(9)  # A4
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.set_footer("&L&A&R&P / &N")
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _text_place(column: int) -> dict[str, object]:
    """Apart from the number on its left."""
    return {"align": "left", "indent": min(column, 1)}


def _notes(
    page: Any, first_line: int, notes: Sequence[Sequence[str]], widths: list[int], styles: _Styles
) -> None:
    """Each text runs across the table's columns."""
    for line, (*name, text) in enumerate(notes, start=first_line):
        if name:
            page.write_string(line, 0, name[0], styles(bold=True))
        page.merge_range(line, len(name), line, len(widths) - 1, "", styles())
        page.write_string(line, len(name), text, styles())
        page.set_row(line, _height([*name, text], [*widths[: len(name)], sum(widths[len(name) :])]))


def _width(heading: str, cells: Sequence[str | Number]) -> int:
    texts = [cell if isinstance(cell, str) else f"{cell.value:,.{cell.digits}f}" for cell in cells]
    longest = max(map(len, [*texts, *heading.split()]), default=0)
    return min(max(round(1.1 * longest) + 3, _NARROWEST), _WIDEST)


def _height(texts: Sequence[str], widths: Sequence[float]) -> float:
    """Spreadsheets do not always fit a row's height by themselves."""
    lines = max(len(textwrap.wrap(text, int(width) - 3)) for text, width in zip(texts, widths))
    return _LINE_POINTS * max(lines, 1) + 2
