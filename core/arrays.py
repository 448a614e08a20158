"""Names for the NumPy arrays that the core passes around, one value a row."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[Any]


def sum_by(group: Ints, values: Floats | Bools, size: int = 0) -> Floats:
    """The sum of each group, passing over NaN."""
    weights = np.where(np.isnan(values), 0.0, values)
    return np.bincount(group, weights=weights, minlength=size).astype(float)


def group_total(group: Ints, values: Floats | Bools) -> Floats:
    """For each row, the sum over the rows of its group."""
    return sum_by(group, values)[group]


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Division that gives NaN, and no warning, unless the denominator is positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)
