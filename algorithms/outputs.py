"""Writes the outputs of one run through Processing's sinks."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
)
from qgis.PyQt import sip

from ..core.errors import StandCarbonError
from ..core.files import formulas
from ..core.frontend.destinations import Destination
from ..core.frontend.log import Log
from ..core.frontend.outputs import Content, Outputs
from ..core.jobs.job import Kind
from ..core.report import markup
from . import features, finishing, sinks
from .destinations import destination_of, remove

if TYPE_CHECKING:
    from .algorithm import Algorithm


class ProcessingOutputs(Outputs):
    def __init__(
        self,
        algorithm: Algorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        log: Log,
    ) -> None:
        super().__init__(algorithm.job, log)
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._names: dict[str, str] = {}
        self._written: list[Destination] = []

    def find_destinations(self) -> None:
        for output in (p for p in self._job.parameters if p.is_output):
            value, plain = self._parameters.get(output.key), output.kind is Kind.OUTPUT_FILE
            if found := destination_of(value, self._context, plain):
                self.destinations[output.key] = found

    def results(self) -> dict[str, Any]:
        return {**self._names, **{name.upper(): value for name, value in self.figures.items()}}

    def discard(self) -> None:
        """After a failure or Cancel, leave no file that could pass for a result."""
        for destination in self._written:
            remove(destination)

    def _write_text(self, key: str, text: str) -> None:
        name = self._algorithm.parameterAsFileOutput(self._parameters, key, self._context)
        markup.save(text, Path(name))
        self._written.append(Destination(Path(name)))
        self._names[key] = name

    def _write(self, key: str, content: Content) -> None:
        destination = self.destinations.get(key, Destination(None))
        schema, rows = features.output_fields(content, destination.format), features.rows(content)
        if formulas.needs_guard(destination.format):
            rows = features.guarded(rows, destination.format)
        arguments = (self._parameters, key, self._context, schema, *features.geometry_of(content))
        try:
            try:
                sink, name = self._algorithm.parameterAsSink(*arguments)
            except QgsProcessingException:
                if not (destination.path and destination.table):
                    raise
                # In a GeoPackage that it has open, QGIS 3.22 may not see the layer it just made.
                sink, name = self._algorithm.parameterAsSink(*arguments)
        except QgsProcessingException as error:
            raise StandCarbonError(
                f"{key} cannot be written: {error}. The usual causes are a folder that is missing "
                "or read-only, a file open in another program, or a field the format cannot hold."
            ) from None
        if sink is None:
            raise StandCarbonError(self._algorithm.invalidSinkError(self._parameters, key))
        self._written.append(destination)
        try:
            count = sinks.fill(sink, rows, content.count, key, self._log)
        finally:
            sip.delete(sink)  # closes the file
        self._names[key] = finishing.finish(
            name, destination, count, content.results, self._algorithm.style, self._context
        )
