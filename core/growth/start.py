"""From a weighed table to its living cohorts: their size, site and wood."""

from __future__ import annotations

from dataclasses import fields

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Floats, Ints, group_total, ratio
from ..equations.equation_set import EquationSet
from ..equations.trees import Trees
from ..mass import site
from ..mass.sizes import PLANTING_YEARS, SITE, complete_sizes
from ..mass.stem_volume import cross_section_m2
from ..mass.typical_sizes import typical_trees
from ..terms import flags, later_columns, methods
from ..terms.quantities import CARBON
from . import sizes
from .conditions import Conditions
from .living import Living, Stated, Work
from .sizes import MeanTrees
from .weights import weight_of

SITES_M = (16.0, 45.0)
"""An assumption: the site indexes within which the models are trusted."""
_TALLER, _LEEWAY_M = 1.25, 2
"""An assumption: a stand so much taller than one on the best site has a wrong age."""
_TELLING_YEARS = (5, PLANTING_YEARS)
"""An assumption: a height says nothing of the site at the first age, and all at the second."""
_GUESSES = (
    flags.DBH_ESTIMATED | flags.PLANTING | flags.SIZE_BY_SITE | flags.SHARE_ESTIMATED
    | flags.TYPICAL_SIZE
)  # fmt: skip
"""A grown cohort states what was a guess at the start, and is no surer for that."""


def living_cohorts(stock: Columns, conditions: Conditions, table: Columns) -> Living:
    """Those that have carbon. `stock` holds the results of the `table`."""
    rows = np.flatnonzero(stock[CARBON.per_ha] > 0)
    stand_m3 = group_total(stock["stand_index"], table["volume_m3_ha"])[rows]
    plan = {name: np.asarray(column[rows]) for name, column in table.items()}
    weighed = {name: np.asarray(column[rows]) for name, column in stock.items()}
    trees, bits = _mean_trees(plan, weighed, stand_m3, conditions)

    stems = np.where(weighed["thin_stems_ha"] > 0, weighed["thin_stems_ha"], weighed["sc_n_ha"])
    by_volume = np.fmin(ratio(plan["volume_m3_ha"], trees.stem_m3), trees.full_stems_ha)
    stems = np.where(stems > 0, stems, by_volume)
    has_volume, blank = plan["volume_m3_ha"] > 0, np.full(len(rows), np.nan)
    storeys = len(table["storey"].categories)
    return Living(
        number=np.arange(len(rows)),
        row=rows,
        stand=weighed["stand_index"],
        storey=pd.factorize(weighed["stand_index"] * storeys + table["storey"].codes[rows])[0],
        trees=trees,
        volume_m3=np.where(has_volume, plan["volume_m3_ha"], stems * trees.stem_m3),
        counted_stems_ha=stems,
        land=plan.get(later_columns.LAND, np.ones(len(rows))),
        beneath=plan.get(later_columns.BENEATH, blank) > 0,
        felling_age=blank,
        harvest_is_final=np.zeros(len(rows), dtype=bool),
        stated=_stated(plan, weighed, trees, stems),
        work=Work(*(np.nan_to_num(plan.get(x.name, blank), posinf=0) for x in fields(Work))),
        weight=weight_of(weighed, trees, conditions),
        flags=plan["flags"] | (weighed["flags"] & _GUESSES) | bits,
        years_since_plan=0,
        next_number=len(rows),
    )


def _stated(plan: Columns, weighed: Columns, trees: MeanTrees, stems: Floats) -> Stated:
    sizeless = np.isnan(plan["dbh_cm"]) & np.isnan(plan["height_m"])
    assumed_full = (weighed["method"] == methods.STOCKING) & ~(plan["stocking"] > 0)
    # Where a thin cohort's stems were worked out from its wood, they are stated from now on.
    uncounted = ~((plan["stems_ha"] > 0) | (plan["basal_area_m2_ha"] > 0) | (plan["stocking"] > 0))
    worked_out = (uncounted | sizeless) & (weighed["thin_stems_ha"] > 0)
    return Stated(
        has_size=~(sizeless & (weighed["method"] == methods.BCEF)),
        has_volume=plan["volume_m3_ha"] > 0,
        stems=np.where(worked_out, 1, plan["stems_ha"] / stems),
        basal_area=ratio(plan["basal_area_m2_ha"], stems * cross_section_m2(trees.dbh_cm)),
        stocking=np.where(assumed_full, 1, plan["stocking"]) * trees.full_stems_ha / stems,
        stem_volume=ratio(plan["stem_volume_m3"], trees.stem_m3),
    )


def _mean_trees(
    plan: Columns, weighed: Columns, stand_m3: Floats, conditions: Conditions
) -> tuple[MeanTrees, Ints]:
    """And their flags."""
    equations, has_age = conditions.equations, plan["age"] > 0
    columns = {name: weighed[f"weighed_{name}"] for name in ("dbh_cm", "height_m")}
    columns["taxon"] = weighed["taxon"]
    columns["age"] = np.where(has_age, plan["age"], np.nan)
    earlier_site = plan.get(later_columns.GROWN_SITE, np.full(len(has_age), np.nan))
    stated_site = np.where(earlier_site > 0, earlier_site, plan[SITE])
    trees = Trees.from_table(columns, conditions.taxa)
    trees = _with_sizes(trees, stated_site, stand_m3, equations)

    no_height = np.isnan(plan["height_m"])
    sizeless = no_height & np.isnan(plan["dbh_cm"])
    site_m, bits = _site(trees, stated_site, no_height, sizeless, equations)
    site_m = np.where(earlier_site > 0, earlier_site, site_m)
    bits = np.where(has_age, bits * ~(earlier_site > 0), flags.NO_AGE)
    return sizes.described(trees, site_m, no_height & ~sizeless, conditions), bits


def _site(
    trees: Trees, stated_m: Floats, no_height: Bools, sizeless: Bools, equations: EquationSet
) -> tuple[Floats, Ints]:
    """The site index in m, and the flags."""
    age, height = trees.values["A"], trees.values["H"]
    telling = np.nan_to_num(np.interp(age, _TELLING_YEARS, (0, 1))) * ~(no_height & (stated_m > 0))
    by_height = np.clip(np.nan_to_num(site.site_index(height, age, trees, equations)), *SITES_M)
    otherwise = np.where(stated_m > 0, stated_m, _average_site(trees, equations))
    site_m = np.clip(telling * by_height + (1 - telling) * otherwise, *SITES_M)

    guessed = np.isnan(stated_m) & (sizeless | (telling < 0.5))
    tallest = site.height_at(age, np.full(len(age), SITES_M[1]), trees, equations)
    too_tall = ~sizeless & (height > _TALLER * tallest + _LEEWAY_M)
    bits = guessed * flags.SITE_ESTIMATED | too_tall * flags.IMPLAUSIBLE
    return site_m, bits | np.isin(site_m, SITES_M) * flags.OTHER_GROWTH


def _with_sizes(trees: Trees, site_m: Floats, stand_m3: Floats, equations: EquationSet) -> Trees:
    """The IPCC's factors weigh a volume that has no size."""
    rows, height = np.isnan(trees.values["H"]), trees.values["H"].copy()
    some = trees[rows]
    by_site = site.height_at(some.values["A"], site_m[rows], some, equations)
    typical = typical_trees(some, stand_m3[rows], equations).values["H"]
    height[rows] = np.where(by_site > 0, by_site, typical)
    return complete_sizes(trees.with_values(H=height), equations)[0]


def _average_site(trees: Trees, equations: EquationSet) -> Floats:
    """That of the yield tables' young stands."""
    age = np.full(len(trees), PLANTING_YEARS, dtype=float)
    height = equations.simple("young_height", trees.with_values(A=age))
    return site.site_index(height, age, trees, equations)
