"""The algorithm `report`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.terms import options
from .shared import handing_in, parameters, plot_sample
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT, Kind, Parameter

if TYPE_CHECKING:
    from .shared.run import Run

TOTALS = "TOTALS"
UNIT_NAME = "UNIT_NAME"


def calculate(run: Run) -> None:
    from ..core.report import units
    from ..core.stored import notes

    layer = run.layer(INPUT)
    names = run.fields(plot_sample.GROUP_BY, layer)
    run.log.step(25)
    results, design = handing_in.read_results(
        run, layer, [*names, *handing_in.address_field(layer)]
    )
    remarks = list(run.log.warnings)
    results.check(run.log)
    for key, note in (("DISTRICT", notes.DISTRICT), ("PLAN_DATE", notes.DATE)):
        if text := run.text(key).strip():
            results.notes.about[note] = [text]
    by_unit = None
    if run.is_set(TOTALS):
        totals = run.layer(TOTALS)
        columns, labels = units.unit_columns(totals.names, run.fields(UNIT_NAME, totals))
        by_unit = units.Units(totals.read(columns, run.log).selection, labels)
    elif names := names or handing_in.own_units(results):
        by_unit = units.units_by_fields(results, names, design, run.log)

    run.log.step(60)
    report = handing_in.report_on(run, layer, results, design, by_unit, remarks)
    shapes = run.space.map_shapes(layer, run.log)
    run.log.step(100)
    run.outputs.write_file(OUTPUT, report.html(shapes))
    handing_in.write_workbook(run, report)
    run.outputs.set_headlines(report.subject.total)


ALGORITHM = Algorithm(
    "report",
    "Report",
    (
        "Writes one HTML file to hand in or print, and an Excel workbook if you ask, from a result "
        "for stands or plots.",
        "It has the totals with their intervals, a map, charts, data quality, the equations with "
        "their sources, and how far the total moves under the other equation sets.",
        "For a table by unit, choose <b>fields</b>, or give the output of 'Totals by unit'.",
    ),
    (
        parameters.layer(INPUT, "Result", "Stands or plots with their carbon in t/ha."),
        handing_in.TITLE,
        handing_in.AUTHOR,
        Parameter(
            Kind.FIELDS,
            plot_sample.GROUP_BY,
            "Table by",
            "The fields of the result that make the units. A Polish or a Czech plan has its own.",
        ),
        parameters.layer(
            TOTALS,
            "Totals by unit",
            "The output of 'Totals by unit', instead of fields: for zones, say.",
            optional=True,
        ),
        Parameter(
            Kind.FIELDS,
            UNIT_NAME,
            "Name of a unit",
            "The fields of the totals that name a unit. Left empty, its first four are shown.",
            advanced=True,
            layer=TOTALS,
        ),
        *parameters.choices(options.LANGUAGE),
        Parameter(
            Kind.TEXT,
            "DISTRICT",
            "District",
            "Its name, if the plan does not give it.",
            advanced=True,
        ),
        Parameter(
            Kind.TEXT,
            "PLAN_DATE",
            "Date of the plan",
            "As text, if the plan does not give it.",
            advanced=True,
        ),
        handing_in.DEAD_WOOD,
        *parameters.choices(options.COUNTRY, advanced=True),
        *plot_sample.PARAMETERS,
        replace(
            parameters.EQUATIONS_FILE, help="The file that the result was made with, to cite it."
        ),
        parameters.page(OUTPUT, "Report"),
        handing_in.OUTPUT_WORKBOOK,
    ),
    calculate,
    parameters.ESTIMATE,
    ("scipy", "matplotlib"),
)
