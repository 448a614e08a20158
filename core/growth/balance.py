"""The balance of each cohort: start + uptake − harvest − mortality = end."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Columns, group_total
from ..plans.period import Period
from ..terms import flags, later_columns
from ..terms.event_kinds import FELLING, NATURAL, THINNING
from ..terms.inputs import HARVEST
from ..terms.ledger import GROWTH, LOSSES, OWN
from ..terms.quantities import CARBON, END, NET_CHANGE, UPTAKE
from . import errors, flows
from .advance import Cohorts, advance
from .conditions import Conditions
from .planned import PlannedCuts, with_harvest_judged

_MOST_AGELESS = 0.1
"""The part of a stand's carbon that may stand still for want of an age."""


def balance(start: Cohorts, stock: Columns, period: Period, conditions: Conditions) -> Columns:
    """Per hectare, for every row of the weighed table. NaN in a stand that has no balance."""
    years, cuts = period.years, (FELLING, THINNING)
    start = replace(start, living=with_harvest_judged(start.living, period.planned))
    events = PlannedCuts(period.planned, conditions.options.thinning / 100).between(0, years)
    end, moved = advance(start, list(events), years, conditions)
    weight, first = end.living.weight, stock[CARBON.per_ha]
    figures = {
        UPTAKE.per_ha: moved.of(flows.UPTAKE) / years,
        "up_bg_t_ha": moved.of(flows.ROOT_UPTAKE) / years,
        "inc_m3_ha": moved.of(flows.INCREMENT_M3) / years,
        "cut_m3_ha": moved.of(flows.VOLUME, *cuts),
        "cut_c_t_ha": moved.of(flows.CARBON, *cuts),
        "res_t_ha": moved.of(flows.RESIDUES, *cuts),
        "mor_c_t_ha": moved.of(flows.CARBON, NATURAL),
        END.per_ha: end.by_row(weight.carbon),
        NET_CHANGE.per_ha: (end.by_row(weight.carbon) - first) / years,
        GROWTH: moved.of(flows.GROWTH_ERROR) / years,
        OWN: moved.of(flows.OWN_ERROR) / years,
        LOSSES: errors.OF_ASSUMED_LOSSES * moved.of(flows.ASSUMED_LOSS) / years,
        errors.END_SHARED: end.by_row(np.hypot(weight.growth_error, weight.loss_error)),
        errors.END_OWN: end.by_row(weight.own_error),
    }
    unknown = np.isnan(first) | lacks_ages(stock) | _has_unreadable_cut(stock)
    return {
        **{name: np.where(unknown, np.nan, values) for name, values in figures.items()},
        # What has regrown is a guess, but the stock at the start is no less sure for that.
        "flags": moved.flags & ~(flags.PLANTING | flags.SIZE_BY_SITE),
    }


def lacks_ages(stock: Columns) -> Bools:
    """For each row, whether too much of its stand cannot grow."""
    stand, carbon = stock["stand_index"], stock[CARBON.per_ha]
    ageless = group_total(stand, carbon * ~(stock["age"] > 0))
    return ageless > _MOST_AGELESS * group_total(stand, carbon)


def _has_unreadable_cut(stock: Columns) -> Bools:
    names = (HARVEST.column, later_columns.FELLING_M3, later_columns.THINNING_M3)
    unreadable = np.logical_or.reduce([np.isinf(stock[name]) for name in names])
    return group_total(stock["stand_index"], unreadable) > 0
