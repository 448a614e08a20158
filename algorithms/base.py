"""What all our algorithms share: the package check, the log, Cancel, errors and outputs."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from ..core.errors import StandCarbonError
from .log import CancelledError
from .requirements import missing_packages_message

if TYPE_CHECKING:
    from .run import Run

Style = Callable[[QgsVectorLayer], None]


class Algorithm(QgsProcessingAlgorithm):
    """A subclass imports pandas, and whatever needs it, only inside `calculate`."""

    NAME: str
    TITLE: str
    HELP: tuple[str, ...]
    """Paragraphs. The first is the toolbox's tooltip."""
    PACKAGES: tuple[str, ...] = ("numpy", "pandas")

    def __init__(self, style: Style) -> None:
        """`style` draws a result layer. It is the provider's."""
        super().__init__()
        self.style = style

    def calculate(self, run: Run) -> None:
        raise NotImplementedError

    def createInstance(self) -> Algorithm:
        return type(self)(self.style)

    def name(self) -> str:
        return self.NAME

    def displayName(self) -> str:
        return self.TITLE

    def shortDescription(self) -> str:
        return self.HELP[0]

    def shortHelpString(self) -> str:
        return "\n".join(self.HELP)

    def tags(self) -> list[str]:
        return ["forest", "carbon", "biomass", "co2", "allometry"]

    def canExecute(self) -> tuple[bool, str]:
        message = missing_packages_message(self.PACKAGES)
        return not message, message

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        # Scripts and models never ask canExecute.
        if message := missing_packages_message(self.PACKAGES):
            raise QgsProcessingException(message)
        from .run import Run

        run = Run(self, parameters, context, feedback or QgsProcessingFeedback())
        try:
            run.outputs.find_destinations()
            self.calculate(run)
        except BaseException as error:
            run.outputs.discard()
            if isinstance(error, CancelledError):
                return {}
            if not isinstance(error, StandCarbonError):
                raise
            message = str(error)
        else:
            return run.outputs.results
        # Raised out here, so that the user sees the message without a chained traceback.
        raise QgsProcessingException(message)
