"""A measure against the plain course: the difference by stand, by unit and by year."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Floats, Ints, ratio, sum_by
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..growth.conditions import Conditions
from ..growth.course import DEAD_WOOD, LIVING, POOLS, PRODUCTS, TIMBER, Course
from ..growth.living import Living
from ..language import tr
from ..mass import uncertainty
from ..mass.carbon import CO2_PER_CARBON
from ..terms import flags, later_fields
from ..terms.quantities import CARBON
from . import event_log
from .measures import Courses, Measure
from .standing import Standing

ALL = "all"
DOUBLE_MORTALITY = "double_mortality"
_OF_DEAD_WOOD, _OF_PRODUCTS, _OF_NEW_SITE = 0.5, 0.5, 0.3
"""Assumptions, as relative standard errors that all stands share. The last is of what a new species
grows, on a site that is known only for the old one."""
SAMPLE_STANDS = 1000
"""At most so many are followed again under the other assumptions."""


@dataclass(frozen=True)
class _Errors:
    """Of the difference in all three pools, in t C/ha for each stand."""

    shared: list[Floats]
    own: Floats


class Scenario:
    def __init__(self, standing: Standing, measure: Measure, feedback: Feedback) -> None:
        self.standing, self.measure = standing, measure
        self.has_course = standing.results.has_result & ~standing.lacks_ages
        self._chosen = self.has_course & (measure.part > 0)
        if not self._chosen[standing.cohorts.living.stand].any():
            raise StandCarbonError(
                tr("The measure applies to no stand with trees and an age. Check WHERE and ZONES.")
            )
        courses = Courses(standing, measure, standing.conditions)
        self.plain = courses.plain(self.has_course, lambda x: feedback.progress(0.35 * x))
        self.changed = courses.with_measure(
            self._chosen, lambda x: feedback.progress(0.35 + 0.35 * x)
        )
        if measure.records and courses.recorded:
            event_log.report_lack(measure.records, courses.recorded, feedback)
        self.per_ha = self._differences(self.plain, self.changed, measure.years)
        self._errors = self._errors_of_difference()
        self.total = self.by_unit(np.zeros(len(self._chosen), dtype=np.int64), 1).iloc[0]
        self.otherwise = self._under_other_assumptions(feedback)
        """The total difference in t C, by growth model and under DOUBLE_MORTALITY."""

    def _differences(self, plain: Course, changed: Course, year: float) -> dict[str, Floats]:
        """Per hectare of the whole stand. It is exactly 0 outside the measure."""
        before, after = plain.at(year), changed.at(year)
        figures = {
            name: np.where(self._chosen, self.measure.part * (after[name] - before[name]), 0)
            for name in before
        }
        return {**figures, ALL: figures[LIVING] + figures[DEAD_WOOD] + figures[PRODUCTS]}

    def _errors_of_difference(self) -> _Errors:
        """What is wrong in both courses alike cancels, and leaves its part of the difference."""
        standing, part = self.standing, self.measure.part * self._chosen
        plain, changed = self.plain.end, self.changed.end

        def at_end(living: Living, values: Floats) -> Floats:
            return part * sum_by(living.stand, values, len(part))

        growth, losses, own_growth = (
            at_end(changed, getattr(changed.weight, name))
            - at_end(plain, getattr(plain.weight, name))
            for name in ("growth_error", "loss_error", "own_error")
        )
        catalogue, options = standing.conditions.equations.catalogue, standing.forest.options
        own, *shared = (
            x
            for _, x in uncertainty.cohort_errors(
                standing.stock, catalogue, options.plan_error / 100
            )
        )
        carbon = standing.by_stand(standing.stock[CARBON.per_ha])
        of_mass, own_mass = (
            self.per_ha[ALL] * np.nan_to_num(ratio(standing.by_stand(x), carbon))
            for x in (np.sqrt(np.square(shared).sum(axis=0)), own)
        )
        planted = changed.weight.carbon * changed.is_regrowth * bool(self.measure.new_species)
        of_pools = [_OF_DEAD_WOOD * self.per_ha[DEAD_WOOD], _OF_PRODUCTS * self.per_ha[PRODUCTS]]
        shared = [of_mass, growth, losses, *of_pools, _OF_NEW_SITE * at_end(changed, planted)]
        return _Errors(shared, np.hypot(own_mass, own_growth))

    def _under_other_assumptions(self, feedback: Feedback) -> dict[str, float]:
        conditions, chosen = self.standing.conditions, np.flatnonzero(self._chosen)
        others = {
            x: replace(conditions, model=x) for x in ("polish", "nwfva") if x != conditions.model
        }
        others[DOUBLE_MORTALITY] = _with_double_mortality(conditions)
        hectares, own = self.standing.hectares, self.per_ha[ALL]
        # An even sample of the stands that the measure changes, in the order of their difference.
        changed = chosen[own[chosen] != 0] if own.any() else chosen
        step = -(-len(changed) // SAMPLE_STANDS)
        sample = np.zeros(len(own), dtype=bool)
        sample[changed[np.argsort((own * hectares)[changed])][step // 2 :: step]] = True
        self.is_sampled = step > 1
        times = hectares[changed].sum() / (hectares[sample].sum() or 1)

        found = {}
        for number, (name, other) in enumerate(others.items()):
            courses = Courses(self.standing, self.measure, other)

            def progress(_: float, done: float = number / len(others)) -> None:
                feedback.progress(0.7 + 0.3 * done)

            both = courses.plain(sample, progress), courses.with_measure(sample, progress)
            moved = (self._differences(*both, self.measure.years)[ALL] - own) * hectares
            found[name] = float(np.dot(own, hectares) + times * moved[sample].sum())
        return found

    def by_stand(self) -> pd.DataFrame:
        """The fields `SCENARIO`. NULL for a stand under the measure that has no course."""
        results, count = self.standing.results, len(self._chosen)
        table = self.by_unit(np.arange(count), count)
        if results.has_areas:
            table[np.isnan(results.hectares)] = np.nan
        else:
            table[:] = np.nan
        for pool in (*POOLS, ALL):
            table[f"d_{pool}_t_ha"] = self.per_ha[pool]
        table["d_m3_ha"] = self.per_ha[TIMBER]
        table[(self.measure.part > 0) & ~self.has_course] = np.nan
        table[later_fields.MEASURE_PART.name] = self.measure.part
        table[later_fields.MEASURE_YEARS.name] = self.measure.years
        return table.set_axis(results.table.index, axis=0)

    def by_unit(self, unit: Ints, units: int) -> pd.DataFrame:
        """The fields `SCENARIO_UNITS`. `unit` is that of each stand."""
        hectares = self.standing.hectares

        def total(per_ha: Floats) -> Floats:
            return sum_by(unit, per_ha * hectares, units)

        table = _in_tonnes({name: total(values) for name, values in self.per_ha.items()})
        variance = sum(total(error) ** 2 for error in self._errors.shared)
        variance += sum_by(unit, (self._errors.own * hectares) ** 2, units)
        half = uncertainty.Z_95 * np.sqrt(variance)
        table["d_lo_t"], table["d_hi_t"] = table["d_all_t"] - half, table["d_all_t"] + half
        table[later_fields.MEASURE_AREA.name] = total(self.measure.part * self._chosen)
        return table

    def by_year(self) -> pd.DataFrame:
        """The fields `SCENARIO_YEARS`, for all stands that have a course."""
        hectares, start = self.standing.hectares, self.standing.year
        years = np.append(np.arange(0, self.measure.years), self.measure.years)
        plain, differences = (
            pd.DataFrame(
                [{name: np.dot(x, hectares) for name, x in at(year).items()} for year in years]
            )
            for at in (
                self.plain.at,
                lambda year: self._differences(self.plain, self.changed, year),
            )
        )
        table = _in_tonnes(differences).assign(years=years)
        table["year"] = np.where(years % 1 == 0, years + (start or np.nan), np.nan)
        for pool in (*POOLS, TIMBER):
            ending = pool if pool == TIMBER else f"{pool}_t"
            table[f"plan_{ending}"] = plain[pool]
            table[f"meas_{ending}"] = plain[pool] + differences[pool]
        return table

    def ends_too_rich(self) -> Bools:
        """The stands that end beyond what old forests hold, under the measure."""
        end = self.changed.end
        return sum_by(end.stand, end.flags & flags.TOO_RICH > 0, len(self._chosen)) > 0


def _with_double_mortality(conditions: Conditions) -> Conditions:
    options = conditions.options
    return replace(conditions, options=replace(options, mortality=min(2 * options.mortality, 20)))


def _in_tonnes(differences: Columns) -> pd.DataFrame:
    """The fields `DIFFERENCES`."""
    table = pd.DataFrame({"d_m3": differences[TIMBER]})
    for pool in (*POOLS, ALL):
        table[f"d_{pool}_t"] = differences[pool]
        table[f"d_{pool}_co2"] = differences[pool] * CO2_PER_CARBON
    return table
