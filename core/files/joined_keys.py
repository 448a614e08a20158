"""An id that takes several columns, such as a tract and its corner. It is named "tract,corner"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from . import parsing

MARK, BETWEEN = ",", " / "
"""They stand between the names, and between the values."""


def parts(name: str, columns: Sequence[str]) -> list[str]:
    """The columns that `name` stands for."""
    return [name] if name in columns else name.split(MARK)


def all_parts(names: Iterable[str], columns: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(part for name in names for part in parts(name, columns)))


def added(table: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """With a column for each name that stands for several. It is empty where they all are."""
    keys = {}
    for name in (name for name in names if name not in table):
        first, *others = (parsing.texts(table[part]) for part in name.split(MARK))
        key = first
        for other in others:
            key = key + BETWEEN + other
        keys[name] = np.where(key == BETWEEN * len(others), "", key)
    return table.assign(**keys) if keys else table
