"""The plan's own cuts, as events.

An assumption: they are spread evenly over the years that they are planned for. So a shorter time
gets its part of every cut, in its middle.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arrays import Bools, Floats, ratio
from ..plans.period import Planned
from ..terms import flags
from ..terms.event_kinds import FELLING, THINNING
from ..terms.event_kinds import HARVEST as ANY_HARVEST
from ..terms.inputs import HARVEST
from ..terms.later_columns import FELLED, FELLING_M3, THINNED, THINNING_M3
from .conditions import Conditions
from .events import MOST_THINNED, Cut, Event, cleared_by, part_for, within_reach
from .living import Living, Work

_NEARLY_MATURE_YEARS = 10


@dataclass(frozen=True)
class PlannedCuts:
    planned: Planned
    """With the years that are left of it, counted from year 0."""
    thinning: float
    """The part of a stand that one thinning takes."""
    delay_years: float = 0
    """Of the final fellings."""
    are_past: bool = False
    """Each stand has been cut or not, and we do not know which."""

    def between(
        self, first: float, last: float, kinds: Collection[str] = (FELLING, THINNING)
    ) -> Iterator[Event]:
        """Dated from the `first` year. The cuts of the years before it have been made."""
        for kind in (x for x in (FELLING, THINNING) if x in kinds):
            by_work = self._fell if kind == FELLING else self._thin
            for years, cut in (
                (self.planned.felling_years, by_work),
                (self.planned.harvest_years, partial(self._harvest, kind)),
            ):
                start = self.delay_years if kind == FELLING else 0
                end = start + (years or 0)
                begins, ends = max(first, start), min(last, end)
                if ends > begins:
                    due = (ends - begins) / (end - begins)
                    yield Event((begins + ends) / 2 - first, kind, partial(cut, due))

    def _fell(self, due: float, living: Living) -> Cut:
        work = living.work
        by_volume, short = part_for(due * work.felling_m3_ha, living.volume_m3)
        part = np.minimum(due * work.felled + by_volume, 1)
        left = replace(
            work,
            felled=np.nan_to_num(ratio((1 - due) * work.felled, 1 - due * work.felled)),
            felling_m3_ha=(1 - due) * work.felling_m3_ha,
        )
        return self._cut(part, part, short, due, left)

    def _thin(self, due: float, living: Living) -> Cut:
        work = living.work
        by_volume, short = part_for(due * work.thinning_m3_ha, living.volume_m3)
        assumed = due * work.thinned * self.thinning
        part = np.minimum(assumed + by_volume, 1)
        left = replace(
            work, thinned=(1 - due) * work.thinned, thinning_m3_ha=(1 - due) * work.thinning_m3_ha
        )
        cut = self._cut(part, cleared_by(part, THINNING), short, due, left)
        bits = cut.flags | (assumed > 0) * flags.THINNING
        return replace(cut, flags=bits, assumed=np.nan_to_num(ratio(assumed, part)))

    def _harvest(self, kind: str, due: float, living: Living) -> Cut:
        """HARVEST does not say its kind, so its land is cleared as that of a thinning."""
        work, reach = living.work, within_reach(living)
        is_due = living.harvest_is_final == (kind == FELLING)
        there_m3 = living.volume_m3 * reach
        if HARVEST.key in self.planned.of_stand:
            there_m3 = living.of_stand(there_m3 * (work.harvest_m3_ha > 0))
        part, short = part_for(due * work.harvest_m3_ha * is_due, there_m3)
        left = replace(work, harvest_m3_ha=(1 - due * is_due) * work.harvest_m3_ha)
        return self._cut(part * reach, cleared_by(part * reach, THINNING), short, due, left)

    def _cut(self, part: Floats, cleared: Floats, short: Bools, due: float, left: Work) -> Cut:
        bits = short * np.int64(flags.CUT_SHORT)
        if not self.are_past:
            return Cut(part, cleared, bits, work=left)
        # With the chance `due`, all of the cut has been made, and else none of it.
        unsure = part * np.sqrt((1 - due) / due)
        return Cut(part, cleared, bits | (part > 0) * flags.AS_PLANNED, unsure=unsure, work=left)


def with_harvest_judged(living: Living, planned: Planned) -> Living:
    """An assumption: a HARVEST is a final felling if it is heavy, or the stand nearly mature."""
    harvest_m3, volume_m3 = living.work.harvest_m3_ha, living.of_stand(living.volume_m3)
    if HARVEST.key not in planned.of_stand:
        harvest_m3 = living.of_stand(harvest_m3)
    years_left = np.where(living.work.rotation > 0, living.work.rotation - living.trees.age, np.inf)
    mature_m3 = living.of_stand(living.volume_m3 * (years_left <= _NEARLY_MATURE_YEARS))
    is_final = (harvest_m3 > MOST_THINNED * volume_m3) | (2 * mature_m3 > volume_m3)
    return replace(living, harvest_is_final=is_final)


def parts_left(living: Living, conditions: Conditions) -> tuple[Floats, Floats]:
    """The part of each cohort that the plan has still to fell, and still to thin."""
    work, volume_m3 = living.work, living.volume_m3
    reach = within_reach(living)
    there_m3 = living.of_stand(volume_m3 * reach) if conditions.harvest_of_stand else volume_m3
    harvest = reach * part_for(work.harvest_m3_ha, there_m3)[0]
    to_fell = work.felled + part_for(work.felling_m3_ha, volume_m3)[0]
    to_thin = (1 - work.felled) * work.thinned * conditions.options.thinning / 100
    to_thin = to_thin + part_for(work.thinning_m3_ha, volume_m3)[0]
    is_final = living.harvest_is_final
    return np.minimum(to_fell + harvest * is_final, 1), np.minimum(to_thin + harvest * ~is_final, 1)


def after_other_cut(
    living: Living, part: Floats, cleared: Floats, kind: str, conditions: Conditions
) -> Work:
    """What is left of the plan's work. A recorded cut of the same kind has done some of it."""
    work, volume_m3 = living.work, living.volume_m3
    felled = part if kind == FELLING else cleared
    thinned = (part - felled) * (kind in (THINNING, ANY_HARVEST))
    thinning = max(conditions.options.thinning / 100, 1e-9)
    cut_m3 = (felled + thinned) * volume_m3
    if conditions.harvest_of_stand:
        cut_m3 = living.of_stand(cut_m3)
    return replace(
        work,
        felled=np.nan_to_num(ratio(np.maximum(work.felled - felled, 0), 1 - felled)),
        thinned=np.maximum(work.thinned - thinned / thinning, 0),
        felling_m3_ha=np.maximum(work.felling_m3_ha - felled * volume_m3, 0),
        thinning_m3_ha=np.maximum(work.thinning_m3_ha * (1 - felled) - thinned * volume_m3, 0),
        harvest_m3_ha=np.maximum(work.harvest_m3_ha - cut_m3, 0),
    )


def without(living: Living, kind: str, rows: Bools) -> Living:
    """With none of the plan's cuts of that kind in those cohorts."""
    names = (FELLED, FELLING_M3) if kind == FELLING else (THINNED, THINNING_M3)
    work = {name: getattr(living.work, name) * ~rows for name in names}
    is_own = rows & (living.harvest_is_final == (kind == FELLING))
    work[HARVEST.column] = living.work.harvest_m3_ha * ~is_own
    return replace(living, work=replace(living.work, **work))


def lapsed(living: Living, start: Living, planned: Planned, years: float) -> Living:
    """After so many years, at most the work of the plan's remaining years is left."""
    work = {}
    for name in (FELLED, THINNED, FELLING_M3, THINNING_M3, HARVEST.column):
        span = planned.harvest_years if name == HARVEST.column else planned.felling_years
        due = min(years / span, 1) if span else 1
        at_start = np.zeros(start.row.max(initial=0) + 1)
        at_start[start.row] = getattr(start.work, name)
        most = (1 - due) * at_start
        if name == FELLED:
            most = np.nan_to_num(ratio(most, 1 - due * at_start))
        work[name] = np.minimum(getattr(living.work, name), most[living.row])
    return replace(living, work=replace(living.work, **work))
