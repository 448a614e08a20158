"""Draws sheets as the pages of a print layout. For the main thread."""

from __future__ import annotations

import contextlib
import itertools
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsBasicNumericFormat,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProcessingContext,
    QgsProject,
    QgsRectangle,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QFont

from ...core.errors import StandCarbonError
from ...core.language import tr
from ...core.report.sheets import Sheet
from ...core.terms import map_crs
from ..display import styles
from .map_style import for_sheet

# Left, top, width and height in mm, on a page of 420 × 297.
_MAP = (12, 30, 290, 255)
_TITLE, _SUBTITLE = (12, 8, 396, 12), (12, 20, 396, 9)
_LEGEND, _TOTALS, _SOURCE = (308, 30, 100, 80), (310, 125, 98, 80), (310, 210, 98, 75)
_SCALE, _RATIO, _NORTH = (18, 268, 80, 12), (18, 261, 40, 7), (284, 35, 12, 18)
_LINE_POINTS = 1600
"""Letters × their size, that fill the page's width."""
_LEGEND_LETTERS = 44
_MARGIN, _LEAST_M = 1.06, 200
_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10)


@contextlib.contextmanager
def in_project(layer: QgsVectorLayer, context: QgsProcessingContext) -> Iterator[Layout]:
    """The layout, and the layer if it is not there yet, join the project only if all goes well."""
    project = context.project() or QgsProject.instance()
    is_new = project.mapLayer(layer.id()) is None
    if is_new:
        layer = layer.clone()
        if layer.renderer().type() == "singleSymbol":
            styles.style_result(layer)
        project.addMapLayer(layer)
    try:
        made = Layout(layer, project)
        yield made
    except BaseException:
        if is_new:
            project.removeMapLayer(layer)
        raise
    project.layoutManager().addLayout(made.layout)


def _to_fit(heading: str, size: int) -> int:
    """The size in points at which it stays on one line."""
    return max(min(size, _LINE_POINTS // max(len(heading), 1)), 8)


class Layout:
    def __init__(self, layer: QgsVectorLayer, project: QgsProject) -> None:
        self._layer, self._project = layer, project
        names = (f"{layer.name()} (A3{f', {n}' * (n > 1)})" for n in itertools.count(1))
        self.name = next(x for x in names if project.layoutManager().layoutByName(x) is None)
        self.layout = QgsPrintLayout(project)
        self.layout.setName(self.name)
        # Degrees have no scale.
        self._crs = (
            QgsCoordinateReferenceSystem(map_crs.EXAMPLE)
            if layer.crs().isGeographic()
            else layer.crs()
        )

    def add_page(
        self, title: str, sheet: Sheet, ids: list[int], author: str, unit_field: str
    ) -> None:
        """`ids` are the features that the sheet is about. `unit_field` names their units."""
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize("A3", QgsLayoutItemPage.Orientation.Landscape)
        self.layout.pageCollection().addPage(page)
        the_map = self._map(ids, unit_field)
        self._label(title, _TITLE, _to_fit(title, 24), bold=True)
        self._label(sheet.subtitle, _SUBTITLE, _to_fit(sheet.subtitle, 16))
        self._label("\n".join(sheet.totals), _TOTALS, 12)
        signed = [f"{tr('Prepared by')}: {author}"] * bool(author)
        self._label("\n".join([*sheet.source, *signed]), _SOURCE, 9)
        self._legend(the_map)
        self._scale_bar(the_map)
        self._numeric_scale(the_map)
        north = self._placed(QgsLayoutItemPicture(self.layout), _NORTH)
        north.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
        north.setLinkedMap(the_map)
        north.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)

    def export(self, path: Path) -> None:
        exporter = QgsLayoutExporter(self.layout)
        outcome = exporter.exportToPdf(str(path), QgsLayoutExporter.PdfExportSettings())
        whole = path.is_file() and path.read_bytes().rstrip().endswith(b"%%EOF")
        if outcome != QgsLayoutExporter.ExportResult.Success or not whole:
            raise StandCarbonError(
                tr("{what} was not written whole. The disk may be full.", what=path.name)
            )

    def _placed(self, item: Any, box: tuple[int, int, int, int]) -> Any:
        self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(*box[2:]))
        item.attemptMove(
            QgsLayoutPoint(*box[:2]), page=self.layout.pageCollection().pageCount() - 1
        )
        return item

    def _label(
        self, text: str, box: tuple[int, int, int, int], size: int, bold: bool = False
    ) -> None:
        label = self._placed(QgsLayoutItemLabel(self.layout), box)
        label.setText(text.replace("[%", "[\u200b%"))  # which would start an expression
        font = QFont()
        font.setPointSize(size)
        font.setBold(bold)
        if hasattr(label, "setTextFormat"):  # since QGIS 3.24
            label.setTextFormat(QgsTextFormat.fromQFont(font))
        else:
            label.setFont(font)
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)

    def _map(self, ids: list[int], unit_field: str) -> QgsLayoutItemMap:
        the_map = self._placed(QgsLayoutItemMap(self.layout), _MAP)
        the_map.setCrs(self._crs)
        the_map.setLayers([self._layer])
        the_map.setKeepLayerSet(True)
        the_map.setFrameEnabled(True)
        if style := for_sheet(self._layer, ids, unit_field):
            the_map.setKeepLayerStyles(True)
            the_map.setLayerStyleOverrides({self._layer.id(): style})
        the_map.zoomToExtent(self._extent(ids))
        power = 10 ** (len(str(int(the_map.scale()))) - 1)
        the_map.setScale(next(x * power for x in _SCALES if x * power >= the_map.scale()))
        return the_map

    def _extent(self, ids: list[int]) -> QgsRectangle:
        request = QgsFeatureRequest().setFilterFids(ids).setNoAttributes()
        request.setDestinationCrs(self._crs, self._project.transformContext())
        boxes = [
            x.geometry().boundingBox() for x in self._layer.getFeatures(request) if x.hasGeometry()
        ]
        extent = QgsRectangle(boxes[0] if boxes else self._layer.extent())
        for box in boxes:
            extent.combineExtentWith(box)
        extent.scale(_MARGIN)
        return extent.buffered(max(_LEAST_M - extent.width(), 0) / 2)

    def _legend(self, the_map: QgsLayoutItemMap) -> None:
        legend = self._placed(QgsLayoutItemLegend(self.layout), _LEGEND)
        legend.setLinkedMap(the_map)
        legend.setAutoUpdateModel(False)
        root = legend.model().rootGroup()
        root.removeAllChildren()
        shown = root.addLayer(self._layer)
        QgsLegendRenderer.setNodeLegendStyle(shown, QgsLegendStyle.Style.Hidden)
        legend.setTitle(tr("Legend"))
        # The style of the stands to check has whole sentences.
        legend.setWrapString("\n")
        for node in legend.model().layerLegendNodes(shown):
            text = str(node.data(Qt.ItemDataRole.DisplayRole))
            node.setUserLabel(textwrap.fill(text, _LEGEND_LETTERS))

    def _numeric_scale(self, the_map: QgsLayoutItemMap) -> None:
        """It follows the map, if the user zooms that."""
        ratio, grouped = QgsLayoutItemScaleBar(self.layout), QgsBasicNumericFormat()
        ratio.setLinkedMap(the_map)
        ratio.setStyle("Numeric")
        grouped.setThousandsSeparator(" ")
        grouped.setNumberDecimalPlaces(0)
        ratio.setNumericFormat(grouped)
        self._placed(ratio, _RATIO)

    def _scale_bar(self, the_map: QgsLayoutItemMap) -> None:
        bar = QgsLayoutItemScaleBar(self.layout)
        bar.setLinkedMap(the_map)
        in_km = the_map.extent().width() > 12_000
        units = QgsUnitTypes.DistanceUnit
        bar.applyDefaultSize(units.DistanceKilometers if in_km else units.DistanceMeters)
        # Whole numbers, which need no decimal mark.
        tenth = the_map.extent().width() / (10_000 if in_km else 10)
        power = 10 ** (len(str(int(tenth))) - 1)
        bar.setUnitsPerSegment(max(x * power for x in (1, 2, 5) if x * power <= max(tenth, 1)))
        self._placed(bar, _SCALE)
