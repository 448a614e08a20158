"""The Processing provider."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..algorithms.bdl import Bdl
from ..algorithms.change import Change
from ..algorithms.equations import Equations
from ..algorithms.example import Example
from ..algorithms.plots import Plots
from ..algorithms.report import Report
from ..algorithms.stands import Stands
from ..algorithms.summarize import Summarize
from ..algorithms.trees import Trees
from . import models
from .styles import style_result

_ALGORITHMS = (Stands, Bdl, Plots, Trees, Summarize, Change, Report, Equations, Example)
_ICON = str(Path(__file__).with_name("icon.svg"))


class Provider(QgsProcessingProvider):
    _with_models = False

    def id(self) -> str:
        return "standcarbon"

    def name(self) -> str:
        return "Stand Carbon"

    def icon(self) -> QIcon:
        return QIcon(_ICON)

    def svgIconPath(self) -> str:
        return _ICON

    def loadAlgorithms(self) -> None:
        for algorithm in _ALGORITHMS:
            self.addAlgorithm(algorithm(style_result))
        if self._with_models:
            for name in models.TITLES:
                self.addAlgorithm(models.load(name))

    def add_models(self) -> None:
        """Once the provider is registered: a model finds its steps through the registry."""
        self._with_models = True
        self.refreshAlgorithms()
