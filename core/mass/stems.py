"""Stems per hectare, by the first method that a cohort allows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Columns, Floats, Ints, any_above_zero, ratio
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..terms import flags
from ..terms.methods import BASAL_AREA, BCEF, NO_METHOD, STEMS, STOCKING, VOLUME
from ..terms.options import METHODS, Options
from .cohorts import Cohorts
from .sizes import PLANTING_YEARS, Sizes
from .stem_volume import THIN_CM, cross_section_m2, stem_volume_m3, volume_weight

MAX_STEMS_HA = 25_000
"""An assumption: the most that volume or basal area may imply. Yield tables stay under 15,000."""

_MOST_DISAGREEMENT = 1.5
"""Between the plan's mean stem volume and that of its diameter and height."""


@dataclass
class Stems:
    stems_ha: Floats
    method: Ints
    """An index into METHODS, or NO_METHOD."""
    bcef_weight: Floats
    """The part of the biomass that comes from volume × BCEF, not from stems × tree mass."""
    flags: Ints

    @property
    def counted(self) -> Bools:
        return self.method != NO_METHOD

    def __getitem__(self, rows: Bools) -> Stems:
        return Stems(*(values[rows] for values in vars(self).values()))


def count_stems(cohorts: Cohorts, sizes: Sizes, equations: EquationSet, options: Options) -> Stems:
    stems = stems_per_hectare(cohorts.rows, sizes.trees, equations, options)
    stems.method[sizes.flags & flags.INVALID > 0] = NO_METHOD
    return stems


def stems_per_hectare(
    cohorts: Columns, trees: Trees, equations: EquationSet, options: Options
) -> Stems:
    dbh, volume = trees.values["D"], cohorts["volume_m3_ha"]
    stems = without_volume(cohorts, trees, equations, options.method)
    has_volume = volume > 0

    if options.method in ("auto", "volume"):
        if options.method == "volume":
            _discard(stems, (~has_volume & ~_is_regrowth(cohorts)) | np.isnan(dbh))
        _blend_in_volume(stems, cohorts, trees, equations, options.volume_basis)
    if options.method in ("auto", "volume", "bcef"):
        last_resort = has_volume & (stems.method == NO_METHOD)
        if options.method == "volume":
            last_resort &= ~np.isnan(dbh)
        stems.method[last_resort] = BCEF
        stems.bcef_weight[last_resort] = 1
    return stems


def _is_regrowth(cohorts: Columns) -> Bools:
    """What has come up since the plan has stems, whatever METHOD asks of the plan."""
    return np.asarray(cohorts["flags"] & flags.REGROWN > 0)


def _discard(stems: Stems, rows: Bools) -> None:
    stems.stems_ha[rows], stems.method[rows], stems.flags[rows] = np.nan, NO_METHOD, 0


def without_volume(cohorts: Columns, trees: Trees, equations: EquationSet, method: str) -> Stems:
    rows, dbh = len(trees), trees.values["D"]
    stems = Stems(
        np.full(rows, np.nan), np.full(rows, NO_METHOD), np.zeros(rows), np.zeros(rows, np.int64)
    )

    def offer(index: int, stems_ha: Floats, bits: Ints | int = 0) -> None:
        allowed = method in ("auto", "volume", METHODS[index]) or _is_regrowth(cohorts)
        take = (stems.method == NO_METHOD) & (stems_ha > 0) & ~np.isnan(dbh) & allowed
        if take.any():
            np.copyto(stems.stems_ha, stems_ha, where=take)
            np.copyto(stems.method, index, where=take)
            stems.flags |= take * np.int64(1) * bits

    offer(STEMS, cohorts["stems_ha"])
    offer(BASAL_AREA, *_capped(ratio(cohorts["basal_area_m2_ha"], cross_section_m2(dbh))))

    stocking = cohorts["stocking"]
    stated = any_above_zero(cohorts, ["volume_m3_ha", "stems_ha", "basal_area_m2_ha", "stocking"])
    young = (trees.values["A"] <= PLANTING_YEARS) & (dbh < THIN_CM[1])
    planting = young & ~stated & (cohorts["flags"] & flags.CONFLICT == 0)
    full = equations.simple("density", trees)
    offer(
        STOCKING,
        np.where(planting, 1.0, stocking) * cohorts["share"] * full,
        planting * flags.PLANTING | cohorts["share_estimated"] * flags.SHARE_ESTIMATED,
    )
    return stems


def _blend_in_volume(
    stems: Stems, cohorts: Columns, trees: Trees, equations: EquationSet, basis: str
) -> None:
    dbh, volume = trees.values["D"], cohorts["volume_m3_ha"]
    given, expected = cohorts["stem_volume_m3"], np.full(len(dbh), np.nan)
    expected[volume > 0] = stem_volume_m3(trees[volume > 0], equations, basis)
    stem_volume = np.where(np.isnan(given), expected, given)
    at_odds = (np.abs(np.log(given / expected)) > np.log(_MOST_DISAGREEMENT)) & (dbh >= THIN_CM[1])
    by_volume, capped = _capped(ratio(volume, stem_volume))
    weight = np.where(by_volume > 0, volume_weight(dbh), 0)

    alone = (weight > 0) & (stems.method == NO_METHOD)
    stems.stems_ha[alone], stems.method[alone] = by_volume[alone], BCEF
    stems.bcef_weight[alone] = 1 - weight[alone]

    rows = weight > 0
    stems.stems_ha[rows] = (weight * by_volume + (1 - weight) * stems.stems_ha)[rows]
    stems.method[weight > 0.5] = VOLUME
    stems.flags[weight == 1] = 0
    stems.flags |= at_odds * (flags.IMPLAUSIBLE | flags.CONFLICT)
    stems.flags |= rows * capped | ((volume > 0) & (dbh < THIN_CM[1])) * flags.THIN


def _capped(stems_ha: Floats) -> tuple[Floats, Ints]:
    return np.minimum(stems_ha, MAX_STEMS_HA), (stems_ha > MAX_STEMS_HA) * np.int64(flags.CAPPED)
