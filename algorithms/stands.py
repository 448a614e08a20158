"""The algorithm `stands`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.errors import StandCarbonError
from ..core.feedback import Feedback
from ..core.language import tr
from ..core.terms import inputs, options
from .shared import growth, parameters
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, Holds, Kind, Parameter

if TYPE_CHECKING:
    import pandas as pd

    from ..core.arrays import Bools
    from ..core.estimates.stands import StandResult
    from ..core.files.layer import Layer, Reading
    from ..core.plans.layout import Layout
    from .shared.run import Run

COHORTS = "COHORTS"
COHORT_FILTER = "COHORT_FILTER"
PLAN_YEAR = "PLAN_YEAR"
_MOST_UNREAD_CELLS = 1_000_000
_ASKED_FIRST = (options.VOLUME_BASIS, options.EQUATION_SET)
_ADVANCED = [
    c for c in options.CHOICES if c not in (*_ASKED_FIRST, options.HEIGHTS, options.GROWTH_MODEL)
]


def calculate(run: Run) -> None:
    settings, stands = run.options(), run.layer(INPUT)
    related = run.layer(COHORTS) if run.is_set(COHORTS) else None
    run.outputs.write_stands(stands, start(run, settings, stands, related))


def taken_fields(run: Run, stands: Layer, related: Layer | None) -> dict[str, list[str]]:
    """By parameter, even if they are not enough for a run."""
    from ..core.plans.layout import recognised

    layout = recognised(
        stands.names,
        related.names if related else None,
        run.chosen_fields(),
        stands.has_geometry,
        Feedback(),
        run.options(),
    )
    taken = {key: [name] for key, name in layout.stand.items()}
    taken |= {key: list(family.values()) for key, family in layout.wide.items()}
    for key, name in layout.cohort.items():
        taken[f"COHORT_{key}" if f"COHORT_{key}" in run.parameters else key] = [name]
    return taken


def start(run: Run, settings: options.Options, stands: Layer, related: Layer | None) -> StandResult:
    from ..core.estimates.stands import start_stands
    from ..core.plans.own_plan import checked_layout, unread_names
    from ..core.plans.plan import Plan, checked_year
    from ..core.plans.unread import SAMPLE_ROWS
    from ..core.stored import notes

    year = checked_year(run.number(PLAN_YEAR))
    condition = run.text(COHORT_FILTER).strip()
    if condition and not related:
        raise StandCarbonError(
            tr("{key} is set, but there is no cohort table (COHORTS).", key=COHORT_FILTER)
        )
    first_rows = stands.first_rows(SAMPLE_ROWS)
    layout = checked_layout(
        first_rows,
        related.first_rows(SAMPLE_ROWS) if related else None,
        run.chosen_fields(),
        stands.has_geometry,
        settings,
        run.log,
    )
    run.log.step(30)
    read = stands.read(layout.stand_columns, run.log, measure=True)
    plan = Plan(read.table, layout, None, stands.crs, read.measured_ha, read.flags, read.selected)
    plan.about = {**run.about(INPUT, COHORTS, condition=condition), notes.DATE: str(year or "")}
    plan.year = year
    plan.unread_stands = first_rows[unread_names(stands.names, layout.stand_columns)]
    run.log.step(40)
    if related:
        read, plan.unread_cohorts = _read_cohorts(run, related, layout.cohort_columns)
        plan.cohorts = read.selection
        if condition:
            plan.cohorts = _passing(run, read, related.passing(condition), layout, settings)
    run.log.step(45)
    return start_stands(plan, settings, run.log)


def _read_cohorts(run: Run, layer: Layer, columns: list[str]) -> tuple[Reading, pd.DataFrame]:
    """And the other columns: whole if they are few, since a stand's rows may lie far apart."""
    from ..core.plans.own_plan import unread_names
    from ..core.plans.unread import SAMPLE_ROWS

    others = unread_names(layer.names, columns)
    if len(others) * layer.count > _MOST_UNREAD_CELLS:
        return layer.read(columns, run.log), layer.first_rows(SAMPLE_ROWS)[others]
    read = layer.read([*columns, *others], run.log)
    return replace(read, table=read.table[columns]), read.table[others]


def _passing(
    run: Run, read: Reading, passing: Bools, layout: Layout, settings: options.Options
) -> pd.DataFrame:
    """The cohorts that count. A row that is left out may hold the id of those below it."""
    from ..core.plans.cells import filled_down

    cohorts = read.table
    if settings.fill_down == "yes":
        cohorts = filled_down(cohorts, layout, layout.cohort[inputs.COHORT_STAND_ID.key], run.log)
    say = run.log.info if passing.any() else run.log.warning
    say(
        tr(
            "COHORT_FILTER keeps {kept:,} of the {count:,} rows.",
            kept=passing.sum(),
            count=len(passing),
        )
    )
    return cohorts[read.selected & passing]


ALGORITHM = Algorithm(
    "stands",
    "Carbon of stands",
    (
        "Adds the biomass and carbon of living trees to stand polygons, plot points or table rows.",
        "A stand needs a <b>species</b>, a <b>diameter</b> or <b>height</b>, and one of "
        "<b>volume</b>, <b>stems</b>, <b>basal area</b> or <b>stocking</b>. Fields with usual "
        "English, Czech or Polish names are found by themselves.",
        parameters.WINDOW_HELP,
        "Mixed stands can come as a cohort table, or as numbered fields (sp1, d1, h1, sp2, …).",
        "Czech and Slovak plans give volume <b>under bark</b>.",
        growth.HELP,
        "Read the log before you use the numbers: it says which fields were taken, and what the "
        "flags in sc_flags mean. NULL is no result; 0 is no trees.",
    ),
    (
        parameters.layer(
            INPUT,
            "Stands",
            "Stand polygons, plot points or a plain table, with one feature for each stand.",
        ),
        parameters.layer(
            COHORTS,
            "Cohort table",
            "A table with one row for each species, age and storey of a stand, "
            "if the plan has one.",
            optional=True,
        ),
        parameters.READING,
        *parameters.choices(*_ASKED_FIRST),
        growth.YEARS,
        *parameters.PLAN_TOTALS,
        *parameters.input_fields(inputs.OF_STAND_LAYER),
        parameters.year(
            PLAN_YEAR,
            "Year of the plan",
            "The year that the plan describes. The result keeps it, and the report gives it.",
            advanced=True,
        ),
        *growth.ADVANCED,
        *parameters.choices(*_ADVANCED, options.ENCODING, advanced=True),
        parameters.MISSING,
        parameters.SPECIES_TABLE,
        parameters.EQUATIONS_FILE,
        parameters.CARBON_FRACTION,
        parameters.plan_error(),
        Parameter(
            Kind.FILTER,
            COHORT_FILTER,
            "Filter for the cohort table",
            'True for the rows that count, such as "year" = 2025. Empty counts all.',
            advanced=True,
            layer=COHORTS,
        ),
        *parameters.input_fields(inputs.OF_COHORT_TABLE, COHORTS),
        *parameters.stand_outputs(Holds.ANY_GEOMETRY),
    ),
    calculate,
    (*parameters.STOCK, *growth.HEADLINES),
)
