"""Rewrite the tables of docs/accuracy.md: python3 scripts/accuracy_page.py DATA_FOLDER"""

from __future__ import annotations

import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import accuracy
import geopandas as gpd
import pandas as pd
import remeasured_stands as remeasured
import weighed_stands
from checkout import ROOT
from coverage_of_intervals import coverage, wood_coverage
from page_tables import filled, table

import standcarbon
from standcarbon.core.terms.options import EQUATION_SET

PAGE = ROOT / "docs" / "accuracy.md"
_REMEASURED = {
    "bwi_1987-2002": "German inventory, 1987–2002",
    "hauersteig_10": "Hauersteig, 10 years",
    "hauersteig_30": "Hauersteig, 30 years",
    "cored": "Cored pine, Finland",
}
SETS = EQUATION_SET.words
_PARTS = {"agb_kg": "aboveground", "root_kg": "roots"}
_REVIEWS_CHOICE = {
    "Picea abies": ["repola2009.spruce.roots.d"],
    "Pinus sylvestris": ["repola2009.pine.roots.d"],
    "Fagus sylvatica": ["huet2004.beech.roots.d.age25", "huet2004.beech.roots.d.age145"],
    "Quercus petraea": ["offenthaler2006.oak.roots.d"],
}
_CLEARLY = {"error": 3, "bias": 5}
"""In percentage points."""


def _felled(felled: pd.DataFrame) -> dict[str, str]:
    central = felled[felled.region == "central_europe"]
    abroad = central.query("species == 'Picea abies' and country != 'CZE'")
    blocks, worse = {}, []
    for region, trees in (("European", felled), ("Central European", central)):
        for mass, part in _PARTS.items():
            errors = {name: accuracy.felled_errors(trees, name, mass) for name in SETS}
            worse += [(species, part, region, *rest) for species, *rest in _worse(errors)]
            if trees is central:
                for name, own in errors.items():
                    row = accuracy.felled_errors(abroad, name, mass)
                    errors[name] = pd.concat(
                        [own, row.rename(lambda x: f"{x}, not Czech")]
                    ).sort_index()
            rows = [
                (species, count, *(_cell(errors[name].loc[species]) for name in SETS))
                for species, count in errors[SETS[0]].trees.items()
            ]
            blocks[f"{region} {part}"] = table(("species", "trees", *SETS), rows)
    header = ("species", "part", "trees", SETS[0], "does worse than", "which has")
    return {**blocks, "worse": table(header, sorted(worse))}


def _cell(errors: pd.Series) -> str:
    return f"{round(errors.bias):+d} / {errors.error:.0f}"


def _worse(errors: dict[str, pd.DataFrame]) -> Iterator[tuple[str, str, str, str]]:
    """Where another set is clearly better by one measure, and not clearly worse by the other."""
    for species, own in errors[SETS[0]].iterrows():
        for name in SETS[1:]:
            other = errors[name].loc[species]
            gains = [(abs(own[key]) - abs(other[key])) / step for key, step in _CLEARLY.items()]
            if max(gains) >= 1 and min(gains) > -1:
                yield species, _cell(own), name, _cell(other)


def _intervals(felled: pd.DataFrame) -> str:
    inside = {name: coverage(felled, name) for name in SETS[:2]}
    rows = [
        (
            name,
            inside[SETS[0]].stands[name],
            *(f"{100 * x.inside[name]:.0f} %" for x in inside.values()),
        )
        for name in ("all", "Picea abies", "Pinus sylvestris")
    ]
    return table(("stands inside the 95 % interval", "stands", *inside), rows)


def _weighed(weighed: pd.DataFrame) -> dict[str, str]:
    blocks = {}
    for part, roots in (("aboveground", False), ("roots", True)):
        misses = {x: weighed_stands.misses(weighed, x, roots) for x in weighed_stands.ROUTES}
        first = next(iter(misses.values()))
        rows = [
            (route, *(_cell(row) for _, row in own.iterrows())) for route, own in misses.items()
        ]
        blocks[f"weighed {part}"] = table(("", *first.index), [("stands", *first.stands), *rows])
    inside = wood_coverage(weighed).loc[first.index].inside
    row = ("inside the 95 % interval", *(f"{100 * part:.0f} %" for part in inside))
    return {**blocks, "weighed intervals": table(("", *inside.index), [row])}


def _inventory(trees: pd.DataFrame, plots: pd.DataFrame) -> str:
    modelled, measured = (
        f"{accuracy.krtiny_plots(trees, plots, height).stands.sc_v_ha.mean():.1f}"
        for height in ("height_model_m", "height_measured_m")
    )
    by_tree, by_plot = (accuracy.height_errors(trees, whole) for whole in (False, True))
    rows = [
        (
            "m³/ha under bark, from the inventory's modelled heights",
            modelled,
            f"{plots.src_volume_ub_m3_ha.mean():.1f}",
        ),
        ("the same, from measured and fitted heights", measured, ""),
        (
            "height RMSE in m, ten-fold cross-validation by tree",
            *(f"{x:.2f}" for x in by_tree.values()),
        ),
        ("the same, with whole plots held out", f"{by_plot['ours']:.2f}", ""),
    ]
    return table(("", "Stand Carbon", "the inventory"), rows)


def _review(trees: pd.DataFrame) -> str:
    compared, rows = standcarbon.compare(trees, tree_filter="alive = 1").output, []
    for species, chosen in _REVIEWS_CHOICE.items():
        own = compared[compared.species == species].set_index("equation")
        outliers = ", ".join(own.index[own.in_mean == "no: outlier"]) or "none"
        for name, row in own.loc[chosen].iterrows():
            place = f"{row['rank']} of {len(own)}", f"{row.distance:+.1f} %", row.like_mean
            rows.append((name, *place, own.index[0], outliers))
            outliers = "the same"
    header = ("the review's choice", "rank", "distance", "like the mean", "nearest", "outliers")
    return table(header, rows)


def _district(plan: Path) -> str:
    rows = []
    ways = [(name, stem_mass) for name in SETS[:2] for stem_mass in ("auto", "equation")]
    for name, stem_mass in [*ways, (SETS[2], "auto")]:
        options: dict[str, Any] = {"equation_set": name, "stem_mass": stem_mass}
        figures = standcarbon.bdl(plan, compare_sets="no", **options).summary.iloc[0]
        pools = ("agb_t", "bgb_t", "c_t", "c_lo_t", "c_hi_t")
        above, below, carbon, low, high = (f"{figures[pool] / 1e6:.2f}" for pool in pools)
        mean = f"{figures['c_t_ha']:.0f}"
        rows.append((name, stem_mass, above, below, carbon, f"{low}–{high}", mean))
    masses = (f"{pool} (million t)" for pool in ("aboveground", "belowground", "carbon"))
    return table(("set", "`STEM_MASS`", *masses, "95 % interval", "t C/ha"), rows)


def _growth(folder: Path) -> str:
    cored = pd.read_csv(folder / "cored_pine.csv").rename(columns={"plot": "unit"})
    cored = cored.assign(dataset="cored", removed_m3_ha=0.0)
    cored["v_end_m3_ha"] = cored.v_m3_ha + cored.growth_m3_ha
    measured, rows = pd.concat([pd.read_csv(folder / "remeasured_stands.csv"), cored]), []
    for name, title in _REMEASURED.items():
        some = measured[measured.dataset == name]
        grown = {model: remeasured.grown(some, model) for model in remeasured.MODELS}
        yearly = (some.growth_m3_ha / some.years).sum() / some.unit.nunique()
        biases = (f"{remeasured.bias(x):+.0f}" for x in grown.values())
        rest = f"{remeasured.stand_error(grown['auto']):.0f}", f"{remeasured.end_bias(some):+.0f}"
        rows.append((title, some.unit.nunique(), f"{yearly:.1f}", *biases, *rest))
        if some.agb_growth_t_ha.notna().any():
            biases = (
                f"{remeasured.bias(x, 'our_t', 'agb_growth_t_ha'):+.0f}" for x in grown.values()
            )
            rows.append(("the same, aboveground biomass", "", "", *biases, "", ""))
    models = (f"`{model}`" for model in remeasured.MODELS)
    return table(("", "stands", "m³/ha a year", *models, "scatter", "end stock"), rows)


def _course(plan: Path) -> str:
    result = standcarbon.bdl(plan, compare_sets="no").output
    forest = result[result.sc_land == "forest"]
    decades = standcarbon.scenario(forest, years=50).outputs["output_years"][::10]
    hectares = forest.sc_area_ha.sum()
    rows = [
        (name, *("" if pd.isna(x) else f"{x / hectares:.{digits}f}" for x in values))
        for name, values, digits in (
            ("t C/ha in living trees", decades.plan_c_t, 0),
            ("harvest of the decade before, m³/ha a year", decades.plan_m3.diff() / 10, 1),
            ("t C/ha if nothing is cut", decades.meas_c_t, 0),
        )
    ]
    return table(("", *map(str, decades.year)), rows)


def _by_site(tables: pd.DataFrame) -> str:
    rows = []
    for amount, title in (("ba_m2_ha", "basal area"), ("stocking", "stocking")):
        ratio = remeasured.without_sizes(tables, amount).ratio
        miss = f"{100 * (ratio.mean() - 1):+.0f} %", f"{100 * (ratio - 1).abs().mean():.0f} %"
        rows.append((title, f"{ratio.count():,} of {len(ratio):,}", *miss))
    return table(("with", "rows with a result", "bias", "mean error"), rows)


def page(folder: Path) -> str:
    felled = pd.read_csv(folder / "felled_trees.csv")
    trees = pd.read_csv(folder / "krtiny" / "krtiny_trees.csv")
    tables = pd.read_csv(folder / "yield_tables.csv")
    medians = accuracy.method_medians(tables, SETS[0])
    medians["volume, by wood density"] = accuracy.method_medians(tables, SETS[0], "auto")["volume"]
    medians = medians.drop(columns="stems").apply(lambda column: column.map("{:.2f}".format))
    blocks = {
        "yield tables": table(("species", *medians), medians.itertuples()),
        **_weighed(pd.read_csv(folder / "weighed_stands.csv")),
        **_felled(felled),
        "intervals": _intervals(felled),
        "inventory": _inventory(trees, gpd.read_file(folder / "krtiny" / "krtiny_plots.gpkg")),
        "review": _review(trees),
        "growth": _growth(folder),
        "by site": _by_site(tables),
        "course": _course(folder / "BDL_11_01_BIALOGARD_2020.zip"),
        "district": _district(folder / "BDL_11_01_BIALOGARD_2020.zip"),
    }
    return filled(PAGE.read_text(encoding="utf-8"), blocks)


if __name__ == "__main__":
    logging.getLogger("standcarbon").setLevel(logging.ERROR)
    PAGE.write_text(page(Path(sys.argv[1])), encoding="utf-8")
