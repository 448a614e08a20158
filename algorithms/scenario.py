"""The algorithm `scenario`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.errors import StandCarbonError
from ..core.language import tr
from ..core.terms import later_fields, options, result_fields
from .shared import handing_in, later, parameters, plot_sample
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT, Holds, Kind, Parameter

if TYPE_CHECKING:
    from ..core.answers.result_layer import Results
    from ..core.answers.scenario import Scenario
    from ..core.arrays import Floats
    from ..core.files.layer import Layer
    from .shared.run import Run

YEARS, WHERE, ZONES, DELAY, NEW_SPECIES = "YEARS", "WHERE", "ZONES", "DELAY", "NEW_SPECIES"
OUTPUT_YEARS = "OUTPUT_YEARS"
_NEEDS = {"later_felling": DELAY, "new_species": NEW_SPECIES, "events": later.EVENTS}


def calculate(run: Run) -> None:
    from ..core.answers import scenario_words
    from ..core.answers.measures import Measure
    from ..core.answers.scenario import Scenario
    from ..core.answers.standing import Standing
    from ..core.plans.event_table import named_species
    from ..core.plans.period import report_growth

    name, layer = _checked_measure(run), run.layer(INPUT)
    years = options.Options(years=run.number(YEARS)).years or options.SAFE_YEARS
    unit_names = run.fields(plot_sample.GROUP_BY, layer)
    run.log.step(10)
    results, forest = later.read_forest(run, layer, unit_names)
    later.pass_on_doubts_of_cuts(results, run.log)
    part, species = _part_under_measure(run, layer, results), None
    if run.is_set(NEW_SPECIES):
        species = named_species(run.text(NEW_SPECIES), forest.planned.countries, NEW_SPECIES)
    if (country := run.word(options.COUNTRY)) != "auto":
        forest = forest.in_country(options.COUNTRY_CODES[country])
    standing = Standing(results, forest, run.number(later.PLAN_YEAR.key), run.log, species)
    report_growth(standing.planned, forest.options, standing.years_since_plan + years, run.log)

    records = None
    if run.is_set(later.EVENTS):
        records = later.read_records(run, layer, standing, years)
        if records.table.empty:
            raise StandCarbonError(tr("No event lies within the forest and the YEARS."))
        under_polygons = part[records.pieces["stand"].to_numpy(int)]
        if ((under_polygons > 0) & (under_polygons < 1)).any():
            raise StandCarbonError(
                tr(
                    "ZONES divide stands that have polygons of EVENTS. Clip the events by the "
                    "zones, and leave ZONES empty."
                )
            )
        part = part * records.touches(len(part))
    run.log.step(85)
    measure = Measure(name, part, years, run.number(DELAY) or 0, species, records)
    scenario = Scenario(standing, measure, run.log)
    scenario_words.report(scenario, run.log)
    run.log.step(100)
    run.outputs.write_with_results(layer, scenario.by_stand(), later_fields.SCENARIO)
    if results.has_areas:
        _write_totals(run, layer, scenario, unit_names or handing_in.own_units(results))
    else:
        run.log.warning(tr("The rows have no area, so there are no totals, years or report."))


def _checked_measure(run: Run) -> str:
    """A parameter of another measure is refused, or a forgotten list would go unnoticed."""
    name = run.word(options.MEASURE)
    for measure, key in _NEEDS.items():
        is_set = run.is_set(key) and (key != DELAY or bool(run.number(key)))
        if measure == name and not is_set:
            raise StandCarbonError(tr("MEASURE is {measure}: set {key}.", measure=name, key=key))
        if measure != name and is_set:
            raise StandCarbonError(
                tr(
                    "{key} is set, but MEASURE is {measure}. Choose {other}, or leave it empty.",
                    key=key,
                    measure=name,
                    other=measure,
                )
            )
    return name


def _part_under_measure(run: Run, layer: Layer, results: Results) -> Floats:
    import numpy as np

    from ..core.answers.overlay import Overlay

    part = 1.0 * layer.passing(run.text(WHERE).strip())[results.table.index]
    if not run.is_set(ZONES):
        return part
    zones = run.layer(ZONES)
    if not (zones.has_polygons and layer.has_geometry):
        raise StandCarbonError(tr("ZONES must be polygons, and the result must have geometry."))
    zones.read([], run.log)
    shapes, outlines = (run.space.shapes(x, layer, run.log) for x in (layer, zones))
    # A neighbour's boundary may differ from the zone's by the width of a line.
    return part * np.round(Overlay(run.space, shapes, outlines, run.log).covered(), 3)


def _write_totals(run: Run, layer: Layer, scenario: Scenario, names: list[str]) -> None:
    from ..core.answers import unit_totals

    outputs, name = run.outputs, result_fields.text(result_fields.UNIT_NAME.name, "Unit")
    pieces, keys = unit_totals.by_fields(scenario.standing.results.table, names)
    units = scenario.by_unit(pieces.group, pieces.groups)
    units[name.name] = unit_totals.labels(keys)
    outputs.write_table(handing_in.OUTPUT_UNITS.key, units, [name, *later_fields.SCENARIO_UNITS])
    outputs.write_table(OUTPUT_YEARS, scenario.by_year(), later_fields.SCENARIO_YEARS)
    outputs.set_headlines(scenario.total)
    if outputs.wants(handing_in.OUTPUT_REPORT.key):
        from ..core.report.scenario_page import scenario_page
        from ..core.report.subject import Subject
        from ..core.report.to_check import all_warnings

        by_name = units.set_index(name.name) if names else None
        results = scenario.standing.results
        of_result = {*results.doubts(), *results.warnings()}
        own = [text for text in run.log.warnings if text not in of_result]
        warnings = all_warnings(Subject(results, None, own, handing_in.in_words))
        html = scenario_page(scenario, by_name, run.space.map_shapes(layer, run.log), warnings)
        outputs.write_file(handing_in.OUTPUT_REPORT.key, html)


ALGORITHM = Algorithm(
    "scenario",
    "A measure against the plan",
    (
        "Works out what a reserve, later fellings, another species or your events would change.",
        "It follows the forest twice: on its plain course, and with the measure. The plain course "
        "makes the plan's cuts, and then thins, fells and replants by stated rules.",
        "The answer is the measure less the plain course, in living trees, dead wood and wood "
        "products: <b>positive means that the measure stores more</b>.",
        "Choose the stands with a filter, or the land with zones. With neither, it is all of them.",
        later.EVENTS_HELP,
    ),
    (
        later.RESULT,
        *parameters.choices(options.MEASURE),
        parameters.number(
            YEARS,
            "For (years)",
            f"How far to look ahead: up to {options.MOST_YEARS} years.",
            options.SAFE_YEARS,
        ),
        Parameter(
            Kind.FILTER,
            WHERE,
            "For the stands where",
            "True for the stands under the measure, such as \"site_type\" = 'OL'. Empty is all.",
        ),
        parameters.layer(
            ZONES,
            "For the land in",
            "Polygons in any CRS. A stand counts with the part of it that lies inside.",
            optional=True,
            holds=Holds.POLYGONS,
        ),
        parameters.number(DELAY, "Later fellings: by (years)", "Thinnings go on in those years."),
        Parameter(
            Kind.TEXT,
            NEW_SPECIES,
            "New species: its name",
            "The species that is planted after each felling, by its name or its code.",
        ),
        parameters.layer(
            later.EVENTS, "Own events", "Polygons or a table of coming events.", optional=True
        ),
        later.GROUP_BY,
        *parameters.choices(options.COUNTRY, advanced=True),
        *later.ADVANCED,
        parameters.output(
            OUTPUT,
            "Difference",
            "The input's features, with the measure less the plain course at the end.",
            Holds.ANY_GEOMETRY,
        ),
        replace(
            handing_in.OUTPUT_UNITS, label="Difference by unit", help="The same for each unit."
        ),
        parameters.output(
            OUTPUT_YEARS, "Both courses by year", "A row for each year, in t C and m³."
        ),
        handing_in.OUTPUT_REPORT,
    ),
    calculate,
    (
        "measure_ha",
        "d_c_t",
        "d_dw_t",
        "d_hwp_t",
        "d_all_t",
        "d_all_co2",
        "d_lo_t",
        "d_hi_t",
        "d_m3",
    ),
    ("matplotlib",),
)
