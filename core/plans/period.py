"""What a plan says of the coming years: its own increment, and what is to be cut."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..language import Message, mark, tr
from ..terms import flags, inputs
from ..terms.inputs import HARVEST, INCREMENT, ROTATION, Input
from ..terms.later_columns import FELLED, FELLING_M3, THINNED, THINNING_M3
from ..terms.options import SAFE_YEARS, Options
from . import number_column, period_checks
from .cohort_rows import Rows
from .plan import Plan

PLAN_YEARS = 10
_WORK = (FELLED, THINNED, FELLING_M3, THINNING_M3)
UNCUT = mark("No harvest is given, so the stock at the end is that of a forest left uncut.")
_SET_HARVEST = mark("{uncut} Set HARVEST to the m³/ha that are to be cut.")
TOO_LONG = mark(
    "The growth models are not meant for over {most} years: the result is a rough guess."
)
MODELS = {
    "polish": mark("the Polish (Kraków) model"),
    "nwfva": mark("the NW-FVA yield tables"),
    "mean": mark("the mean of the Polish model and the NW-FVA tables"),
}


@dataclass(frozen=True)
class Planned:
    """What holds for all cohorts of a plan. A result keeps it, with or without a period."""

    stated: frozenset[str]
    """Which of INCREMENT and HARVEST the plan has, by key."""
    of_stand: frozenset[str]
    """Those whose figure is the whole stand's, repeated on each of its cohorts."""
    felling_years: float | None
    """The years that a Polish or a Czech plan's own cuts are for."""
    harvest_years: float | None
    """Those that its HARVEST is for: the YEARS of the run that read it."""
    countries: frozenset[str]
    """Those that its codes or its CRS speak for. Empty if they say nothing."""

    @property
    def has_harvest(self) -> bool:
        return HARVEST.key in self.stated or self.felling_years is not None

    @property
    def years(self) -> float:
        """Until the last of its cuts."""
        return max(self.felling_years or 0, self.harvest_years or 0)

    def after(self, years: float) -> Planned:
        """With the years that are then left."""
        spans = (self.felling_years, self.harvest_years)
        felling, harvest = (None if span is None else max(span - years, 0) for span in spans)
        return replace(self, felling_years=felling, harvest_years=harvest)

    def with_harvest_over(self, years: float) -> Planned:
        """Unless it is known what years its HARVEST is for."""
        is_open = HARVEST.key in self.stated and self.harvest_years is None
        return replace(self, harvest_years=years) if is_open else self

    def model(self, options: Options) -> str:
        """One of the MODELS."""
        return options.growth_model.replace(
            "auto", "polish" if self.countries == {"pl"} else "mean"
        )


@dataclass(frozen=True)
class Period:
    years: float
    planned: Planned


def period_columns(
    rows: Rows, area_ha: Floats, options: Options, feedback: Feedback
) -> dict[str, Floats]:
    """One value for each cohort. A harvest that cannot be read is infinite: it is not known.

    Without YEARS they are only stored, so what is wrong with them is kept for later too.
    """
    plan, count = rows.plan, len(rows.stand)
    blank, none = np.broadcast_to(np.nan, count), np.broadcast_to(0.0, count)  # they take no memory
    columns = {INCREMENT.column: blank, HARVEST.column: blank, **dict.fromkeys(_WORK, none)}
    columns["flags"] = np.zeros(count, dtype=np.int64)
    log = feedback if options.years else plan.of_cuts
    for item in (item for item in inputs.GROWTH_INPUTS if plan.layout.source(item)):
        try:
            columns[item.column], bad = _growth_column(item, rows, area_ha, options, log)
        except StandCarbonError as error:
            if options.years:
                raise
            log.warning(error.args[0])
            columns[item.column] = np.full(count, np.inf if item is HARVEST else np.nan)
        else:
            if options.years:
                columns["flags"] |= bad * flags.IGNORED
    if plan.layout.source(ROTATION):
        cells = rows.cells(ROTATION)
        numbers, unreadable = number_column.read_numbers(ROTATION, cells)
        columns[ROTATION.column], bits = number_column.possible(ROTATION, numbers, unreadable)
        source = plan.layout.source(ROTATION)
        number_column.report_impossible(ROTATION, source, cells, bits, plan.of_cuts)
    if fellings := plan.fellings:
        # A stand's own HARVEST goes before the plan's cuts. An empty cell keeps them.
        as_planned = np.isnan(columns[HARVEST.column])
        for name, values in fellings.columns.items():
            columns[name] = np.where(as_planned, np.append(values, 0)[rows.source], 0)
            if options.years:
                columns["flags"] |= np.isinf(columns[name]) * flags.IGNORED
    if plan.layout.source(HARVEST):
        _report_empty_harvest(columns[HARVEST.column], rows, bool(fellings), log)
    return columns


def _report_empty_harvest(harvest: Floats, rows: Rows, has_own: bool, feedback: Feedback) -> None:
    stands = len(np.setdiff1d(rows.stand, rows.stand[~np.isnan(harvest)]))
    if stands and has_own:
        text = tr(
            "Where HARVEST is empty, the plan's own cuts are made (stands: {count:,}).",
            count=stands,
        )
        feedback.info(text)
    elif stands:
        feedback.info(
            tr("Where HARVEST is empty, nothing is cut (stands: {count:,}).", count=stands)
        )


def _growth_column(
    item: Input, rows: Rows, area_ha: Floats, options: Options, feedback: Feedback
) -> tuple[Floats, Bools]:
    """Its values, and which of them could not be used."""
    cells = rows.cells(item)
    numbers, unreadable = number_column.read_numbers(item, cells)
    period_checks.check_column(item, rows, numbers, area_ha, options, feedback)
    values, bits = number_column.possible(item, numbers, unreadable)
    number_column.report_impossible(item, rows.plan.layout.source(item), cells, bits, feedback)
    return np.where(bits > 0, np.inf, values) if item is HARVEST else values, bits > 0


def planned(plan: Plan, options: Options) -> Planned:
    layout = plan.layout
    stated = [item for item in inputs.GROWTH_INPUTS if layout.source(item)]
    of_stand = [x for x in stated if options.amounts_of == "stand" or not layout.beside_species(x)]
    return Planned(
        frozenset(item.key for item in stated),
        frozenset(item.key for item in of_stand),
        PLAN_YEARS if plan.fellings else None,
        options.years if HARVEST in stated else None,
        plan.countries,
    )


def report_growth(plan: Planned, options: Options, years: float, feedback: Feedback) -> None:
    feedback.info(
        tr(
            "Growth: {model}. Natural mortality is assumed to be {percent:g} % a year (MORTALITY).",
            model=tr(MODELS[plan.model(options)]),
            percent=options.mortality,
        )
    )
    if years > SAFE_YEARS:
        feedback.warning(tr(TOO_LONG, most=SAFE_YEARS))


def period_of(plan: Planned, options: Options, feedback: Feedback) -> Period:
    years = options.years or 0
    report_growth(plan, options, years, feedback)
    if not plan.has_harvest:
        feedback.warning(tr(_SET_HARVEST, uncut=tr(UNCUT)))
    elif plan.felling_years is not None and plan.felling_years < years:
        feedback.warning(tr("The plan's fellings are for ten years. After that, nothing is cut."))
    return Period(years, plan.with_harvest_over(years))


def is_about_projection(warning: str) -> bool:
    """Such a warning ends with its run's YEARS, and does not hold for a later tool."""
    return isinstance(warning, Message) and warning.forms[0] in (_SET_HARVEST, TOO_LONG)
