"""A year's growth, or less, and the trees that die in it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, group_maximum, group_total, ratio
from ..terms import flags
from . import models, sizes
from .conditions import Conditions
from .living import Living
from .sizes import MeanTrees

_FULLEST_THICKET = 1.25
"""An assumption: past this stocking, more thin trees add no growth."""
_LEAST_KEPT = 0.25
"""An assumption: a thicket thins itself, but keeps at least this part of what its trees grow."""
_GROWING_IN = 2
"""An assumption: what a thin cohort's stems hold beyond its stated volume grows into that volume at
this rate. So most of it does from 8 to 12 cm, and little for trees that start near 12."""
_MOST_DEAD = 0.5
"""Of a cohort in one step, so that one that has just come up cannot vanish."""


@dataclass(frozen=True)
class Step:
    """For each cohort."""

    living: Living
    """After it. Their weight is still that of before."""
    increment_m3: Floats
    by_model_m3: Floats
    """What the increment would be without the plan's own."""
    by_plan: Floats
    """The part of the increment that rests on the plan's own."""
    alive: Floats
    """The part of the grown cohort that is left."""
    dead_m3: Floats


def grow(living: Living, years: float, conditions: Conditions) -> Step:
    """A thin cohort gains the mass that a full thicket does, and a thick one the model's wood."""
    now, stems = living.trees, living.counted_stems_ha
    later, thick = sizes.older(now, years, conditions), now.thick
    held_m3 = stems * now.stem_m3
    unstated_m3 = np.maximum(held_m3 - living.volume_m3, 0)
    whole_m3 = living.volume_m3 + (1 - thick) * unstated_m3

    as_thin = _thicket_stems(living, later)
    thin_m3 = np.maximum(as_thin * later.stem_m3 - held_m3, 0)
    thick_m3, stands_in = models.increment(living, whole_m3, years, conditions)
    by_model_m3 = thick * thick_m3 + (1 - thick) * thin_m3
    times, by_plan = _by_own_increment(living, by_model_m3, years, conditions)

    grown_m3 = held_m3 * (1 + np.nan_to_num(ratio(times * thick_m3, whole_m3)))
    as_thick = np.nan_to_num(ratio(grown_m3, later.stem_m3))
    needed = thick * as_thick + (1 - thick) * as_thin
    # No new stems come up among them: the wood that they cannot hold makes them thicker.
    later = sizes.thickened(later, np.maximum(needed / stems, 1), conditions)
    grown_in = unstated_m3 * -np.expm1(-_GROWING_IN * (later.thick - thick))
    gain_m3 = times * by_model_m3 + grown_in
    grown = replace(
        living,
        trees=later,
        volume_m3=living.volume_m3 + gain_m3,
        counted_stems_ha=np.minimum(needed, stems),
    )

    natural = np.where(now.age >= 0, (1 - conditions.options.mortality / 100) ** years, 1)
    crowded = _crowded_out(living, grown.less(1 - natural), conditions)
    alive = natural * (1 - crowded)
    bits = (natural < 1) * flags.MORTALITY | (crowded > 0) * flags.CROWDED
    bits |= (stands_in & (by_plan == 0)) * flags.OTHER_GROWTH
    bits |= ((living.work.increment_m3_ha > 0) & (by_plan < 1)) * flags.INCREMENT_UNUSED
    left = replace(grown.less(1 - alive), weight=living.weight, flags=living.flags | bits)
    return Step(left, gain_m3, by_model_m3, by_plan, alive, grown.volume_m3 * (1 - alive))


def _thicket_stems(living: Living, later: MeanTrees) -> Floats:
    """The stems per hectare that hold a thin cohort's mass after its growth."""
    now, stems = living.trees, living.counted_stems_ha
    full_gain_kg = np.maximum(
        later.full_stems_ha * later.thin_kg - now.full_stems_ha * now.thin_kg,
        _LEAST_KEPT * now.full_stems_ha * (later.thin_kg - now.thin_kg),
    )
    density = stems / now.full_stems_ha
    stocking = group_total(living.storey, density * (now.thick < 1))
    gain_kg = full_gain_kg * density * _FULLEST_THICKET / np.maximum(stocking, _FULLEST_THICKET)
    return np.fmin(ratio(stems * now.thin_kg + gain_kg, later.thin_kg), stems)


def increment_groups(living: Living, conditions: Conditions) -> Ints:
    """One number for the cohorts that have one stated increment between them."""
    alone = len(living) + living.stand.max(initial=0) - np.arange(len(living))
    shares = (living.work.increment_m3_ha > 0) & conditions.increment_of_stand
    return np.where(shares, living.stand, alone)


def _by_own_increment(
    living: Living, by_model_m3: Floats, years: float, conditions: Conditions
) -> tuple[Floats, Floats]:
    """What the model's increment is multiplied by, and how far the plan's own counts.

    It is merchantable wood, so it counts as far as the thickest of its cohorts is thick.
    """
    stated_m3, group = living.work.increment_m3_ha * years, increment_groups(living, conditions)
    times = ratio(stated_m3, group_total(group, by_model_m3))
    by_plan = np.where(times > 0, group_maximum(group, living.trees.thick), 0)
    return 1 + by_plan * (np.nan_to_num(times) - 1), by_plan


def _crowded_out(before: Living, after: Living, conditions: Conditions) -> Floats:
    """The part of each cohort that dies, because its stand has passed its greatest basal area.

    A stand that starts above that keeps its level. The cohorts lose by how much they have gained.
    """
    was, fullness = (_fullness(living, conditions) for living in (before, after))
    excess = after.of_stand(fullness) - np.maximum(before.of_stand(was), 1)
    gained = np.maximum(fullness - was, 0)
    lost = gained * ratio(np.maximum(excess, 0), after.of_stand(gained))
    return np.minimum(np.nan_to_num(ratio(lost, fullness)), _MOST_DEAD)


def _fullness(living: Living, conditions: Conditions) -> Floats:
    greatest = conditions.equations.simple("max_basal_area", living.trees.for_equations(conditions))
    return living.basal_area_m2 / greatest
