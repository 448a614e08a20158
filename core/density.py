"""Stems per hectare, by the first method that a cohort allows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import flags
from .arrays import Bools, Columns, Floats, Ints, any_above_zero, ratio
from .equation_set import EquationSet, Trees
from .options import METHODS, Options
from .sizes import PLANTING_YEARS

THIN_CM = (8.0, 12.0)
"""An assumption. Merchantable volume says nothing of a cohort up to the first diameter, and is
fully trusted from the second."""

MAX_STEMS_HA = 25_000
"""An assumption: the most that volume or basal area may imply. Yield tables stay under 15,000."""

_MOST_DISAGREEMENT = 1.5
"""Between the plan's mean stem volume and that of its diameter and height."""

NO_METHOD = -1
VOLUME, STEMS, BASAL_AREA, STOCKING, BCEF = range(len(METHODS))


@dataclass
class Density:
    stems_ha: Floats
    method: Ints
    """An index into METHODS, or NO_METHOD."""
    bcef_weight: Floats
    """The part of the biomass that comes from volume × BCEF, not from stems × tree mass."""
    flags: Ints


def cross_section_m2(dbh_cm: Floats) -> Floats:
    return np.pi / 40_000 * dbh_cm**2


def volume_weight(dbh_cm: Floats) -> Floats:
    """How far merchantable volume can be trusted: from 0 to 1, smoothly."""
    x = np.nan_to_num(np.clip((dbh_cm - THIN_CM[0]) / (THIN_CM[1] - THIN_CM[0]), 0, 1))
    return x * x * (3 - 2 * x)


def stem_volume_m3(trees: Trees, equations: EquationSet, basis: str) -> Floats:
    """NaN for trees too thin to have one."""
    volume = np.full(len(trees), np.nan)
    thick = trees.values["D"] > THIN_CM[0]
    volume[thick] = equations.estimate(f"volume_{basis}", trees[thick]).value
    return volume


def dbh_from_stem_volume(trees: Trees, equations: EquationSet, basis: str) -> Floats:
    """The diameter at which trees of their height have their stem volume."""
    dbh = trees.values["D"]
    for _ in range(6):  # volume goes nearly with D², so each step gains a digit
        dbh = np.maximum(dbh, THIN_CM[0] + 1)
        volume = stem_volume_m3(trees.with_values(D=dbh), equations, basis)
        dbh = dbh * np.sqrt(trees.values["V"] / volume)
    return dbh


def stems_per_hectare(
    cohorts: Columns, trees: Trees, equations: EquationSet, options: Options
) -> Density:
    dbh, volume = trees.values["D"], cohorts["volume_m3_ha"]
    density = _without_volume(cohorts, trees, equations, options.method)
    has_volume = volume > 0

    if options.method in ("auto", "volume"):
        if options.method == "volume":
            _discard(density, ~has_volume | np.isnan(dbh))
        _blend_in_volume(density, cohorts, trees, equations, options.volume_basis)
    if options.method in ("auto", "volume", "bcef"):
        last_resort = has_volume & (density.method == NO_METHOD)
        if options.method == "volume":
            last_resort &= ~np.isnan(dbh)
        density.method[last_resort] = BCEF
        density.bcef_weight[last_resort] = 1
    return density


def _discard(density: Density, rows: Bools) -> None:
    density.stems_ha[rows], density.method[rows], density.flags[rows] = np.nan, NO_METHOD, 0


def _without_volume(cohorts: Columns, trees: Trees, equations: EquationSet, method: str) -> Density:
    rows, dbh = len(trees), trees.values["D"]
    density = Density(
        np.full(rows, np.nan), np.full(rows, NO_METHOD), np.zeros(rows), np.zeros(rows, np.int64)
    )

    def offer(index: int, stems_ha: Floats, bits: Ints | int = 0) -> None:
        if method in ("auto", "volume", METHODS[index]):
            take = (density.method == NO_METHOD) & (stems_ha > 0) & ~np.isnan(dbh)
            if take.any():
                np.copyto(density.stems_ha, stems_ha, where=take)
                np.copyto(density.method, index, where=take)
                density.flags |= take * np.int64(1) * bits

    offer(STEMS, cohorts["stems_ha"])
    offer(BASAL_AREA, *_capped(ratio(cohorts["basal_area_m2_ha"], cross_section_m2(dbh))))

    stocking = cohorts["stocking"]
    stated = any_above_zero(cohorts, ["volume_m3_ha", "stems_ha", "basal_area_m2_ha", "stocking"])
    young = (trees.values["A"] <= PLANTING_YEARS) & (dbh < THIN_CM[1])
    planting = young & ~stated
    full = equations.simple("density", trees)
    offer(
        STOCKING,
        np.where(planting, 1.0, stocking) * cohorts["share"] * full,
        planting * flags.PLANTING | cohorts["share_estimated"] * flags.SHARE_ESTIMATED,
    )
    return density


def _blend_in_volume(
    density: Density, cohorts: Columns, trees: Trees, equations: EquationSet, basis: str
) -> None:
    dbh, volume = trees.values["D"], cohorts["volume_m3_ha"]
    given, expected = cohorts["stem_volume_m3"], np.full(len(dbh), np.nan)
    expected[volume > 0] = stem_volume_m3(trees[volume > 0], equations, basis)
    stem_volume = np.where(np.isnan(given), expected, given)
    at_odds = (np.abs(np.log(given / expected)) > np.log(_MOST_DISAGREEMENT)) & (dbh >= THIN_CM[1])
    stems, capped = _capped(ratio(volume, stem_volume))
    weight = np.where(stems > 0, volume_weight(dbh), 0)

    alone = (weight > 0) & (density.method == NO_METHOD)
    density.stems_ha[alone], density.method[alone] = stems[alone], BCEF
    density.bcef_weight[alone] = 1 - weight[alone]

    rows = weight > 0
    density.stems_ha[rows] = (weight * stems + (1 - weight) * density.stems_ha)[rows]
    density.method[weight > 0.5] = VOLUME
    density.flags[weight == 1] = 0
    density.flags |= at_odds * flags.IMPLAUSIBLE
    density.flags |= rows * capped | ((volume > 0) & (dbh < THIN_CM[1])) * flags.THIN


def _capped(stems_ha: Floats) -> tuple[Floats, Ints]:
    return np.minimum(stems_ha, MAX_STEMS_HA), (stems_ha > MAX_STEMS_HA) * np.int64(flags.CAPPED)
