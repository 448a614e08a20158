"""What the tools share that take a result through time: its forest, and the user's events."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...core.errors import StandCarbonError
from ...core.feedback import Feedback
from ...core.language import tr
from ...core.terms import event_inputs, options
from . import handing_in, parameters, plot_sample
from .parameters import INPUT, Kind, Parameter

if TYPE_CHECKING:
    import pandas as pd

    from ...core.answers.result_layer import Results
    from ...core.answers.standing import Standing
    from ...core.answers.weighing_again import Forest
    from ...core.arrays import Bools
    from ...core.files.layer import Layer
    from ...core.files.space import Shape
    from ...core.growth.records import Records
    from .run import Run

EVENTS = "EVENTS"
RESULT = parameters.layer(
    INPUT, "Result", "Stands with their carbon, as a plan's tool or an update has written them."
)
EVENTS_HELP = (
    "Events are polygons or a table, with the fields <b>year</b> and <b>kind</b> (felling, "
    "thinning, salvage or dead), and one of <b>percent</b>, <b>m3</b> and <b>m3_ha</b>. A polygon "
    "with no amount is cleared. A table's row with a <b>stand_id</b> is for that stand, and one "
    "without is for the whole forest."
)
PLAN_YEAR = parameters.year(
    "PLAN_YEAR",
    "Year of the plan",
    "For a result that has no date: the year that its plan describes.",
    advanced=True,
)
MORTALITY = parameters.number(
    "MORTALITY",
    "Natural mortality (% a year)",
    f"Empty keeps that of the result, which is {options.MORTALITY_PERCENT:g} unless you have set "
    "it. Set 0 if your events hold all dead trees.",
    advanced=True,
)
GROUP_BY = Parameter(
    Kind.FIELDS,
    plot_sample.GROUP_BY,
    "Table by",
    "The fields of the result that make the units. A Polish or a Czech plan has its own.",
    advanced=True,
)
EQUATIONS_FILE = replace(
    parameters.EQUATIONS_FILE, help="The file that the result was made with, if any."
)
ADVANCED = (
    PLAN_YEAR,
    MORTALITY,
    *parameters.choices(options.EVENT_VOLUME, advanced=True),
    *parameters.input_fields(event_inputs.FIELDS, EVENTS),
    *parameters.input_fields([event_inputs.RESULT_ID]),
    EQUATIONS_FILE,
    *parameters.choices(options.ENCODING, advanced=True),
)


def read_forest(run: Run, layer: Layer, also: list[str]) -> tuple[Results, Forest]:
    from ...core.answers.further_result import pass_on_warnings
    from ...core.answers.weighing_again import whole_forest
    from ...core.stored.rows import forest_columns

    results = handing_in.read_noted_rows(run, layer, [*forest_columns(layer.names), *also])
    forest = whole_forest(results.stored, run.text(parameters.EQUATIONS_FILE.key) or None)
    if (mortality := run.number(MORTALITY.key)) is not None:
        forest = replace(forest, options=replace(forest.options, mortality=mortality))
        for text in replace(forest.options, years=1).doubts():
            run.log.warning(text)
    pass_on_warnings(results, run.log)
    return results, forest


def pass_on_doubts_of_cuts(results: Results, feedback: Feedback) -> None:
    """A run without YEARS has only stored them."""
    for text in results.notes.of_cuts:
        feedback.warning(text)


def read_records(run: Run, layer: Layer, standing: Standing, years: float) -> Records:
    """Those that lie in the forest of `layer`, within so many years from its date."""
    import numpy as np

    from ...core.answers import event_log, event_places
    from ...core.files import joined_keys, parsing
    from ...core.growth.records import Records
    from ...core.plans import event_table

    source, first = run.layer(EVENTS), standing.dated()
    rows = source.read(source.names, run.log).selection
    polygons = _polygons(run, source, layer)
    has_polygon = np.zeros(len(rows), dtype=bool)
    has_polygon[: len(polygons)] = [run.space.area(shape) > 0 for shape in polygons]
    fields = event_table.find_fields(rows, run.chosen_fields(), run.log)
    rows = joined_keys.added(rows, fields.values())
    ids, in_stands = _stands_named(run, layer, rows, fields, has_polygon)
    has_place = has_polygon | (parsing.texts(ids) != "")

    options_ = standing.forest.options
    middle = first + int(years // 2)
    setting = event_table.Setting(standing.planned.countries, options_.thinning / 100, middle)
    table = event_table.read_events(rows, fields, has_polygon, has_place, setting, run.log)
    as_timber = run.word(options.EVENT_VOLUME) == "timber"
    event_table.check_volume_names(fields, as_timber, run.log)
    if table["m3"].notna().any() and not standing.results.has_areas:
        raise StandCarbonError(tr("Events in m³ need stands with an area. Give m³/ha or percent."))

    is_past = (table["year"] >= standing.plan_year) & (table["year"] < first)
    cleared = (is_past & (table["part"] == 1) & table["species"].isna()).to_numpy()
    stands = run.space.shapes(layer, layer, run.log) if has_polygon.any() else []
    pieces, on_land, inside = event_places.on_land(run.space, stands, polygons, cleared, run.log)
    event_log.check_cleared_land(standing, pieces, run.log)
    in_stands = event_places.with_areas(in_stands, table, standing.results.hectares)
    inside[in_stands["record"]], inside[~has_place] = 1, 1
    records = Records(table, pieces, on_land, in_stands, np.flatnonzero(~has_place), as_timber)
    records = replace(records, earlier_kinds=frozenset(table["kind"][is_past & (inside > 0)]))
    event_log.check_areas(records, standing.hectares, run.log)
    return event_log.counted(records, inside, is_past.to_numpy(), first, first + years, run.log)


def _polygons(run: Run, source: Layer, layer: Layer) -> list[Shape]:
    """Each event's shape in the result's CRS, or none for a table."""
    if not source.has_polygons:
        return []
    if not layer.has_geometry:
        raise StandCarbonError(tr("Polygons of events need a result with geometry."))
    return run.space.shapes(source, layer, run.log)


def _stands_named(
    run: Run, layer: Layer, rows: pd.DataFrame, fields: dict[str, str], has_polygon: Bools
) -> tuple[pd.Series, pd.DataFrame]:
    """The ids of the events that have no polygon, and which of them names which stand."""
    import pandas as pd

    from ...core.answers import event_places
    from ...core.files import joined_keys, parsing
    from ...core.plans.own_plan import unread_names

    key, none = event_inputs.STAND_ID.key, pd.Series("", rows.index)
    if has_polygon.all():
        return none, event_places.in_stands(none, none)
    chosen = joined_keys.MARK.join(run.fields(event_inputs.RESULT_ID.key, layer))
    stands = layer.read([chosen] if chosen else unread_names(layer.names, ()), Feedback()).selection
    unread = rows.drop(columns=list(fields.values()))
    if name := fields.get(key) or event_places.unnamed_id_field(unread, stands, run.log):
        fields[key] = name
    if not name or not any(parsing.texts(ids := rows[name].where(~has_polygon))):
        if run.layer(EVENTS).has_geometry and not has_polygon.any():
            raise StandCarbonError(
                tr("EVENTS must be polygons, or have a stand id (EVENT_STAND_ID).")
            )
        return none, event_places.in_stands(none, none)
    if name not in run.layer(EVENTS).names and joined_keys.MARK not in chosen:
        ids = ids.str.replace(joined_keys.BETWEEN, "", regex=False)  # 101, A and 1 make 101A1
    own = chosen or event_places.result_id_field(ids, stands, run.log)
    return ids, event_places.in_stands(ids, stands[own])
