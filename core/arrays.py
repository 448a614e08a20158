"""Names for the NumPy arrays that the core passes around, one value a row."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:  # NumPy 1.20 has no NDArray
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Ints = NDArray[np.int64]
    Bools = NDArray[np.bool_]
    Texts = NDArray[Any]
else:
    Floats = Ints = Bools = Texts = np.ndarray
Columns = Mapping[str, Any]
"""Arrays of one length, by name. Text with few distinct values is a pandas.Categorical."""


def is_categorical(column: pd.Series) -> bool:
    """NumPy 1.20 raises when one of its types is compared with the word 'category'."""
    return isinstance(column.dtype, pd.CategoricalDtype)


def as_columns(table: pd.DataFrame) -> dict[str, Any]:
    return {name: x.array if is_categorical(x) else x.to_numpy() for name, x in table.items()}


def sum_by(group: Ints, values: Floats | Bools, size: int = 0) -> Floats:
    """The sum of each group, passing over NaN."""
    weights = values if values.dtype == bool else np.where(np.isnan(values), 0.0, values)
    return np.bincount(group, weights=weights, minlength=size).astype(float, copy=False)


def group_total(group: Ints, values: Floats | Bools) -> Floats:
    """For each row, the sum over the rows of its group."""
    return sum_by(group, values)[group]


def group_maximum(group: Ints, values: Floats) -> Floats:
    """For each row, the largest value of its group. No value is below 0."""
    largest = np.zeros(group.max(initial=-1) + 1)
    order = np.argsort(values)
    largest[group[order]] = values[order]  # the last one stays
    return largest[group]


def starts(group: Ints) -> Ints:
    """The first row of each run of equal numbers."""
    return np.flatnonzero(np.diff(group, prepend=-1))


def largest_by(group: Ints, values: Floats) -> Floats:
    """The maximum of each run of equal numbers, passing over NaN."""
    return np.fmax.reduceat(values, starts(group)) if len(group) else values


def any_above_zero(table: Columns, names: Iterable[str]) -> Bools:
    return np.logical_or.reduce([np.asarray(table[name]) > 0 for name in names])


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Division that gives NaN, and no warning, unless the denominator is positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def spread(values: Texts, rows: Ints, size: int, blank: object = np.nan) -> Texts:
    """A column of that size, with the values at their `rows`, which are in order."""
    if len(rows) == size:
        return values
    column = np.full(size, blank, dtype=values.dtype)
    column[rows] = values
    return column
