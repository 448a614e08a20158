"""Writes the outputs of one run. Nothing that exists changes before `put_in_place`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from ...algorithms.shared.algorithm import Algorithm
from ...algorithms.shared.destinations import Destination
from ...algorithms.shared.log import Log
from ...algorithms.shared.outputs import Content, Outputs
from ...algorithms.shared.parameters import Kind
from ...core.errors import StandCarbonError
from ...core.feedback import Feedback
from ...core.files import formulas
from ...core.language import tr
from . import column_writing, features, finishing, loaded_layers, sinks
from .destinations import as_value, destination_of
from .finishing import Presenter, Style
from .main_thread import in_main_thread
from .pending import Pending

_IN_MEMORY = Destination(None)
_PATIENCE_S = 20


class ProcessingOutputs(Outputs):
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        declared: Algorithm,
        style: Style,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        log: Log,
    ) -> None:
        super().__init__(declared.parameters, declared.headlines, log)
        self._style = style
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._names: dict[str, str] = {}
        self._presenters: dict[str, Presenter] = {}
        self._pending = Pending()

    def find_destinations(self) -> None:
        """And tries them now, so that a long run does not fail at its end."""
        for output in self._declared.values():
            value, plain = self._parameters.get(output.key), output.kind is Kind.OUTPUT_FILE
            if found := destination_of(value, self._context, plain):
                self.destinations[output.key] = found
                if Pending.has_place_beside(found):
                    self._beside(output.key)
        self._has_loaded_layers(patience_s=1)

    def put_in_place(self) -> None:
        self._log.progress(1)  # the last chance to cancel
        loaded = self._has_loaded_layers(_PATIENCE_S)
        if loaded is None:
            self._log.warning(
                tr("QGIS is busy. If an output is loaded, remove it and add it again.")
            )
        if not loaded:
            self._pending.put_in_place()
        elif not in_main_thread(self._put_under_loaded_layers, _PATIENCE_S):
            raise StandCarbonError(
                tr("QGIS is too busy to let go of the loaded output. Run again.")
            )
        for key, presenter in self._presenters.items():
            self._load_if_asked(key, presenter)

    def results(self) -> dict[str, Any]:
        return {**self._names, **{name.upper(): value for name, value in self.figures.items()}}

    def clear(self) -> None:
        self._pending.clear()

    def _has_loaded_layers(self, patience_s: float) -> bool | None:
        """None if QGIS does not answer."""
        places, found = list(self.destinations.values()), []

        def look() -> None:
            found.append(bool(loaded_layers.loaded_on(places, self._context)))

        if not any(x.database or (x.path and x.path.exists()) for x in places):
            return False
        return found[0] if in_main_thread(look, patience_s) else None

    def _put_under_loaded_layers(self) -> None:
        self._log.progress(1)
        loaded = [
            (key, layer)
            for key, destination in self.destinations.items()
            for layer in loaded_layers.loaded_on([destination], self._context)
        ]
        with contextlib.ExitStack() as closed:
            for _, layer in loaded:
                closed.enter_context(loaded_layers.let_go(layer))
            self._pending.put_in_place()
        for key, layer in loaded:
            if layer.isValid():
                self._presenters.pop(key, None)  # it need not be loaded again
                self._log.info(tr("The layer {name} now shows the new result.", name=layer.name()))
            else:
                self._log.warning(
                    tr(
                        "The layer {name} was in the file that {key} replaced.",
                        name=layer.name(),
                        key=key,
                    )
                )

    def _load_if_asked(self, key: str, presenter: Presenter) -> None:
        asked = self._parameters.get(key)
        if isinstance(asked, QgsProcessingOutputLayerDefinition) and asked.destinationProject:
            details = QgsProcessingContext.LayerDetails(
                asked.destinationName or tr(self._declared[key].label),
                asked.destinationProject,
                key,
                QgsProcessingUtils.LayerHint.Vector,
            )
            self._context.addLayerToLoadOnCompletion(self._names[key], details)
            presenter.wait_for(self._names[key], self._context)

    def _beside(self, key: str) -> Destination:
        try:
            return self._pending.beside(self.destinations[key])
        except StandCarbonError as error:
            raise StandCarbonError(
                tr("{key} cannot be written. {cause}", key=key, cause=error)
            ) from None

    def _write_file(self, key: str, content: str | bytes) -> None:
        self._pending.files.write_file(content, self._file(key))

    def path_for(self, key: str) -> Path:
        """Where to write a plain file for now."""
        return self._pending.files.path_for(self._file(key))

    def _file(self, key: str) -> Path:
        self._names[key] = self._algorithm.parameterAsFileOutput(
            self._parameters, key, self._context
        )
        return Path(self._names[key])

    def _write(self, key: str, content: Content) -> None:
        destination = self.destinations.get(key, _IN_MEMORY)
        presenter = Presenter(content.results, self._style)
        if not destination.appended:
            self._presenters[key] = presenter
        if Pending.has_place_beside(destination):
            self._names[key] = self._write_beside(key, content, presenter)
            return
        temporary = not (destination.appended or destination.address)
        value = self._parameters.get(key) if temporary else "memory:"
        name, _ = self._fill(key, content, self._sink(key, content, _unloaded(value)))
        layer = self._context.temporaryLayerStore().mapLayer(name)
        if temporary:
            presenter.present(layer)
            self._names[key] = name
        else:
            self._pending.deliver_last(destination, partial(self._delivered, key, content, layer))

    def _write_beside(self, key: str, content: Content, presenter: Presenter) -> str:
        """The name under which it will open."""
        destination, staged = self.destinations[key], self._beside(key)
        sink = self._sink(key, content, _unloaded(self._parameters.get(key), as_value(staged)))
        if column_writing.can_write(content, staged):
            name, count = sink.name, content.count
            sink.close()
            column_writing.write(content, staged, key, self._log)
        else:
            name, count = self._fill(key, content, sink)
        if staged.path is None or destination.path is None:
            return as_value(destination)
        name = finishing.finish(name, staged, count, presenter, key)
        return str(destination.path.parent / name.removeprefix(str(staged.path.parent))[1:])

    def _sink(self, key: str, content: Content, value: object) -> sinks.Sink:
        schema = features.output_fields(content, self._format(key))
        shape = features.geometry_of(content)
        values = {**self._parameters, key: value}
        return sinks.Sink(self._algorithm, values, key, self._context, schema, *shape)

    def _fill(self, key: str, content: Content, sink: sinks.Sink) -> tuple[str, int]:
        rows = features.rows(content)
        if formulas.needs_guard(self._format(key)):
            rows = features.guarded(rows, self._format(key))
        return sink.name, sink.fill(rows, content.count, self._log)

    @contextlib.contextmanager
    def _delivered(self, key: str, content: Content, rows: QgsVectorLayer) -> Iterator[None]:
        """Appended to a layer of the user's, or handed to a provider that we do not know."""
        asked, appended = self._parameters[key], self.destinations[key].appended
        with sinks.new_rows_removed_on_failure(asked, self._context):
            sink = self._sink(key, content, asked if appended else _unloaded(asked))
            self._names[key] = sink.name
            sink.fill(iter(rows.getFeatures()), content.count, Feedback())
            yield


def _unloaded(asked: object, target: str = "") -> object:
    """The parameter's value, at another `target` if one is given, and not to be loaded."""
    if not isinstance(asked, QgsProcessingOutputLayerDefinition):
        return target or asked
    value = QgsProcessingOutputLayerDefinition(target or asked.sink)
    value.createOptions = asked.createOptions
    return value
