"""The carbon map."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable, Sequence

from qgis.core import (
    QgsExpression,
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRenderContext,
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

from ...core.language import current, mark, tr
from ...core.terms import flags, map_classes
from ...core.terms.map_classes import NO_RESULT_FILL, NO_RESULT_HATCH
from ...core.terms.quantities import CARBON, UPTAKE
from ...core.terms.result_fields import FLAGS, UNIT, ZONE, Field
from .forms import arrange_form

_MAPPED = {
    "d_all_t_ha": map_classes.DIFFERENCE,
    CARBON.per_ha: map_classes.CARBON,
    "dc_t_ha": map_classes.GAIN,
}
_TEXT_TYPES = ("string", "text", "varchar")
_NEW_LINE = ", char(10), "
_TITLES = {
    UPTAKE.per_ha: mark("Gross uptake of carbon by living trees"),
    FLAGS.name: mark("Stands to check"),
    "d_all_t_ha": mark("What the measure changes"),
}
_OF_DOUBTS = (
    "#d55e00",
    "#0072b2",
    "#e69f00",
    "#cc79a7",
    "#009e73",
    "#56b4e9",
    "#f0e442",
    "#000000",
)
"""Okabe and Ito's colours, which stay apart with any colour vision."""
_NO_DOUBT = "#dcdcdc"
_ADDRESS_SCALE = 30_000
_EDGE = "40,40,40,150"


def style_result(layer: QgsVectorLayer, ours: Sequence[Field] = ()) -> None:
    """Colour polygons and points by carbon or its gain per hectare. Other layers stay as is.

    Stands get further styles for their doubts and their uptake.
    """
    kinds = (QgsWkbTypes.GeometryType.PolygonGeometry, QgsWkbTypes.GeometryType.PointGeometry)
    names = layer.fields().names()
    name = next((name for name in _MAPPED if layer.fields().lookupField(name) >= 0), None)
    if name is None or layer.geometryType() not in kinds:
        return
    if ZONE in ours:
        _outline_zones(layer)
        return
    arrange_form(layer, ours)
    styles = layer.styleManager()
    if name == CARBON.per_ha and FLAGS.name in names:
        if UPTAKE.per_ha in names:
            _colour(layer, UPTAKE.per_ha, map_classes.UPTAKE)
            styles.addStyleFromLayer(tr("Gross uptake"))
        _show_doubts(layer)
        styles.addStyleFromLayer(tr("Stands to check"))
        styles.renameStyle(styles.currentStyle(), tr("Carbon"))
        layer.setLabelsEnabled(False)
    _colour(layer, name, _MAPPED[name])


def title_of(layer: QgsVectorLayer) -> str:
    """What its present style shows, unless that is the carbon or the user's own choice."""
    shown = layer.renderer().usedAttributes(QgsRenderContext())
    return next((tr(title) for name, title in _TITLES.items() if shown == {name}), "")


def _by_rules(layer: QgsVectorLayer, rules: Iterable[tuple[QgsSymbol, str, str]]) -> None:
    """Each has a symbol, a condition and a label."""
    root = QgsRuleBasedRenderer.Rule(None)
    for look, condition, label in rules:
        root.appendChild(QgsRuleBasedRenderer.Rule(look, 0, 0, condition, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _colour(layer: QgsVectorLayer, name: str, classes: Sequence[map_classes.MapClass]) -> None:
    rules = []
    for each in classes:
        limits = ((">", each.low), ("<=", each.high))
        condition = " AND ".join(f'"{name}" {sign} {x:g}' for sign, x in limits if math.isfinite(x))
        rules.append((symbol(layer, each.colour), condition, each.label))
    blank = _hatched() if _has_polygons(layer) else _marker(NO_RESULT_HATCH, "cross2")
    _by_rules(layer, [*rules, (blank, f'"{name}" IS NULL', tr(map_classes.NO_RESULT))])


def _show_doubts(layer: QgsVectorLayer) -> None:
    """A colour for each doubt that the layer has. Those stands show their address from near."""
    from ...core.files.field_names import address_field

    def has(names: Iterable[str]) -> str:
        return f"regexp_match(coalesce({FLAGS.name}, ''), '(^|;)({'|'.join(names)})(;|$)')"

    cells = layer.uniqueValues(layer.fields().lookupField(FLAGS.name))
    found = {name for cell in cells for name in str(cell).split(flags.SEPARATOR)}
    serious = [flag for flag in flags.FLAGS if flag.bit & flags.SERIOUS]
    present = [flag for flag in serious if flag.name in found]
    in_doubt = has(flag.name for flag in serious)
    rules = [
        (symbol(layer, colour), has([flag.name]), tr(flag.meaning))
        for flag, colour in zip(present, itertools.cycle(_OF_DOUBTS))
    ]
    _by_rules(
        layer,
        [
            *rules,
            (symbol(layer, _NO_DOUBT, outlined=False), f"NOT {in_doubt}", tr("Nothing to check")),
        ],
    )
    if address := address_field(layer.fields().names()):
        near = labels(f"if({in_doubt}, {QgsExpression.quotedColumnRef(address)}, NULL)", size=8)
        near.scaleVisibility, near.minimumScale = True, _ADDRESS_SCALE
        layer.setLabeling(QgsVectorLayerSimpleLabeling(near))
        layer.setLabelsEnabled(True)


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
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels(f"concat({_NEW_LINE.join(lines)})")))
    layer.setLabelsEnabled(True)


def labels(expression: str, size: int = 10, bold: bool = False) -> QgsPalLayerSettings:
    """With a white edge."""
    settings, text, halo = QgsPalLayerSettings(), QgsTextFormat(), QgsTextBufferSettings()
    settings.fieldName, settings.isExpression = expression, True
    halo.setEnabled(True)
    font = text.font()
    font.setBold(bold)
    text.setFont(font)
    text.setSize(size)
    text.setBuffer(halo)
    settings.setFormat(text)
    return settings


def _has_polygons(layer: QgsVectorLayer) -> bool:
    return bool(layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry)


def symbol(layer: QgsVectorLayer, colour: str, outlined: bool = True) -> QgsSymbol:
    if not _has_polygons(layer):
        return _marker(colour)
    plain = {"color": colour, "outline_style": "no"}
    return _fill(colour) if outlined else QgsFillSymbol.createSimple(plain)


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
