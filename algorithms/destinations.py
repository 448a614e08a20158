"""Where outputs go, so that they never replace an input or each other."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ..core.errors import StandCarbonError

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ADDED_BY_THE_WRITER = {".dbf": ".shp", ".json": ".geojson"}


@dataclass(frozen=True)
class Destination:
    path: Path | None
    """None for a layer in memory or on a server."""
    table: str | None = None
    """One layer of a GeoPackage. None for the whole file."""
    appended: bool = False
    """The rows are added to a layer of the user's, which is not ours to restyle or remove."""

    @property
    def format(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    def files(self) -> list[Path]:
        if self.path is None:
            return []
        parts = _SHAPEFILE_PARTS if self.format == ".shp" else ()
        return [self.path, *(self.path.with_suffix(part) for part in parts)]

    def overlaps(self, other: Destination) -> bool:
        apart = self.table and other.table and self.table.lower() != other.table.lower()
        return not apart and any(_same(a, b) for a in self.files() for b in other.files())

    def remove(self) -> None:
        """Best effort: the error that led here matters more than a file that stays."""
        if self.appended:
            return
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


def destination_of(
    value: object, context: QgsProcessingContext, plain_file: bool = False
) -> Destination | None:
    """What QGIS will write, given a sink parameter's value. None if the output is skipped."""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        target = value.sink.valueAsString(context.expressionContext())[0]
        if value.useRemapping():
            return replace(_stored_at("ogr", target) or Destination(None), appended=True)
        value = target
    if isinstance(value, QgsProperty):
        value = value.valueAsString(context.expressionContext())[0]
    if not isinstance(value, str) or not value:
        return None
    if value.startswith("ogr:"):
        uri = QgsDataSourceUri(value.removeprefix("ogr:"))
        return Destination(Path(uri.database() or value.removeprefix("ogr:")), uri.table() or None)
    has_provider = ":" in value.replace("\\", "/").split("/")[0][2:]  # but not C:
    if has_provider or value == QgsProcessing.TEMPORARY_OUTPUT:
        return Destination(None)
    if plain_file:
        return Destination(Path(value))
    if "|" in value:
        raise StandCarbonError(
            f"{value} cannot be an output. For one layer of a GeoPackage, choose 'Save to "
            "GeoPackage', or write: ogr:dbname='file.gpkg' table=\"layer\" (geom)"
        )
    suffix = Path(value).suffix.lower()
    if not suffix or not QgsVectorFileWriter.driverForExtension(suffix):
        return Destination(Path(f"{value}.{context.preferredVectorFormat()}"))
    return Destination(Path(value + _ADDED_BY_THE_WRITER.get(suffix, "")))


def sources_of(layer: QgsVectorLayer | None, context: QgsProcessingContext) -> list[Destination]:
    """The files that a layer reads: its own, and those behind its joins or its query."""
    found: list[Destination | None] = []
    waiting, seen = [layer], set()
    while waiting:
        current = waiting.pop()
        if isinstance(current, QgsVectorLayer) and current.id() not in seen:
            seen.add(current.id())
            found += [_stored_at(current.providerType(), current.source()), *_embedded(current)]
            waiting += [join.joinLayer() for join in current.vectorJoins()]
            waiting += [context.getMapLayer(other.layerId()) for other in current.dependencies()]
    return [source for source in found if source]


def _embedded(layer: QgsVectorLayer) -> Iterator[Destination | None]:
    if layer.providerType() == "virtual":
        definition = QgsVirtualLayerDefinition.fromUrl(QUrl(layer.source()))
        for source in definition.sourceLayers():
            if not source.isReferenced():
                yield _stored_at(source.provider(), source.source())


def _stored_at(provider: str, source: str) -> Destination | None:
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(provider, source)
    if not parts.get("path"):
        return None
    path, table = Path(parts["path"]), parts.get("layerName") or None
    if table is None and path.suffix.lower() == ".gpkg":
        tables = registry.providerMetadata("ogr").querySublayers(str(path))
        number = parts.get("layerId") or 0
        table = next((t.name() for t in tables if t.layerNumber() == number), None)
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
