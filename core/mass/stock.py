"""What is to be weighed: trees, how many there are of each, and their volume."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Columns, Floats, Ints, spread
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..terms import flags, methods
from ..terms.options import Options
from . import tier1
from .cohorts import Cohorts
from .sizes import Sizes
from .stem_volume import bark_factor, cross_section_m2
from .stems import Stems
from .wood import Wood

_STATED = (
    "dbh_cm", "height_m", "age", "volume_m3_ha", "stems_ha", "basal_area_m2_ha", "stocking",
    "share", "share_estimated", "flags",
)  # fmt: skip


@dataclass(frozen=True)
class Stock:
    """One value for each cohort that has a method, per hectare, or for each single tree."""

    plan: Columns
    """The amounts and sizes as the plan states them."""
    trees: Trees
    stems: Stems
    volume_m3: Floats
    """Over bark."""
    stand: Ints | None
    """None for single trees, which take the IPCC classes of a mature stand."""
    stand_volume_m3: Floats
    wood: Wood | None = None
    """Of the rows whose stems are weighed by wood density."""


def growing_stock(
    cohorts: Cohorts, sizes: Sizes, stems: Stems, equations: EquationSet, options: Options
) -> Stock:
    trees = _in_their_stands(cohorts, sizes.trees, stems)
    volume = cohorts.rows["volume_m3_ha"].copy()
    if options.volume_basis == "under_bark":
        volume *= bark_factor(trees)
    if equations.uses_bcef:
        volume, stems = _for_tier1(trees, volume, stems, equations, options.method)
    counted = stems.counted
    return Stock(
        {name: cohorts.rows[name][counted] for name in _STATED},
        trees[counted],
        stems[counted],
        volume[counted],
        cohorts.stand_index[cohorts.usable[counted]],
        cohorts.whole_stand(volume, "volume_m3_ha")[counted],
    )


def single_trees(trees: Trees, equations: EquationSet) -> Stock:
    count = len(trees)
    volume: Floats = np.zeros(count)
    bcef_weight: Floats = np.zeros(count)
    if equations.uses_bcef:
        volume, bcef_weight = tier1.tree_volume(trees, equations)
    one_each = Stems(
        np.ones(count), np.full(count, methods.STEMS), bcef_weight, np.zeros(count, np.int64)
    )
    return Stock({}, trees, one_each, volume, None, np.full(count, np.inf))


def _in_their_stands(cohorts: Cohorts, trees: Trees, stems: Stems) -> Trees:
    """With the whole stand's stems and basal area, which some equations take."""

    def whole_stand(own: Floats, column: str) -> Floats:
        stated = cohorts.rows[column]
        return cohorts.whole_stand(np.where(stated > 0, stated, own), column)

    basal_area = stems.stems_ha * cross_section_m2(trees.values["D"])
    return trees.with_values(
        N=whole_stand(stems.stems_ha, "stems_ha"), BA=whole_stand(basal_area, "basal_area_m2_ha")
    )


def _for_tier1(
    trees: Trees, volume: Floats, stems: Stems, equations: EquationSet, method: str
) -> tuple[Floats, Stems]:
    """A Tier 1 set expands a volume: the plan's, or else that of the stems."""
    by_plan = (volume > 0) & stems.counted & (method in ("auto", "volume", "bcef"))
    rows = np.flatnonzero(~by_plan)
    per_tree, weight = (
        spread(x, rows, len(trees)) for x in tier1.tree_volume(trees[rows], equations)
    )
    return np.where(by_plan, volume, stems.stems_ha * per_tree), Stems(
        stems.stems_ha,
        np.where(by_plan, methods.BCEF, stems.method),
        np.where(by_plan, 1, weight),
        np.where(by_plan, stems.flags & flags.THIN, stems.flags),
    )
