r"""Derive the equations' errors from felled trees, and those of wood density from weighed stands.

    python3 scripts/fit_errors.py FELLED_TREES.csv WEIGHED_STANDS.csv > \
        core/data/equation_errors.csv

A district is like one more study, so an equation's shared error is the root mean square of its
bias over studies, less the part that small samples explain. Its own error is how far the stands of
one study differ, less the same. That is pooled over all equations; a shared error from few
studies is drawn towards the pooled one.
"""

from __future__ import annotations

import sys

import checkout  # noqa: F401
import numpy as np
import pandas as pd
import weighed_stands
from accuracy import european_trees, predicted

from standcarbon.core.equations.equation_set import SEPARATOR
from standcarbon.core.mass.uncertainty import source_of

FEWEST_TREES = FEWEST_STANDS = 3
"""Fewer trees are no stand, and fewer stands are not like a district."""
POOLED_STUDIES = 3
"""An assumption: the error of all equations together weighs as much as this many studies."""

PUBLISHED_RME = {"forrester2017.douglas_fir.agb": 0.121}
"""Mean relative errors on independent trees (the Czech Douglas fir methodology, Table 7). Each
counts as one study. The papers' other statistics describe their own samples, and say nothing of a
bias elsewhere."""

ASSUMED = {"bcef": (0.30, 0.0), "root_ratio": (0.35, 0.20)}
COMPONENTS = {"agb": ("agb_kg", "agb_kg", "sc_agb_eq"), "roots": ("root_kg", "bgb_kg", "sc_bgb_eq")}
_STAND = ["study", "location", "plot_id", "age", "n_ha"]


def residuals(felled: pd.DataFrame, component: str, sets: tuple[str, ...]) -> pd.DataFrame:
    """One row for each tree and each equation that a set gives it."""
    observed, result, names = COMPONENTS[component]
    trees = european_trees(felled, observed)
    tables = []
    for name in sets:
        mass = predicted(trees, name)
        table = {
            "tree": trees.index,
            "species": trees.species.to_numpy(),
            "source": [source_of(text.partition(SEPARATOR)[0]) for text in mass[names]],
            "study": trees.study.to_numpy(),
            "stand": trees[_STAND].astype("string").fillna("").agg("|".join, axis=1).to_numpy(),
            "observed": trees[observed].to_numpy(),
            "predicted": mass[result].to_numpy(),
        }
        tables.append(pd.DataFrame(table))
    rows = pd.concat(tables).drop_duplicates(["tree", "source"], ignore_index=True)
    return rows.assign(residual=np.log(rows["observed"] / rows["predicted"]))


def sums(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Groups of enough trees, with the log of observed over predicted mass."""
    groups = rows.groupby(by).agg(
        measured=("observed", "sum"),
        predicted=("predicted", "sum"),
        trees=("tree", "size"),
        stands=("stand", "nunique"),
    )
    groups = groups[groups.trees >= FEWEST_TREES].reset_index()
    return groups.assign(bias=np.log(groups.measured / groups.predicted))


def _scatter(table: pd.DataFrame, value: str, by: list[str]) -> tuple[float, int]:
    """The variance within groups, and its degrees of freedom."""
    groups = table.groupby(by)[value]
    freedom = len(table) - groups.ngroups
    return ((table[value] - groups.transform("mean")) ** 2).sum() / max(freedom, 1), freedom


def errors(rows: pd.DataFrame, component: str) -> pd.DataFrame:
    """Indexed by source. The row named `component` serves the equations that have no trees."""
    tree_variance, _ = _scatter(rows, "residual", ["source", "stand"])
    stands = sums(rows, ["source", "study", "stand"])
    between, _ = _scatter(stands, "bias", ["source", "study"])
    own = max(between - tree_variance * (1 / stands.trees).mean(), 0)

    studies = sums(rows, ["source", "study"])
    studies["square"] = studies.bias**2 - own / studies.stands - tree_variance / studies.trees
    # For a normal error, the mean absolute value is √(2/π) of the standard deviation.
    published: list[dict[str, object]] = [
        {"source": source, "square": rme**2 * np.pi / 2}
        for source, rme in PUBLISHED_RME.items()
        if source.endswith(component)
    ]
    return _by_source(studies, published, own, component)


def stand_errors(stands: pd.DataFrame, residual: str, component: str) -> pd.DataFrame:
    """The same from `weighed_stands.residuals`, in which each row is a whole stand."""
    stands = stands.dropna(subset=[residual])
    own, _ = _scatter(stands, residual, ["source", "study"])
    studies = stands.groupby(["source", "study"])[residual].agg(["mean", "size"]).reset_index()
    studies = studies[studies["size"] >= FEWEST_STANDS].copy()
    studies["square"] = studies["mean"] ** 2 - own / studies["size"]
    return _by_source(studies, [], own, component)


def _by_source(
    studies: pd.DataFrame, published: list[dict[str, object]], own: float, component: str
) -> pd.DataFrame:
    pooled = studies.square.mean()
    groups = pd.concat([studies, pd.DataFrame(published)]).groupby("source").square
    shared = (groups.sum().clip(lower=0) + POOLED_STUDIES * pooled) / (
        groups.size() + POOLED_STUDIES
    )
    table = pd.DataFrame({"shared": np.sqrt(shared), "own": np.sqrt(own), "studies": groups.size()})
    table.loc[component] = [np.sqrt(pooled), np.sqrt(own), len(studies)]
    return table


def error_file(felled: pd.DataFrame, weighed: pd.DataFrame) -> str:
    lines = [
        "# Written by scripts/fit_errors.py: change that, not this. Relative standard errors.",
        "source,shared,own,basis",
    ]
    stands = weighed_stands.residuals(weighed)
    for table in (
        *(errors(residuals(felled, x, ("national", "european")), x) for x in COMPONENTS),
        stand_errors(stands, "above", "wood_density"),
    ):
        lines += [
            f"{row.Index},{row.shared:.3f},{row.own:.3f},studies: {row.studies:.0f}"
            for row in table.itertuples()
        ]
    lines += [f"{name},{shared:.3f},{own:.3f},assumed" for name, (shared, own) in ASSUMED.items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.write(error_file(*map(pd.read_csv, sys.argv[1:3])))
