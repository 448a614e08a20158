"""Features that share a stand id, and whose land must still count once."""

from __future__ import annotations

import numpy as np
import pandas as pd

from . import flags, inputs, parsing
from .arrays import Floats, Ints, Texts, group_total, ratio
from .feedback import Feedback, listing
from .plan import Plan


def by_id(ids: Texts) -> Ints:
    """A number for each id. A row without one stands alone."""
    group = pd.factorize(ids)[0]
    return np.where(ids == "", len(ids) + np.arange(len(ids)), group)


def same_stand(plan: Plan) -> Ints:
    """One number for the features that have the same id and describe the same trees."""
    group = _by_stand_id(plan)
    if plan.cohorts is not None or _all_differ(group):
        return group
    area = plan.layout.stand.get(inputs.AREA.key)
    cells = [parsing.texts(plan.stands[n]) for n in plan.layout.stand_columns if n != area]
    return _combined(group, *cells)


def counted_once(group: Ints, given: Floats, measured: Floats) -> tuple[Floats, Floats]:
    """Each feature's own hectares, as given and as measured.

    Copies of one polygon share its area. Parts that each state the whole stand's area divide it
    by their size, or equally if they have no polygon.
    """
    if _all_differ(group):
        return given, measured
    one = np.ones(len(group))
    measured = measured / group_total(_combined(group, np.nan_to_num(measured)), one)
    whole, parts = group_total(group, measured), group_total(group, one)
    alike = group_total(_combined(group, np.nan_to_num(given)), one) == parts
    repeats = alike & (np.abs(given - whole) < np.abs(given * parts - whole))
    share = np.where(whole > 0, ratio(measured, whole), 1 / parts)
    return np.where(repeats, given * share, given), measured


def report(plan: Plan, stated_ha: Floats, own_ha: Floats, feedback: Feedback) -> Ints:
    """Count the repeated ids in the log, and flag the rows whose area is in doubt."""
    group, one = _by_stand_id(plan), np.ones(len(stated_ha))
    if _all_differ(group):
        return np.zeros(len(group), dtype=np.int64)
    repeated = (group_total(group, one) > 1) & plan.wanted
    divided = own_ha < stated_ha
    stacked = (group_total(_combined(group, np.nan_to_num(stated_ha)), one) > 1) & (stated_ha > 0)
    stacked &= ~divided & (plan.cohorts is None)
    if repeated.any():
        ids = list(dict.fromkeys(plan.ids[repeated]))
        each = "is calculated alone" if plan.cohorts is None else f"gets its id's {plan.words[0]}s"
        feedback.warning(
            f"{repeated.sum():,} features share {len(ids):,} {plan.words[1]} id"
            f"{'s' * (len(ids) > 1)} ({listing(ids, most=5)}). Each {each}."
        )
    if count := np.count_nonzero(divided & repeated):
        feedback.warning(
            f"{count:,} of them repeat one polygon or one stand's whole area. They divide it, so "
            "that it counts once."
        )
    if count := np.count_nonzero(stacked & repeated):
        feedback.warning(
            f"{count:,} of them have the same area but other trees. If they are one stand's "
            "species, its hectares count once for each, and mean t/ha are too low: give this same "
            "table as the cohort table (COHORTS) too."
        )
    return (divided | stacked) * np.int64(flags.REPEATED_ID)


def _by_stand_id(plan: Plan) -> Ints:
    if inputs.STAND_ID.key not in plan.layout.stand:
        return np.arange(len(plan.stands))
    # Many shapefiles have a field Id that is 0 throughout.
    unused = plan.cohorts is None and (plan.ids == "0").all()
    return np.arange(len(plan.stands)) if unused else by_id(plan.ids)


def _all_differ(group: Ints) -> bool:
    return bool(np.bincount(group).max(initial=0) <= 1)


def _combined(*keys: Texts) -> Ints:
    table = pd.DataFrame(dict(enumerate(keys)))
    return np.asarray(table.groupby(list(table), sort=False).ngroup(), dtype=np.int64)
