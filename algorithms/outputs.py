"""Writes the outputs of one run."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFileDestination,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ..core import fields
from ..core.errors import StandCarbonError
from ..core.output_names import for_shapefile, kept_names
from . import features, finishing
from . import parameters as keys
from .destinations import Destination, check_destinations, destination_of
from .log import Log
from .reading import Layer

if TYPE_CHECKING:
    from ..core.stands import StandResult
    from .base import Algorithm

_BATCH = 1000
_RESERVED_NAMES = {".gpkg": ("fid", "geom"), ".sqlite": ("ogc_fid", "geometry")}


class Outputs:
    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        log: Log,
    ) -> None:
        self.results: dict[str, Any] = {}
        self._algorithm, self._parameters = algorithm, parameters
        self._context, self._log = context, log
        self._destinations: dict[str, Destination] = {}
        self._written: list[Destination] = []

    def find_destinations(self) -> None:
        for output in self._algorithm.destinationParameterDefinitions():
            plain = isinstance(output, QgsProcessingParameterFileDestination)
            if found := destination_of(self._parameters.get(output.name()), self._context, plain):
                self._destinations[output.name()] = found
        check_destinations(self._destinations, [])

    def protect(self, inputs: Sequence[Destination]) -> None:
        """Refuse outputs that would replace these."""
        check_destinations(self._destinations, inputs)

    def write_with_results(
        self,
        layer: Layer,
        table: pd.DataFrame,
        results: Sequence[fields.Field],
        extra: pd.DataFrame | None = None,
    ) -> None:
        """OUTPUT: the layer's own features, each with its row of `table`, then the `extra` rows."""
        kept = self._kept_names(layer.names, results, layer.has_usable_fid)
        own = [(layer.source.fields().at(position), name) for position, name in kept.items()]
        extra = table.iloc[:0] if extra is None else extra
        self._write(
            keys.OUTPUT,
            features.output_fields(results, own),
            itertools.chain(
                features.with_results(layer, list(kept), self._fitted(table), results),
                features.from_table(
                    self._fitted(extra), results, None, [[None] * len(own)] * len(extra)
                ),
            ),
            len(table) + len(extra),
            results,
            layer.source.wkbType(),
            layer.source.sourceCrs(),
        )

    def write_groups(
        self,
        layer: Layer,
        groups: pd.DataFrame,
        table: pd.DataFrame,
        results: Sequence[fields.Field],
    ) -> None:
        """OUTPUT: a table whose rows are named by values of the layer's own fields."""
        kept = self._kept_names(list(groups), results, lambda: False)
        own = [(layer.source.fields().field(groups.columns[n]), name) for n, name in kept.items()]
        leading = groups.iloc[:, list(kept)].to_numpy(object).tolist()
        self._write(
            keys.OUTPUT,
            features.output_fields(results, own),
            features.from_table(self._fitted(table), results, None, leading),
            len(table),
            results,
            QgsWkbTypes.Type.NoGeometry,
            QgsCoordinateReferenceSystem(),
        )

    def file(self, key: str) -> Path:
        """The path of an output that is no layer."""
        self.results[key] = self._algorithm.parameterAsFileOutput(
            self._parameters, key, self._context
        )
        return Path(self.results[key])

    def set_headlines(self, figures: pd.Series) -> None:
        for output in self._algorithm.outputDefinitions():
            if isinstance(output, QgsProcessingOutputNumber):
                value = float(figures[output.name().lower()])
                self.results[output.name()] = None if math.isnan(value) else value

    def _kept_names(
        self, names: list[str], results: Sequence[fields.Field], fid_is_a_key: Callable[[], bool]
    ) -> dict[int, str]:
        kind = self._destinations.get(keys.OUTPUT, Destination(None)).format
        reserved = list(_RESERVED_NAMES.get(kind, ()))
        if "fid" in reserved and fid_is_a_key():
            reserved.remove("fid")
        return kept_names(names, results, self._log, reserved, kind == ".shp")

    def _fitted(self, table: pd.DataFrame, key: str = keys.OUTPUT) -> pd.DataFrame:
        """A shapefile would cut long text in the middle of a figure."""
        if self._destinations.get(key, Destination(None)).format != ".shp":
            return table
        return for_shapefile(table, self._log)

    def write_table(
        self,
        key: str,
        table: pd.DataFrame,
        columns: Sequence[fields.Field],
        geometry: features.Geometry | None = None,
    ) -> None:
        """Does nothing if the user skipped this output."""
        self._write(
            key,
            features.output_fields(columns),
            features.from_table(self._fitted(table, key), columns, geometry),
            len(table),
            columns,
            geometry.wkb_type if geometry else QgsWkbTypes.Type.NoGeometry,
            geometry.crs if geometry else QgsCoordinateReferenceSystem(),
        )

    def write_stands(
        self, layer: Layer, result: StandResult, columns: Sequence[fields.Field] = fields.STAND
    ) -> None:
        self._log.step(90)
        self.write_with_results(layer, result.stands, columns)
        self._log.step(99)
        if keys.OUTPUT_COHORTS in self._destinations:
            self.write_table(keys.OUTPUT_COHORTS, result.cohorts, fields.COHORT)
        self._log.step(100)
        if keys.OUTPUT_SUMMARY in self._destinations:
            self.write_table(keys.OUTPUT_SUMMARY, result.summary, fields.SUMMARY)
        self._log.progress(1)
        self.set_headlines(result.summary.iloc[0])

    def discard(self) -> None:
        """After a failure or Cancel, leave no file that could pass for a result."""
        for destination in self._written:
            destination.remove()

    def _write(
        self,
        key: str,
        schema: QgsFields,
        rows: Iterator[QgsFeature],
        count: int,
        ours: Sequence[fields.Field],
        wkb_type: QgsWkbTypes.Type,
        crs: QgsCoordinateReferenceSystem,
    ) -> None:
        destination = self._destinations.get(key, Destination(None))
        arguments = (self._parameters, key, self._context, schema, wkb_type, crs)
        try:
            try:
                sink, name = self._algorithm.parameterAsSink(*arguments)
            except QgsProcessingException:
                if not destination.table:
                    raise
                # In a GeoPackage that it has open, QGIS 3.22 may not see the layer it just made.
                sink, name = self._algorithm.parameterAsSink(*arguments)
        except QgsProcessingException as error:
            raise StandCarbonError(
                f"{key} cannot be written: {error}. The usual causes are a folder that is missing "
                "or read-only, a file open in another program, or a field the format cannot hold."
            ) from None
        if sink is None:
            if key == keys.OUTPUT:
                raise StandCarbonError(self._algorithm.invalidSinkError(self._parameters, key))
            return
        self._written.append(destination)
        try:
            self._fill(sink, rows, count, f"{key} ({name})")
        finally:
            sip.delete(sink)  # closes the file
        style = self._algorithm.style
        self.results[key] = finishing.finish(name, destination, count, ours, style, self._context)

    def _fill(
        self, sink: QgsFeatureSink, rows: Iterator[QgsFeature], count: int, what: str
    ) -> None:
        for number, feature in enumerate(rows, start=1):
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise StandCarbonError(
                    f"Row {number:,} of {what} was not written: {sink.lastError()}"
                )
            if number % _BATCH == 0:
                self._log.progress(number / count)
        if hasattr(sink, "finalize"):
            sink.finalize()
        elif not sink.flushBuffer():
            raise StandCarbonError(f"{what} was not written: {sink.lastError()}")
        self._log.progress(1)
