"""A measure, and the two courses that it is judged by."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats
from ..equations.species import Taxon
from ..growth import course, planned, pools
from ..growth.advance import Cohorts
from ..growth.conditions import Conditions
from ..growth.course import Course
from ..growth.events import Event
from ..growth.planned import PlannedCuts
from ..growth.records import Recorded, Records
from ..growth.rules import Rules
from ..terms.event_kinds import FELLING, THINNING
from .standing import Standing

RESERVE, LATER_FELLING, NEW_SPECIES, EVENTS = "reserve", "later_felling", "new_species", "events"
_PERIOD_YEARS, _STEP_YEARS = 10, 2.5


@dataclass(frozen=True)
class Measure:
    name: str
    part: Floats
    """For each stand, the part of it that the measure applies to."""
    years: float
    delay_years: float = 0
    new_species: Taxon | None = None
    records: Records | None = None


class Courses:
    """Both go by the same dates, so that nothing but the measure tells them apart."""

    def __init__(self, standing: Standing, measure: Measure, conditions: Conditions) -> None:
        self._standing, self._measure = standing, measure
        self._conditions = replace(conditions, step_years=_STEP_YEARS)
        self._cuts = PlannedCuts(standing.planned, conditions.options.thinning / 100)
        self._rules = Rules(conditions, standing.results.is_forest, standing.planned.years)
        self._use = pools.wood_use(standing.planned.countries, conditions.options.volume_basis)
        self.recorded: Recorded | None = None

    def plain(self, stands: Bools, progress: Callable[[float], None]) -> Course:
        start = self._start(stands, self._rules)
        events = _managed(self._cuts, self._rules)
        return course.follow(start, self._dates(), events, self._use, self._conditions, progress)

    def with_measure(self, stands: Bools, progress: Callable[[float], None]) -> Course:
        measure, use = self._measure, self._use
        rules = replace(self._rules, delay_years=measure.delay_years)
        start = self._start(stands, rules)
        events = _managed(replace(self._cuts, delay_years=measure.delay_years), rules)
        if measure.name == RESERVE:
            events, use = _nothing, replace(use, dead_left=1)
        elif measure.records:
            start = self._without_replaced_cuts(start, measure.records)
            events = self._with_records(events, measure.records, stands)
        conditions = replace(self._conditions, new_species=measure.new_species)
        return course.follow(start, self._dates(), events, use, conditions, progress)

    def _start(self, stands: Bools, rules: Rules) -> Cohorts:
        cohorts = self._standing.cohorts
        living = cohorts.living.take(stands[cohorts.living.stand])
        return replace(cohorts, idle=cohorts.idle[:0], living=rules.prepared(living))

    def _dates(self) -> list[float]:
        """Decades, and every year in which the cuts change."""
        measure, plan = self._measure, self._standing.planned
        ends = [x for x in (0, plan.felling_years, plan.harvest_years) if x is not None]
        dates = {*range(0, math.ceil(measure.years), _PERIOD_YEARS), *ends}
        dates.update(year + measure.delay_years for year in ends)
        if measure.records:
            years = measure.records.table["year"].unique() - self._standing.dated()
            dates.update(years, years + 1)
        return [*sorted(float(date) for date in dates if date < measure.years), measure.years]

    def _without_replaced_cuts(self, start: Cohorts, records: Records) -> Cohorts:
        """A stand that is named for a cut within the plan's years has none of the plan's of that
        kind. A polygon is only a part of a stand, and counts towards the plan's cut instead."""
        living, last = start.living, self._standing.dated() + self._standing.planned.years
        early = records.table.index[records.table["year"] < last]
        for kind in (FELLING, THINNING):
            own = records.in_stands["record"].isin(np.intersect1d(records.of_kind(kind), early))
            named = np.isin(living.stand, records.in_stands["stand"][own])
            living = planned.without(living, kind, named)
        return replace(start, living=living)

    def _with_records(self, managed: Events, records: Records, stands: Bools) -> Events:
        standing, year = self._standing, self._standing.dated()
        # A sample of the stands stands for them all, in the m³ that are for the whole forest.
        forest_ha = standing.forest_ha * self._measure.part
        forest_ha = forest_ha * stands * forest_ha.sum() / (forest_ha[stands].sum() or 1)
        self.recorded = recorded = Recorded(records, standing.hectares, forest_ha, self._conditions)

        def events(first: float, last: float) -> Iterator[Event]:
            yield from recorded.between(year + math.ceil(first), year + last)
            this_year = records.table.index[records.table["year"] == year + first]
            whole = np.intersect1d(records.of_forest, this_year)
            replaced = [x for x in (FELLING, THINNING) if np.isin(records.of_kind(x), whole).any()]
            yield from (event for event in managed(first, last) if event.kind not in replaced)

        return events


Events = Callable[[float, float], Iterator[Event]]
"""Those between two years, dated from the first."""


def _managed(cuts: PlannedCuts, rules: Rules) -> Events:
    def events(first: float, last: float) -> Iterator[Event]:
        yield from cuts.between(first, last)
        yield from rules.between(first, last)

    return events


def _nothing(first: float, last: float) -> Iterator[Event]:
    return iter(())
