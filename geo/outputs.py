"""The outputs of one run, as frames, and in the files that were asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import cast

import geopandas as gpd
import numpy as np
import pandas as pd

from ..algorithms.shared.algorithm import Algorithm
from ..algorithms.shared.log import Log
from ..algorithms.shared.outputs import Content, Outputs
from ..algorithms.shared.parameters import Kind
from ..core.errors import StandCarbonError
from ..core.feedback import Feedback
from ..core.files.layer import GeometryKind
from ..core.files.staging import Staging
from ..core.language import tr
from ..core.terms.result_fields import Field
from . import writing
from .frames import as_multi, shape_array
from .reading import GeoLayer

_DTYPES = {float: "float64", int: "Int64", str: object}
_GDAL_TYPES = {
    GeometryKind.POINT: "Point",
    GeometryKind.LINE: "LineString",
    GeometryKind.POLYGON: "Polygon",
}


class FrameOutputs(Outputs):
    def __init__(
        self, algorithm: Algorithm, paths: Mapping[str, str], log: Log, staging: Staging, keep: bool
    ) -> None:
        """With `keep`, every output is made, and stays in `kept` too."""
        super().__init__(algorithm.parameters, algorithm.headlines, log)
        self.kept: dict[str, pd.DataFrame | str | bytes] = {}
        self._staging, self._keep = staging, keep
        for output in (p for p in self._declared.values() if paths.get(p.key)):
            is_layer = output.kind is Kind.OUTPUT_LAYER
            self.destinations[output.key] = writing.destination(
                output.key, paths[output.key], is_layer
            )

    def wants(self, key: str) -> bool:
        return key in self.destinations or (self._keep and key in self._declared)

    def _write_file(self, key: str, content: str | bytes) -> None:
        self.kept[key] = content
        if key in self.destinations:
            self._staging.write_file(content, Path(str(self.destinations[key].path)))

    def _write(self, key: str, content: Content) -> None:
        blocks: Iterable[pd.DataFrame] = self._blocks(content)
        if self._keep:
            blocks = list(blocks)
            self.kept[key] = writing.joined(blocks)
        if key in self.destinations:
            kind = _gdal_type(content)
            if _has_own_fids(content):  # which no engine can append
                blocks = [writing.joined(list(blocks))]
            writing.write_layer(blocks, kind, self.destinations[key], self._staging, self._log)

    def _blocks(self, content: Content) -> Iterator[pd.DataFrame]:
        if content.groups is not None:
            groups = content.groups.infer_objects().set_axis(list(content.kept.values()), axis=1)
            yield _beside(groups, pd.concat(content.blocks), content.results)
        elif content.layer is not None:
            yield from self._with_results(cast(GeoLayer, content.layer), content)
        else:
            yield from self._alone(content)

    def _alone(self, content: Content) -> Iterator[pd.DataFrame]:
        done = 0
        for table in content.blocks:
            rows = pd.RangeIndex(done, done + len(table))
            frame, done = _beside(pd.DataFrame(index=rows), table, content.results), rows.stop
            if geometry := content.geometry:
                shapes = [geometry.shapes[row] for row in rows]
                shapes = list(map(as_multi, shapes)) if geometry.multi else shapes
                crs = getattr(geometry.crs, "full_crs", geometry.crs)
                frame = gpd.GeoDataFrame(frame, geometry=shape_array(shapes), crs=crs)
            yield frame
            self._log.progress(done / max(content.count, 1))

    def _with_results(self, layer: GeoLayer, content: Content) -> Iterator[pd.DataFrame]:
        names, done = {layer.names[n]: new for n, new in content.kept.items()}, 0
        coming = iter(content.blocks)
        waiting = next(coming)
        for cells, shapes in layer.blocks(list(names), geometry=True):
            while len(waiting) < len(cells) and (more := next(coming, None)) is not None:
                waiting = pd.concat([waiting, more])
            rows, waiting = waiting.iloc[: len(cells)], waiting.iloc[len(cells) :]
            done += len(cells)
            if len(rows) < len(cells):
                break
            cells = cells.rename(columns=names)
            if done == content.count and content.extra is not None and len(content.extra):
                rows = pd.concat([rows, content.extra])
                cells, shapes = _padded(cells, shapes, len(rows))
            frame = _beside(cells, rows, content.results)
            if shapes is not None:
                name = shapes.name or "geometry"
                frame = gpd.GeoDataFrame(frame.assign(**{name: shapes.array}), geometry=name)
            yield frame
            self._log.progress(done / max(content.count, 1))
        if list(coming) or done != content.count:
            raise StandCarbonError(tr("{name} changed during the run.", name=layer.name))


def _beside(own: pd.DataFrame, table: pd.DataFrame, results: Sequence[Field]) -> pd.DataFrame:
    """Row by row, under the index of `own`."""
    ours = {f.name: table[f.name].astype(_DTYPES[f.kind]).set_axis(own.index) for f in results}
    return pd.concat([own, *ours.values()], axis=1)


def _padded(
    cells: pd.DataFrame, shapes: gpd.GeoSeries | None, rows: int
) -> tuple[pd.DataFrame, gpd.GeoSeries | None]:
    """With empty rows at the end. Whole numbers stay whole."""
    whole = {name: "Int64" for name in cells if pd.api.types.is_integer_dtype(cells[name])}
    cells = cells.astype(whole).reset_index(drop=True).reindex(range(rows))
    return cells, None if shapes is None else shapes.reset_index(drop=True).reindex(range(rows))


def _has_own_fids(content: Content) -> bool:
    """Whether a field named fid is kept, and does more than count the rows."""
    if content.layer is None or content.groups is not None:
        return False
    names = [content.layer.names[n] for n, name in content.kept.items() if name.lower() == "fid"]
    fids = content.layer.read(names, Feedback()).table if names else {}
    return any(not np.array_equal(fids[name], np.arange(1, content.count + 1)) for name in fids)


def _gdal_type(content: Content) -> str | None:
    if content.layer and content.groups is None:
        return cast(GeoLayer, content.layer).gdal_type
    if content.geometry is None:
        return None
    name = _GDAL_TYPES.get(content.geometry.kind)
    return "Multi" * content.geometry.multi + name if name else "Unknown"
