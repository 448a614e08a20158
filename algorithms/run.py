"""One run of an algorithm: its parameters and input layers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd
from qgis.core import (
    QgsFeatureSource,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingParameterField,
)
from qgis.PyQt.QtCore import QVariant

from ..core import options, parsing
from ..core.errors import StandCarbonError
from . import parameters as keys
from .destinations import sources_of
from .log import Log
from .outputs import Outputs
from .reading import Layer

if TYPE_CHECKING:
    from .base import Algorithm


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
        self.outputs = Outputs(algorithm, parameters, context, self.log)
        self._algorithm, self._parameters = algorithm, parameters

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
        for key, word in words.items():
            if word.isdigit():
                raise StandCarbonError(
                    f"{key.upper()} is {word}, but takes a word. In a model, feed it from a String "
                    "input: an Enum input passes only a position in its own list."
                )
        fraction = None
        if text := self.text(keys.CARBON_FRACTION):
            fraction = float(parsing.numbers(pd.Series([text]))[0][0])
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
        stored = self._algorithm.parameterAsVectorLayer(whole, key, self.context)
        self.outputs.protect(sources_of(stored, self.context))
        return layer
