"""Named figures in one text cell: `Picea abies=61.2;Fagus sylvatica=40`.

A result layer carries its errors, its composition and its settings this way, so that it can be
summed, compared and reported alone, whatever format or model step it has passed through.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Texts, sum_by

SEPARATOR = ";"
REST = "other"
OWN = "own"
"""In a ledger of errors: the part that is each stand's own."""
PLAN = "plan"
"""The part of a plan's error that all its stands share: one crew, one set of tables."""
PLOTS = "plots"
"""The sampling error of the plots that a result was corrected by."""
GROWTH, LOSSES = "growth", "losses"
"""The errors of the growth model, and of the mortality and the thinnings that we assume."""


def entries(row: Ints, key: Texts | str, value: Floats | float) -> pd.DataFrame:
    return pd.DataFrame({"row": row, "key": key, "value": value})


@dataclass
class Figures:
    """A row for each cell, and a column for each key."""

    keys: list[str]
    values: Floats

    @classmethod
    def added_up(
        cls, row: Ints, rows: int, parts: Sequence[tuple[pd.Categorical, Floats]]
    ) -> Figures:
        """Each part gives a key and a value for each entry of `row`."""
        keys = sorted({key for names, _ in parts for key in used(names)})
        position, values = {key: n for n, key in enumerate(keys)}, np.zeros(0)
        if keys:
            cells = [
                row * len(keys)
                + np.array([position.get(x, 0) for x in names.categories])[names.codes]
                for names, _ in parts
            ]
            amounts = np.concatenate([amounts for _, amounts in parts])
            values = sum_by(np.concatenate(cells), amounts, rows * len(keys))
        return cls(keys, values.reshape(rows, len(keys)))


def used(names: pd.Categorical) -> list[str]:
    return list(names.categories[np.flatnonzero(np.bincount(names.codes))])


def cells(figures: Figures) -> Texts:
    """A text for each row, with five digits of each figure. Those of 0 and NaN are left out."""
    row, column = np.nonzero(np.abs(figures.values) > 0)
    first = np.diff(row, prepend=-1) > 0
    # One template for all rows is filled much faster than one for each figure.
    entry = [key.replace("%", "%%") + "=%.5g" for key in figures.keys]
    pieces = np.array([[SEPARATOR + x for x in entry], ["\n" + x for x in entry]], dtype=object)
    template = "".join(pieces[first.astype(int), column].tolist())
    lines = template % tuple(figures.values[row, column].tolist())
    texts = np.full(len(figures.values), "", dtype=object)
    texts[row[first]] = np.array(lines.split("\n")[1:], dtype=object)
    return texts


def pairs(cell: str) -> dict[str, str]:
    return dict(item.partition("=")[::2] for item in cell.split(SEPARATOR) if item)


def read(cells: Texts) -> pd.DataFrame:
    """The entries of all cells. A figure that cannot be read is NaN."""
    found = [(row, *pair) for row, cell in enumerate(cells) for pair in pairs(cell).items()]
    table = pd.DataFrame(found, columns=["row", "key", "value"])
    values = pd.to_numeric(table["value"], errors="coerce").to_numpy(float)
    return entries(table["row"].to_numpy(np.int64), table["key"].to_numpy(object), values)


def shorten(cell: str, most: int, keep: str = "") -> str:
    """At most that many bytes. The smallest figures are added up as REST, except `keep`."""
    if len(cell.encode()) <= most:
        return cell
    items = cell.split(SEPARATOR)
    try:
        figures = {key: float(value) for key, value in pairs(cell).items()}
    except ValueError:  # a list, or settings: drop the last
        while len(SEPARATOR.join([*items, REST]).encode()) > most:
            items.pop()
        return SEPARATOR.join([*items, REST])
    for key in sorted(figures.keys() - {keep, REST}, key=lambda key: (figures[key], key)):
        figures[REST] = figures.get(REST, 0) + figures.pop(key)
        cell = SEPARATOR.join(f"{name}={value:.5g}" for name, value in figures.items())
        if len(cell.encode()) <= most:
            break
    return cell
