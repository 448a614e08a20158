"""Print the tables of docs/accuracy.md: python3 scripts/accuracy.py DATA_FOLDER"""

from __future__ import annotations

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import checkout  # noqa: F401
import numpy as np
import pandas as pd

from standcarbon.core.cohorts import Plan
from standcarbon.core.feedback import Feedback
from standcarbon.core.layout import find_layout
from standcarbon.core.options import EQUATION_SET, Options
from standcarbon.core.plot_design import PlotDesign
from standcarbon.core.plots import Inventory, calculate_plots
from standcarbon.core.stands import StandResult, calculate_stands
from standcarbon.core.trees import calculate_trees

METHODS = ("volume", "basal_area", "stems", "stocking")
YIELD_TABLE_SPECIES = {
    "spruce": "Picea abies", "pine": "Pinus sylvestris", "beech": "Fagus sylvatica",
    "oak": "Quercus", "silver": "Abies alba", "larch": "Larix decidua",
    "douglas": "Pseudotsuga menziesii", "birch": "Betula pendula", "blackalder": "Alnus glutinosa",
    "ash": "Fraxinus excelsior",
}  # fmt: skip
_FEWEST_TREES = 10


def method_medians(tables: pd.DataFrame, equation_set: str) -> pd.DataFrame:
    """By species, the median ratio of each method's aboveground biomass to that by `stems`."""
    rows = tables.assign(species=tables.table.str.split("_").str[0].map(YIELD_TABLE_SPECIES))
    rows = rows.drop(columns=["site_index", "red_v_m3_ha"]).dropna().query("d_q_cm >= 12")
    rows = rows.assign(stocking=1.0)
    layout = find_layout(list(rows), None, {}, False, Feedback())
    agb = pd.DataFrame()
    for method in METHODS:
        options = Options(method=method, equation_set=equation_set)
        agb[method] = calculate_stands(Plan(rows, layout), options, Feedback()).stands.agb_t_ha
    return agb.div(agb["stems"], axis=0).groupby(rows.species.to_numpy()).median()


def european_trees(felled: pd.DataFrame, mass: str) -> pd.DataFrame:
    usable = felled.qc.isna() & (felled.region != "asia_other") & (felled.dbh_cm >= 7)
    return felled[usable & (felled[mass] > 0)].dropna(subset=["height_m"])


def predicted(trees: pd.DataFrame, equation_set: str) -> pd.DataFrame:
    fields = {"SPECIES": "species", "DBH": "dbh_cm", "HEIGHT": "height_m"}
    return calculate_trees(trees, fields, Options(equation_set=equation_set), Feedback())


def felled_errors(felled: pd.DataFrame, equation_set: str, mass: str = "agb_kg") -> pd.DataFrame:
    """By species, the bias of the sum and the mean relative error, in %."""
    trees = european_trees(felled, mass)
    result = predicted(trees, equation_set)
    observed = trees[mass].to_numpy()
    miss = result["agb_kg" if mass == "agb_kg" else "bgb_kg"].to_numpy() - observed
    rows = pd.DataFrame({"observed": observed, "miss": miss, "relative": abs(miss) / observed})
    groups = rows.groupby(trees.species.to_numpy())
    errors = {
        "trees": groups.size(),
        "bias": 100 * groups.miss.sum() / groups["observed"].sum(),
        "error": 100 * groups.relative.mean(),
    }
    return pd.DataFrame(errors).query(f"trees >= {_FEWEST_TREES}")


def krtiny_plots(trees: pd.DataFrame, plots: pd.DataFrame, height: str) -> StandResult:
    found = {
        "SPECIES": "species", "DBH": "dbh_cm", "HEIGHT": height, "TREE_AREA": "inclusion_area_ha",
        "PLOT_ID": "plot_id", "TREE_PLOT_ID": "plot_id",
    }  # fmt: skip
    options = Options(volume_basis="under_bark", heights="fitted", compare_sets="no")
    inventory = Inventory(plots, trees, found, living=(trees.alive == 1).to_numpy())
    return calculate_plots(inventory, PlotDesign(), options, Feedback())


def height_errors(trees: pd.DataFrame, by_plot: bool, folds: int = 10) -> dict[str, float]:
    """RMSE in m of heights held out tree by tree, or plot by plot, and of the source's own."""
    trees = trees[trees.alive == 1].reset_index(drop=True)
    unit = pd.factorize(trees.plot_id)[0] if by_plot else np.arange(len(trees))
    fold = np.random.default_rng(0).permutation(unit.max() + 1)[unit] % folds
    found = {"SPECIES": "species", "DBH": "dbh_cm", "HEIGHT": "known", "TREE_PLOT_ID": "plot_id"}
    ours = np.empty(len(trees))
    for number in range(folds):
        table = trees.assign(known=trees.height_measured_m.where(fold != number, 0))
        result = calculate_trees(table, found, Options(heights="fitted"), Feedback())
        ours[fold == number] = result.sc_h_m[fold == number]
    heights = {"ours": ours, "source": trees.height_model_m.to_numpy()}
    measured = trees.height_measured_m.to_numpy()
    return {name: float(np.sqrt(np.nanmean((h - measured) ** 2))) for name, h in heights.items()}


def _markdown(table: pd.DataFrame) -> str:
    rows = [["species", *table], ["---"] * (table.shape[1] + 1), *table.itertuples()]
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def main(folder: Path) -> None:
    medians = method_medians(pd.read_csv(folder / "yield_tables.csv"), EQUATION_SET.default)
    print(_markdown(medians.drop(columns="stems").apply(lambda c: c.map("{:.2f}".format))))
    felled = pd.read_csv(folder / "felled_trees.csv")
    for mass in ("agb_kg", "root_kg"):
        table = pd.DataFrame()
        for name in EQUATION_SET.words:
            errors = felled_errors(felled, name, mass)
            table["trees"] = errors.trees
            table[name] = [f"{row.bias:+.0f} / {row.error:.0f}" for row in errors.itertuples()]
        print(_markdown(table))

    trees = pd.read_csv(folder / "krtiny" / "krtiny_trees.csv")
    with closing(
        sqlite3.connect(f"file:{folder}/krtiny/krtiny_plots.gpkg?immutable=1", uri=True)
    ) as db:
        name = db.execute("SELECT table_name FROM gpkg_contents").fetchone()[0]
        plots = pd.read_sql(f'SELECT plot_id, src_volume_ub_m3_ha FROM "{name}"', db)  # noqa: S608
    print(f"Křtiny, m³/ha under bark: the inventory's {plots.src_volume_ub_m3_ha.mean():.1f}")
    for height in ("height_model_m", "height_measured_m"):
        print(f"  from {height}: {krtiny_plots(trees, plots, height).stands.sc_v_ha.mean():.1f}")
    for by_plot in (False, True):
        print(f"Height RMSE, whole plots held out = {by_plot}: {height_errors(trees, by_plot)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
