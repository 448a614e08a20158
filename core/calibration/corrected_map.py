"""The plan's cohorts with more or fewer trees, so that the stands hold the estimate."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from ..answers.further_result import FurtherResult
from ..answers.weighing_again import Forest, check_carbon
from ..arrays import Columns, Floats, ratio, sum_by
from ..equations.equation_set import load_equation_set
from ..estimates.weighing import Block
from ..feedback import Feedback
from ..mass.uncertainty import Z_95
from ..stored import settings
from ..terms import later_columns, later_fields, methods
from ..terms.quantities import CARBON
from . import paired_test
from .calibration import Calibration

_TRIES, _CLOSE = 12, 1e-9
_MOST_OWN = 0.9
"""The part of the total's variance that the single stands' own errors may take up."""


def corrected(
    calibration: Calibration, forest: Forest, source: str, feedback: Feedback
) -> FurtherResult:
    """`source` is the name of the plots' file."""
    stands, equations = calibration.stands, load_equation_set(forest.options, feedback)
    stand, hectares = forest.table["stand"], np.nan_to_num(stands.hectares)

    def weighed(table: Columns) -> Columns:
        return Block(table, forest.taxa, forest.options).biomass(equations)

    def carbon_of(stock: Columns) -> Floats:
        return sum_by(stand, stock[CARBON.per_ha], len(stands))

    stock = weighed(forest.table)
    check_carbon(carbon_of(stock), stands.stored, feedback)
    wanted = calibration.carbon
    times = np.nan_to_num(ratio(wanted, carbon_of(stock)), nan=1)
    # Carbon goes in proportion to the amounts, but for the IPCC's classes and the thinnest trees.
    for attempt in range(_TRIES):
        table = _with_amounts(forest.table, stock, times[stand])
        found = carbon_of(weighed(table))
        if np.allclose(found, wanted, rtol=_CLOSE):
            break
        by_stand = np.nan_to_num(ratio(wanted, found), nan=1)
        in_all = 1 + np.dot(wanted - found, hectares) / np.dot(found, calibration.covered_ha)
        if attempt >= _TRIES // 2:
            by_stand = np.where(calibration.pairs.covered, in_all, 1)
        times = times * by_stand

    table |= _errors(calibration, wanted, forest.table)
    items = {**forest.items, **_settings(calibration, source)}
    if year := settings.year_of(items):
        items[settings.CORRECTED_IN] = year
    years = stands.periods[0] if len(stands.periods) == 1 else None
    forest = replace(forest, table=table, items=items, options=replace(forest.options, years=years))
    figures = {later_fields.PLAN_ALONE: stands.carbon}
    if stands.has(later_fields.AS_OF):  # plots of one date say nothing of the years before
        figures |= {x: stands.numbers(x.name) for x in later_fields.SINCE_PLAN}
    return FurtherResult(stands, forest, equations, figures, feedback)


def _with_amounts(table: Columns, stock: Columns, times: Floats) -> dict[str, Any]:
    """What the weighing had to assume is stated first, or it would not follow."""
    changed = times != 1
    uncounted = ~(
        (table["stems_ha"] > 0) | (table["basal_area_m2_ha"] > 0) | (table["stocking"] > 0)
    )
    assumed_full = changed & uncounted & (stock["method"] == methods.STOCKING)
    amounts = {
        "volume_m3_ha": table["volume_m3_ha"],
        "basal_area_m2_ha": table["basal_area_m2_ha"],
        "stems_ha": np.where(changed & uncounted, stock["thin_stems_ha"], table["stems_ha"]),
        "stocking": np.where(assumed_full, 1, table["stocking"]),
    }
    return {**table, **{name: values * times for name, values in amounts.items()}}


def _errors(calibration: Calibration, carbon: Floats, table: Columns) -> dict[str, Floats]:
    """Relative, by column. Each stand is as unsure as a plot is off the line, and all of them
    together as the estimate. The plots have measured what growth had left unsure."""
    estimate, tonnes = calibration.estimate, carbon * calibration.covered_ha
    in_all = max(estimate.margin / Z_95 / estimate.mean, _CLOSE)
    together = np.sqrt(np.square(sum_by(calibration.stands.stand, tonnes)).sum()) / tonnes.sum()
    own = min(calibration.scatter, np.sqrt(_MOST_OWN) * in_all / together)
    shared = np.sqrt(in_all**2 - (own * together) ** 2)
    covered = calibration.pairs.covered[table["stand"]]
    errors = dict(zip(later_columns.OF_PLOTS, (shared, own))) | dict.fromkeys(
        later_columns.ERRORS, 0
    )
    return {name: np.where(covered, error, table[name]) for name, error in errors.items()}


def _settings(calibration: Calibration, source: str) -> dict[str, str]:
    estimate, alone = calibration.estimate, calibration.plots_alone
    means = (calibration.plan_mean, alone.mean[0], alone.margin[0], estimate.mean, estimate.margin)
    names = reduce(settings.with_name, [source, *calibration.predictors.names], "")
    tested = calibration.test.iloc[0][paired_test.PERCENTS]
    return {
        settings.TESTED: " ".join(f"{value:.6g}" for value in tested),
        settings.CORRECTED_BY: names,
        settings.PLOTS: str(len(calibration.pairs.plot)),
        settings.CALIBRATED: " ".join(
            f"{value:.6g}" for value in (*means, calibration.covered_ha.sum())
        ),
    }
