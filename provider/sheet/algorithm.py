"""The algorithm `sheet`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from ...algorithms.shared import handing_in, parameters, plot_sample
from ...algorithms.shared.algorithm import Algorithm
from ...algorithms.shared.parameters import INPUT, OUTPUT, Holds, Kind, Parameter
from ...core.errors import StandCarbonError
from ...core.language import tr
from ...core.terms import options

if TYPE_CHECKING:
    from ...algorithms.shared.run import Run
    from ..bridge.run import ProcessingRun


def calculate(any_run: Run) -> None:
    from ...core.report.sheets import sheets
    from ...core.report.subject import Subject
    from ..display import styles
    from . import layout

    run = cast("ProcessingRun", any_run)
    layer, drawn = run.layer(INPUT), run.map_layer(INPUT)
    if drawn is None or not layer.has_geometry:
        raise StandCarbonError(tr("A map needs a result with polygons or points."))
    names = run.fields(plot_sample.GROUP_BY, layer)
    run.log.step(30)
    results, design = handing_in.read_results(run, layer, names)
    pages = sheets(Subject(results, design, list(run.log.warnings)), names, layer.name)
    results.check(run.log)
    ids = layer.ids[results.table.index]

    run.log.step(100)
    title = handing_in.title(run, styles.title_of(drawn))
    with layout.in_project(drawn, run.context) as made:
        for page in pages:
            own = ids[page.rows].tolist()
            made.add_page(title, page, own, run.text("AUTHOR"), names[0] if names else "")
        if OUTPUT in run.outputs.destinations:
            made.export(run.outputs.path_for(OUTPUT))
        run.log.progress(1)
    run.log.info(tr("The layout '{name}' is under Project → Layouts.", name=made.name))


ALGORITHM = Algorithm(
    "sheet",
    "Map sheet (A3)",
    (
        "Makes an A3 print layout of a result, with its legend, scale, totals and source.",
        "Edit it under <b>Project → Layouts</b>, or save it as PDF at once. The map has the "
        "layer's present style.",
        "For a page for each unit, choose its <b>field</b>. A Polish or a Czech plan has sc_unit.",
    ),
    (
        parameters.layer(
            INPUT, "Result", "Stands or plots with their carbon in t/ha.", holds=Holds.ANY_GEOMETRY
        ),
        replace(
            handing_in.TITLE,
            help="The heading of each page. Left as it is, it follows the layer's style.",
        ),
        handing_in.AUTHOR,
        Parameter(
            Kind.FIELDS,
            plot_sample.GROUP_BY,
            "A page for each",
            "The field of the units. Empty gives one page for everything.",
        ),
        *parameters.choices(options.LANGUAGE),
        *plot_sample.PARAMETERS,
        Parameter(
            Kind.OUTPUT_FILE,
            OUTPUT,
            "Map as PDF",
            "All pages of the layout in one file.",
            file_filter="PDF files (*.pdf)",
        ),
    ),
    calculate,
    packages=("scipy",),
    in_main_thread=True,
)
