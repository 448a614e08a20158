"""From a table to the fields and features of a layer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import cast

import pandas as pd
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ..core.errors import StandCarbonError
from ..core.fields import Field
from ..core.frontend.layer import GeometryKind
from ..core.frontend.outputs import Content
from ..core.frontend.space import Geometry
from .reading import QgisLayer, source_of

# QMetaType imports on older versions too, but QgsField rejects it there.
if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {float: QMetaType.Type.Double, int: QMetaType.Type.Int, str: QMetaType.Type.QString}
else:
    _TYPES = {float: QVariant.Double, int: QVariant.Int, str: QVariant.String}

_DIGITS = {"len": 20, "prec": 8}
"""Only formats that store numbers as text use these."""


_WKB_TYPES = {
    GeometryKind.POINT: QgsWkbTypes.Type.Point,
    GeometryKind.LINE: QgsWkbTypes.Type.LineString,
    GeometryKind.POLYGON: QgsWkbTypes.Type.Polygon,
    GeometryKind.MIXED: QgsWkbTypes.Type.Unknown,
}


def output_fields(content: Content) -> QgsFields:
    schema = QgsFields()
    for position, name in content.kept.items():
        field = QgsField(source_of(content.layer).fields().at(position))
        field.setName(name)
        schema.append(field)
    for item in content.results:
        field = QgsField(item.name, _TYPES[item.kind], **(_DIGITS if item.kind is float else {}))
        field.setAlias(item.alias)
        schema.append(field)
    return schema


def geometry_of(content: Content) -> tuple[QgsWkbTypes.Type, QgsCoordinateReferenceSystem]:
    if content.layer and content.groups is None:
        return source_of(content.layer).wkbType(), source_of(content.layer).sourceCrs()
    if content.geometry is None:
        return QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
    kind, crs = _WKB_TYPES[content.geometry.kind], content.geometry.crs
    return (
        QgsWkbTypes.multiType(kind) if content.geometry.multi else kind,
        QgsCoordinateReferenceSystem(crs) if isinstance(crs, str) else source_of(crs).sourceCrs(),
    )


def rows(content: Content) -> Iterator[QgsFeature]:
    table, results = content.table, content.results
    if content.groups is not None:
        yield from _from_table(table, results, None, content.groups.to_numpy(object).tolist())
    elif content.layer is None:
        yield from _from_table(table, results, content.geometry)
    else:
        yield from _with_results(cast(QgisLayer, content.layer), list(content.kept), table, results)
    if (extra := content.extra) is not None:
        yield from _from_table(extra, results, None, [[None] * len(content.kept)] * len(extra))


def _from_table(
    table: pd.DataFrame,
    columns: Sequence[Field],
    geometry: Geometry | None = None,
    leading: Sequence[Sequence[object]] = (),
) -> Iterator[QgsFeature]:
    """`leading` holds each row's values for the fields that stand before ours."""
    for row, values in enumerate(zip(*_native_columns(table, columns))):
        feature = QgsFeature()
        feature.setAttributes([*(leading[row] if leading else ()), *values])
        if geometry and (shape := geometry.shapes[row]) is not None:
            if geometry.multi:
                shape.convertToMultiType()
            feature.setGeometry(shape)
        yield feature


def _with_results(
    layer: QgisLayer, kept: Sequence[int], table: pd.DataFrame, columns: Sequence[Field]
) -> Iterator[QgsFeature]:
    """The layer's features, each with the row of `table` that is indexed by its position."""
    results = dict(zip(table.index.tolist(), zip(*_native_columns(table, columns))))
    numeric = [field.isNumeric() for field in layer.source.fields()]
    keep_all = len(kept) == len(layer.names)
    changed = (
        "The input layer changed during the run, or its features have no unique ids. "
        "Save it as a GeoPackage, and run that."
    )
    for feature in layer.features():
        values = results.pop(layer.row_of.get(feature.id()), None)
        if values is None:
            raise StandCarbonError(changed)
        own = feature.attributes()
        if feature.id() < 0:  # not saved yet: its numeric key may be the word 'Autogenerate'
            own = [None if n and isinstance(v, str) else v for v, n in zip(own, numeric)]
        feature.setAttributes([*(own if keep_all else (own[index] for index in kept)), *values])
        yield feature
    if results:
        raise StandCarbonError(changed)


def _native_columns(table: pd.DataFrame, columns: Sequence[Field]) -> list[list[object]]:
    """Sinks refuse NumPy's types, and write NaN as 'nan'."""
    return [
        [
            None if absent else item.kind(value)
            for value, absent in zip(cells.tolist(), cells.isna())
        ]
        for item, cells in ((item, table[item.name]) for item in columns)
    ]
