"""The algorithm `calibrate`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from ..core.errors import StandCarbonError
from ..core.feedback import Feedback, listing
from ..core.language import tr
from ..core.terms import event_inputs, later_fields, result_fields
from .shared import handing_in, later, parameters, plot_sample
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT, Holds, Kind, Parameter

if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..core.answers.result_layer import Results
    from ..core.answers.sampling import Design
    from ..core.arrays import Floats, Ints
    from ..core.calibration.pairs import Predictors
    from ..core.files.layer import Layer
    from ..core.files.space import Shape
    from ..core.report.markup import Html
    from .shared.run import Run

PLOTS, PREDICTOR, PLOT_PREDICTOR, PLOT_YEAR = "PLOTS", "PREDICTOR", "PLOT_PREDICTOR", "PLOT_YEAR"
OUTPUT_TEST = "OUTPUT_TEST"


def calculate(run: Run) -> None:
    from ..core.answers import unit_totals
    from ..core.answers.standing import date_of
    from ..core.calibration import corrected_map, coverage, doubts
    from ..core.calibration.calibration import Calibration
    from ..core.calibration.pairs import paired
    from ..core.stored import notes

    layer, plot_layer = run.layer(INPUT), run.layer(PLOTS)
    if not (layer.has_polygons and plot_layer.has_geometry):
        raise StandCarbonError(tr("INPUT must be polygons, and PLOTS must have geometry."))
    of_stands, of_plots = _predictor_fields(run, layer, plot_layer)
    unit_names = run.fields(plot_sample.GROUP_BY, layer)
    run.log.step(20)
    stands, forest = later.read_forest(run, layer, [*of_stands, *unit_names])
    plots, design = _read_plots(run, plot_layer, of_plots)
    run.log.step(45)
    predictors = _predictors(stands, plots, of_stands, of_plots)
    stand_of_plot, centres, spots = _in_space(run, layer, plot_layer)
    pairs = paired(stands, plots, stand_of_plot, predictors, design, run.log)
    calibration = Calibration(stands, pairs, predictors)

    _, year = date_of(forest.items, run.number(later.PLAN_YEAR.key), run.log)
    names = unit_names or handing_in.own_units(stands)
    pieces, keys = unit_totals.by_fields(stands.table, names)
    units = unit_totals.labels(keys) if names else []
    for text in (
        *doubts.of_stands(stands),
        *doubts.of_weighing(calibration, plots),
        *doubts.of_sample(calibration),
        *doubts.of_repeated_plots(calibration, spots),
        *coverage.of_predictors_source(calibration),
        *coverage.of_range(calibration),
        *coverage.of_land(calibration, centres, pieces.group, units),
        *coverage.of_strata(calibration),
        *coverage.of_parts(calibration, pieces.group, units),
        *doubts.of_empty_plots(calibration),
        *doubts.of_young_stands(calibration),
        *doubts.of_predictor(calibration),
        *doubts.of_dates(year, _plot_years(run, plot_layer, plots)),
    ):
        run.log.warning(text)
    doubts.report(calibration, run.log)
    summary = calibration.by_unit(pieces.group, units)

    def test_section() -> Iterator[Html]:
        from ..core.report import against_plots

        return against_plots.test_section(calibration, summary)

    source = ", ".join(plots.notes.about.get(notes.SOURCE, [run.about(PLOTS)[notes.SOURCE]]))
    result = corrected_map.corrected(calibration, forest.dated(year), source, run.log)
    run.outputs.write_table(OUTPUT_TEST, summary, later_fields.CALIBRATION_SUMMARY)
    handing_in.write_plan(run, layer, result, test_section, unit_names)
    run.outputs.set_headlines(summary.iloc[0])


def _predictor_fields(run: Run, layer: Layer, plots: Layer) -> tuple[list[str], list[str]]:
    """Those of the stands and of the plots. A field of both need be named only once."""
    from ..core.files import field_names

    of_stands, of_plots = run.fields(PREDICTOR, layer), run.fields(PLOT_PREDICTOR, plots)
    if of_plots and len(of_plots) != len(of_stands):
        raise StandCarbonError(tr("PLOT_PREDICTOR needs one field for each field of PREDICTOR."))
    alike = list(filter(None, (field_names.named(name, plots.names) for name in of_stands)))
    # The plots' own results are what is to be predicted.
    alike = [name for name in alike if name.lower() not in _RESULT_NAMES]
    if not of_plots and len(alike) == len(of_stands):
        of_plots = alike
    if of_stands and not of_plots:
        run.log.info(tr("Each plot takes the predictor of its stand."))
    elif of_plots:
        run.log.info(tr("The plots have their own predictor: {names}.", names=listing(of_plots)))
    return of_stands, of_plots


def _predictors(
    stands: Results, plots: Results, of_stands: list[str], of_plots: list[str]
) -> Predictors:
    import numpy as np

    from ..core.calibration.pairs import Predictors
    from ..core.files import parsing

    def columns(results: Results, names: list[str]) -> Floats:
        values = np.column_stack([parsing.numbers(results.table[name])[0] for name in names])
        if empty := [name for name, x in zip(names, values.T) if np.isnan(x).all()]:
            raise StandCarbonError(tr("The predictor '{name}' holds no numbers.", name=empty[0]))
        return values

    if not of_stands:
        return Predictors([], stands.carbon[:, None], None)
    return Predictors(
        of_stands, columns(stands, of_stands), columns(plots, of_plots) if of_plots else None
    )


def _read_plots(run: Run, layer: Layer, also: list[str]) -> tuple[Results, Design]:
    also = [*also, *plot_sample.design_fields(run, layer)]
    plots = plot_sample.read_rows(run, layer, also, PLOTS)
    for text in plots.warnings():
        run.log.warning(tr("From the plots: {warning}", warning=text))
    return plots, cast("Design", plot_sample.design_of(run, layer, plots, "sample"))


def _in_space(run: Run, layer: Layer, plots: Layer) -> tuple[Ints, Floats, Floats]:
    """The row of the stand that holds the most of each plot, or -1; and the centres of both."""
    import numpy as np

    from ..core.answers.overlay import Overlay

    stand_shapes, plot_shapes = (run.space.shapes(x, layer, run.log) for x in (layer, plots))
    found = Overlay(run.space, plot_shapes, stand_shapes, run.log)
    stand, order = np.full(len(plot_shapes), -1), np.argsort(found.first_fraction, kind="stable")
    stand[found.first[order]] = found.second[order]

    def centres(shapes: list[Shape]) -> Floats:
        boxes = np.array(
            [(np.nan,) * 4 if run.space.is_empty(x) else run.space.box(x) for x in shapes]
        )
        return np.asarray(boxes[:, :2] + boxes[:, 2:]) / 2

    return np.where(found.covered() >= 0.5, stand, -1), centres(stand_shapes), centres(plot_shapes)


def _plot_years(run: Run, layer: Layer, plots: Results) -> list[int]:
    """As typed, or else as the plots' result or a field of theirs has them."""
    from ..core.files import field_names
    from ..core.plans.event_table import years_in
    from ..core.stored import settings

    if (typed := run.number(PLOT_YEAR)) is not None:
        return [int(typed)]
    stored = [settings.year_of(x) for x in plots.settings()]
    if any(stored):
        return [int(year) for year in stored if year]
    name = field_names.recognise(event_inputs.YEAR, layer.names, Feedback())
    if not name:
        return []
    years = years_in(layer.read([name], Feedback()).selection[name])
    return [int(year) for year in years if year > 0]


_RESULT_NAMES = {field.name for field in (*result_fields.ANY_STAND, *result_fields.PLOT)}

ALGORITHM = Algorithm(
    "calibrate",
    "Check the plan against plots",
    (
        "Tests whether a plan is too low or too high, and corrects its map by sample plots.",
        "Give a result for stands and one for plots, of the same year and with the same settings. "
        "They are joined in space. The plots must cover the whole forest, and be 20 or more.",
        "The corrected map is a result like any other. Its total is the estimate, and its interval "
        "rests on the plots.",
        "The plan's carbon predicts that of the plots, unless you choose another <b>predictor</b>, "
        "such as a lidar height. Strata and clusters are under Advanced parameters.",
    ),
    (
        later.RESULT,
        parameters.layer(
            PLOTS, "Plots", "A result for plots, as points or as circles.", holds=Holds.ANY_GEOMETRY
        ),
        parameters.year(PLOT_YEAR, "Year of the plots", "The year in which they were measured."),
        Parameter(
            Kind.FIELDS,
            PREDICTOR,
            "Predictor",
            "Fields of the stands that go with the carbon. Empty is the plan's own carbon.",
        ),
        Parameter(
            Kind.FIELDS,
            PLOT_PREDICTOR,
            "Predictor on the plots",
            "The same fields of the plots, in the same order. Left empty, those of the same name "
            "are taken, or else each plot takes its stand's value.",
            advanced=True,
            layer=PLOTS,
        ),
        *(replace(x, layer=PLOTS) for x in plot_sample.PARAMETERS if x.kind is Kind.FIELD),
        later.GROUP_BY,
        later.PLAN_YEAR,
        later.EQUATIONS_FILE,
        parameters.output(
            OUTPUT,
            "Corrected carbon",
            "The stands with their corrected carbon, and the plan's own beside it.",
            Holds.POLYGONS,
        ),
        parameters.output(
            OUTPUT_TEST,
            "Plan against plots",
            "The test, in all and by species and age, and the estimates for units with six plots.",
        ),
        *handing_in.FOR_PLANS,
    ),
    calculate,
    (*parameters.STOCK, "diff_pc", "diff_lo_pc", "diff_hi_pc", "est_c_t_ha", "est_se"),
    ("scipy",),
)
