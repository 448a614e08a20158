"""One run of an algorithm: its parameters, its log and its outputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsFeatureSource,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingParameterField,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from ..core import fields, options
from ..core.errors import StandCarbonError
from ..core.feedback import Feedback
from ..core.output_names import kept_names
from . import features, finishing
from . import parameters as keys
from .destinations import Destination, check_destinations, destination_of, location_of
from .reading import Layer

if TYPE_CHECKING:
    from ..core.stands import StandResult
    from .base import Algorithm

_BATCH = 1000


class CancelledError(Exception):
    pass


class Log(Feedback):
    """The core's feedback, shown in Processing. Each step fills a part of the progress bar."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__()
        self._feedback = feedback
        self._span = (0.0, 0.0)

    def info(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def warning(self, message: str) -> None:
        self._feedback.pushWarning(message)

    def step(self, up_to_percent: float) -> None:
        self._span = (self._span[1], up_to_percent)
        self.progress(0)

    def progress(self, fraction: float) -> None:
        if self._feedback.isCanceled():
            raise CancelledError
        start, end = self._span
        self._feedback.setProgress(start + min(fraction, 1) * (end - start))


class Run:
    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.context = context
        self.log = Log(feedback)
        self.results: dict[str, str] = {}
        self._algorithm, self._parameters = algorithm, parameters
        self._written: list[Destination] = []
        self._destinations = {
            output.name(): destination
            for output in algorithm.destinationParameterDefinitions()
            if (destination := destination_of(parameters.get(output.name()), context))
        }

    def text(self, key: str) -> str:
        return str(self._algorithm.parameterAsString(self._parameters, key, self.context))

    def is_set(self, key: str) -> bool:
        value = self._parameters.get(key)
        return not (value is None or isinstance(value, QVariant) or value == "")

    def chosen_fields(self) -> dict[str, str]:
        definitions = self._algorithm.parameterDefinitions()
        names = [d.name() for d in definitions if isinstance(d, QgsProcessingParameterField)]
        return {key: name for key in names if (name := self.text(key))}

    def options(self, **fixed: Any) -> options.Options:
        """The choices that this algorithm offers, and defaults for the rest."""
        # As text: asked for an enum, QGIS turns a mistyped word into the default.
        offered = [c for c in options.CHOICES if self._algorithm.parameterDefinition(c.key)]
        words: dict[str, Any] = {c.key.lower(): self.text(c.key) or c.default for c in offered}
        fraction = None
        if self.text(keys.CARBON_FRACTION):
            fraction = self._algorithm.parameterAsDouble(
                self._parameters, keys.CARBON_FRACTION, self.context
            )
            if 0 < fraction <= 1 and not 0.4 <= fraction <= 0.6:
                self.log.warning(f"CARBON_FRACTION is {fraction:g}; wood holds about 0.5.")
        return options.Options(
            equations_file=self.text(keys.EQUATIONS_FILE) or None,
            carbon_fraction=fraction,
            **{**words, **fixed},
        )

    def layer(self, key: str) -> Layer:
        """The layer of a parameter, which no output may then replace."""
        value = self._parameters.get(key)
        subset = isinstance(value, QgsProcessingFeatureSourceDefinition)
        whole = {key: value.source} if value is not None and subset else self._parameters

        def source(parameters: dict[str, Any]) -> QgsFeatureSource:
            found = self._algorithm.parameterAsSource(parameters, key, self.context)
            if found is None:
                raise StandCarbonError(self._algorithm.invalidSourceError(parameters, key))
            return found

        layer = Layer(source(whole), source(self._parameters) if subset else None)
        if stored := location_of(self._algorithm.parameterAsVectorLayer(whole, key, self.context)):
            check_destinations(self._destinations, [stored])
        return layer

    def protect(self, files: Iterable[Path]) -> None:
        """Refuse outputs that would replace these files."""
        check_destinations(self._destinations, [Destination(path) for path in files])

    def write_with_results(
        self, layer: Layer, table: pd.DataFrame, results: Sequence[fields.Field]
    ) -> None:
        """OUTPUT: the layer's own features, each with its row of `table`."""
        destination = self._destinations.get(keys.OUTPUT, Destination(None))
        reserved = []
        if destination.format == ".gpkg":
            reserved = ["geom"] if layer.has_usable_fid() else ["geom", "fid"]
        kept = kept_names(layer.names, results, self.log, reserved, destination.format == ".shp")
        own = [(layer.source.fields().at(position), name) for position, name in kept.items()]
        self._write(
            keys.OUTPUT,
            features.output_fields(results, own),
            features.with_results(layer, list(kept), table, results),
            len(table),
            results,
            layer.source.wkbType(),
            layer.source.sourceCrs(),
        )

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
            features.from_table(table, columns, geometry),
            len(table),
            columns,
            geometry.wkb_type if geometry else QgsWkbTypes.Type.NoGeometry,
            QgsCoordinateReferenceSystem(geometry.crs)
            if geometry
            else QgsCoordinateReferenceSystem(),
        )

    def write_stands(self, layer: Layer, result: StandResult) -> None:
        self.log.step(90)
        self.write_with_results(layer, result.stands, fields.STAND)
        self.log.step(99)
        self.write_table(keys.OUTPUT_COHORTS, result.cohorts, fields.COHORT)
        self.log.step(100)
        self.write_table(keys.OUTPUT_SUMMARY, result.summary, fields.SUMMARY)

    def discard_outputs(self) -> None:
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
        try:
            sink, name = self._algorithm.parameterAsSink(
                self._parameters, key, self.context, schema, wkb_type, crs
            )
        except QgsProcessingException as error:
            raise StandCarbonError(
                f"{key} cannot be written: {error}. Check that the folder exists and can be "
                "written to, and that no other program has the file open."
            ) from None
        if sink is None:
            if key == keys.OUTPUT:
                raise StandCarbonError(self._algorithm.invalidSinkError(self._parameters, key))
            return
        destination = destination_of(name, self.context) or Destination(None)
        self._written.append(destination)
        try:
            self._fill(sink, rows, count, f"{key} ({name})")
        finally:
            sip.delete(sink)  # closes the file
        finishing.finish(name, destination, count, ours, self._algorithm.style, self.context)
        self.results[key] = name

    def _fill(
        self, sink: QgsFeatureSink, rows: Iterator[QgsFeature], count: int, what: str
    ) -> None:
        for number, feature in enumerate(rows, start=1):
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise StandCarbonError(
                    f"Row {number:,} of {what} was not written: {sink.lastError()}"
                )
            if number % _BATCH == 0:
                self.log.progress(number / count)
        if hasattr(sink, "finalize"):
            sink.finalize()
        elif not sink.flushBuffer():
            raise StandCarbonError(f"{what} was not written: {sink.lastError()}")
        self.log.progress(1)
