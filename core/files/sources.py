"""What a path names. It needs the standard library alone."""

from __future__ import annotations

from pathlib import Path

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
SHEET_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def split(source: str) -> tuple[Path, str | None]:
    """plan.gpkg|layername=stands is a file and one of its layers, as QGIS writes it."""
    path, _, layer = source.partition("|layername=")
    return Path(path), layer or None


def named_file(value: object) -> tuple[Path, str | None] | None:
    """None unless the value is the path of a file that exists."""
    try:
        return split(value) if isinstance(value, str) and split(value)[0].is_file() else None
    except OSError:  # a database's address, too long for a path
        return None


def is_table(path: Path) -> bool:
    return path.suffix.lower() in (*TEXT_SUFFIXES, *SHEET_SUFFIXES)
