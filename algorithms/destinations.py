"""Where outputs go, so that they never replace an input or each other."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ..core.errors import StandCarbonError

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Destination:
    path: Path | None
    """None for a layer in memory or on a server."""
    table: str | None = None
    """One layer of a GeoPackage. None for the whole file."""

    @property
    def format(self) -> str:
        suffix = self.path.suffix.lower() if self.path else ""
        return ".shp" if suffix == ".dbf" else suffix

    def files(self) -> list[Path]:
        if self.path is None:
            return []
        if self.format == ".shp":
            return [self.path, *(self.path.with_suffix(part) for part in _SHAPEFILE_PARTS)]
        return [self.path]

    def overlaps(self, other: Destination) -> bool:
        apart = self.table and other.table and self.table.lower() != other.table.lower()
        return not apart and any(_same(a, b) for a in self.files() for b in other.files())

    def remove(self) -> None:
        """Best effort: the error that led here matters more than a file that stays."""
        if self.path and self.table:
            with contextlib.suppress(Exception):
                ogr = QgsProviderRegistry.instance().providerMetadata("ogr")
                ogr.createConnection(str(self.path), {}).dropVectorTable("", self.table)
            return
        for path in self.files():
            with contextlib.suppress(OSError):
                path.unlink()


def _same(a: Path, b: Path) -> bool:
    return a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()


def destination_of(value: object, context: QgsProcessingContext) -> Destination | None:
    """What a sink parameter's value, or the layer name that a sink returns, points to."""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.valueAsString(context.expressionContext())[0]
    if not isinstance(value, str) or not value:
        return None
    if value.startswith("ogr:"):
        uri = QgsDataSourceUri(value.removeprefix("ogr:"))
        return Destination(Path(uri.database() or value.removeprefix("ogr:")), uri.table() or None)
    on_server = ":" in value.split("/")[0].split("\\")[0][2:]
    if (
        on_server
        or value == QgsProcessing.TEMPORARY_OUTPUT
        or context.temporaryLayerStore().mapLayer(value)
    ):
        return Destination(None)
    name, _, table = value.partition("|layername=")
    path = Path(name)
    if not path.suffix:
        path = path.with_suffix(f".{context.preferredVectorFormat()}")
    return Destination(path, table or None)


def location_of(layer: QgsVectorLayer | None) -> Destination | None:
    if layer is None:
        return None
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return None
    path, table = Path(parts["path"]), parts.get("layerName") or None
    if table is None and path.suffix.lower() == ".gpkg":  # QGIS opened its first layer
        tables = registry.providerMetadata("ogr").querySublayers(str(path))
        table = tables[0].name() if tables else None
    return Destination(path, table)


def check_destinations(outputs: Mapping[str, Destination], inputs: Sequence[Destination]) -> None:
    for key, output in outputs.items():
        if any(output.overlaps(source) for source in inputs):
            raise StandCarbonError(
                f"{key} would overwrite the input {output.path}. Choose another file."
            )
    for (key, output), (other_key, other) in itertools.combinations(outputs.items(), 2):
        if output.overlaps(other):
            raise StandCarbonError(
                f"{key} and {other_key} would overwrite each other in {output.path}. Choose a file "
                "for each, or 'Save to GeoPackage' with a layer name for each."
            )
