"""Is the plan too low or too high? Each plot is compared with its own stand."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..answers.result_layer import Results
from ..answers.unit_totals import natural_order
from ..arrays import Floats, Texts, ratio, sum_by
from ..terms import result_fields
from ..terms.field import Field
from .pairs import Pairs

FEWEST_PLOTS = 6
"""For a figure of one species, age class or unit."""
TOO_LOW, TOO_HIGH, CHANCE = "too_low", "too_high", "chance"
TOTAL, SPECIES, AGE_CLASS = "total", "species", "age_class"
PERCENTS = ["diff_pc", "diff_lo_pc", "diff_hi_pc"]
"""The fields of the difference, and of its limits."""


def comparisons(stands: Results, pairs: Pairs) -> pd.DataFrame:
    """A row for all plots, and for each main species and age class that has enough."""
    groupings = {
        TOTAL: np.full(len(pairs.plot), "all", dtype=object),
        SPECIES: main_keys(stands, result_fields.BY_SPECIES)[pairs.stand],
        AGE_CLASS: main_keys(stands, result_fields.BY_AGE)[pairs.stand],
    }
    rows = [row for name, keys in groupings.items() for row in _by_group(name, keys, pairs)]
    return pd.DataFrame(rows)


def verdict_of(low: float, high: float) -> str:
    return TOO_LOW if low > 0 else TOO_HIGH if high < 0 else CHANCE


def main_keys(stands: Results, field: Field) -> Texts:
    """For each stand, the key of a ledger that has the most carbon."""
    entries = stands.stored.entries(field).sort_values("value").drop_duplicates("row", keep="last")
    keys = np.full(len(stands), "", dtype=object)
    keys[entries["row"].to_numpy()] = entries["key"].to_numpy()
    return keys


def _by_group(group_by: str, keys: Texts, pairs: Pairs) -> Iterator[dict[str, object]]:
    group, names = pd.factorize(keys)
    design = pairs.design

    def mean(values: Floats) -> Floats:
        return sum_by(group, values * design.land) / sum_by(group, design.land)

    found = design.means(pairs.compared - pairs.planned, group)
    planned, measured = mean(pairs.planned), mean(pairs.compared)
    low, high = np.maximum(found.mean - found.margin, -planned), found.mean + found.margin
    for number in sorted(range(len(names)), key=lambda n: natural_order(names[n])):
        is_named = names[number] and not names[number].startswith("(")
        if group_by == TOTAL or (is_named and pairs.count(group == number) >= FEWEST_PLOTS):
            yield {
                "group_by": group_by,
                "name": names[number],
                "plots": np.count_nonzero(group == number),
                "pln_c_t_ha": planned[number],
                "plt_c_t_ha": measured[number],
                "diff_t_ha": found.mean[number],
                **{
                    name: 100 * ratio(values, planned)[number]
                    for name, values in zip(PERCENTS, (found.mean, low, high))
                },
                "verdict": verdict_of(low[number], high[number]),
            }
