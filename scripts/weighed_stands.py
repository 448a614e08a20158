"""The product on stands whose biomass was weighed, and the errors of weighing wood by density."""

from __future__ import annotations

import checkout  # noqa: F401
import numpy as np
import pandas as pd
from accuracy import calculated

from standcarbon.core.equations.equation_set import SEPARATOR
from standcarbon.core.mass.stem_volume import THIN_CM
from standcarbon.core.mass.uncertainty import source_of

SIZES = ["dbh_cm", "height_m"]
VOLUME = ["volume_m3_ha"]
ROUTES = {
    "wood density": (SIZES + VOLUME, {}),
    "the same, without sizes": (VOLUME, {}),
    "equations": (SIZES + VOLUME, {"stem_mass": "equation"}),
    "wood density, `european`": (SIZES + VOLUME, {"equation_set": "european"}),
    "equations, `european`": (
        SIZES + VOLUME,
        {"equation_set": "european", "stem_mass": "equation"},
    ),
    "`ipcc`": (SIZES + VOLUME, {"equation_set": "ipcc"}),
}
"""The columns that each gets, and its options."""
_FEWEST_STANDS = 25


def thick_stands(weighed: pd.DataFrame) -> pd.DataFrame:
    """Thinner stands state the whole stem's volume, which is far from a plan's."""
    stands = weighed[weighed.dbh_cm >= THIN_CM[1]].reset_index(drop=True)
    first_species = stands.species.str.split(",").str[0]
    return stands.assign(species=first_species, genus=first_species.str.split().str[0])


def predicted(stands: pd.DataFrame, route: str) -> pd.DataFrame:
    columns, options = ROUTES[route]
    return calculated(stands[["species", *columns]], compare_sets="no", **options).cohorts


def misses(weighed: pd.DataFrame, route: str, roots: bool = False) -> pd.DataFrame:
    """In all and by genus, the bias of the sum and the mean relative error, in %."""
    stands = thick_stands(weighed)
    ours = predicted(stands, route)["bgb_t_ha" if roots else "agb_t_ha"]
    observed = stands["roots_t_ha" if roots else "agb_t_ha"]
    rows = pd.DataFrame({"genus": stands.genus, "observed": observed, "miss": ours - observed})
    rows = rows[observed > 0].copy()
    rows["relative"] = rows.miss.abs() / rows["observed"]
    groups = pd.concat([rows, rows.assign(genus="all")]).groupby("genus")
    table = {
        "stands": groups.size(),
        "bias": 100 * groups.miss.sum() / groups["observed"].sum(),
        "error": 100 * groups.relative.mean(),
    }
    counts = stands.genus.value_counts()
    return pd.DataFrame(table).loc[["all", *counts.index[counts >= _FEWEST_STANDS]]]


def residuals(weighed: pd.DataFrame) -> pd.DataFrame:
    """By stand, the log of weighed over predicted aboveground mass."""
    stands = thick_stands(weighed)
    ours = predicted(stands, "wood density")
    above = np.log(stands.agb_t_ha / ours.agb_t_ha)
    table = {
        "study": stands.study,
        "genus": stands.genus,
        "source": [source_of(label.split(SEPARATOR)[-1]) for label in ours.sc_agb_eq],
        "above": above,
    }
    return pd.DataFrame(table)
