"""The Processing provider."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..algorithms.bdl import Bdl
from ..algorithms.equations import Equations
from ..algorithms.example import Example
from ..algorithms.stands import Stands
from ..algorithms.trees import Trees
from .styles import style_result

_ICON = str(Path(__file__).with_name("icon.svg"))


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "standcarbon"

    def name(self) -> str:
        return "Stand Carbon"

    def icon(self) -> QIcon:
        return QIcon(_ICON)

    def svgIconPath(self) -> str:
        return _ICON

    def loadAlgorithms(self) -> None:
        for algorithm in (Stands, Bdl, Trees, Equations, Example):
            self.addAlgorithm(algorithm(style_result))
