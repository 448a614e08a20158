"""A layer's shapes as plain coordinates, for the report's map."""

from __future__ import annotations

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsProcessingContext,
    QgsWkbTypes,
)

from ..core.arrays import Floats
from ..core.feedback import Feedback
from ..core.report.figures import Shapes
from .reading import Layer

_MAP_PIXELS = 3000


def map_shapes(layer: Layer, context: QgsProcessingContext, log: Feedback) -> Shapes | None:
    """North up and true to scale, whatever the layer's CRS. None if it cannot be placed."""
    crs, extent = layer.source.sourceCrs(), layer.source.sourceExtent()
    if not layer.has_geometry or not crs.isValid():
        return None
    try:
        degrees = QgsCoordinateReferenceSystem("EPSG:4326")
        centre = QgsCoordinateTransform(crs, degrees, context.transformContext()).transform(
            extent.center()
        )
        local = QgsCoordinateReferenceSystem.fromProj(
            f"+proj=laea +lat_0={centre.y():.4f} +lon_0={centre.x():.4f} +datum=WGS84 +units=m"
        )
        transform = QgsCoordinateTransform(crs, local, context.transformContext())
        tolerance = max(extent.width(), extent.height()) / _MAP_PIXELS
        return Shapes(layer.shapes(lambda shape: _parts(shape, tolerance, transform), log))
    except QgsCsException:
        log.warning("The layer's coordinates do not fit its CRS, so the report has no map.")
        return None


def _parts(
    shape: QgsGeometry, tolerance: float, transform: QgsCoordinateTransform
) -> list[list[Floats]]:
    if shape.isEmpty():
        return []
    polygon = shape.type() == QgsWkbTypes.GeometryType.PolygonGeometry
    shape.convertToStraightSegment()
    simple = shape.simplify(tolerance) if polygon else shape.centroid()
    shape = shape if simple.isEmpty() else simple
    shape.transform(transform)
    shape.convertToMultiType()
    parts = shape.asMultiPolygon() if polygon else [[shape.asMultiPoint()]]
    return [[np.array([(p.x(), p.y()) for p in ring]) for ring in part] for part in parts if part]
