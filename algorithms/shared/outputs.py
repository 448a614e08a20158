"""The outputs of one run: their fields and rows, whoever stores them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ...core.errors import StandCarbonError
from ...core.estimates.stands import StandResult
from ...core.files import formulas, geopackage
from ...core.files.layer import Layer
from ...core.files.space import Geometry
from ...core.language import tr
from ...core.stored import notes
from ...core.terms import result_fields
from ...core.terms.output_names import for_shapefile, kept_names
from ...core.terms.result_fields import POLYGON_AREA
from .destinations import Destination, check_contents, check_destinations
from .log import Log
from .parameters import OUTPUT, OUTPUT_COHORTS, OUTPUT_SUMMARY, Parameter

_TABLES = (".csv", ".tsv", ".xlsx", ".ods")
_RESERVED_NAMES = {".gpkg": ("fid", "geom"), ".sqlite": ("ogc_fid", "geometry")}


@dataclass
class Content:
    """One output layer: some of the `layer`'s own fields, and then ours."""

    blocks: Iterable[pd.DataFrame]
    """At least one. They can be gone through only once."""
    count: int
    """About how many rows they hold."""
    results: Sequence[result_fields.Field]
    """The columns to write."""
    layer: Layer | None = None
    kept: dict[int, str] = field(default_factory=dict)
    """The output name of each of the layer's fields that stays, by its position there."""
    groups: pd.DataFrame | None = None
    """Values for the kept fields. Without them, the blocks are indexed by the layer's own rows."""
    extra: pd.DataFrame | None = None
    """Last rows that belong to none of the layer's."""
    geometry: Geometry | None = None


class Outputs(ABC):
    def __init__(self, parameters: Sequence[Parameter], headlines: Sequence[str], log: Log) -> None:
        self.figures: dict[str, float | None] = {}
        self.destinations: dict[str, Destination] = {}
        """Of the outputs that are wanted."""
        self._declared = {p.key: p for p in parameters if p.is_output}
        self._headlines, self._log = headlines, log

    @abstractmethod
    def _write(self, key: str, content: Content) -> None: ...

    @abstractmethod
    def _write_file(self, key: str, content: str | bytes) -> None: ...

    def wants(self, key: str) -> bool:
        return key == OUTPUT or key in self.destinations

    def check(self) -> None:
        """Before the run, so that it does not fail at its end."""
        for key, destination in self.destinations.items():
            check_contents(key, destination)

    def protect(self, inputs: Sequence[Destination]) -> None:
        """Refuse outputs that would replace these, or each other."""
        check_destinations(self.destinations, inputs)

    def protect_files(self, paths: Iterable[Path]) -> None:
        self.protect([Destination(path) for path in paths])

    def write_file(self, key: str, content: str | bytes) -> None:
        """An output that is no layer. Like `write_table`, it does nothing if that was skipped."""
        self._log.progress(1)
        if self.wants(key):
            self._write_file(key, content)

    def write_table(
        self,
        key: str,
        table: pd.DataFrame,
        columns: Sequence[result_fields.Field],
        geometry: Geometry | None = None,
    ) -> None:
        self._put(key, Content([table], len(table), columns, geometry=geometry))

    def write_with_results(
        self,
        layer: Layer,
        table: pd.DataFrame,
        results: Sequence[result_fields.Field],
        extra: pd.DataFrame | None = None,
    ) -> None:
        """OUTPUT: the layer's own features, each with its row of `table`, then the `extra` rows."""
        kept = self._kept_names(layer.names, results, layer.has_usable_fid)
        self._put(OUTPUT, Content([table], len(table), results, layer, kept, extra=extra))

    def write_groups(
        self,
        layer: Layer,
        groups: pd.DataFrame,
        table: pd.DataFrame,
        results: Sequence[result_fields.Field],
    ) -> None:
        """OUTPUT: a table whose rows are named by values of the layer's own fields."""
        names = self._kept_names(list(groups), results, lambda: False)
        kept = {layer.names.index(groups.columns[n]): name for n, name in names.items()}
        content = Content([table], len(table), results, layer, kept, groups.iloc[:, list(names)])
        self._put(OUTPUT, content)

    def write_stands(self, layer: Layer, result: StandResult, keep: bool = False) -> None:
        """With `keep`, the result's `stands` stay in memory."""
        self._log.step(75 if self.wants(OUTPUT_COHORTS) else 99)
        kept = self._kept_names(layer.names, result.fields, layer.has_usable_fid)
        blocks = [result.stands] if keep else result.stand_blocks()
        self._put(OUTPUT, Content(blocks, result.stand_count, result.fields, layer, kept))
        self._log.step(99)
        self._put(
            OUTPUT_COHORTS,
            Content(result.cohort_blocks(), result.cohort_count, result.cohort_fields),
        )
        self._log.step(99 if keep else 100)
        self.write_table(OUTPUT_SUMMARY, result.summary, result.summary_fields)
        self._log.progress(1)
        total = result.summary.iloc[0]
        self.set_headlines(total if result.has_headline else pd.Series(math.nan, total.index))

    def set_headlines(self, figures: pd.Series) -> None:
        for name in (name for name in self._headlines if name in figures):
            value = float(figures[name])
            self.figures[name] = None if math.isnan(value) else value

    def _format(self, key: str) -> str:
        return self.destinations.get(key, Destination(None)).format

    def _kept_names(
        self,
        names: list[str],
        results: Sequence[result_fields.Field],
        fid_is_a_key: Callable[[], bool],
    ) -> dict[int, str]:
        reserved = list(_RESERVED_NAMES.get(self._format(OUTPUT), ()))
        if "fid" in reserved and fid_is_a_key():
            reserved.remove("fid")
        if formulas.needs_guard(suffix := self._format(OUTPUT)):
            names = [str(formulas.guarded(name, suffix)) for name in names]
        return kept_names(names, results, self._log, reserved, suffix == ".shp")

    def _put(self, key: str, content: Content) -> None:
        columns = len(content.kept) + len(content.results)
        room = geopackage.MOST_COLUMNS - len(_RESERVED_NAMES[".gpkg"])
        if self._format(key) in _RESERVED_NAMES and columns > room:
            raise StandCarbonError(
                tr(
                    "{key} would have {count:,} fields, and this format holds {most:,}. Drop some "
                    "of the input's fields, or choose a CSV file.",
                    key=key,
                    count=columns,
                    most=room,
                )
            )
        if self._format(key) in _TABLES and POLYGON_AREA in content.results:
            # Or it would look like a result that has lost its polygons since.
            content.blocks = (x.assign(**{POLYGON_AREA.name: math.nan}) for x in content.blocks)
        if self._format(key) == ".shp":  # it would cut long text in the middle of a figure
            content.blocks = for_shapefile(notes.for_shapefile(content.blocks), self._log)
            if content.extra is not None:
                (content.extra,) = for_shapefile([content.extra], self._log)
        if key in self._declared and self.wants(key):
            self._write(key, content)
