"""Shares and stocking: their scale, and the split of a whole stand's amounts among its cohorts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from . import flags, inputs
from .arrays import Bools, Floats, Ints, group_total, ratio
from .feedback import Feedback
from .inputs import Input

_FULL = {"fraction": 1.0, "tenths": 10.0, "percent": 100.0}
_TOLERANCE = 0.051
"""How far a storey's shares may miss 100 %. Plans leave out species under 5 %."""


def as_fraction(item: Input, values: Floats, stand: Ints, scale: str, feedback: Feedback) -> Floats:
    """Settle the scale of the whole column by its typical stand, so that no typo can tip it."""
    given = values > 0
    if not given.any():
        return values
    how = "as stated"
    if scale == "auto":
        typical = pd.Series(values[given]).groupby(stand[given]).max().quantile(0.5, "higher")
        fraction_to, tenths_to = (1.001, 10.01) if item is inputs.SHARE else (2.0, 19.0)
        scale = (
            "fraction"
            if typical <= fraction_to
            else "tenths"
            if typical <= tenths_to
            else "percent"
        )
        how = f"since a typical stand has {typical:g}; set {item.key}_SCALE if that is wrong"
    feedback.info(f"{item.label} is read as {scale} ({_FULL[scale]:g} is full), {how}.")
    return values / _FULL[scale]


def complete_shares(share: Floats, storey: Ints, has_trees: Bools) -> tuple[Floats, Bools, Ints]:
    """Shares for all cohorts, which of them are estimated, and the flags."""
    stated = group_total(storey, share)
    # Zeros throughout a storey mean 'not measured'.
    missing = has_trees & (np.isnan(share) | (stated == 0))
    unknowns = group_total(storey, missing)
    rest = ratio(np.maximum(1 - stated, 0), unknowns)
    off = np.where(unknowns > 0, stated - 1, np.abs(stated - 1)) > _TOLERANCE
    alone = group_total(storey, has_trees) == 1
    return (
        np.where(missing, rest, share),
        missing & ~alone,
        (has_trees & off) * np.int64(flags.SHARES),
    )


def split(amount: Floats, group: Ints, share: Floats, stocking: Floats) -> Floats:
    """Divide a group's amount among its cohorts, all of it. It may stand in any of their rows."""
    whole = np.where(np.isnan(amount), pd.Series(amount).groupby(group).transform("max"), amount)
    # Storeys differ in stocking, and a sparse one holds less.
    all_stocked = group_total(group, ~(stocking > 0) & (share > 0)) == 0
    weight = np.nan_to_num(share * np.where(all_stocked, stocking, 1))
    total = group_total(group, weight)
    return np.where(total > 0, whole * ratio(weight, total), whole)
