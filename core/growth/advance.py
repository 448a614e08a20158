"""The one way through time: cohorts grow, events take trees, and cohorts come out again.

A period with YEARS, an update and a scenario differ only in their events.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, group_total, ratio
from ..terms import flags
from ..terms.event_kinds import NATURAL
from ..terms.quantities import CARBON
from . import errors, flows, pools, step, weights
from .conditions import Conditions
from .events import Event
from .flows import Flows
from .living import Living, Weight
from .regrowth import regrowth
from .start import living_cohorts

_WEIGHED_EVERY_YEARS = 5
_ALL_BUT = 1e-9
_OTHER_INCREMENT, _LITTLE_M3 = 2.5, 2
"""How many times the plan's increment may differ from the model's, if that is so many m³/ha."""


@dataclass(frozen=True)
class Cohorts:
    """A forest at one date."""

    table: Columns
    """The cohort table that it started from."""
    idle: Ints
    """Its rows that have no carbon."""
    living: Living

    @classmethod
    def at_start(
        cls, table: Columns, stock: Columns, conditions: Conditions, years_since_plan: float = 0
    ) -> Cohorts:
        """`stock` is the weighed `table`."""
        living = replace(
            living_cohorts(stock, conditions, table), years_since_plan=years_since_plan
        )
        return cls(table, np.flatnonzero(~(stock[CARBON.per_ha] > 0)), living)

    def as_table(self) -> dict[str, Any]:
        return weights.as_table(self.living, self.table, self.idle)[0]

    def by_row(self, values: Floats) -> Floats:
        """From a value for each living cohort to sums for the rows of the table."""
        return np.bincount(self.living.row, values, len(self.table["stand"])).astype(float)


def advance(
    cohorts: Cohorts, events: Sequence[Event], years: float, conditions: Conditions
) -> tuple[Cohorts, Flows]:
    """Events of one date happen in their order. All lie before the end."""
    moved, now = Flows(len(cohorts.table["stand"])), 0.0
    for date in sorted({*(event.year for event in events), years}):
        parts = math.ceil((date - now) / _WEIGHED_EVERY_YEARS)
        for _ in range(parts):
            cohorts = replace(
                cohorts, living=_grown(cohorts, (date - now) / parts, conditions, moved)
            )
        for event in (event for event in events if event.year == date):
            cohorts = replace(cohorts, living=_after(event, cohorts.living, conditions, moved))
        now = date
    living = weights.with_richness_judged(cohorts.living)
    moved.flag(living.row, living.flags)
    return replace(cohorts, living=living), moved


def _grown(cohorts: Cohorts, years: float, conditions: Conditions, moved: Flows) -> Living:
    """From one weighing to the next."""
    living = first = cohorts.living
    steps, alive = math.ceil(years / conditions.step_years), np.ones(len(living))
    increment_m3, by_model_m3, dead_m3, by_plan = np.zeros((4, len(living)))
    for _ in range(steps):
        done = step.grow(living, years / steps, conditions)
        living, alive = done.living, alive * done.alive
        increment_m3 += done.increment_m3
        by_model_m3 += done.by_model_m3
        dead_m3 += done.dead_m3
        by_plan += done.by_plan / steps
    living = weights.weighed(living, cohorts.table, cohorts.idle, conditions)

    before, after = first.weight, living.weight
    dead = -np.log(alive) * (before.carbon + after.carbon) / 2
    # The IPCC's factors can fall at a class limit, but no tree shrinks.
    dead = np.maximum(dead, before.carbon - after.carbon)
    uptake = after.carbon - before.carbon + dead
    dead_share = np.nan_to_num(ratio(dead, before.carbon + after.carbon))
    dead_roots = dead_share * (before.root_carbon + after.root_carbon)
    dead_stems = dead_share * (before.stem_carbon + after.stem_carbon)
    mid_year = first.years_since_plan + years / 2
    shared, own = (
        uptake * x for x in errors.of_growth(by_plan, first.trees.thick, living.flags, mid_year)
    )

    for what, values in (
        (flows.UPTAKE, uptake),
        (flows.ROOT_UPTAKE, after.root_carbon - before.root_carbon + dead_roots),
        (flows.INCREMENT_M3, increment_m3),
        (flows.GROWTH_ERROR, shared),
        (flows.OWN_ERROR, own),
        (flows.ASSUMED_LOSS, dead),
    ):
        moved.add(what, living.row, values)
    _count_loss(NATURAL, living, dead, dead_m3, dead_stems, conditions, moved)
    weight = replace(
        after,
        growth_error=before.growth_error * alive + shared,
        loss_error=before.loss_error * alive + errors.OF_ASSUMED_LOSSES * dead,
        own_error=before.own_error * alive + own,
    )
    far_off = _is_far_off(living, increment_m3, by_model_m3, years, conditions) & (by_plan > 0)
    return replace(
        living,
        weight=weight,
        flags=living.flags | far_off * flags.INCREMENT_DIFFERS,
        years_since_plan=first.years_since_plan + years,
    )


def _is_far_off(
    living: Living, own_m3: Floats, by_model_m3: Floats, years: float, conditions: Conditions
) -> Any:
    """Whether the plan's own increment is far from the model's."""
    group = step.increment_groups(living, conditions)
    low, high = np.sort([group_total(group, own_m3), group_total(group, by_model_m3)], axis=0)
    return (high > _OTHER_INCREMENT * low) & (high - low > _LITTLE_M3 * years)


def _after(event: Event, living: Living, conditions: Conditions, moved: Flows) -> Living:
    cut = event.cut(living)
    taken = living.weight.times(cut.part)
    taken_m3 = cut.part * living.volume_m3
    _count_loss(event.kind, living, taken.carbon, taken_m3, taken.stem_carbon, conditions, moved)
    moved.add(flows.RESIDUES, living.row, np.where(cut.part > 0, taken.residues, 0), event.kind)
    moved.add(flows.ASSUMED_LOSS, living.row, cut.assumed * taken.carbon)
    moved.flag(living.row, living.flags | cut.flags)

    left, work = living.less(cut.part), cut.work or living.work
    weight: Weight = replace(
        left.weight,
        loss_error=left.weight.loss_error + errors.OF_ASSUMED_LOSSES * cut.assumed * taken.carbon,
        own_error=np.hypot(left.weight.own_error, cut.unsure * living.weight.carbon),
    )
    young = regrowth(living, cut, conditions)
    closed = 1 - _cleared_for_increment(living, cut.cleared, conditions)
    left = replace(
        left,
        weight=weight,
        land=living.land * (1 - cut.cleared),
        work=replace(work, increment_m3_ha=work.increment_m3_ha * closed),
        flags=living.flags | cut.flags,
        next_number=living.next_number + len(young),
    )
    return left.take(cut.part < 1 - _ALL_BUT).followed_by(young)


def _cleared_for_increment(living: Living, cleared: Floats, conditions: Conditions) -> Floats:
    """The part of the land that a stated increment was for."""
    group, carbon = step.increment_groups(living, conditions), living.weight.carbon
    return np.nan_to_num(ratio(group_total(group, cleared * carbon), group_total(group, carbon)))


def _count_loss(
    kind: str,
    living: Living,
    carbon: Floats,
    volume_m3: Floats,
    stem_carbon: Floats,
    conditions: Conditions,
    moved: Flows,
) -> None:
    rates = np.array([pools.decay_rate(taxon) for taxon in conditions.taxa])[living.trees.taxon]
    moved.add(flows.CARBON, living.row, carbon, kind)
    moved.add(flows.VOLUME, living.row, volume_m3, kind)
    moved.add(flows.STEM_CARBON, living.row, stem_carbon, kind)
    moved.add(flows.DECAY, living.row, stem_carbon * rates, kind)
