"""standcarbon:summarize"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core import fields
from ..core.errors import StandCarbonError
from . import parameters, sampling
from .base import Algorithm

if TYPE_CHECKING:
    from .run import Run

ZONES = "ZONES"


class Summarize(Algorithm):
    NAME = "summarize"
    TITLE = "Totals by unit"
    HELP = (
        "Adds up a result by management unit, with 95 % intervals, or estimates it from plots.",
        "Group by <b>fields</b>, or give <b>zones</b>: polygons in any CRS, between which stands "
        "are split by area. With neither, you get one row for everything.",
        "The rows add up to the whole: what lies outside every zone gets its own row.",
        "For totals by species or age class in mixed stands, give the cohort table as the input.",
        "Plots give a mean with its sampling error. Strata and the area sampled are under Advanced "
        "parameters.",
    )
    PACKAGES = (*Algorithm.PACKAGES, "scipy")

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        text = "A result for stands, plots or cohorts, in t/ha."
        parameters.add_source(self, parameters.INPUT, "Result", text)
        text = "One row for each combination of these fields' values."
        parameters.add_field(self, sampling.GROUP_BY, "Group by", text, several=True)
        text = "Polygons to put the totals on, instead of grouping by fields."
        parameters.add_source(self, ZONES, "Zones", text, optional=True, kind=parameters.POLYGONS)
        sampling.add_sampling(self)
        text = "Hectares, tonnes and t/ha with their intervals: a table, or the zones."
        parameters.add_sink(
            self, parameters.OUTPUT, "Carbon by unit", text, parameters.ANY_GEOMETRY
        )
        parameters.add_headlines(self, parameters.ESTIMATE)

    def calculate(self, run: Run) -> None:
        import numpy as np

        from ..core import summarize
        from . import overlay

        layer = run.layer(parameters.INPUT)
        zones = run.layer(ZONES) if run.is_set(ZONES) else None
        names = run.fields(sampling.GROUP_BY, layer)
        if zones and (names or not layer.has_geometry):
            raise StandCarbonError("ZONES needs an input with geometry, and no GROUP_BY.")
        run.log.step(30)
        results, design = sampling.read_results(run, layer, names)

        if zones is None:
            pieces, keys = summarize.by_fields(results.table, names)
            kinds: list[str] = []
        else:
            run.log.step(50)
            zone_rows = zones.read([], run.log).selection.index
            shapes, outlines = (
                overlay.shapes_of(x, layer.source.sourceCrs(), run.context, run.log)
                for x in (layer, zones)
            )
            run.log.step(80)
            found = overlay.overlay(shapes, outlines, run.log)
            inside = summarize.Pieces(
                np.array(found.first, np.int64),
                np.array(found.second, np.int64),
                np.array(found.first_fraction),
                len(outlines),
            )
            pieces, kinds = summarize.by_zones(inside, found.covered(shapes))

        table = summarize.summarize(results, pieces, design, run.log)
        total = summarize.grand_total(results, design)
        summarize.report(results, total, table, kinds, run.log)
        run.log.step(100)
        if zones is None:
            run.outputs.write_groups(layer, keys, table, fields.UNIT)
        else:
            table[fields.ZONE.name] = kinds
            on_zones = table.iloc[: len(zone_rows)].set_axis(zone_rows)
            columns = (fields.ZONE, *fields.UNIT)
            run.outputs.write_with_results(zones, on_zones, columns, table.iloc[len(zone_rows) :])
        run.outputs.set_headlines(total)
