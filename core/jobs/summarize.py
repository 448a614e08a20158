"""The job `summarize`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import fields
from ..errors import StandCarbonError
from . import parameters, sampling
from .job import INPUT, OUTPUT, Holds, Job, Kind, Parameter

if TYPE_CHECKING:
    from ..frontend.run import Run

ZONES = "ZONES"


def calculate(run: Run) -> None:
    from .. import summarize
    from ..overlay import Overlay

    layer = run.layer(INPUT)
    zones = run.layer(ZONES) if run.is_set(ZONES) else None
    names = run.fields(sampling.GROUP_BY, layer)
    if zones and (names or not layer.has_geometry):
        raise StandCarbonError("ZONES needs an input with geometry, and no GROUP_BY.")
    if zones and not zones.has_polygons:
        raise StandCarbonError("ZONES must be a layer of polygons.")
    run.log.step(30)
    results, design = sampling.read_results(run, layer, names)

    if zones is None:
        pieces, keys = summarize.by_fields(results.table, names)
        kinds: list[str] = []
    else:
        run.log.step(50)
        zone_rows = zones.read([], run.log).selection.index
        shapes, outlines = (run.space.shapes(x, layer, run.log) for x in (layer, zones))
        run.log.step(80)
        found = Overlay(run.space, shapes, outlines, run.log)
        inside = summarize.Pieces(found.first, found.second, found.first_fraction, len(outlines))
        pieces, kinds = summarize.by_zones(inside, found.covered())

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


JOB = Job(
    "summarize",
    "Totals by unit",
    (
        "Adds up a result by management unit, with 95 % intervals, or estimates it from plots.",
        "Group by <b>fields</b>, or give <b>zones</b>: polygons in any CRS, between which stands "
        "are split by area. With neither, you get one row for everything.",
        "The rows add up to the whole: what lies outside every zone gets its own row.",
        "For totals by species or age class in mixed stands, give the cohort table as the input.",
        "Plots give a mean with its sampling error. Strata and the area sampled are under Advanced "
        "parameters.",
    ),
    (
        parameters.layer(INPUT, "Result", "A result for stands, plots or cohorts, in t/ha."),
        Parameter(
            Kind.FIELDS,
            sampling.GROUP_BY,
            "Group by",
            "One row for each combination of these fields' values.",
        ),
        parameters.layer(
            ZONES,
            "Zones",
            "Polygons to put the totals on, instead of grouping by fields.",
            optional=True,
            holds=Holds.POLYGONS,
        ),
        *sampling.PARAMETERS,
        parameters.output(
            OUTPUT,
            "Carbon by unit",
            "Hectares, tonnes and t/ha with their intervals: a table, or the zones.",
            Holds.ANY_GEOMETRY,
        ),
    ),
    calculate,
    parameters.ESTIMATE,
    ("scipy",),
)
