"""The style of a sheet's map: the layer's own, with the units' names, and other land in grey."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsMapLayerStyle,
    QgsMemoryProviderUtils,
    QgsPointXY,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)

from ...core.terms.result_fields import UNIT_NAME
from ..display import styles

_OTHERS = "#ececec"
_MOST_NAMES = 100


def for_sheet(layer: QgsVectorLayer, ids: Sequence[int], unit_field: str) -> str:
    """As XML, or nothing if the layer's own style will do. Only the `ids` keep their colours."""
    stand_in = QgsMemoryProviderUtils.createMemoryLayer("", layer.fields(), layer.wkbType())
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    style.writeToLayer(stand_in)
    is_part = len(ids) < layer.featureCount()
    fields = layer.fields().names()
    unit_field = unit_field or (UNIT_NAME.name if UNIT_NAME.name in fields else "unit")
    central = _central_features(layer, ids, unit_field)
    if is_part:
        _grey_others(stand_in, ids)
    if central:
        _name_units(stand_in, unit_field, central)
    style.readFromLayer(stand_in)
    return str(style.xmlData()) if is_part or central else ""


def _among(ids: Sequence[int]) -> str:
    return f"$id IN ({', '.join(map(str, ids))})"


def _grey_others(layer: QgsVectorLayer, ids: Sequence[int]) -> None:
    if (own := QgsRuleBasedRenderer.convertFromRenderer(layer.renderer())) is None:
        return
    root, chosen = QgsRuleBasedRenderer.Rule(None), own.rootRule().clone()
    chosen.setFilterExpression(_among(ids))
    root.appendChild(chosen)
    grey = styles.symbol(layer, _OTHERS, outlined=False)
    root.appendChild(QgsRuleBasedRenderer.Rule(grey, 0, 0, "ELSE", "", "", True))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _central_features(layer: QgsVectorLayer, ids: Sequence[int], field: str) -> list[int]:
    """For each unit, the stand that lies nearest to the middle of all its stands."""
    if layer.fields().lookupField(field) < 0:
        return []
    request = QgsFeatureRequest().setFilterFids(list(ids))
    places: dict[str, dict[int, QgsPointXY]] = {}
    for feature in layer.getFeatures(request.setSubsetOfAttributes([field], layer.fields())):
        if feature.hasGeometry() and feature[field]:
            centre = feature.geometry().boundingBox().center()
            places.setdefault(str(feature[field]), {})[feature.id()] = centre

    def central(own: dict[int, QgsPointXY]) -> int:
        x, y = (sum(values) / len(own) for values in zip(*((p.x(), p.y()) for p in own.values())))
        return min(own, key=lambda fid: own[fid].sqrDist(x, y))

    return list(map(central, places.values())) if len(places) <= _MOST_NAMES else []


def _name_units(layer: QgsVectorLayer, field: str, ids: Sequence[int]) -> None:
    """Beside the labels that the layer has."""
    root, own = QgsRuleBasedLabeling.Rule(None), layer.labeling()
    if layer.labelsEnabled() and isinstance(own, QgsRuleBasedLabeling):
        root = own.rootRule().clone()
    elif layer.labelsEnabled():
        root.appendChild(QgsRuleBasedLabeling.Rule(own.settings()))
    names = styles.labels(QgsExpression.quotedColumnRef(field), size=13, bold=True)
    names.priority = 10
    root.appendChild(QgsRuleBasedLabeling.Rule(names, 0, 0, _among(ids)))
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)
