"""The algorithm `update`."""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING

from .shared import handing_in, later, parameters
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT, Holds

if TYPE_CHECKING:
    from .shared.run import Run

YEAR = "YEAR"


def calculate(run: Run) -> None:
    from ..core.answers import update
    from ..core.answers.standing import Standing
    from ..core.stored import notes

    layer = run.layer(INPUT)
    run.log.step(20)
    results, forest = later.read_forest(run, layer, [])
    later.pass_on_doubts_of_cuts(results, run.log)
    standing = Standing(results, forest, run.number(later.PLAN_YEAR.key), run.log)
    typed = run.number(YEAR)
    year = update.checked_year(datetime.date.today().year if typed is None else typed, standing)

    run.log.step(45)
    records, source = None, ""
    if run.is_set(later.EVENTS):
        records = later.read_records(run, layer, standing, year - standing.dated())
        source = run.about(later.EVENTS)[notes.SOURCE]
    handing_in.write_plan(run, layer, update.updated(standing, year, records, source, run.log))


ALGORITHM = Algorithm(
    "update",
    "Stock in a given year",
    (
        "Brings a result to 1 January of a later year, by its growth and what has happened.",
        later.EVENTS_HELP,
        "Fellings come from your events if those have any, and else from the plan, in proportion "
        "to the years. So do thinnings. The log and the report say which.",
        "The output is a result like any other: map it, total it, report it, or update it again.",
    ),
    (
        later.RESULT,
        parameters.year(YEAR, "As of 1 January of", "A year, such as 2026. Empty is this year."),
        parameters.layer(
            later.EVENTS,
            "Events since the plan",
            "Polygons of clear-cuts, windthrow and bark beetle in any CRS, the felling register by "
            "stand, or the district's m³ for each year.",
            optional=True,
        ),
        *later.ADVANCED,
        parameters.output(
            OUTPUT,
            "Updated carbon",
            "The stands as of that year, with what has grown, been cut and died since the plan.",
            Holds.ANY_GEOMETRY,
        ),
        *handing_in.FOR_PLANS,
    ),
    calculate,
    parameters.STOCK,
)
