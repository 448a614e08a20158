"""Named figures in one text cell: `Picea abies=61.2;Fagus sylvatica=40`.

A result layer carries its errors, its composition and its settings this way, so that it can be
summed, compared and reported alone, whatever format or model step it has passed through.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from .arrays import Floats, Ints, Texts

SEPARATOR = ";"
REST = "other"


def entries(row: Ints, key: Texts | str, value: Floats | float) -> pd.DataFrame:
    return pd.DataFrame({"row": row, "key": key, "value": value})


def write(table: pd.DataFrame, rows: int) -> Texts:
    """One cell for each row number. Entries of one key are added up, and empty ones left out."""
    sums = table[table["value"] > 0].groupby(["row", "key"])["value"].sum()
    keys = sums.index.get_level_values("key")
    items = [f"{key}={value:.5g}" for key, value in zip(keys, sums.to_numpy().tolist())]
    return join(sums.index.get_level_values("row").to_numpy(), items, rows)


def join(row: Ints, items: list[str], rows: int) -> Texts:
    """`row` is sorted."""
    bounds = list(map(int, np.searchsorted(row, np.arange(rows + 1))))
    cells = [SEPARATOR.join(items[start:end]) for start, end in zip(bounds, bounds[1:])]
    return np.array(cells, dtype=object)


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
