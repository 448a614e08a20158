"""After a layer is written: checks that it is whole, and gives it its aliases and style."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from qgis.core import (
    QgsEditorWidgetSetup,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)

from ..core.errors import StandCarbonError
from ..core.fields import Field
from .destinations import Destination

if TYPE_CHECKING:
    from .base import Style

_TWO_DECIMALS = {"Precision": 2, "Min": -1e15, "Max": 1e15, "AllowNull": True, "Style": "SpinBox"}
"""How numbers are shown. They are stored in full."""

_waiting: set[_Presenter] = set()
"""QGIS does not keep a post-processor's Python half alive."""


class _Presenter(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, ours: Sequence[Field], style: Style) -> None:
        super().__init__()
        self._ours, self._style = ours, style

    def present(self, layer: QgsVectorLayer) -> None:
        for field in self._ours:
            if (index := layer.fields().lookupField(field.name)) >= 0:
                layer.setFieldAlias(index, field.alias)
                if field.kind is float and layer.fields().at(index).isNumeric():
                    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", _TWO_DECIMALS))
        # The unit stands at the end of an alias, which the table would cut off.
        widths = {field.name: max(130, 8 * len(field.alias) + 20) for field in self._ours}
        table = layer.attributeTableConfig()
        for index, column in enumerate(table.columns()):
            table.setColumnWidth(index, widths.get(column.name, column.width))
        layer.setAttributeTableConfig(table)
        self._style(layer)

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self.present(layer)
        _waiting.discard(self)


def finish(
    name: str,
    destination: Destination,
    count: int,
    ours: Sequence[Field],
    style: Style,
    context: QgsProcessingContext,
) -> None:
    presenter = _Presenter(ours, style)
    if (in_memory := context.temporaryLayerStore().mapLayer(name)) is not None:
        presenter.present(in_memory)
    elif destination.path and count:
        layer = _reopen(name, count)
        if destination.format == ".gpkg":
            # So that the file opens styled after a batch or a command-line run too.
            presenter.present(layer)
            save = getattr(layer, "saveStyleToDatabaseV2", layer.saveStyleToDatabase)
            save("Stand Carbon", "", True, "")
    if context.willLoadLayerOnCompletion(name):
        _waiting.add(presenter)
        context.layerToLoadOnCompletionDetails(name).setPostProcessor(presenter)


def _reopen(name: str, count: int) -> QgsVectorLayer:
    """A writer that fails as it closes the file, say on a full disk, reports nothing."""
    options = QgsVectorLayer.LayerOptions()
    options.loadDefaultStyle, options.skipCrsValidation = False, True
    layer = QgsVectorLayer(name, "result", "ogr", options)
    found = layer.featureCount() if layer.isValid() else 0
    if 0 <= found < count:
        raise StandCarbonError(
            f"{name} holds {found:,} of its {count:,} rows after writing. Is the disk full?"
        )
    return layer
