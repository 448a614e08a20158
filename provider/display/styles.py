"""The carbon map."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsMapLayerStyle,
    QgsMarkerSymbol,
    QgsMemoryProviderUtils,
    QgsPalLayerSettings,
    QgsRuleBasedRenderer,
    QgsSimpleFillSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
    QgsWkbTypes,
)

from ...core.language import current, tr
from ...core.terms import map_classes
from ...core.terms.map_classes import NO_RESULT_FILL, NO_RESULT_HATCH
from ...core.terms.quantities import CARBON, UPTAKE
from ...core.terms.result_fields import UNIT, ZONE, Field
from .forms import arrange_form

_MAPPED = {
    "d_all_t_ha": map_classes.DIFFERENCE,
    CARBON.per_ha: map_classes.CARBON,
    "dc_t_ha": map_classes.GAIN,
}
_TEXT_TYPES = ("string", "text", "varchar")
_NEW_LINE = ", char(10), "
_OTHERS = "#ececec"
_EDGE = "40,40,40,150"


def style_result(layer: QgsVectorLayer, ours: Sequence[Field] = ()) -> None:
    """Colour polygons and points by carbon or its gain per hectare. Other layers stay as is.

    One with an uptake gets a second style for that.
    """
    kinds = (QgsWkbTypes.GeometryType.PolygonGeometry, QgsWkbTypes.GeometryType.PointGeometry)
    name = next((name for name in _MAPPED if layer.fields().lookupField(name) >= 0), None)
    if name is None or layer.geometryType() not in kinds:
        return
    if ZONE in ours:
        _outline_zones(layer)
        return
    arrange_form(layer, ours)
    styles = layer.styleManager()
    if name == CARBON.per_ha and layer.fields().lookupField(UPTAKE.per_ha) >= 0:
        _colour(layer, UPTAKE.per_ha, map_classes.UPTAKE)
        styles.addStyleFromLayer(tr("Gross uptake"))
        styles.renameStyle(styles.currentStyle(), tr("Carbon"))
    _colour(layer, name, _MAPPED[name])


def _colour(layer: QgsVectorLayer, name: str, classes: Sequence[map_classes.MapClass]) -> None:
    polygons = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    root = QgsRuleBasedRenderer.Rule(None)

    def add(symbol: QgsSymbol, condition: str, label: str) -> None:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))

    for each in classes:
        limits = ((">", each.low), ("<=", each.high))
        condition = " AND ".join(f'"{name}" {sign} {x:g}' for sign, x in limits if math.isfinite(x))
        add(_fill(each.colour) if polygons else _marker(each.colour), condition, each.label)
    blank = _hatched() if polygons else _marker(NO_RESULT_HATCH, "cross2")
    add(blank, f'"{name}" IS NULL', tr(map_classes.NO_RESULT))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _outline_zones(layer: QgsVectorLayer) -> None:
    """With their totals as labels, and the stands showing through."""
    outline = {"style": "no", "outline_color": "20,20,20", "outline_width": "0.6"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(outline)))
    ours = [field.name for field in (ZONE, *UNIT)]
    texts = [x.name() for x in layer.fields() if x.typeName().lower() in _TEXT_TYPES]
    names = [name for name in texts if name not in ours]
    name = next(
        (x for x in names if re.search("name|naz|unit", x.lower())), next(iter(names), None)
    )
    lines = [
        *([QgsExpression.quotedColumnRef(name)] if name else ()),
        f"format_number(c_t, 0, '{current()}') || ' t C'",
        f"format_number(c_t_ha, 0, '{current()}') || ' t C/ha'",
    ]
    labels, text, halo = QgsPalLayerSettings(), QgsTextFormat(), QgsTextBufferSettings()
    labels.fieldName, labels.isExpression = f"concat({_NEW_LINE.join(lines)})", True
    halo.setEnabled(True)
    text.setBuffer(halo)
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def _fill(colour: str) -> QgsSymbol:
    return QgsFillSymbol.createSimple(
        {"color": colour, "outline_color": _EDGE, "outline_width": "0.1"}
    )


def _hatched() -> QgsSymbol:
    symbol = _fill(NO_RESULT_FILL)
    lines = {"color": NO_RESULT_HATCH, "style": "diagonal_x", "outline_style": "no"}
    symbol.appendSymbolLayer(QgsSimpleFillSymbolLayer.create(lines))
    return symbol


def _marker(colour: str, shape: str = "circle") -> QgsSymbol:
    return QgsMarkerSymbol.createSimple(
        {"name": shape, "color": colour, "outline_color": NO_RESULT_HATCH, "size": "2.8"}
    )


def with_others_grey(layer: QgsVectorLayer, ids: Sequence[int]) -> str:
    """The layer's style as XML, in which only those features keep their colours."""
    own = QgsRuleBasedRenderer.convertFromRenderer(layer.renderer())
    if own is None:
        return ""
    root, chosen = QgsRuleBasedRenderer.Rule(None), own.rootRule().clone()
    chosen.setFilterExpression(f"$id IN ({', '.join(map(str, ids))})")
    polygons = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    grey = (
        QgsFillSymbol.createSimple({"color": _OTHERS, "outline_style": "no"})
        if polygons
        else _marker(_OTHERS)
    )
    root.appendChild(chosen)
    root.appendChild(QgsRuleBasedRenderer.Rule(grey, 0, 0, "ELSE", "", "", True))
    stand_in = QgsMemoryProviderUtils.createMemoryLayer("", layer.fields(), layer.wkbType())
    stand_in.setRenderer(QgsRuleBasedRenderer(root))
    style = QgsMapLayerStyle()
    style.readFromLayer(stand_in)
    return str(style.xmlData())
