"""standcarbon:plots"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..core import fields, inputs, options
from . import parameters
from .base import Algorithm

if TYPE_CHECKING:
    from .run import Run

TREES = "TREES"
CIRCLES = "CIRCLES"
MAX_DISTANCE = "MAX_DISTANCE"
_DESIGN_NUMBERS = {
    "PLOT_RADIUS": ("Plot radius (m)", "For plots of one circle, in m.", False),
    "BASAL_AREA_FACTOR": (
        "Basal area factor (m²/ha)",
        "For angle counts: m²/ha for each tree.",
        False,
    ),
    "PLOT_AREA": ("Plot area (ha)", "For plots of one size and any shape, in hectares.", True),
}


class Plots(Algorithm):
    NAME = "plots"
    TITLE = "Carbon of sample plots"
    HELP = (
        "Works out biomass, carbon, stems, basal area and volume of plots from their tree list.",
        "Say how the trees were sampled, in <b>one</b> way: a radius, nested circles, a basal area "
        "factor, or a field with each tree's area. Trees join their plots by id or by position.",
        'If the list holds stumps or dead trees, give a <b>filter</b> such as "alive" = 1.',
        "A plot with no trees is 0. Missing heights come from curves fitted to the measured ones.",
        "For the estimate with its sampling error, pass the result to 'Totals by unit'.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_source(self, parameters.INPUT, "Plots", "One point or row for each plot.")
        parameters.add_source(self, TREES, "Trees", "One point or row for each measured tree.")
        parameters.add_tree_filter(self, TREES)
        text = "Each circle's smallest diameter in cm, and its radius in m: 7:3, 12:7, 30:12.62"
        parameters.add_text(self, CIRCLES, "Nested circles (cm:m, cm:m, …)", text)
        for key, (label, text, advanced) in _DESIGN_NUMBERS.items():
            parameters.add_number(self, key, label, text, advanced=advanced)

        parameters.add_fields(self, [inputs.PLOT_ID], parameters.INPUT)
        parameters.add_fields(
            self, [inputs.TREE_PLOT_ID, inputs.TREE_AREA, *inputs.PLOT_TREE_INPUTS], TREES
        )
        text = "A tree that is joined by position must be this near its plot, in m."
        parameters.add_number(self, MAX_DISTANCE, "Farthest tree (m)", text, 50, advanced=True)
        choices = (
            options.JOIN,
            replace(options.HEIGHTS, words=options.HEIGHTS.words[::-1]),
            replace(options.VOLUME_BASIS, help="Whether sc_v_ha is in m³ over or under bark."),
            options.EQUATION_SET, options.SPECIES_CODES, options.ROOTS, options.COMPARE_SETS,
        )  # fmt: skip
        parameters.add_choices(self, choices, advanced=True)
        parameters.add_equations_file(self)
        parameters.add_carbon_fraction(self)
        parameters.add_plan_error(self, options.PLOT_ERROR_PERCENT)
        text = "The plots, with biomass and carbon in t/ha, their trees' means, and the flags."
        parameters.add_sink(self, parameters.OUTPUT, "Plot carbon", text, parameters.ANY_GEOMETRY)
        text = "One row for each tree, with its height and what it adds to its plot in t/ha."
        parameters.add_sink(self, parameters.OUTPUT_COHORTS, "Plot trees", text, by_default=False)
        parameters.add_headlines(self, parameters.MEANS)

    def calculate(self, run: Run) -> None:
        from ..core.plot_design import PlotDesign
        from ..core.plots import Inventory, calculate_plots, find_plot_fields
        from . import overlay

        settings = run.options()
        sizes = {key.lower(): run.number(key) for key in _DESIGN_NUMBERS}
        design = PlotDesign(circles=run.text(CIRCLES).strip() or None, **sizes)
        plots, trees = run.layer(parameters.INPUT), run.layer(TREES)
        crs, tree_filter = plots.source.sourceCrs(), run.text(parameters.TREE_FILTER).strip()
        placed = plots.has_geometry and trees.has_geometry and crs.isValid()
        found = find_plot_fields(
            plots.names,
            trees.names,
            run.chosen_fields(),
            design,
            run.word(options.JOIN),
            placed,
            bool(tree_filter),
            run.log,
        )

        run.log.step(10)
        plot_id = found.get(inputs.PLOT_ID.key)
        plot_rows = plots.read([plot_id] if plot_id else [], run.log)
        run.log.step(30)
        wanted = [name for key, name in found.items() if key != inputs.PLOT_ID.key]
        tree_rows = trees.read(wanted, run.log)
        living = tree_rows.selected & trees.passing(tree_filter, run.context)
        inventory = Inventory(
            plot_rows.table, tree_rows.table, found, plots.crs, plot_rows.selected, living
        )
        run.log.step(40)
        if inputs.TREE_PLOT_ID.key not in found:
            run.log.info("Trees join the nearest plot.")
            points, centres = (
                overlay.shapes_of(x.whole(), crs, run.context, run.log) for x in (trees, plots)
            )
            most_m = run.number(MAX_DISTANCE) or 0
            inventory.placed = [not centre.isEmpty() for centre in centres]
            inventory.nearest_plot = overlay.nearest(points, centres, crs, most_m, run.context)
        run.log.step(55)
        run.outputs.write_stands(
            plots, calculate_plots(inventory, design, settings, run.log), fields.PLOT
        )
