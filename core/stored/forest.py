"""A stand's cohorts as they went into the weighing, with their planned cuts, in one text cell.

`Picea abies|age=80|d=32|h=28|v=300;Fagus sylvatica|age=80|…;end`. Figures keep every digit, since
the IPCC's factors jump at their class limits. The last word shows that nothing was cut off.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Bools, Columns, Texts, starts
from ..equations import species
from ..equations.species import Taxon
from ..mass.sizes import SITE
from ..terms import flags, inputs, later_columns
from ..terms.ledger import SEPARATOR

_BETWEEN, _END, _UNKNOWN = "|", f"{SEPARATOR}end", "?"
_FLAGS_BETWEEN = "+"
NO_COHORTS = f"{_UNKNOWN}{_BETWEEN}flags=no_cohorts{_END}"
"""The cell of a stand that nothing is known of."""
_OF_TIME = {
    "increment": inputs.INCREMENT.column,
    "harvest": inputs.HARVEST.column,
    "felled": later_columns.FELLED,
    "thinned": later_columns.THINNED,
    "felling": later_columns.FELLING_M3,
    "thinning": later_columns.THINNING_M3,
    "rotation": inputs.ROTATION.column,
    "land": later_columns.LAND,
    "beneath": later_columns.BENEATH,
    "grown_site": later_columns.GROWN_SITE,
    **{name: name for name in (*later_columns.ERRORS, *later_columns.OF_PLOTS)},
}
_FIGURES = {
    "age": (inputs.AGE.column, np.nan),
    "d": (inputs.DBH.column, np.nan),
    "h": (inputs.HEIGHT.column, np.nan),
    "v": (inputs.VOLUME.column, np.nan),
    "g": (inputs.BASAL_AREA.column, np.nan),
    "n": (inputs.STEMS.column, np.nan),
    "stocking": (inputs.STOCKING.column, np.nan),
    "share": (inputs.SHARE.column, 1),
    "share_estimated": ("share_estimated", False),
    "si": (inputs.SITE_INDEX.column, np.nan),
    "site": (SITE, np.nan),
    "stem_v": (inputs.STEM_VOLUME.column, np.nan),
    "count": (inputs.COUNT.column, 1),
    **{key: (column, later_columns.USUAL[column]) for key, column in _OF_TIME.items()},
}
"""By key: the column of the cohort table, and the value that is left out."""


def cells(table: Columns, taxa: tuple[Taxon, ...]) -> Texts:
    """One for each stand of a cohort table."""
    typed = table["species"]
    names = [*map(_taxon_text, taxa), *(_UNKNOWN + _plain(text) for text in typed.categories)]
    name = np.where(table["taxon"] >= 0, table["taxon"], len(taxa) + typed.codes.astype(int))
    columns = [
        np.array(names, dtype=object)[name],
        *_items("storey", table["storey"], "", _plain),
        *_items("flags", table["flags"], 0, _flag_names),
    ]
    for key, (column, usual) in _FIGURES.items():
        if column in table:
            columns += _items(key, table[column], usual, _figure)
    endings = np.full(len(name), SEPARATOR, dtype=object)
    endings[starts(table["stand"]) - 1] = f"{_END}\n"
    text = "".join(np.column_stack([*columns, endings]).ravel().tolist())
    return np.array(text.split("\n")[:-1], dtype=object)


def _items(key: str, values: Any, usual: Any, as_text: Callable[[Any], str]) -> list[Texts]:
    """The column of `|key=value`, or none if every value is the usual one."""
    codes, distinct = pd.factorize(values)  # NaN has the code -1, and so the last text
    texts = ["" if x == usual else f"{_BETWEEN}{key}={as_text(x)}" for x in distinct.tolist()]
    needs_nan = not pd.isna(usual) and (codes < 0).any()
    texts.append(f"{_BETWEEN}{key}=nan" if needs_nan else "")
    return [np.array(texts, dtype=object)[codes]] if any(texts) else []


def _figure(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _plain(text: str) -> str:
    return re.sub(r"[|;=\s]+", " ", text)


def _flag_names(bits: int) -> str:
    return flags.names(bits).replace(flags.SEPARATOR, _FLAGS_BETWEEN)


def _taxon_text(taxon: Taxon) -> str:
    """With the user's own figures, so that their table of species is not needed again."""
    own = {"density": taxon.wood_density, "carbon": taxon.carbon_fraction}
    return _BETWEEN.join([taxon.name, *(f"{k}={_figure(x)}" for k, x in own.items() if x)])


def is_whole(texts: Texts) -> Bools:
    return np.array([text.endswith(_END) for text in texts], dtype=bool)


def read(texts: Texts) -> tuple[pd.DataFrame, tuple[Taxon, ...]]:
    """The cohort table of whole cells, whose `stand` is the cell's position, and its taxa.

    A figure that has been damaged raises a ValueError.
    """
    stands, names, items = [], [], []
    for stand, text in enumerate(texts):
        for cohort in text.removesuffix(_END).split(SEPARATOR):
            name, *pairs = cohort.split(_BETWEEN)
            stands.append(stand)
            names.append(name)
            items.append(dict(pair.split("=") for pair in pairs))

    described = [(name, x.get("density"), x.get("carbon")) for name, x in zip(names, items)]
    found = {description: _taxon(*description) for description in dict.fromkeys(described)}
    taxa = tuple(dict.fromkeys(filter(None, found.values())))
    position = {key: taxa.index(taxon) if taxon else -1 for key, taxon in found.items()}
    flag_names = (x.get("flags", "").replace(_FLAGS_BETWEEN, flags.SEPARATOR) for x in items)
    table = {
        "stand": np.array(stands, dtype=np.int64),
        "species": pd.Categorical([name.removeprefix(_UNKNOWN) for name in names]),
        "taxon": np.array([position[key] for key in described], dtype=np.int64),
        "storey": pd.Categorical([x.get("storey", "") for x in items]),
        "flags": np.array(list(map(flags.bits, flag_names)), dtype=np.int64),
    }
    for key, (column, usual) in _FIGURES.items():
        values = np.array([float(x.get(key, usual)) for x in items])
        table[column] = values.astype(bool) if isinstance(usual, bool) else values
    return pd.DataFrame(table), taxa


def _taxon(name: str, density: str | None, carbon: str | None) -> Taxon | None:
    if name.startswith(_UNKNOWN):
        return None
    if (taxon := species.by_name(name)) is None:
        raise ValueError(name)
    return replace(
        taxon,
        wood_density=float(density) if density else None,
        carbon_fraction=float(carbon) if carbon else None,
    )
