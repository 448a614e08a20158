"""GDAL, through pyogrio where it is installed, and else through Fiona."""

from __future__ import annotations

import datetime
import importlib.util
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
from shapely.geometry import mapping, shape

from ..core.arrays import Ints
from ..core.files.parsing import plain_cells
from ..core.language import tr
from .frames import as_multi, shape_array


@dataclass(frozen=True)
class Source:
    path: str
    layer: str | None = None
    encoding: str | None = None


@dataclass
class Description:
    dtypes: dict[str, str]
    """For each field, the type of pandas that can also be empty, or 'date', or nothing."""
    count: int
    geometry: str | None
    """As GDAL names the type."""
    crs: str | None
    key: str | None
    """The field that holds the feature id. It is among the `dtypes`."""


@dataclass(frozen=True)
class Target:
    path: Path
    layer: str
    driver: str
    geometry: str | None
    options: Mapping[str, str]


@contextmanager
def gdal_settings(settings: Mapping[str, str]) -> Iterator[None]:
    """Through the environment, which both engines obey."""
    before = {key: os.environ.get(key) for key in settings}
    os.environ.update(settings)
    try:
        yield
    finally:
        for key, value in before.items():
            if value is None:
                del os.environ[key]
            else:
                os.environ[key] = value


@contextmanager
def _taken_literally(path: str) -> Iterator[None]:
    """pyogrio reads a path as a URI, and cuts it at these marks. It has no setting against that."""
    names = ("pyogrio.util", "pyogrio.raw") if set(path) & set(";!?") else ()
    spaces = [vars(importlib.import_module(name)) for name in names]
    before = [space.get("vsi_path") for space in spaces]
    for space in spaces:
        space["vsi_path"] = str
    try:
        yield
    finally:
        for space, function in zip(spaces, before):
            space["vsi_path"] = function


class Pyogrio:
    can_append = True
    _DTYPES = (
        ("int", "Int64"),
        ("bool", "boolean"),
        ("float", "float64"),
        ("datetime64[D]", "date"),
    )

    def __init__(self) -> None:
        self._gdal = importlib.import_module("pyogrio")
        errors = importlib.import_module("pyogrio.errors")
        self.errors: tuple[type[Exception], ...] = (
            errors.DataSourceError,
            errors.DataLayerError,
            UnicodeError,
        )

    def layers(self, path: str) -> list[str]:
        with _taken_literally(path):
            return [str(name) for name, _ in self._gdal.list_layers(path)]

    def describe(self, source: Source) -> Description:
        with _taken_literally(source.path):
            info = self._gdal.read_info(
                source.path, source.layer, source.encoding, force_feature_count=True
            )
        dtypes = {str(n): _dtype(t, self._DTYPES) for n, t in zip(info["fields"], info["dtypes"])}
        key = info.get("fid_column") if info["driver"] == "GPKG" else None
        dtypes = {key: "Int64", **dtypes} if key else dtypes
        return Description(dtypes, info["features"], info["geometry_type"], info["crs"], key)

    def read(
        self, source: Source, key: str | None, columns: Sequence[str], geometry: bool, rows: slice
    ) -> pd.DataFrame:
        frame = self._frame(
            source,
            columns=[name for name in columns if name != key],
            read_geometry=geometry,
            skip_features=rows.start,
            max_features=rows.stop and rows.stop - rows.start,
            fid_as_index=True,
            on_invalid="warn",
        )
        for name in frame.select_dtypes("float64"):
            if (large := frame[name].abs() >= 2**53).any():
                frame[name] = self._exact(source, frame[name], frame.index[large].to_numpy())
        if key in columns:
            frame.insert(0, key, frame.index.to_numpy())
        return frame

    def _frame(self, source: Source, **settings: Any) -> pd.DataFrame:
        with _taken_literally(source.path):
            return self._gdal.read_dataframe(source.path, source.layer, source.encoding, **settings)

    def _exact(self, source: Source, cells: pd.Series, fids: Ints) -> pd.Series:
        """A column of whole numbers with empty cells comes as floats, which round long ids."""
        again = self._frame(source, columns=[cells.name], read_geometry=False, fids=fids)[
            cells.name
        ]
        if not pd.api.types.is_integer_dtype(again):
            return cells
        whole = cells.drop(fids).astype("Int64").reindex(cells.index)
        whole[fids] = again.to_numpy()
        return whole

    def write(self, frame: pd.DataFrame, target: Target, append: bool) -> None:
        with _taken_literally(str(target.path)):
            self._gdal.write_dataframe(
                frame,
                target.path,
                target.layer,
                target.driver,
                geometry_type=target.geometry,
                promote_to_multi=(target.geometry or "").startswith("Multi"),
                append=append,
                layer_options=None if append else dict(target.options),
            )


class Fiona:
    can_append = False
    """It would lose a GeoPackage's feature ids."""
    _DTYPES = (("int", "Int64"), ("bool", "boolean"), ("float", "float64"))
    _TYPES = (
        ("integer", "int"), ("boolean", "bool"), ("floating", "float"), ("datetime", "datetime"),
        ("date", "date"),
    )  # fmt: skip

    def __init__(self) -> None:
        self._gdal = importlib.import_module("fiona")
        self._gdal.supported_drivers.update(XLSX="raw", ODS="raw", XLS="r")
        gdal_error = importlib.import_module("fiona._err").CPLE_BaseError
        self._fiona_errors = importlib.import_module("fiona.errors")
        self.errors: tuple[type[Exception], ...] = (
            ValueError,
            OSError,
            RuntimeError,
            gdal_error,
            self._fiona_errors.FionaError,
        )

    def layers(self, path: str) -> list[str]:
        return list(self._gdal.listlayers(path))

    def _open(self, source: Source) -> Any:
        layer = self._gdal.open(source.path, layer=source.layer, encoding=source.encoding)
        try:
            return layer if layer.schema else None
        except self._fiona_errors.UnsupportedGeometryTypeError:
            layer.close()
            raise ValueError(tr("Fiona cannot read curves. Install pyogrio.")) from None

    def describe(self, source: Source) -> Description:
        with self._open(source) as layer:
            dtypes = {
                name: "date" if kind == "date" else _dtype(kind, self._DTYPES)
                for name, kind in layer.schema["properties"].items()
            }
            key = "fid" if layer.driver == "GPKG" and "fid" not in dtypes else None
            kind = layer.schema["geometry"]
            kind = f"{kind[3:]} Z" if kind.startswith("3D ") else None if kind == "None" else kind
            dtypes = {key: "Int64", **dtypes} if key else dtypes
            return Description(dtypes, len(layer), kind, layer.crs_wkt or None, key)

    def read(
        self, source: Source, key: str | None, columns: Sequence[str], geometry: bool, rows: slice
    ) -> pd.DataFrame:
        with self._open(source) as layer:
            some = rows.start or rows.stop
            features = list(layer.filter(rows.start, rows.stop) if some else iter(layer))
        fields = [f["properties"] for f in features]
        cells = {
            name: [int(f["id"]) for f in features] if name == key else [x[name] for x in fields]
            for name in columns
        }
        frame = pd.DataFrame(cells, range(len(features)), dtype=object)
        if not geometry:
            return frame
        shapes = [shape(f["geometry"]) if f["geometry"] else None for f in features]
        return gpd.GeoDataFrame(frame, geometry=gpd.GeoSeries(shape_array(shapes)))

    def write(self, frame: pd.DataFrame, target: Target, append: bool) -> None:
        shapes, crs = [None] * len(frame), None
        if kind := target.geometry:
            shapes = [as_multi(s) if kind.startswith("Multi") else s for s in frame.geometry]
            crs, frame = frame.crs, pd.DataFrame(frame.drop(columns=frame.geometry.name))
        kind = f"3D {kind[:-2]}" if kind and kind.endswith(" Z") else kind or "None"
        types = {
            name: _dtype(pd.api.types.infer_dtype(cells), self._TYPES) or "str"
            for name, cells in frame.items()
        }
        if target.driver == "ESRI Shapefile":
            wider = {"str": "str:254", "datetime": "str"}
            types = {name: wider.get(own, own) for name, own in types.items()}
        new: dict[str, Any] = {"schema": {"geometry": kind, "properties": types}, **target.options}
        new.update(driver=target.driver, crs_wkt=crs and crs.to_wkt(), encoding="utf-8")
        name = None if target.driver == "GeoJSON" else target.layer
        with self._gdal.open(target.path, "w", layer=name, **new) as layer:
            names = list(layer.schema["properties"])
            layer.writerecords(
                {
                    "geometry": None if s is None or s.is_empty else mapping(s),
                    "properties": dict(zip(names, map(_as_fiona_takes, values))),
                }
                for s, values in zip(shapes, plain_cells(frame).to_numpy().tolist())
            )


def _as_fiona_takes(cell: object) -> object:
    return cell.isoformat() if isinstance(cell, datetime.date) else cell


def _dtype(name: str, table: Sequence[tuple[str, str]]) -> str:
    return next((dtype for start, dtype in table if name.startswith(start)), "")


def engine() -> Pyogrio | Fiona:
    return Pyogrio() if importlib.util.find_spec("pyogrio") else Fiona()
