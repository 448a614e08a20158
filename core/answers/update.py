"""Brings a result to a later year, by growth and by what has happened since."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Texts
from ..errors import StandCarbonError
from ..feedback import Feedback, listing
from ..growth import flows, planned, rules
from ..growth.advance import advance
from ..growth.flows import Flows
from ..growth.planned import PlannedCuts
from ..growth.records import Recorded, Records
from ..language import mark, tr
from ..plans.period import report_growth
from ..stored import settings
from ..terms import event_kinds, later_fields
from ..terms.event_kinds import FELLING, HARVEST, SALVAGE, THINNING
from ..terms.field import Field
from . import event_log
from .further_result import FurtherResult
from .standing import Standing

BY_RECORDS, BY_PLAN, NOT_KNOWN = "records", "plan", "none"
SOURCES = {
    BY_RECORDS: mark("{cuts}: from your records, and none from the plan."),
    BY_PLAN: mark("{cuts}: from the plan, in proportion to the years."),
    NOT_KNOWN: mark("{cuts}: neither the records nor the plan have any, so none are made."),
}
_FAR_FROM_PLANNED = 2


def checked_year(year: float, standing: Standing) -> int:
    first = standing.dated()
    if year % 1 or year < first:
        raise StandCarbonError(
            tr(
                "YEAR is {year}, but must be a whole year from {first} on, the date of the result.",
                year=f"{year:g}",
                first=str(first),
            )
        )
    standing.check_span(year - first)
    return int(year)


def updated(
    standing: Standing, year: int, records: Records | None, source: str, feedback: Feedback
) -> FurtherResult:
    """As of 1 January of that year. `source` is the name of the records' file."""
    first, conditions = standing.dated(), standing.conditions
    years, forest = year - first, standing.forest
    report_growth(standing.planned, forest.options, standing.years_since_plan + years, feedback)
    sources = {kind: _source_of(kind, standing, records) for kind in (FELLING, THINNING)}
    by_plan = [kind for kind, taken in sources.items() if taken == BY_PLAN]
    cuts = PlannedCuts(standing.planned, forest.options.thinning / 100, are_past=True)
    events = list(cuts.between(0, years, by_plan))
    if records:
        recorded = Recorded(records, standing.hectares, standing.forest_ha, conditions)
        events = [*recorded.between(first, year), *events]

    later, moved = advance(standing.cohorts, events, years, conditions)

    if years:
        _report_sources(standing, sources, years, moved, feedback)
    if records:
        event_log.report_lack(records, recorded, feedback)
        _report_gaps(records, first, year, feedback)
    living = planned.lapsed(later.living, standing.cohorts.living, standing.planned, years)
    items = {**forest.items, settings.PLAN_YEAR: str(standing.plan_year), settings.AS_OF: str(year)}
    if years:
        for kind, key in settings.SOURCE_OF.items():
            taken = f"{sources[kind]} {_span(first, years)}"
            items[key] = settings.with_name(items.get(key, ""), taken)
    if source:
        items[settings.EVENTS] = settings.with_name(items.get(settings.EVENTS, ""), source)
    table = replace(later, living=living).as_table()
    grown = replace(forest, table=table, planned=standing.planned.after(years), items=items)
    figures = _way_from_plan(standing, moved)
    age = np.full(len(standing.results), np.nan)
    age[living.stand] = living.trees.age[rules.main_cohorts(living)]
    figures = {later_fields.AS_OF: np.full(len(age), year), later_fields.AGE: age, **figures}
    return FurtherResult(standing.results, grown, conditions.equations, figures, feedback)


def _span(first: int, years: int) -> str:
    return f"{first}–{first + years - 1}" if years > 1 else str(first)


def _source_of(kind: str, standing: Standing, records: Records | None) -> str:
    # A register that had this kind of cut in earlier years would have it in these too.
    if records and (len(records.of_kind(kind)) or records.earlier_kinds & {kind, HARVEST}):
        return BY_RECORDS
    return BY_PLAN if _planned_m3(kind, standing) else NOT_KNOWN


def _planned_m3(kind: str, standing: Standing) -> float:
    """All that is left of the plan's cuts of that kind, as they stand at the start."""
    living = standing.cohorts.living
    to_fell, to_thin = planned.parts_left(living, standing.conditions)
    part = to_fell if kind == FELLING else to_thin
    return float(np.dot(part * living.volume_m3, standing.hectares[living.stand]))


def _report_sources(
    standing: Standing, sources: dict[str, str], years: int, moved: Flows, feedback: Feedback
) -> None:
    plan_years, span = standing.planned.years, _span(standing.dated(), years)
    due, records_say_no_kind = (
        min(years / (plan_years or 1), 1),
        moved.of(flows.VOLUME, HARVEST).any(),
    )
    for kind, source in sources.items():
        label = tr(event_kinds.LABELS[kind])
        say = feedback.warning if source == NOT_KNOWN else feedback.info
        say(tr(SOURCES[source], cuts=tr("{first} {second}", first=label, second=span)))
        kinds = (*sources, HARVEST) if records_say_no_kind else (kind,)
        cut_m3 = np.dot(standing.by_stand(moved.of(flows.VOLUME, *kinds)), standing.hectares)
        due_m3 = _planned_m3(kind, standing) * due
        if records_say_no_kind:
            due_m3 = sum(_planned_m3(x, standing) for x in sources) * due
            label = tr(event_kinds.LABELS[HARVEST])
        is_far = due_m3 > 0 and not 1 / _FAR_FROM_PLANNED < cut_m3 / due_m3 < _FAR_FROM_PLANNED
        if source == BY_RECORDS and is_far and not (records_say_no_kind and kind == THINNING):
            feedback.warning(
                tr(
                    "{cuts}: your records take {recorded:,.0f} m³, and the plan would have taken "
                    "about {planned:,.0f}. Check that the records are complete, and have no cut "
                    "twice.",
                    cuts=label,
                    recorded=cut_m3,
                    planned=due_m3,
                )
            )
    if BY_PLAN in sources.values() and plan_years < years:
        feedback.warning(
            tr(
                "The plan's cuts end before {year}. From then on only your records are cut, so "
                "the stock may be too high.",
                year=str(standing.dated() + int(plan_years)),
            )
        )


def _report_gaps(records: Records, first: int, end: int, feedback: Feedback) -> None:
    years = records.table["year"][np.union1d(*map(records.of_kind, (FELLING, THINNING)))]
    has_any = len(years) or records.earlier_kinds & {FELLING, THINNING, HARVEST}
    if has_any and (gaps := sorted(set(range(first, end)) - set(years))):
        feedback.warning(
            tr(
                "Your records have no felling or thinning in {years}. The plan does not fill in "
                "for a kind of cut that they have in other years.",
                years=listing(list(map(str, gaps))),
            )
        )


def _way_from_plan(standing: Standing, moved: Flows) -> dict[Field, Texts]:
    """Per hectare. What an earlier update has counted is added."""
    results, living = standing.results, standing.cohorts.living

    def so_far(field: Field, of_rows: Floats) -> Floats:
        earlier = results.numbers(field.name) if standing.years_since_plan else 0
        return np.asarray(earlier + standing.by_stand(of_rows))

    plan_carbon = standing.by_stand(standing.cohorts.by_row(living.weight.carbon))
    if standing.years_since_plan:
        plan_carbon = results.numbers(later_fields.PLAN_CARBON.name)
    grown, cut = later_fields.GROWN_CARBON, later_fields.CUT_VOLUME
    return {
        later_fields.PLAN_CARBON: plan_carbon,
        grown: so_far(grown, moved.of(flows.UPTAKE)),
        **{
            x: so_far(x, moved.of(flows.CARBON, kind))
            for kind, x in later_fields.LOST_CARBON.items()
        },
        cut: so_far(cut, moved.of(flows.VOLUME, FELLING, THINNING, HARVEST, SALVAGE)),
    }
