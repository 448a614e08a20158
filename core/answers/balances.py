"""The balance of units, from a result that was grown for a period."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..arrays import Columns, Floats, Ints, sum_by
from ..growth import errors, sums
from ..terms import quantities, result_fields
from ..terms.ledger import OWN
from ..terms.quantities import CARBON, END, NET_CHANGE, UPTAKE
from .result_layer import Results
from .sampling import Design


def balance_totals(
    results: Results, row: Ints, group: Ints, fraction: Floats, groups: int, design: Design | None
) -> pd.DataFrame:
    """The fields `of_balance_totals` for each group, which has a `fraction` of each `row`."""
    flows = quantities.flows(results.quantities)
    names = [quantity.per_ha for quantity in (CARBON, *flows)]
    figures = {**{name: results.numbers(name) for name in names}, **_errors(results)}
    rows: Columns = {
        name: values[row] for name, values in {**figures, "stand": results.stand}.items()
    }
    if design is None:
        hectares, area = results.hectares[row] * fraction, results.area_ha[row] * fraction
        return sums.totals(sums.added_up(rows, flows, group, groups, hectares, area), flows)

    land, counted = design.land[row] * fraction, ~np.isnan(figures[UPTAKE.per_ha])
    margins = tuple(
        design.estimate(rows[name], row, np.abs(land), group, groups, counted).margin_of_total
        for name in (UPTAKE.per_ha, NET_CHANGE.per_ha, END.per_ha)
    )
    table = sums.totals(sums.added_up(rows, flows, group, groups, land, land), flows, margins)
    return table if design.in_hectares else sums.without_tonnes(table)


def _errors(results: Results) -> dict[str, Floats]:
    """By source. OWN is NaN for a row that has lost them."""
    entries = results.errors(result_fields.UPTAKE_ERRORS)
    row, value = entries["row"].to_numpy(), entries["value"].to_numpy()
    found = {
        key: sum_by(row, np.where(entries["key"] == key, value, 0), len(results))
        for key in errors.SOURCES
    }
    lost = (results.numbers(UPTAKE.per_ha) > 0) & (found[OWN] == 0)
    return {**found, OWN: np.where(lost, np.nan, found[OWN])}
