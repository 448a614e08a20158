"""Where a layer's rows came from, for a result's notes."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProcessingContext, QgsProcessingUtils, QgsVectorLayer
from qgis.PyQt import sip

from ...core.stored import notes
from .saved_files import file_of


def origin(
    layer: QgsVectorLayer | None, named: Path | None, selecting: bool, context: QgsProcessingContext
) -> dict[str, str]:
    """`named` is the file that the parameter names, which QGIS may not be able to open."""
    if layer is None:
        return {notes.SOURCE: named.name if named else ""}
    source = layer if _is_users_file(layer) else _input_of_model(layer, context) or layer
    file = file_of(source)
    return {
        notes.SOURCE: file[0].name if file else source.name(),
        notes.FILTER: layer.subsetString(),
        notes.SELECTION: "yes" if selecting else "",
    }


def _is_users_file(layer: QgsVectorLayer) -> bool:
    file = file_of(layer)
    return file is not None and Path(QgsProcessingUtils.tempFolder()) not in file[0].parents


def _input_of_model(layer: QgsVectorLayer, context: QgsProcessingContext) -> QgsVectorLayer | None:
    """For the output of an earlier step: the model's file that has the most of its fields."""
    variables = context.expressionContext()
    if (index := variables.indexOfScope("algorithm_inputs")) < 0:
        return None
    scope, own = variables.scope(index), set(layer.fields().names()) - {"fid"}
    found = [scope.variable(name) for name in scope.variableNames()]
    # A path stands for a layer that an earlier step has opened.
    found += [
        QgsProcessingUtils.mapLayerFromString(x, context, False)
        for x in found
        if isinstance(x, str)
    ]
    layers = [x for x in found if isinstance(x, QgsVectorLayer) and not sip.isdeleted(x)]
    shared = {x: len(own & set(x.fields().names())) for x in layers if _is_users_file(x)}
    return max(shared, key=shared.__getitem__) if any(shared.values()) else None
