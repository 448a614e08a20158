"""Small conversions that work on shapely 1.8 and 2, and on pandas 1 to 3."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from shapely import geometry

_MULTI = {
    "Point": geometry.MultiPoint,
    "LineString": geometry.MultiLineString,
    "Polygon": geometry.MultiPolygon,
}


def has_shapes(frame: pd.DataFrame) -> bool:
    return isinstance(frame, gpd.GeoDataFrame) and hasattr(frame, "geometry")


def shape_array(shapes: Sequence[Any]) -> Any:
    """NumPy would take a multipolygon of shapely 1.8 for a list."""
    array = np.full(len(shapes), None, dtype=object)
    for row, shape in enumerate(shapes):
        array[row] = shape
    return gpd.array.from_shapely(array)


def as_multi(shape: Any) -> Any:
    if shape is None or shape.is_empty:
        return None
    return _MULTI[shape.geom_type]([shape]) if shape.geom_type in _MULTI else shape


def parts(shape: Any) -> list[Any]:
    """Its single points, lines and polygons."""
    if shape is None or shape.is_empty:
        return []
    return [p for each in shape.geoms for p in parts(each)] if hasattr(shape, "geoms") else [shape]


def polygons_of(shape: Any) -> Any:
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    return geometry.MultiPolygon([part for part in parts(shape) if part.geom_type == "Polygon"])


def geometry_type(shapes: gpd.GeoSeries) -> str:
    """The type of GDAL's that holds them all."""
    types = set(shapes.geom_type.dropna())
    single = {name.removeprefix("Multi") for name in types}
    if len(single) != 1 or not single <= set(_MULTI):
        return "Unknown"
    return str(max(types, key=len)) + " Z" * bool(shapes.has_z.any())
