"""The forest's carbon by the plan alone, by the plots alone, and by both."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..answers.result_layer import Results
from ..arrays import Bools, Floats, Ints
from ..errors import StandCarbonError
from ..language import tr
from ..terms import later_fields
from . import paired_test
from .estimator import Estimate, regression_estimate
from .pairs import Pairs, Predictors

_LEAST_OF_PLAN, _MOST_OF_USUAL = 0.05, 2
"""Assumptions. A stand with trees keeps at least that part of the plan's figure. Where the plan is
the only predictor, and on other land, nothing rises over so many times as much as the whole forest
does: the line's intercept would make a planting or a bog a pole stand."""


class Calibration:
    """Means are in t C/ha of the land that the plots speak for."""

    def __init__(self, stands: Results, pairs: Pairs, predictors: Predictors) -> None:
        self.stands, self.pairs, self.predictors = stands, pairs, predictors
        self.covered_ha = np.where(pairs.covered, stands.hectares, 0)
        self.estimate = regression_estimate(pairs.sample(), self._means(pairs.covered))
        self.plan_mean = float(np.nansum(stands.carbon * self.covered_ha) / self.covered_ha.sum())
        if not (self.estimate.mean > 0 and self.plan_mean > 0):
            raise StandCarbonError(
                tr(
                    "The plots give this forest no carbon, or lie only on land with no trees. They "
                    "must cover the forest."
                )
            )
        self.test = paired_test.comparisons(stands, pairs)
        self.plots_alone = pairs.design.means(pairs.measured, np.zeros_like(pairs.plot))

    def _means(self, stands: Bools) -> Floats:
        weights = self.stands.hectares[stands]
        return np.asarray(np.average(self.predictors.of_stands[stands], axis=0, weights=weights))

    @property
    def scatter(self) -> float:
        """How far a single plot lies from the line, as a part of the mean."""
        pairs = self.pairs
        residuals = pairs.measured - self.estimate.predicted(pairs.predictors)
        return float(
            np.sqrt(np.average(residuals**2, weights=pairs.design.land)) / self.estimate.mean
        )

    def of_unit(self, stands: Bools) -> Estimate | None:
        """With a column of its own, if it has plots enough."""
        pairs, stands = self.pairs, stands & self.pairs.covered
        inside = stands[pairs.stand]
        if (count := pairs.count(inside)) < paired_test.FEWEST_PLOTS:
            return None
        sample, means = pairs.sample(), self._means(stands)
        if pairs.count(~inside) > 1:
            sample, means = (
                pairs.sample(np.column_stack([pairs.predictors, inside])),
                np.append(means, 1),
            )
        try:
            found = regression_estimate(sample, means)
        except StandCarbonError:  # the whole forest's estimate stands without it
            return None
        return replace(found, freedom=min(count - 1, found.freedom))

    def by_unit(self, unit: Ints, names: list[str]) -> pd.DataFrame:
        """The test, and then the units that have an estimate of their own."""
        rows = self.test.to_dict("records")
        rows[0] |= _in_fields(self.estimate)
        for number, name in enumerate(names):
            if found := self.of_unit(unit == number):
                plots = np.count_nonzero(unit[self.pairs.stand] == number)
                rows.append({"group_by": "unit", "name": name, "plots": plots, **_in_fields(found)})
        return pd.DataFrame(rows, columns=[x.name for x in later_fields.CALIBRATION_SUMMARY])

    @cached_property
    def carbon(self) -> Floats:
        """The corrected map in t C/ha. The covered stands hold the estimate; bare land stays 0."""
        planned = np.nan_to_num(self.stands.carbon)
        rows = self.pairs.covered & (planned > 0)
        predicted = self.estimate.predicted(self.predictors.of_stands[rows])
        usual = max(self.estimate.mean / self.plan_mean, 1)
        is_free = bool(self.predictors.names) & self.stands.is_forest[rows]
        most = np.where(is_free, np.inf, _MOST_OF_USUAL * usual)
        own = np.clip(predicted / planned[rows], _LEAST_OF_PLAN, most)
        tonnes = self.estimate.mean * self.covered_ha.sum()
        factors = np.ones(len(planned))
        factors[rows] = own * tonnes / np.dot(own * planned[rows], self.covered_ha[rows])
        return planned * factors


def _in_fields(estimate: Estimate) -> dict[str, float]:
    return {
        "est_c_t_ha": estimate.mean,
        "est_se": float(np.sqrt(estimate.variance)),
        "est_lo": estimate.mean - estimate.margin,
        "est_hi": estimate.mean + estimate.margin,
    }
