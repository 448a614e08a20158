"""The error of a sum of a result's rows. `mass.uncertainty` says how errors add up."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, sum_by
from ..terms import ledger
from ..terms.ledger import OWN, PLAN, PLOTS
from ..terms.quantities import CARBON, Quantity
from .result_layer import Results

_LOST = "not known"


def terms(
    results: Results,
    row: Ints,
    group: Ints,
    weight: Floats,
    with_own: bool = True,
    survey: str = "",
    quantity: Quantity = CARBON,
) -> pd.DataFrame:
    """The errors of weight × row, for `combined`. Different surveys share no plan errors."""
    pieces = pd.DataFrame({"row": row, "group": group, "weight": np.nan_to_num(weight)})
    lacking = ledger.entries(np.flatnonzero(results.lacks_errors(quantity)), _LOST, np.nan)
    errors = pd.concat([results.errors(quantity.errors_field), lacking])
    errors = errors.merge(pieces[pieces["weight"] != 0])
    errors = errors if with_own else errors[errors["key"] != OWN]
    return pd.DataFrame(
        {
            "row": errors["group"],
            "key": errors["key"].replace({key: f"{key}{survey}" for key in (OWN, PLAN, PLOTS)}),
            "stand": np.where(errors["key"] == OWN, results.stand[errors["row"].to_numpy()], -1),
            "value": errors["value"] * errors["weight"],
        }
    )


def of_sums(
    results: Results,
    row: Ints,
    group: Ints,
    weight: Floats,
    groups: int,
    with_own: bool = True,
    quantity: Quantity = CARBON,
) -> Floats:
    return combined(terms(results, row, group, weight, with_own, quantity=quantity), groups)


def combined(errors: pd.DataFrame, groups: int) -> Floats:
    """The standard deviation of each group's sum, or NaN if an error in it is not known.

    `errors` are ledger entries whose `row` is the group. Entries that differ in a column `stand`
    are independent too. Values may be negative, for what is subtracted.
    """
    sums = errors.groupby([name for name in ("row", "key", "stand") if name in errors])[
        "value"
    ].sum()
    group = sums.index.get_level_values("row").to_numpy(np.int64)
    deviation = np.sqrt(sum_by(group, sums.to_numpy(float) ** 2, groups))
    deviation[errors["row"][errors["key"] == _LOST].to_numpy(np.int64)] = np.nan
    return deviation
