"""From living cohorts back to a table, and from its weighing to their weights."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Columns, Floats, Ints, group_total, ratio
from ..mass.stem_volume import cross_section_m2, merchantable_share
from ..terms import flags, later_columns, result_fields
from ..terms.quantities import CARBON
from .conditions import Conditions
from .living import Living, Weight
from .sizes import MeanTrees

OLD_FOREST_T_HA = 207
"""The aboveground carbon of primary beech forest in the Carpathians."""


def as_table(living: Living, table: Columns, idle: Ints) -> tuple[dict[str, Any], Ints]:
    """The cohort table of today, and each living cohort's row in it.

    `idle` are the rows of the first `table` that have no carbon. They stay as they are.
    """
    rows = np.concatenate([living.row, idle])
    order = np.argsort(rows, kind="stable")
    later = {name: column[rows[order]] for name, column in table.items()}
    place = np.argsort(order)[: len(living)]
    for name, values in _columns(living).items():
        if name not in later:
            later[name] = np.full(len(rows), later_columns.USUAL[name], dtype=float)
        later[name][place] = values
    return later, place


def _columns(living: Living) -> Columns:
    trees, stated, stems, weight = (
        living.trees,
        living.stated,
        living.counted_stems_ha,
        living.weight,
    )
    work = {
        name: np.where(x > 0, x, later_columns.USUAL[name]) for name, x in vars(living.work).items()
    }
    errors = (weight.growth_error, weight.loss_error, weight.own_error)
    return {
        "taxon": trees.taxon,
        "age": trees.age,
        "dbh_cm": np.where(stated.has_size & (trees.dbh_cm > 0), trees.dbh_cm, np.nan),
        "height_m": np.where(stated.has_size & ~trees.no_height, trees.height_m, np.nan),
        "volume_m3_ha": np.where(stated.has_volume, living.volume_m3, np.nan),
        "stems_ha": stated.stems * stems,
        "basal_area_m2_ha": stated.basal_area * stems * cross_section_m2(trees.dbh_cm),
        "stocking": stated.stocking * stems / trees.full_stems_ha,
        "stem_volume_m3": stated.stem_volume * trees.stem_m3,
        "flags": living.flags,
        later_columns.LAND: living.land,
        later_columns.BENEATH: living.beneath,
        later_columns.GROWN_SITE: trees.site_m,
        **work,
        **{
            name: np.nan_to_num(ratio(error, weight.carbon))
            for name, error in zip(later_columns.ERRORS, errors)
        },
    }


def weighed(living: Living, table: Columns, idle: Ints, conditions: Conditions) -> Living:
    """With today's weight, and the errors that it had."""
    later, place = as_table(living, table, idle)
    results = conditions.weigh(later)
    names = ("agb_t_ha", "bgb_t_ha", "stem_t_ha", "crown_t_ha", CARBON.per_ha)
    weight = weight_of({name: results[name][place] for name in names}, living.trees, conditions)
    before = living.weight
    weight = replace(
        weight,
        growth_error=before.growth_error,
        loss_error=before.loss_error,
        own_error=before.own_error,
    )
    steps = _goes_by_classes(results)[place] * np.int64(flags.CLASS_STEPS)
    return replace(living, weight=weight, flags=living.flags | steps)


def weight_of(results: Columns, trees: MeanTrees, conditions: Conditions) -> Weight:
    """From one row of results for each of the trees."""
    carbon = np.nan_to_num(results[CARBON.per_ha])
    per_tonne = np.nan_to_num(ratio(carbon, results["agb_t_ha"] + results["bgb_t_ha"]))
    stems = [conditions.equations.first(taxon, "stem") for taxon in conditions.taxa]
    has_tip = np.array([equation.includes("tip") for equation in stems], dtype=bool)[trees.taxon]
    tops = (
        results["stem_t_ha"] * has_tip * (1 - merchantable_share(trees.for_equations(conditions)))
    )
    # The IPCC's factors do not divide a tree that has no size, and its stem is most of it.
    stem = np.where(np.isnan(results["stem_t_ha"]), results["agb_t_ha"], results["stem_t_ha"])
    return Weight(
        carbon,
        np.nan_to_num(per_tonne * results["bgb_t_ha"]),
        np.nan_to_num(per_tonne * stem),
        results["crown_t_ha"] + tops,
        *(carbon * results.get(name, 0) for name in later_columns.ERRORS),
    )


def _goes_by_classes(results: Columns) -> Floats:
    """The IPCC's factors may jump between two weighings."""
    by_class = np.zeros(len(results["flags"]), dtype=bool)
    for labels in (results[field.name] for field in result_fields.EQUATIONS_USED):
        kinds = np.array([".bcef." in x or ".root_ratio." in x for x in labels.categories])
        by_class |= kinds[labels.codes]
    return by_class


def with_richness_judged(living: Living) -> Living:
    """Flags the stands that hold more than old forests do, and clears the flag of the others."""
    above_ground = group_total(living.stand, living.weight.carbon - living.weight.root_carbon)
    too_rich = (above_ground > OLD_FOREST_T_HA) * np.int64(flags.TOO_RICH)
    return replace(living, flags=(living.flags & ~flags.TOO_RICH) | too_rich)
