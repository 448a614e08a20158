"""Gathers what the steps found into one table, with a row for every cohort."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Bools, Ints, Texts, spread
from ..equations.equation_set import EquationSet
from ..mass.carbon import Biomass
from ..mass.cohorts import Cohorts
from ..mass.sizes import Sizes
from ..mass.stems import Stems
from ..mass.stock import Stock
from ..terms import flags, ways
from ..terms.methods import BCEF, NO_METHOD
from .summary_table import age_classes


def cohort_results(
    cohorts: Cohorts,
    sizes: Sizes,
    stems: Stems,
    stock: Stock,
    biomass: Biomass,
    equations: EquationSet,
) -> dict[str, Any]:
    """Per hectare: 0 for a cohort with no trees, and NaN for one with no result."""
    table, trees = cohorts.table, sizes.trees
    size, weighed = len(cohorts.stand_index), cohorts.usable[stems.counted]

    def of_usable(values: Texts, blank: object) -> Texts:
        return spread(values, cohorts.usable, size, blank)

    def of_weighed(values: Texts, blank: object) -> Texts:
        return spread(values, weighed, size, blank)

    def labels(codes: Ints) -> pd.Categorical:
        return pd.Categorical.from_codes(of_weighed(codes, 0), equations.labels)

    nothing = np.where(table["flags"] & flags.NO_TREES > 0, 0.0, np.nan)
    failed = np.isnan(biomass.tonnes["agb"] + biomass.tonnes["bgb"])
    species = pd.Categorical(["", *(taxon.name for taxon in cohorts.taxa)])
    by_density, stated = _by_density(stock)
    by_ipcc = stock.stems.bcef_weight > 0.5
    stated = np.where(by_density, stated, stock.stems.method == BCEF)
    return {
        **table,
        **{f"{pool}_t_ha": of_weighed(tonnes, nothing) for pool, tonnes in biomass.tonnes.items()},
        "stand_index": cohorts.stand_index,
        "dbh_cm": of_usable(trees.values["D"], table["dbh_cm"]),
        "height_m": of_usable(trees.values["H"], table["height_m"]),
        "weighed_dbh_cm": of_weighed(stock.trees.values["D"], np.nan),
        "weighed_height_m": of_weighed(stock.trees.values["H"], np.nan),
        "age_class": age_classes(table["age"]),
        "sc_n_ha": of_weighed(stock.stems.stems_ha, nothing),
        "sc_species": species[table["taxon"] + 1],
        "conifer": of_usable(trees.conifer, False),
        "sc_agb_eq": labels(biomass.agb_equations),
        "sc_bgb_eq": labels(biomass.bgb_equations),
        "wood_weight": of_weighed(biomass.wood_weight, np.nan),
        "thin_stems_ha": of_weighed(biomass.thin_stems_ha, np.nan),
        "way": ways.chosen(*(of_weighed(x, False) for x in (by_density, by_ipcc, stated))),
        "method": of_weighed(stock.stems.method, NO_METHOD),
        "flags": table["flags"]
        | of_usable(sizes.flags | _why_no_result(sizes, stems), 0)
        | of_weighed(stock.stems.flags | biomass.flags | failed * flags.INVALID, 0),
    }


def _by_density(stock: Stock) -> tuple[Bools, Bools]:
    """Which rows go by their wood's density, and which of those with the plan's own volume."""
    by_density, stated = np.zeros((2, len(stock.trees)), dtype=bool)
    if stock.wood is not None:
        by_density[stock.wood.rows], stated[stock.wood.rows] = True, stock.wood.stated
    return by_density, stated


def _why_no_result(sizes: Sizes, stems: Stems) -> Ints:
    reason = np.where(np.isnan(sizes.trees.values["D"]), flags.NO_SIZE, flags.NO_DENSITY)
    return np.where(stems.counted | (sizes.flags & flags.INVALID > 0), 0, reason)
