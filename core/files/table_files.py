"""Reads a file that holds a plain table, whichever kind it is."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ..feedback import Feedback
from . import limits, sheets, text_tables
from .sources import SHEET_SUFFIXES
from .tables import Table


def read_table(
    path: Path,
    sheet: str | None,
    encoding: str,
    fetch_sheets: Callable[[Path], dict[str, sheets.Grid]],
    feedback: Feedback,
) -> Table:
    limits.check_file(path)
    if path.suffix.lower() in SHEET_SUFFIXES:
        return sheets.read_sheet(path, sheet, fetch_sheets(path), feedback)
    return text_tables.read_text_table(path, encoding, feedback)
