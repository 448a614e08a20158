"""A base for dataclasses whose arrays have one value for each cohort."""

from __future__ import annotations

import copy
from typing import TypeVar

import numpy as np

from ..arrays import Bools, Ints

Self = TypeVar("Self", bound="PerCohort")


class PerCohort:
    """An array is replaced and never changed in place, so a shallow copy is independent."""

    def take(self: Self, rows: Bools | Ints) -> Self:
        part = copy.copy(self)
        for name, values in vars(self).items():
            if isinstance(values, PerCohort):
                setattr(part, name, values.take(rows))
            elif isinstance(values, np.ndarray):
                setattr(part, name, values[rows])
        return part

    def followed_by(self: Self, other: Self) -> Self:
        both = copy.copy(self)
        for name, values in vars(self).items():
            if isinstance(values, PerCohort):
                setattr(both, name, values.followed_by(getattr(other, name)))
            elif isinstance(values, np.ndarray):
                setattr(both, name, np.concatenate([values, getattr(other, name)]))
        return both
