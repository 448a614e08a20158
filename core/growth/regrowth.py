"""What comes up on cleared land.

An assumption: the species that stood there starts again at once, fully stocked, on the same site,
except where saplings stand already.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, ratio, sum_by
from ..equations.trees import Trees
from ..terms import flags
from . import sizes
from .conditions import Conditions
from .events import Cut
from .living import Living, Stated, Work

_LEAST_LAND = 1e-6


def regrowth(before: Living, cut: Cut, conditions: Conditions) -> Living:
    """One new cohort for each stand and species."""
    land = _new_land(before, cut)
    rows = np.flatnonzero(land > _LEAST_LAND)
    rows = rows[np.argsort(-land[rows], kind="stable")]
    taxon = before.trees.taxon[rows]
    if conditions.new_species is not None:
        taxon = np.full(len(rows), conditions.taxa.index(conditions.new_species))
    group = pd.factorize(before.stand[rows] * len(conditions.taxa) + taxon)[0]
    largest = np.unique(group, return_index=True)[1]
    mothers = replace(before, beneath=cut.cleared < 0.99 * cut.part).take(rows[largest])
    return _seedlings(mothers, taxon[largest], sum_by(group, land[rows]), conditions)


def _new_land(before: Living, cut: Cut) -> Floats:
    """For each cohort, the part of its stand on which it starts again."""
    density, touched = before.density, cut.part > 0
    in_canopy = density * (touched | ~before.is_regrowth)
    land = np.nan_to_num(ratio(in_canopy, before.of_stand(in_canopy))) * before.land * cut.cleared
    saplings = before.of_stand(density * (1 - cut.part) * (1 - before.trees.thick))
    room = ratio(np.maximum(1 - saplings, 0), before.of_stand(land))
    return land * np.fmin(room, 1)


def _seedlings(mothers: Living, taxon: Ints, land: Floats, conditions: Conditions) -> Living:
    count = len(land)
    none, blank, yes = np.zeros(count), np.full(count, np.nan), np.ones(count, dtype=bool)
    columns = {"taxon": taxon, "dbh_cm": none, "height_m": none, "age": none}
    trees = Trees.from_table(columns, conditions.taxa)
    mean_trees = sizes.described(trees, mothers.trees.site_m, ~yes, conditions)
    rotation = np.where(taxon == mothers.trees.taxon, mothers.work.rotation, 0)
    guesses = flags.REGROWN | flags.PLANTING | flags.SIZE_BY_SITE
    return replace(
        mothers,
        number=mothers.next_number + np.arange(count),
        trees=mean_trees,
        volume_m3=none,
        counted_stems_ha=land * mean_trees.full_stems_ha,
        land=land,
        felling_age=blank,
        stated=Stated(yes, mothers.stated.has_volume, np.ones(count), blank, blank, blank),
        work=Work(none, none, none, none, none, none, rotation),
        weight=mothers.weight.times(none),
        flags=(mothers.flags & flags.SITE_ESTIMATED) | guesses,
    )
