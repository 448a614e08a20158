"""Draws a result GeoPackage, in the style stored in it, to a PNG with a legend."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsSymbolLayerUtils,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor, QFont, QImage, QPainter

_MAP = QSize(760, 480)
_TITLE_HEIGHT, _LEGEND_WIDTH, _LINE = 44, 200, 28


def draw_map(result: Path, title: str, target: Path) -> None:
    layer = QgsVectorLayer(str(result), "carbon")
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(_MAP)
    settings.setExtent(layer.extent().buffered(layer.extent().height() / 40))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()

    page = QImage(_MAP + QSize(_LEGEND_WIDTH, _TITLE_HEIGHT), QImage.Format.Format_RGB32)
    page.fill(QColor("white"))
    painter = QPainter(page)
    painter.drawImage(0, _TITLE_HEIGHT, job.renderedImage())
    painter.setFont(QFont("DejaVu Sans", 14))
    painter.drawText(20, 32, title)
    painter.setFont(QFont("DejaVu Sans", 10))
    for number, item in enumerate(layer.renderer().legendSymbolItems()):
        left, top = _MAP.width() + 10, 3 * _TITLE_HEIGHT + number * _LINE
        swatch = QgsSymbolLayerUtils.symbolPreviewPixmap(item.symbol(), QSize(30, 22))
        painter.drawPixmap(left, top, swatch)
        painter.drawText(left + 40, top + 16, item.label())
    painter.end()
    if not page.save(str(target)):
        raise OSError(f"Cannot write {target}")
