"""Where outputs go, so that they never replace an input or each other."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...core.errors import StandCarbonError
from ...core.feedback import listing
from ...core.files import geopackage, workbooks
from ...core.language import tr
from .parameters import OUTPUT_WORKBOOK

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Destination:
    path: Path | None
    """None for a layer in memory or on a server."""
    table: str | None = None
    """One layer of a GeoPackage, or a database's schema.table. None for the whole file."""
    appended: bool = False
    """The rows are added to a layer of the user's, which is not ours to restyle or remove."""
    database: str = ""
    """What tells it from other databases."""
    address: str = field(default="", compare=False, repr=False)
    """How to reach the table, where a path does not say. It may hold a password."""

    def __str__(self) -> str:
        return str(self.path or self.table)

    @property
    def format(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def files(self) -> list[Path]:
        if self.path is None:
            return []
        parts = _SHAPEFILE_PARTS if self.format == ".shp" else ()
        return [self.path, *(self.path.with_suffix(part) for part in parts)]

    def overlaps(self, other: Destination) -> bool:
        if self.database:
            return (self.database, self.table) == (other.database, other.table)
        apart = self.table and other.table and self.table.lower() != other.table.lower()
        return not apart and any(_same(a, b) for a in self.files() for b in other.files())


def _same(a: Path, b: Path) -> bool:
    return a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()


def _behind(source: Destination) -> list[Destination]:
    """The tables that an input shows, if it is a view."""
    if not (source.path and source.table and source.format in (".gpkg", ".sqlite")):
        return []
    return [
        Destination(source.path, x) for x in geopackage.tables_behind(source.path, source.table)
    ]


def check_contents(key: str, output: Destination) -> None:
    """Refuses a layer that would take the place of something else in its file."""
    if output.path is None or output.appended:
        return
    if key == OUTPUT_WORKBOOK and output.format != ".xlsx":
        raise StandCarbonError(
            tr(
                "{key} is {path}, but must end in one of: {endings}.",
                key=key,
                path=output.path,
                endings=".xlsx",
            )
        )
    if key == OUTPUT_WORKBOOK and workbooks.is_our_own(output.path):
        return
    if output.format == ".gpkg":
        geopackage.check_layer_name(output.path, output.table or output.path.stem)
    elif not output.table and len(sheets := workbooks.sheet_names(output.path)) > 1:
        raise StandCarbonError(
            tr(
                "{key} would replace the whole workbook {path}, with its sheets {sheets}. Choose "
                "a new file.",
                key=key,
                path=output.path,
                sheets=listing(sheets, most=5),
            )
        )


def check_destinations(outputs: Mapping[str, Destination], inputs: Sequence[Destination]) -> None:
    sources = [*inputs, *(table for source in inputs for table in _behind(source))]
    for key, output in outputs.items():
        if any(output.overlaps(source) for source in sources):
            raise StandCarbonError(
                tr(
                    "{key} would overwrite the input {output}. Choose another.",
                    key=key,
                    output=output,
                )
            )
    for (key, output), (other_key, other) in itertools.combinations(outputs.items(), 2):
        if output.overlaps(other):
            raise StandCarbonError(
                tr(
                    "{key} and {other} would overwrite each other in {output}. Choose a file for "
                    "each, or a GeoPackage with a layer name for each.",
                    key=key,
                    other=other_key,
                    output=output,
                )
            )
