"""The regression estimator of a mean, with g-weights (Mandallaz 2008, Sampling Techniques for
Forest Inventories). Each residual is divided by 1 − its leverage, which keeps the interval honest
with few plots.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, sum_by
from ..errors import StandCarbonError
from ..language import tr

_SPARE_PLOTS = 3
_MOST_LEVERAGE = 0.999


@dataclass(frozen=True)
class Sample:
    """A row for each plot, or for each cluster."""

    values: Floats
    predictors: Floats
    """A column for each. The estimator adds the intercept."""
    weights: Floats
    """In proportion to the land that each stands for."""

    def by_cluster(self, cluster: Ints) -> Sample:
        """The clusters' means. A cluster weighs as its plots do together."""
        cluster = np.unique(cluster, return_inverse=True)[1]
        weights = sum_by(cluster, self.weights)

        def means(values: Floats) -> Floats:
            return sum_by(cluster, values * self.weights) / weights

        predictors = np.column_stack([means(column) for column in self.predictors.T])
        return Sample(means(self.values), predictors, weights)


@dataclass(frozen=True)
class Estimate:
    mean: float
    variance: float
    g_variance: float
    """Without the leverages, as in the R package forestinventory. Too small with few plots."""
    freedom: int
    coefficients: Floats
    """The intercept first."""

    @property
    def margin(self) -> float:
        """Half of the 95 % interval."""
        from scipy import stats

        return float(stats.t.ppf(0.975, self.freedom) * np.sqrt(self.variance))

    def predicted(self, predictors: Floats) -> Floats:
        return np.asarray(self.coefficients[0] + predictors @ self.coefficients[1:])


def regression_estimate(sample: Sample, true_means: Floats) -> Estimate:
    """`true_means` are those of the predictors over the whole forest, by area."""
    count, terms = len(sample.values), len(true_means) + 1
    if count < terms + _SPARE_PLOTS:
        raise StandCarbonError(
            tr(
                "Too few plots or clusters lie in the forest for an estimate: {count}. It needs "
                "{least}, and should have 20.",
                count=count,
                least=terms + _SPARE_PLOTS,
            )
        )
    # Centred and scaled, so that a predictor's unit cannot make it look constant.
    centre, scale = sample.predictors.mean(axis=0), np.abs(sample.predictors).max(axis=0) + 1e-300
    rows = np.column_stack([np.ones(count), (sample.predictors - centre) / scale])
    inverse = np.linalg.pinv(rows.T @ (rows * sample.weights[:, None]))
    leverage = sample.weights * np.einsum("ij,jk,ik->i", rows, inverse, rows)
    if np.linalg.matrix_rank(rows, 1e-7) < terms or leverage.max() > _MOST_LEVERAGE:
        raise StandCarbonError(
            tr(
                "The predictor hardly differs between the plots, or one predictor repeats another, "
                "so no line can be fitted. The plots must lie in several different stands."
            )
        )
    fitted = inverse @ rows.T @ (sample.weights * sample.values)
    residuals = sample.values - rows @ fitted
    forest = np.append(1, (true_means - centre) / scale)
    parts = sample.weights * (rows @ inverse @ forest) * residuals
    slopes = fitted[1:] / scale
    return Estimate(
        mean=float(forest @ fitted),
        variance=float(np.square(parts / (1 - leverage)).sum()),
        g_variance=float(np.square(parts).sum()),
        freedom=count - terms,
        coefficients=np.append(fitted[0] - centre @ slopes, slopes),
    )
