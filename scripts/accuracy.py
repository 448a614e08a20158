"""Print the tables of docs/accuracy.md: python3 scripts/accuracy.py DATA_FOLDER"""

from __future__ import annotations

import sys
from pathlib import Path

import checkout  # noqa: F401
import pandas as pd

from standcarbon.core.cohorts import Plan
from standcarbon.core.feedback import Feedback
from standcarbon.core.layout import find_layout
from standcarbon.core.options import EQUATION_SET, Options
from standcarbon.core.stands import calculate_stands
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


def felled_errors(trees: pd.DataFrame, equation_set: str, mass: str = "agb_kg") -> pd.DataFrame:
    """By species, the bias of the sum and the mean relative error, in %."""
    trees = trees[trees.qc.isna() & (trees.region != "asia_other") & (trees.dbh_cm >= 7)]
    trees = trees.dropna(subset=["height_m", mass])
    fields = {"SPECIES": "species", "DBH": "dbh_cm", "HEIGHT": "height_m"}
    result = calculate_trees(trees, fields, Options(equation_set=equation_set), Feedback())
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


if __name__ == "__main__":
    main(Path(sys.argv[1]))
