"""A job as a Processing algorithm."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from ..core.errors import StandCarbonError
from ..core.files.sources import is_table, named_file
from ..core.jobs.job import Job, Kind
from .log import CancelledError
from .parameters import definition, headline
from .requirements import missing_packages_message

Style = Callable[[QgsVectorLayer], None]


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, job: Job, style: Style) -> None:
        """`style` draws a result layer. It is the provider's."""
        super().__init__()
        self.job, self.style = job, style

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        for parameter in self.job.parameters:
            self.addParameter(definition(parameter))
        for name in self.job.headlines:
            self.addOutput(headline(name))

    def createInstance(self) -> Algorithm:
        return type(self)(self.job, self.style)

    def name(self) -> str:
        return self.job.name

    def displayName(self) -> str:
        return self.job.title

    def shortDescription(self) -> str:
        return self.job.help[0]

    def shortHelpString(self) -> str:
        return "\n".join(self.job.help)

    def tags(self) -> list[str]:
        return ["forest", "carbon", "biomass", "co2", "allometry"]

    def canExecute(self) -> tuple[bool, str]:
        message = missing_packages_message(self.job.packages)
        return not message, message

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        """QGIS refuses a table that it cannot open, such as one in UTF-16. The core can."""
        checked = dict(parameters)
        for key in (p.key for p in self.job.parameters if p.kind is Kind.LAYER):
            if (file := named_file(checked.get(key))) and is_table(file[0]):
                checked[key] = QgsVectorLayer("None", "table", "memory")
        ok, message = super().checkParameterValues(checked, context)
        return ok, message

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> dict[str, Any]:
        # Scripts and models never ask canExecute.
        if message := missing_packages_message(self.job.packages):
            raise QgsProcessingException(message)
        from .run import ProcessingRun

        run = ProcessingRun(self, parameters, context, feedback or QgsProcessingFeedback())
        try:
            run.outputs.find_destinations()
            run.calculate()
        except BaseException as error:
            run.outputs.discard()
            if isinstance(error, CancelledError):
                return {}
            if not isinstance(error, StandCarbonError):
                raise
            message = str(error)
        else:
            return run.outputs.results()
        # Raised out here, so that the user sees the message without a chained traceback.
        raise QgsProcessingException(message)
