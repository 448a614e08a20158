"""From a cohort's sizes to its stems, and from those to its biomass per hectare."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from . import density, flags, tier1
from .arrays import Bools, Columns, Floats, Ints, any_above_zero, group_total
from .biomass import POOLS, biomass
from .density import Density, stems_per_hectare
from .equation_set import EquationSet, Trees
from .options import Options
from .sizes import complete_sizes, height_from_age
from .species import Taxon

_SIZING_ROLES = (
    "height", "diameter", "young_height", "density", "volume_over_bark", "volume_under_bark",
)  # fmt: skip


class Block:
    """The cohorts of some whole stands, in stand order."""

    def __init__(self, cohorts: Columns, taxa: tuple[Taxon, ...], options: Options) -> None:
        self._cohorts, self._taxa, self._options = cohorts, taxa, options
        self._owner = np.cumsum(np.diff(cohorts["stand"], prepend=-1) > 0) - 1
        left_out = cohorts["flags"] & (flags.INVALID | flags.NO_TREES) > 0
        self._usable = np.flatnonzero((cohorts["taxon"] >= 0) & ~left_out)
        self._rows = cohorts
        if len(self._usable) < len(left_out):
            self._rows = {name: column[self._usable] for name, column in cohorts.items()}
        self._sized: dict[Hashable, tuple[Trees, Ints, Density]] = {}

    def biomass(self, equations: EquationSet, parts: bool = True) -> dict[str, Any]:
        """The cohorts with their per-hectare values. `owner` numbers their stands from 0."""
        cohorts, options, usable = self._cohorts, self._options, self._usable
        trees, size_flags, stems = self._sizes_and_stems(equations)
        volume, stems = _volume_over_bark(self._rows, trees, stems, equations, options)
        done = stems.method != density.NO_METHOD
        computed = usable[done]
        mass = biomass(
            trees[done],
            stems.stems_ha[done],
            volume[done],
            stems.bcef_weight[done],
            equations,
            options.carbon_fraction,
            (self._owner[computed], self._whole_stand(volume, "volume_m3_ha")[done]),
            parts,
        )

        def spread(values: Any, where: Ints, blank: object) -> Any:
            if len(where) == len(self._owner):
                return values
            column = np.full(len(self._owner), blank, dtype=values.dtype)
            column[where] = values
            return column

        def labels(codes: Ints) -> pd.Categorical:
            return pd.Categorical.from_codes(spread(codes, computed, 0), equations.labels)

        failed = np.isnan(mass.tonnes["agb"] + mass.tonnes["bgb"])
        why = _why_no_result(trees, done, size_flags)
        nothing = np.where(cohorts["flags"] & flags.NO_TREES > 0, 0.0, np.nan)
        names = ["", *(taxon.name for taxon in self._taxa)]
        return {
            **cohorts,
            **{f"{pool}_t_ha": spread(mass.tonnes[pool], computed, nothing) for pool in POOLS},
            "owner": self._owner,
            "dbh_cm": spread(trees.values["D"], usable, cohorts["dbh_cm"]),
            "height_m": spread(trees.values["H"], usable, cohorts["height_m"]),
            "sc_n_ha": spread(stems.stems_ha[done], computed, nothing),
            "sc_species": pd.Categorical.from_codes(cohorts["taxon"] + 1, names),
            "conifer": spread(trees.conifer, usable, False),
            "sc_agb_eq": labels(mass.agb_equations),
            "sc_bgb_eq": labels(mass.bgb_equations),
            "method": spread(stems.method, usable, density.NO_METHOD),
            "flags": cohorts["flags"]
            | spread(size_flags | stems.flags | why, usable, 0)
            | spread(mass.flags | failed * flags.INVALID, computed, 0),
        }

    def _sizes_and_stems(self, equations: EquationSet) -> tuple[Trees, Ints, Density]:
        """Worked out once for all sets that agree on sizes, as the built-in ones do."""
        key = tuple(equations.links(taxon, role) for taxon in self._taxa for role in _SIZING_ROLES)
        if key not in self._sized:
            trees, bits = _mean_trees(self._rows, self._taxa, equations, self._options)
            stems = stems_per_hectare(self._rows, trees, equations, self._options)
            stems.method[bits & flags.INVALID > 0] = density.NO_METHOD
            basal_area = stems.stems_ha * density.cross_section_m2(trees.values["D"])
            trees = trees.with_values(
                N=self._whole_stand(stems.stems_ha, "stems_ha"),
                BA=self._whole_stand(basal_area, "basal_area_m2_ha"),
            )
            self._sized[key] = trees, bits, stems
        return self._sized[key]

    def _whole_stand(self, own: Floats, column: str) -> Floats:
        """The plan's figure where it has one, even for a cohort that gets no result."""
        known, given = self._cohorts[column].copy(), self._rows[column]
        known[self._usable] = own if column == "volume_m3_ha" else np.where(given > 0, given, own)
        return group_total(self._owner, known)[self._usable]


def _mean_trees(
    cohorts: Columns, taxa: tuple[Taxon, ...], equations: EquationSet, options: Options
) -> tuple[Trees, Ints]:
    trees = Trees.from_table(cohorts, taxa)
    # A guessed size is no use to a volume alone, which goes by BCEF.
    counted = any_above_zero(cohorts, ["stems_ha", "basal_area_m2_ha", "stocking"])
    by_bcef = (cohorts["volume_m3_ha"] > 0) & (~counted | (options.method == "bcef"))
    trees, planting = height_from_age(trees, equations, wanted=~by_bcef)
    trees, bits = complete_sizes(trees, equations)
    if (rows := (bits & flags.DBH_ESTIMATED > 0) & (trees.values["V"] > 0)).any():
        dbh = trees.values["D"].copy()
        dbh[rows] = density.dbh_from_stem_volume(trees[rows], equations, options.volume_basis)
        trees = trees.with_values(D=dbh)
    return trees, bits | planting


def _volume_over_bark(
    cohorts: Columns, trees: Trees, stems: Density, equations: EquationSet, options: Options
) -> tuple[Floats, Density]:
    """The volume that BCEF applies to, and the `stems`, which a Tier 1 set turns over to BCEF."""
    volume = cohorts["volume_m3_ha"].copy()
    if options.volume_basis == "under_bark":
        volume *= tier1.bark_factor(trees, equations)
    if equations.uses_bcef:
        by_plan = (volume > 0) & (stems.method != density.NO_METHOD)
        by_plan &= options.method in ("auto", "volume", "bcef")
        per_tree, weight = tier1.tree_volume(trees, equations)
        volume = np.where(by_plan, volume, stems.stems_ha * per_tree)
        stems = Density(
            stems.stems_ha,
            np.where(by_plan, density.BCEF, stems.method),
            np.where(by_plan, 1, weight),
            np.where(by_plan, stems.flags & flags.THIN, stems.flags),
        )
    return volume, stems


def _why_no_result(trees: Trees, done: Bools, size_flags: Ints) -> Ints:
    reason = np.where(np.isnan(trees.values["D"]), flags.NO_SIZE, flags.NO_DENSITY)
    return np.where(done | (size_flags & flags.INVALID > 0), 0, reason)
