"""From a layer to a table, with the polygons' areas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCsException,
    QgsDistanceArea,
    QgsExpression,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ..core import flags
from ..core.arrays import Bools, Floats, Ints
from ..core.columns import existing
from ..core.errors import StandCarbonError
from ..core.feedback import Feedback
from ..core.parsing import truth

_QT_TYPES = (QVariant, QDate, QDateTime, QTime)
_M2_PER_HA = 10_000
WGS84_ELLIPSOID = "EPSG:7030"
_PROGRESS_EVERY = 1000
_Shape = TypeVar("_Shape")


@dataclass
class Reading:
    """One row for every feature of the whole layer, selected or not."""

    table: pd.DataFrame
    selected: Bools
    measured_ha: Floats | None
    flags: Ints

    @property
    def selection(self) -> pd.DataFrame:
        """The selected rows, indexed by their position in the layer."""
        return self.table[self.selected]


class Layer:
    def __init__(self, source: QgsFeatureSource, subset: QgsFeatureSource | None = None) -> None:
        """`subset` is the part to work on, such as the selected features."""
        self.source = source
        self._subset = subset
        self.row_of: dict[int, int] = {}
        """Each feature's row in the last reading, by feature id."""

    @property
    def names(self) -> list[str]:
        return list(self.source.fields().names())

    @property
    def crs(self) -> str:
        """Its code, or else its PROJ string."""
        crs = self.source.sourceCrs()
        return str(crs.authid() if crs.authid().startswith("EPSG:") else crs.toProj())

    @property
    def has_geometry(self) -> bool:
        return bool(self.source.wkbType() != QgsWkbTypes.Type.NoGeometry)

    @property
    def has_polygons(self) -> bool:
        return QgsWkbTypes.geometryType(self.source.wkbType()) in (
            QgsWkbTypes.GeometryType.PolygonGeometry,
            QgsWkbTypes.GeometryType.UnknownGeometry,
        )

    def whole(self) -> Layer:
        """The same, as if nothing were selected."""
        layer = Layer(self.source)
        layer.row_of = self.row_of
        return layer

    def passing(self, text: str, context: QgsProcessingContext) -> Bools:
        """For each row of the last reading, whether the expression is true. An empty one is."""
        passes = np.full(len(self.row_of), not text)
        if not text:
            return passes
        expression, scope = QgsExpression(text), QgsExpressionContext(context.expressionContext())
        if expression.hasParserError():
            raise StandCarbonError(
                f"The filter {text} cannot be read: {expression.parserErrorString()}"
            )
        for name in expression.referencedColumns() - {QgsFeatureRequest.ALL_ATTRIBUTES}:
            existing("The filter", name, self.names)
        scope.setFields(self.source.fields())
        expression.prepare(scope)
        for feature in self.whole().features():
            scope.setFeature(feature)
            value = _native(expression.evaluate(scope))
            if expression.hasEvalError():
                raise StandCarbonError(f"The filter {text} fails: {expression.evalErrorString()}")
            if (answer := truth(value)) is None:
                raise StandCarbonError(f"The filter {text} gives '{value}', not true or false.")
            passes[self.row_of[feature.id()]] = answer
        return passes

    def features(self) -> Iterator[QgsFeature]:
        """The features to work on, whole."""
        return _features(self._working_source, QgsFeatureRequest())

    def shapes(self, convert: Callable[[QgsGeometry], _Shape], log: Feedback) -> list[_Shape]:
        """Of the features that the last reading selected, in the order of its rows."""
        shapes = {}
        for feature in self.features():
            shapes[self.row_of[feature.id()]] = convert(feature.geometry())
            if len(shapes) % _PROGRESS_EVERY == 0:
                log.progress(len(shapes) / len(self.row_of))
        return [shapes[row] for row in sorted(shapes)]

    def read(
        self, columns: Sequence[str], log: Feedback, measure_in: QgsProcessingContext | None = None
    ) -> Reading:
        """A column named twice is read once. Polygons are measured if a context is given."""
        columns = list(dict.fromkeys(columns))
        gauge = None
        if self.has_polygons and measure_in:
            gauge = _Gauge(self.source.sourceCrs(), measure_in, log)
        wanted = None
        if self._subset is not None:
            wanted = {feature.id() for feature in _features(self._subset, _request([]))}

        indexes = [self.names.index(name) for name in columns]
        total = max(self.source.featureCount(), 1)
        ids, rows, areas = [], [], []
        for feature in _features(self.source, _request(indexes, geometry=gauge is not None)):
            attributes = feature.attributes()
            ids.append(feature.id())
            rows.append([_native(attributes[index]) for index in indexes])
            if gauge:
                needed = wanted is None or ids[-1] in wanted
                areas.append(gauge.measure(feature.geometry()) if needed else (np.nan, 0))
            if len(ids) % _PROGRESS_EVERY == 0:
                log.progress(len(ids) / total)

        if len(ids) < self.source.featureCount():
            log.warning(
                f"Only {len(ids):,} of the {self.source.featureCount():,} features of "
                f"{self.source.sourceName()} could be read. The file may be damaged."
            )
        self.row_of = {feature_id: row for row, feature_id in enumerate(ids)}
        return Reading(
            pd.DataFrame(rows if columns else None, range(len(ids)), columns, object),
            np.array([wanted is None or feature_id in wanted for feature_id in ids], dtype=bool),
            np.array([area for area, _ in areas], dtype=float) if gauge else None,
            np.array([bits for _, bits in areas] or [0] * len(ids), dtype=np.int64),
        )

    def has_usable_fid(self) -> bool:
        """Whether a field named fid, if there is one, can be a GeoPackage's key as it is."""
        lowered = [name.lower() for name in self.names]
        if "fid" not in lowered:
            return True
        index = lowered.index("fid")
        fids = [f.attribute(index) for f in _features(self._working_source, _request([index]))]
        field = self.source.fields().at(index)
        whole = field.isNumeric() and all(type(fid) is int and fid > 0 for fid in fids)
        return bool(whole and len(set(fids)) == len(fids))

    @property
    def _working_source(self) -> QgsFeatureSource:
        return self.source if self._subset is None else self._subset


def _native(value: object) -> object:
    """Dates become ISO text. Qt 5 hands over NULL as a QVariant."""
    if not isinstance(value, _QT_TYPES):
        return value
    return (
        None
        if isinstance(value, QVariant) or value.isNull()
        else value.toString(Qt.DateFormat.ISODate)
    )


def _request(attributes: list[int], geometry: bool = False) -> QgsFeatureRequest:
    request = QgsFeatureRequest().setSubsetOfAttributes(attributes)
    if not geometry:
        request.setFlags(request.flags() | QgsFeatureRequest.Flag.NoGeometry)
    return request


def _features(source: QgsFeatureSource, request: QgsFeatureRequest) -> Iterator[QgsFeature]:
    if isinstance(source, QgsProcessingFeatureSource):
        # By default Processing stops at an invalid polygon, or drops it.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        return iter(source.getFeatures(request, unchecked))
    return iter(source.getFeatures(request))


class _Gauge:
    """Measures on the CRS's own ellipsoid. The project's may be unset, and scripts have none."""

    def __init__(
        self, crs: QgsCoordinateReferenceSystem, context: QgsProcessingContext, log: Feedback
    ) -> None:
        self._known, self._degrees = crs.isValid(), crs.isGeographic()
        self._calculator = QgsDistanceArea()
        self._calculator.setSourceCrs(crs, context.transformContext())
        # An ellipsoid given by its axes, as in an ESRI .prj, is accepted but measures NaN.
        own = crs.ellipsoidAcronym()
        self._calculator.setEllipsoid(own if own.startswith("EPSG:") else WGS84_ELLIPSOID)
        if not self._known:
            log.warning("The layer has no CRS, so it cannot be measured. Assign one, or set AREA.")

    def measure(self, geometry: QgsGeometry) -> tuple[float, int]:
        """Hectares or NaN, and the flags."""
        if not self._known or geometry.isEmpty() or self._off_the_globe(geometry):
            return np.nan, 0
        bits = 0
        if not geometry.isGeosValid():
            geometry, bits = geometry.makeValid(), flags.REPAIRED
        try:
            return self._calculator.measureArea(geometry) / _M2_PER_HA, bits
        except QgsCsException:
            return np.nan, bits

    def _off_the_globe(self, geometry: QgsGeometry) -> bool:
        """Metres that were labelled as degrees."""
        return bool(self._degrees and abs(geometry.boundingBox().center().y()) > 90)
