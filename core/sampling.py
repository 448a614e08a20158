"""Estimates from sample plots, simple or stratified (Cochran 1977, chapters 2 and 5)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from . import parsing, uncertainty
from .arrays import Floats, Ints, Texts, ratio, sum_by
from .errors import StandCarbonError
from .feedback import Feedback, listing
from .results import POOLS, Results


@dataclass(frozen=True)
class Design:
    stratum: Ints
    plot_ha: Floats | None
    """The land that each plot stands for, if that is known."""

    def parts(self, results: Results) -> Floats:
        """Each plot's part in the mean of them all."""
        weight = np.ones(len(results)) if self.plot_ha is None else self.plot_ha
        together = np.zeros(len(results), dtype=np.int64)
        return mean_and_error(results.numbers("c_t_ha"), weight, self.stratum, together, 1)[3]


def sampling_design(
    results: Results,
    estimator: str,
    feedback: Feedback,
    strata: pd.Series | None = None,
    stratum_areas: pd.Series | None = None,
    total_area: float | None = None,
) -> Design | None:
    """None if the rows are stands, to be added up."""
    stated = strata is not None or stratum_areas is not None or total_area is not None
    if estimator == "sum" and (stated or not results.has_areas):
        raise StandCarbonError(
            "ESTIMATOR is sum, which needs rows with an area, and no strata or TOTAL_AREA."
        )
    if estimator == "sum" or (estimator == "auto" and results.has_areas and strata is None):
        if stated:
            raise StandCarbonError(
                "The rows have areas of their own, and would be added up. If they are plots, "
                "set ESTIMATOR to sample; if not, leave TOTAL_AREA and STRATUM_AREA empty."
            )
        return None
    if results.is_cohort_table:
        raise StandCarbonError("A cohort table is not a sample: use the layer of the plots.")
    if stratum_areas is not None and (strata is None or total_area is not None):
        raise StandCarbonError("STRATUM_AREA goes with STRATUM, and without TOTAL_AREA.")
    if total_area is not None and not total_area > 0:
        raise StandCarbonError(f"TOTAL_AREA is {total_area:g}, but must be above 0 ha.")

    labels = np.full(len(results), "all", object) if strata is None else parsing.texts(strata)
    if (labels == "").any():
        raise StandCarbonError(f"{np.count_nonzero(labels == ''):,} plots have no STRATUM.")
    stratum, names = pd.factorize(labels)
    plot_ha = (
        None if total_area is None else np.full(len(results), total_area / max(len(results), 1))
    )
    if stratum_areas is not None:
        plot_ha = (
            _stratum_areas(stratum_areas, stratum, names)[stratum] / np.bincount(stratum)[stratum]
        )
    if strata is None:
        feedback.info("The plots are taken as a simple random sample.")
    elif stratum_areas is None:
        feedback.warning(
            "Without STRATUM_AREA, strata weigh by their number of plots. That is right only if "
            "all have the same density of plots."
        )
    return Design(stratum, plot_ha)


def _stratum_areas(cells: pd.Series, stratum: Ints, names: Texts) -> Floats:
    areas = pd.Series(parsing.numbers(cells)[0]).groupby(stratum)
    wrong = ((areas.nunique() != 1) | ~(areas.max() > 0)).to_numpy()
    if wrong.any():
        raise StandCarbonError(
            "STRATUM_AREA must hold one area in hectares for each stratum, but does not for: "
            f"{listing(list(names[wrong]))}."
        )
    return areas.max().to_numpy()


def mean_and_error(
    values: Floats, weight: Floats, stratum: Ints, group: Ints, groups: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Each group's mean, its standard error and 95 % margin, and each plot's part in the mean.

    `weight` is the land that a plot stands for. The others of its stratum make up for a plot
    without a value. A stratum with one plot borrows the variance of its whole group.
    """
    from scipy import stats

    cell = pd.factorize(group * (stratum.max(initial=0) + 1) + stratum)[0]
    known = ~np.isnan(values)
    plots = sum_by(cell, known)[cell]
    part = np.where(known, ratio(sum_by(cell, weight)[cell], plots), 0)
    part = np.nan_to_num(ratio(part, sum_by(group, part, groups)[group]))

    def variance(of: Ints) -> Floats:
        count = sum_by(of, known)
        deviation = values - ratio(sum_by(of, values), count)[of]
        return ratio(sum_by(of, np.square(deviation)), count - 1)[of]

    in_group = sum_by(group, known, groups)
    spread = np.where(plots > 1, variance(cell), variance(group))
    mean = np.where(in_group > 0, sum_by(group, part * values, groups), np.nan)
    error = np.where(in_group > 1, np.sqrt(sum_by(group, part**2 * spread, groups)), np.nan)
    strata = sum_by(group, known * np.nan_to_num(ratio(np.ones(len(plots)), plots)), groups)
    freedom = np.maximum(np.round(in_group - strata), 1)
    return mean, error, stats.t.ppf(0.975, freedom) * error, part


def estimate(
    results: Results,
    row: Ints,
    group: Ints,
    fraction: Floats,
    groups: int,
    design: Design,
    feedback: Feedback,
) -> pd.DataFrame:
    """A group's area is that of its plots, so the groups add up to the whole."""
    stratum = design.stratum[row]
    weight = fraction * (1 if design.plot_ha is None else design.plot_ha[row])
    cells = pd.DataFrame({"group": group, "stratum": stratum, "known": results.has_result[row]})
    known = cells.groupby(["group", "stratum"])["known"].transform("sum").to_numpy()
    if design.stratum.any() and (single := np.count_nonzero(cells["known"] & (known == 1))):
        feedback.warning(
            f"{single:,} strata have one plot in a unit, and borrow the unit's variance."
        )
    if design.stratum.any() and (known == 0).any():
        feedback.warning("A stratum has no plot with a result: its land is in no total.")

    unknown = np.nan if design.plot_ha is None else 0
    table = pd.DataFrame(
        {
            "area_ha": sum_by(group, weight, groups) + unknown,
            "result_ha": sum_by(group, np.where(known > 0, weight, 0), groups) + unknown,
        }
    )
    estimates = {
        name: mean_and_error(
            results.numbers(f"{name}_ha")[row], np.abs(weight), stratum, group, groups
        )
        for name in POOLS
    }
    for name, (mean, *_) in estimates.items():
        table[f"{name}_ha"], table[name] = mean, mean * table["result_ha"]
    mean, table["c_se_t_ha"], margin, part = estimates["c_t"]
    table["agb_se_ha"] = estimates["agb_t"][1]

    # The plots' own errors are already in their scatter.
    shared = uncertainty.of_sums(results, row, group, part, groups, with_own=False)
    deviation = np.hypot(shared, margin / uncertainty.Z_95)
    table["c_lo_t_ha"], table["c_hi_t_ha"] = uncertainty.interval(mean, deviation)
    return table
