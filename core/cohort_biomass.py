"""From a cohort's sizes to its stems, and from those to its biomass per hectare."""

from __future__ import annotations

import numpy as np
import pandas as pd

from . import density, flags, tier1
from .arrays import Bools, Floats, Ints, group_total
from .biomass import POOLS, biomass
from .density import Density, stems_per_hectare
from .equation_set import EquationSet, Trees
from .options import Options
from .sizes import complete_sizes, height_from_age
from .species import Taxon


def cohort_biomass(
    cohorts: pd.DataFrame, taxa: tuple[Taxon, ...], equations: EquationSet, options: Options
) -> pd.DataFrame:
    """Per-hectare values for the cohorts of some whole stands."""
    stand = pd.factorize(cohorts["stand"])[0]
    bits = cohorts["flags"].to_numpy().copy()
    treeless = bits & flags.NO_TREES > 0
    usable = (cohorts["taxon"].to_numpy() >= 0) & (bits & flags.INVALID == 0) & ~treeless
    rows = cohorts[usable]

    trees, size_flags = _mean_trees(rows, taxa, equations, options)
    stems = stems_per_hectare(rows, trees, equations, options)
    stems.method[size_flags & flags.INVALID > 0] = density.NO_METHOD
    volume = _volume_over_bark(rows, trees, stems, equations, options)

    def whole_stand(own: Floats, column: str) -> Floats:
        """The plan's figure where it has one, even for a cohort that gets no result."""
        given = cohorts[column].to_numpy()
        known = given.copy()
        known[usable] = np.where(
            (given[usable] > 0) & (column != "volume_m3_ha"), given[usable], own
        )
        return group_total(stand, known)[usable]

    basal_area = stems.stems_ha * density.cross_section_m2(trees.values["D"])
    trees = trees.with_values(
        N=whole_stand(stems.stems_ha, "stems_ha"), BA=whole_stand(basal_area, "basal_area_m2_ha")
    )
    done = stems.method != density.NO_METHOD
    mass = biomass(
        trees[done],
        stems.stems_ha[done],
        volume[done],
        stems.bcef_weight[done],
        equations,
        options.carbon_fraction,
        stand=(stand[usable][done], whole_stand(volume, "volume_m3_ha")[done]),
    )

    bits[usable] |= size_flags | stems.flags | _why_no_result(trees, done, size_flags)
    computed = np.flatnonzero(usable)[done]
    bits[computed] |= mass.flags | np.isnan(mass.tonnes["agb"] + mass.tonnes["bgb"]) * flags.INVALID

    def spread(values: np.ndarray, where: Bools | Ints, blank: object) -> np.ndarray:
        column = np.full(len(cohorts), blank, dtype=values.dtype)
        column[where] = values
        return column

    nothing = np.where(treeless, 0.0, np.nan)
    names = np.array([*(taxon.name for taxon in taxa), ""], dtype=object)
    return cohorts.assign(
        **{f"{pool}_t_ha": spread(mass.tonnes[pool], computed, nothing) for pool in POOLS},
        dbh_cm=spread(trees.values["D"], usable, cohorts["dbh_cm"]),
        height_m=spread(trees.values["H"], usable, cohorts["height_m"]),
        sc_n_ha=spread(stems.stems_ha[done], computed, nothing),
        sc_species=names[cohorts["taxon"].to_numpy()],
        conifer=spread(trees.conifer, usable, False),
        sc_agb_eq=spread(mass.agb_equations, computed, ""),
        sc_bgb_eq=spread(mass.bgb_equations, computed, ""),
        method=spread(stems.method, usable, density.NO_METHOD),
        flags=bits,
    )


def _mean_trees(
    cohorts: pd.DataFrame, taxa: tuple[Taxon, ...], equations: EquationSet, options: Options
) -> tuple[Trees, Ints]:
    trees = Trees.from_table(cohorts, taxa)
    # A guessed size is no use to a volume alone, which goes by BCEF.
    counted = (cohorts[["stems_ha", "basal_area_m2_ha", "stocking"]].to_numpy() > 0).any(axis=1)
    by_bcef = (cohorts["volume_m3_ha"].to_numpy() > 0) & (~counted | (options.method == "bcef"))
    trees, planting = height_from_age(trees, equations, wanted=~by_bcef)
    trees, bits = complete_sizes(trees, equations)
    if (rows := (bits & flags.DBH_ESTIMATED > 0) & (trees.values["V"] > 0)).any():
        dbh = trees.values["D"].copy()
        dbh[rows] = density.dbh_from_stem_volume(trees[rows], equations, options.volume_basis)
        trees = trees.with_values(D=dbh)
    return trees, bits | planting


def _volume_over_bark(
    cohorts: pd.DataFrame, trees: Trees, stems: Density, equations: EquationSet, options: Options
) -> Floats:
    """The volume that BCEF applies to. Under a Tier 1 set, this also turns `stems` over to BCEF."""
    volume = cohorts["volume_m3_ha"].to_numpy().copy()
    if options.volume_basis == "under_bark":
        volume *= tier1.bark_factor(trees, equations)
    if equations.uses_bcef:
        by_plan = (volume > 0) & (stems.method != density.NO_METHOD)
        by_plan &= options.method in ("auto", "volume", "bcef")
        per_tree, weight = tier1.tree_volume(trees, equations)
        volume = np.where(by_plan, volume, stems.stems_ha * per_tree)
        stems.bcef_weight = np.where(by_plan, 1, weight)
        stems.method[by_plan] = density.BCEF
        stems.flags[by_plan] &= flags.THIN
    return volume


def _why_no_result(trees: Trees, done: Bools, size_flags: Ints) -> Ints:
    reason = np.where(np.isnan(trees.values["D"]), flags.NO_SIZE, flags.NO_DENSITY)
    return np.where(done | (size_flags & flags.INVALID > 0), 0, reason)
