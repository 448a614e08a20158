"""The carbon map."""

from __future__ import annotations

from qgis.core import (
    QgsFillSymbol,
    QgsMarkerSymbol,
    QgsRuleBasedRenderer,
    QgsSimpleFillSymbolLayer,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)

FIELD = "c_t_ha"

# The same classes on every map, so that districts and dates compare. The colours are viridis,
# which darkens evenly, and so reads with any colour vision and in grey print.
_CLASSES = (
    (25, "#fde725"), (50, "#a0da39"), (75, "#4ac16d"), (100, "#1fa187"), (125, "#277f8e"),
    (150, "#365c8d"), (200, "#46327e"), (None, "#440154"),
)  # fmt: skip
_EDGE = "40,40,40,150"
_BARE, _GREY, _HATCH = "#f2ecdc", "#d9d9d9", "#404040"


def style_result(layer: QgsVectorLayer) -> None:
    """Colour polygons and points by carbon per hectare. Other layers stay as they are."""
    polygons = layer.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    points = layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
    if layer.fields().lookupField(FIELD) < 0 or not (polygons or points):
        return
    plain = _fill if polygons else _marker
    root = QgsRuleBasedRenderer.Rule(None)

    def add(symbol: QgsSymbol, condition: str, label: str) -> None:
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, condition, label))

    add(plain(_BARE), f'"{FIELD}" = 0', "No trees")
    low = 0
    for high, colour in _CLASSES:
        if high:
            add(
                plain(colour),
                f'"{FIELD}" > {low} AND "{FIELD}" <= {high}',
                f"{low} – {high} t C/ha",
            )
            low = high
        else:
            add(plain(colour), f'"{FIELD}" > {low}', f"over {low} t C/ha")
    add(_hatched() if polygons else _marker(_HATCH, "cross2"), f'"{FIELD}" IS NULL', "No result")
    layer.setRenderer(QgsRuleBasedRenderer(root))


def _fill(colour: str) -> QgsSymbol:
    return QgsFillSymbol.createSimple(
        {"color": colour, "outline_color": _EDGE, "outline_width": "0.1"}
    )


def _hatched() -> QgsSymbol:
    symbol = _fill(_GREY)
    lines = {"color": _HATCH, "style": "diagonal_x", "outline_style": "no"}
    symbol.appendSymbolLayer(QgsSimpleFillSymbolLayer.create(lines))
    return symbol


def _marker(colour: str, shape: str = "circle") -> QgsSymbol:
    return QgsMarkerSymbol.createSimple(
        {"name": shape, "color": colour, "outline_color": _HATCH, "size": "2.8"}
    )
