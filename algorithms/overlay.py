"""Where the features of one layer lie in, or near, those of another."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsDistanceArea,
    QgsGeometry,
    QgsProcessingContext,
    QgsSpatialIndex,
    QgsWkbTypes,
)

from ..core.arrays import Floats, Ints
from ..core.errors import StandCarbonError
from ..core.feedback import Feedback
from .reading import WGS84_ELLIPSOID, Layer

_POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry
_SLIVER = 1e-9
_FEW_VERTICES = 400
_NEIGHBOURS = 4
"""The nearest in degrees need not be the nearest in metres."""


@dataclass
class Overlay:
    """Pieces of one layer's rows in another's, and what part of each of the two they are."""

    first: list[int] = field(default_factory=list)
    second: list[int] = field(default_factory=list)
    first_fraction: list[float] = field(default_factory=list)
    second_fraction: list[float] = field(default_factory=list)
    shapes: list[QgsGeometry] = field(default_factory=list)

    def shapes_by(self, rows: list[int]) -> dict[int, list[QgsGeometry]]:
        found: dict[int, list[QgsGeometry]] = {}
        for row, shape in zip(rows, self.shapes):
            found.setdefault(row, []).append(shape)
        return found

    def covered(self, shapes: list[QgsGeometry]) -> Floats:
        """The part of each of the first layer's `shapes` that lies in any of the second's."""
        parts = np.zeros(len(shapes))
        for row, pieces in self.shapes_by(self.first).items():
            union = pieces[0] if len(pieces) == 1 else QgsGeometry.unaryUnion(pieces)
            parts[row] = union.area() / shapes[row].area() if shapes[row].area() else 1
        return parts


def shapes_of(
    layer: Layer, crs: QgsCoordinateReferenceSystem, context: QgsProcessingContext, log: Feedback
) -> list[QgsGeometry]:
    """Valid, flat copies in `crs`, of the features that the last reading selected, in order."""
    own = layer.source.sourceCrs()
    if own.isValid() != crs.isValid():
        raise StandCarbonError(
            "One of the layers has no CRS, so they cannot be laid over each other."
        )
    transform = QgsCoordinateTransform(own, crs, context.transformContext()) if own != crs else None
    return layer.shapes(lambda shape: _prepared(QgsGeometry(shape), transform, layer), log)


def _prepared(
    shape: QgsGeometry, transform: QgsCoordinateTransform | None, layer: Layer
) -> QgsGeometry:
    if shape.isEmpty():
        return shape
    shape.convertToStraightSegment()
    shape.get().dropZValue()
    shape.get().dropMValue()
    polygon = shape.type() == _POLYGON
    if transform is not None:
        # A long, straight edge is a curve in another CRS.
        if polygon and shape.constGet().nCoordinates() < _FEW_VERTICES:
            shape = shape.densifyByDistance(max(shape.length() / _FEW_VERTICES, 1e-12))
        try:
            shape.transform(transform)
        except QgsCsException:
            raise StandCarbonError(
                f"{layer.source.sourceName()} cannot be transformed. Is its CRS right?"
            ) from None
    return _polygons_of(shape.makeValid()) if polygon and not shape.isGeosValid() else shape


def _polygons_of(shape: QgsGeometry) -> QgsGeometry:
    if shape.type() != _POLYGON:
        shape.convertGeometryCollectionToSubclass(_POLYGON)
    return shape


def _index(shapes: list[QgsGeometry]) -> QgsSpatialIndex:
    index = QgsSpatialIndex()
    for row, shape in enumerate(shapes):
        if not shape.isEmpty():
            index.addFeature(row, shape.boundingBox())
    return index


def overlay(first: list[QgsGeometry], second: list[QgsGeometry], log: Feedback) -> Overlay:
    """`second` are polygons. A point on the line between two belongs to the first."""
    index, found, placed = _index(first), Overlay(), set()
    for zone_row, zone in enumerate(second):
        log.progress(zone_row / len(second))
        if zone.isEmpty() or not zone.area():
            continue
        engine = QgsGeometry.createGeometryEngine(zone.constGet())
        engine.prepareGeometry()
        for row in sorted(index.intersects(zone.boundingBox())):
            piece = shape = first[row]
            if not engine.intersects(shape.constGet()):
                continue
            if not engine.contains(shape.constGet()):
                if shape.area():
                    piece = _polygons_of(shape.intersection(zone))
                elif row in placed:
                    continue
            placed.add(row)
            fraction = piece.area() / shape.area() if shape.area() else 1
            if fraction > _SLIVER:
                found.first.append(row)
                found.second.append(zone_row)
                found.first_fraction.append(fraction)
                found.second_fraction.append(piece.area() / zone.area())
                found.shapes.append(piece)
    return found


def remainder(shape: QgsGeometry, pieces: list[QgsGeometry]) -> QgsGeometry:
    return _polygons_of(shape.difference(QgsGeometry.unaryUnion(pieces))) if pieces else shape


def nearest(
    points: list[QgsGeometry],
    plots: list[QgsGeometry],
    crs: QgsCoordinateReferenceSystem,
    most_m: float,
    context: QgsProcessingContext,
) -> Ints:
    """For each point, the row of the nearest plot within the distance, or -1."""
    ruler = QgsDistanceArea()
    ruler.setSourceCrs(crs, context.transformContext())
    ruler.setEllipsoid(WGS84_ELLIPSOID)
    index, rows = _index(plots), np.full(len(points), -1)
    for number, shape in enumerate(points):
        if not shape.isEmpty():
            centre = shape.centroid()
            point = centre.asPoint()
            near = index.nearestNeighbor(point, _NEIGHBOURS)
            distances = [
                (ruler.measureLine(point, plots[row].nearestPoint(centre).asPoint()), row)
                for row in near
            ]
            if distances and min(distances)[0] <= most_m:
                rows[number] = min(distances)[1]
    return rows
