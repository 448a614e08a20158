"""One run of an algorithm: its parameters and input layers."""

from __future__ import annotations

import math
import re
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

from ..core import columns, options, parsing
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

    def fields(self, key: str, layer: Layer) -> list[str]:
        """The layer's fields that a parameter names."""
        if not self.is_set(key):
            return []
        ask = (
            getattr(self._algorithm, "parameterAsStrings", None)
            or self._algorithm.parameterAsFields
        )
        chosen = [name for name in ask(self._parameters, key, self.context) if name]
        # A script's "a;b" is split by some versions of QGIS only.
        names = [
            part for n in chosen for part in ([n] if n in layer.names else re.split("[;,]", n))
        ]
        return list(
            dict.fromkeys(columns.existing(key, name.strip(), layer.names) for name in names)
        )

    def number(self, key: str) -> float | None:
        if not self._algorithm.parameterDefinition(key) or not (text := self.text(key)):
            return None
        value = float(parsing.numbers(pd.Series([text]))[0][0])
        if math.isnan(value):
            raise StandCarbonError(f"{key} is '{text}', which is not a number.")
        return value

    def word(self, choice: options.Choice) -> str:
        # As text: asked for an enum, QGIS turns a mistyped word into the default.
        word = self.text(choice.key) or choice.default
        if word.isdigit():
            raise StandCarbonError(
                f"{choice.key} is {word}, but takes a word. In a model, feed it from a String "
                "input: an Enum input passes only a position in its own list."
            )
        return choice.checked(word)

    def options(self, **fixed: Any) -> options.Options:
        """The settings that this algorithm offers, and defaults for the rest."""
        offered = [c for c in options.CHOICES if self._algorithm.parameterDefinition(c.key)]
        settings: dict[str, Any] = {choice.key.lower(): self.word(choice) for choice in offered}
        for key in (keys.CARBON_FRACTION, keys.PLAN_ERROR):
            if (value := self.number(key)) is not None:
                settings[key.lower()] = value
        result = options.Options(
            equations_file=self.text(keys.EQUATIONS_FILE) or None, **{**settings, **fixed}
        )
        if result.carbon_fraction and not 0.4 <= result.carbon_fraction <= 0.6:
            self.log.warning(
                f"CARBON_FRACTION is {result.carbon_fraction:g}; wood holds about 0.5."
            )
        if 0 < result.plan_error < 1:
            self.log.warning(
                f"PLAN_ERROR is {result.plan_error:g} %. It is a percentage: 10, not 0.1."
            )
        return result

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
