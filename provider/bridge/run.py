"""A run inside Processing: its parameters and input layers."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSource,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant

from ...algorithms.shared.algorithm import Algorithm
from ...algorithms.shared.parameters import Kind
from ...algorithms.shared.run import Run
from ...algorithms.stands import COHORTS
from ...core.errors import StandCarbonError
from ...core.files import limits
from ...core.files.sources import is_table, named_file
from ...core.files.table_files import read_table
from ...core.files.tables import Table
from ...core.language import tr
from ...core.terms import options
from . import column_reading, saved_files
from .destinations import sources_of
from .finishing import Style
from .log import ProcessingLog
from .origins import origin
from .outputs import ProcessingOutputs
from .reading import QgisLayer
from .space import QgisSpace
from .table_source import TableLayer


class ProcessingRun(Run):
    log: ProcessingLog
    outputs: ProcessingOutputs

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        declared: Algorithm,
        style: Style,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        log = ProcessingLog(feedback, declared.parameters)
        outputs = ProcessingOutputs(algorithm, declared, style, parameters, context, log)
        super().__init__(
            declared.parameters, declared.calculate, log, outputs, QgisSpace(context), parameters
        )
        self._algorithm, self._context = algorithm, context
        if COHORTS in self.parameters and self.is_set(COHORTS):
            log.with_cohorts = True
        self._true_names: dict[str, str] = {}
        """Of the fields that the dialog lists garbled."""

    def is_set(self, key: str) -> bool:
        value = self._values.get(key)
        return not (value is None or isinstance(value, QVariant) or value in ("", []))

    def text(self, key: str) -> str:
        text = str(self._algorithm.parameterAsString(self._values, key, self._context))
        parameter = self.parameters.get(key)
        is_field = parameter is not None and parameter.kind is Kind.FIELD
        return self._true_names.get(text, text) if is_field else text

    def _texts(self, key: str) -> list[str]:
        ask = (
            getattr(self._algorithm, "parameterAsStrings", None)
            or self._algorithm.parameterAsFields
        )
        return [self._true_names.get(n, n) for n in ask(self._values, key, self._context)]

    def word(self, choice: options.Choice) -> str:
        # As text: asked for an enum, QGIS turns a mistyped word into the default.
        if (word := self.text(choice.key)).isdigit():
            raise StandCarbonError(
                tr(
                    "{key} is {word}, but takes a word. In a model, feed it from a String input: "
                    "an Enum input passes only a position in its own list.",
                    key=choice.key,
                    word=word,
                )
            )
        return super().word(choice)

    def layer(self, key: str) -> QgisLayer:
        value = self._values.get(key)
        selecting = isinstance(value, QgsProcessingFeatureSourceDefinition)
        whole = {key: value.source} if value is not None and selecting else self._values
        if file := named_file(value):
            limits.check_file(file[0])
            self.outputs.protect_files(file[:1] if is_table(file[0]) else [])
        stored = self._algorithm.parameterAsVectorLayer(whole, key, self._context)
        self._origins[key] = origin(stored, file[0] if file else None, selecting, self._context)
        if stored is None and file and is_table(file[0]):
            return self._table(*file, shown=[])
        self.outputs.protect(sources_of(stored, self._context))

        source, subset = self._source(whole, key), None
        if selecting:
            subset = self._source(self._values, key)
        if stored is not None and (behind := saved_files.file_of(stored)):
            path, sheet = behind
            every_row = subset is None or subset.featureCount() == source.featureCount() > 0
            if is_table(path) and every_row and saved_files.is_plain_table(stored, path):
                return self._table(path, sheet, stored.fields().names())
            mended = saved_files.in_right_encoding(stored, path, self.encoding, self.log)
            if mended is not None:
                self._true_names.update(zip(stored.fields().names(), mended.fields().names()))
                source = mended
        if stored is not None and subset is None and (table := column_reading.stored_table(stored)):
            return column_reading.ColumnLayer(source, self._context, table)
        return QgisLayer(source, self._context, subset)

    @property
    def context(self) -> QgsProcessingContext:
        return self._context

    def map_layer(self, key: str) -> QgsVectorLayer | None:
        """The whole layer of a parameter, as QGIS draws it."""
        value = self._values.get(key)
        whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        return self._algorithm.parameterAsVectorLayer({key: whole}, key, self._context)

    def adopt(self, table: Table) -> QgisLayer:
        return TableLayer(table, self._context)

    def _source(self, parameters: dict[str, Any], key: str) -> QgsFeatureSource:
        found = self._algorithm.parameterAsSource(parameters, key, self._context)
        if found is None:
            raise StandCarbonError(self._algorithm.invalidSourceError(parameters, key))
        return found

    def _table(self, path: Path, sheet: str | None, shown: list[str]) -> QgisLayer:
        """`shown` are the fields as the dialog lists them."""
        table = read_table(path, sheet, self.encoding, saved_files.fetch_sheets, self.log)
        if len(shown) == len(table.header):
            renamed = zip(shown, table.header)
            self._true_names.update((a, b) for a, b in renamed if b and a not in table.header)
        return self.adopt(table)

    def open_shapefile(self, path: str, encoding: str | None, likely_crs: str) -> QgisLayer | None:
        layer = saved_files.open_quietly(path, Path(path).stem, encoding=encoding)
        # QGIS seldom recognises a CRS in ESRI's wording.
        likely = QgsCoordinateReferenceSystem(likely_crs)
        if len({crs.toProj().removesuffix(" +type=crs") for crs in (layer.crs(), likely)}) == 1:
            layer.setCrs(likely)
        return QgisLayer(layer, self._context) if layer.isValid() else None
