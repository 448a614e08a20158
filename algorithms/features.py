"""From a table to the fields and features of a layer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ..core.errors import StandCarbonError
from ..core.fields import Field
from .reading import Layer

# QMetaType imports on older versions too, but QgsField rejects it there.
if Qgis.QGIS_VERSION_INT >= 33800:
    _TYPES = {float: QMetaType.Type.Double, int: QMetaType.Type.Int, str: QMetaType.Type.QString}
else:
    _TYPES = {float: QVariant.Double, int: QVariant.Int, str: QVariant.String}

_DIGITS = {"len": 20, "prec": 8}
"""Only formats that store numbers as text use these."""


@dataclass(frozen=True)
class Geometry:
    shapes: Sequence[QgsGeometry]
    """One for each row."""
    wkb_type: QgsWkbTypes.Type
    crs: QgsCoordinateReferenceSystem


def output_fields(ours: Sequence[Field], own: Iterable[tuple[QgsField, str]] = ()) -> QgsFields:
    """The input's `own` fields, each under the name beside it, then ours."""
    schema = QgsFields()
    for original, name in own:
        field = QgsField(original)
        field.setName(name)
        schema.append(field)
    for item in ours:
        field = QgsField(item.name, _TYPES[item.kind], **(_DIGITS if item.kind is float else {}))
        field.setAlias(item.alias)
        schema.append(field)
    return schema


def from_table(
    table: pd.DataFrame,
    columns: Sequence[Field],
    geometry: Geometry | None = None,
    leading: Sequence[Sequence[object]] = (),
) -> Iterator[QgsFeature]:
    """`leading` holds each row's values for the fields that stand before ours."""
    for row, values in enumerate(zip(*_native_columns(table, columns))):
        feature = QgsFeature()
        feature.setAttributes([*(leading[row] if leading else ()), *values])
        if geometry:
            feature.setGeometry(geometry.shapes[row])
        yield feature


def with_results(
    layer: Layer, kept: Sequence[int], table: pd.DataFrame, columns: Sequence[Field]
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
