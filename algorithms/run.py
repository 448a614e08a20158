"""A run inside Processing: its parameters and input layers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureSource,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant

from ..core import options
from ..core.errors import StandCarbonError
from ..core.frontend.run import Run
from .destinations import sources_of
from .log import ProcessingLog
from .outputs import ProcessingOutputs
from .reading import QgisLayer
from .space import QgisSpace

if TYPE_CHECKING:
    from .algorithm import Algorithm


class ProcessingRun(Run):
    outputs: ProcessingOutputs

    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        log = ProcessingLog(feedback)
        outputs = ProcessingOutputs(algorithm, parameters, context, log)
        super().__init__(algorithm.job, log, outputs, QgisSpace(context))
        self._algorithm, self._parameters, self._context = algorithm, parameters, context

    def is_set(self, key: str) -> bool:
        value = self._parameters.get(key)
        return not (value is None or isinstance(value, QVariant) or value == "")

    def text(self, key: str) -> str:
        return str(self._algorithm.parameterAsString(self._parameters, key, self._context))

    def _texts(self, key: str) -> list[str]:
        ask = (
            getattr(self._algorithm, "parameterAsStrings", None)
            or self._algorithm.parameterAsFields
        )
        return list(ask(self._parameters, key, self._context))

    def word(self, choice: options.Choice) -> str:
        # As text: asked for an enum, QGIS turns a mistyped word into the default.
        if (word := self.text(choice.key)).isdigit():
            raise StandCarbonError(
                f"{choice.key} is {word}, but takes a word. In a model, feed it from a String "
                "input: an Enum input passes only a position in its own list."
            )
        return super().word(choice)

    def layer(self, key: str) -> QgisLayer:
        value = self._parameters.get(key)
        subset = isinstance(value, QgsProcessingFeatureSourceDefinition)
        whole = {key: value.source} if value is not None and subset else self._parameters

        def source(parameters: dict[str, Any]) -> QgsFeatureSource:
            found = self._algorithm.parameterAsSource(parameters, key, self._context)
            if found is None:
                raise StandCarbonError(self._algorithm.invalidSourceError(parameters, key))
            return found

        layer = QgisLayer(
            source(whole), self._context, source(self._parameters) if subset else None
        )
        stored = self._algorithm.parameterAsVectorLayer(whole, key, self._context)
        self.outputs.protect(sources_of(stored, self._context))
        return layer

    def open_shapefile(self, path: str, likely_crs: str) -> QgisLayer | None:
        settings = QgsVectorLayer.LayerOptions(self._context.transformContext(), False)
        settings.skipCrsValidation = True
        layer = QgsVectorLayer(path, "G_SUBAREA", "ogr", settings)
        # QGIS seldom recognises a CRS in ESRI's wording.
        likely = QgsCoordinateReferenceSystem(likely_crs)
        if len({crs.toProj().removesuffix(" +type=crs") for crs in (layer.crs(), likely)}) == 1:
            layer.setCrs(likely)
        return QgisLayer(layer, self._context) if layer.isValid() else None
