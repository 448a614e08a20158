"""The growth models against stands that were measured twice, and sizes from a site index."""

from __future__ import annotations

from typing import Any

import accuracy
import numpy as np
import pandas as pd

import standcarbon
from standcarbon import core
from standcarbon.core.equations.catalogue import load_catalogue
from standcarbon.core.equations.equation_set import EquationSet
from standcarbon.core.equations.species import by_name
from standcarbon.core.equations.trees import Trees
from standcarbon.core.mass import site

MODELS = ("auto", "polish", "nwfva")
_NAMES = {"douglas": "Pseudotsuga menziesii", "hard": "Carpinus betulus"}


def grown(measured: pd.DataFrame, model: str, **options: Any) -> pd.DataFrame:
    """Each row with our m³/ha and aboveground t/ha of the period, given its real removals."""
    rows = measured.assign(species=measured.species.replace(_NAMES))
    parts = []
    for years, some in rows.groupby("years"):
        some = some.sort_values("unit", kind="stable")
        cohorts = some[["unit", "species", "age", "h_m", "dg_cm", "v_m3_ha", "removed_m3_ha"]]
        result = core.carbon_of_stands(
            some[["unit"]].drop_duplicates(),
            cohorts,
            stand_id="unit",
            harvest="removed_m3_ha",
            **{
                "years": years,
                "growth_model": model,
                "mortality": 0,
                "compare_sets": "no",
                **options,
            },
        ).cohorts
        per_carbon = (result.agb_t_ha + result.bgb_t_ha) / result.c_t_ha
        ours = {
            "our_m3": result.inc_m3_ha * years,
            "our_t": (result.up_c_t_ha - result.up_bg_t_ha) * per_carbon * years,
        }
        parts.append(some.assign(**{name: values.to_numpy() for name, values in ours.items()}))
    return pd.concat(parts)


def end_bias(measured: pd.DataFrame) -> float:
    """Of the end volume by `update`, in %. Each year has its part of the real removals."""
    rows = measured.assign(species=measured.species.replace(_NAMES))
    ours = 0.0
    for years, some in rows.groupby(rows.years.round().astype(int)):
        cohorts = some[["unit", "species", "age", "h_m", "dg_cm", "v_m3_ha"]]
        start = standcarbon.stands(
            some[["unit"]].drop_duplicates(),
            cohorts=cohorts,
            stand_id="unit",
            plan_year=2000,
            compare_sets="no",
        )
        events = some[["unit", "species"]].assign(kind="thinning", m3_ha=some.removed_m3_ha / years)
        # A stand that was cleared was so at once, and has not grown since.
        cleared = some.v_end_m3_ha == 0
        yearly = [events[~cleared].assign(year=2000 + n) for n in range(years)]
        at_once = events[cleared].assign(year=2000 + years // 2, m3_ha=np.nan, percent=100)
        end = standcarbon.update(
            start.output,
            year=2000 + years,
            events=pd.concat([*yearly, at_once]),
            event_stand_id="unit",
            stand_id="unit",
            mortality=0,
        )
        ours += end.output.sc_plan_m3.sum()
    return float(100 * (ours / rows.v_end_m3_ha.sum() - 1))


def bias(rows: pd.DataFrame, ours: str = "our_m3", observed: str = "growth_m3_ha") -> float:
    """Of the sum, in %."""
    return float(100 * (rows[ours].sum() / rows[observed].sum() - 1))


def stand_error(rows: pd.DataFrame) -> float:
    """The standard deviation of a stand's miss around that bias, in % of our mean."""
    stands = rows.groupby("unit")[["our_m3", "growth_m3_ha"]].sum()
    return float(100 * (stands.growth_m3_ha - stands.our_m3).std() / stands.our_m3.mean())


def without_sizes(tables: pd.DataFrame, amount: str) -> pd.DataFrame:
    """Rows of 40 to 120 years, with their carbon by site index against that by their sizes."""
    rows = tables.dropna(subset=["h_q_m", "d_q_cm", "ba_m2_ha"]).assign(stocking=1.0)
    rows["avb"] = pd.concat(_site_index(one) for _, one in rows.groupby(["table", "site_index"]))
    rows = accuracy.yield_table_rows(rows).query("40 <= age <= 120").reset_index(drop=True)
    sized, sizeless = (
        accuracy.calculated(rows[["species", "age", "avb", amount, *sizes]]).stands.c_t_ha
        for sizes in (["h_q_m", "d_q_cm"], [])
    )
    return rows.assign(ratio=sizeless / sized)


def _site_index(rows: pd.DataFrame) -> pd.Series:
    """The table's height at 100 years. One that ends sooner is carried there on our curve."""
    rows = rows.sort_values("age")
    age = np.clip([100.0], rows.age.min(), rows.age.max())
    name = accuracy.YIELD_TABLE_SPECIES[rows.table.iloc[0].split("_")[0]]
    trees = Trees.from_table({"taxon": [0]}, tuple(filter(None, [by_name(name)])))
    height = np.interp(age, rows.age, rows.h_q_m)
    index = site.site_index(height, age, trees, EquationSet(load_catalogue(), "national"))
    return pd.Series(index[0], rows.index)
