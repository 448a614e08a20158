"""How well a model fits, and whether its residuals behave."""

from __future__ import annotations

import numpy as np
from scipy import stats

from ..arrays import Bools, Floats
from .regression import Fit

_ROWS_AT_ONCE = 200


def goodness(
    observed: Floats, predicted: Floats, parameters: int, weights: Floats | float = 1.0
) -> dict[str, float]:
    """In kg. Only AIC heeds the weights, and counts the variance as a parameter."""
    errors, count = observed - predicted, len(observed)
    variance = max(float(np.mean(weights * errors**2)), 1e-300)
    minus_2_log_likelihood = count * (np.log(2 * np.pi * variance) + 1 - np.mean(np.log(weights)))
    return {
        "r2": 1 - errors @ errors / (count * max(float(observed.var()), 1e-300)),
        "aic": minus_2_log_likelihood + 2 * (parameters + 1),
        "rmse": np.sqrt(errors @ errors / max(count - parameters, 1)),
        "me": errors.mean(),
    }


def relative_mean_error(observed: Floats, predicted: Floats) -> float:
    return float(100 * np.mean(np.abs(observed - predicted) / observed))


def marklund(observed: Floats, back_transformed: Floats) -> float:
    """The factor that makes the fitted masses add up to the weighed ones."""
    return float(observed.sum() / back_transformed.sum())


def leave_one_out(fit: Fit) -> Floats:
    """Each tree's mass by a log-linear model, and its λ, that were fitted without it."""
    design, mass = fit.model.design, np.exp(fit.observed)
    pseudo_inverse = np.linalg.pinv(design)
    leverage = np.einsum("ij,ji->i", design, pseudo_inverse)
    # The coefficients without a tree follow from the full fit, so nothing is fitted again.
    pull = fit.residuals / np.where(leverage < 1 - 1e-9, 1 - leverage, np.nan)
    without = fit.coefficients - (pseudo_inverse * pull).T
    with np.errstate(over="ignore", invalid="ignore"):
        own = np.exp(np.einsum("ij,ij->i", design, without))
        blocks = np.array_split(without, len(mass) // _ROWS_AT_ONCE + 1)
        sums = np.concatenate([np.exp(design @ block.T).sum(axis=0) for block in blocks])
        return np.asarray(own * (mass.sum() - mass) / np.where(sums > own, sums - own, np.nan))


def residual_tests(fit: Fit) -> dict[str, float]:
    """p values. None for a perfect fit, whose residuals are rounding."""
    residuals, fitted = fit.residuals, fit.fitted
    if residuals.std() <= 1e-9 * np.abs(fit.observed * np.sqrt(fit.weights)).mean():
        return {}
    squares, centred = residuals**2 / np.mean(residuals**2), fitted - fitted.mean()
    score = (centred @ squares) ** 2 / (2 * max(centred @ centred, 1e-300))
    return {
        "p_normal": float(stats.jarque_bera(residuals)[1]),
        "p_variance": float(stats.chi2.sf(score, 1)),
        "p_trend": _runs_test(residuals[np.argsort(fitted, kind="stable")] >= 0),
    }


def _runs_test(signs: Bools) -> float:
    count, mixed = len(signs), 2.0 * signs.sum() * (~signs).sum()
    variance = mixed * (mixed - count) / (count**2 * (count - 1))
    if variance <= 0:
        return np.nan
    changes = np.count_nonzero(np.diff(signs))
    return float(2 * stats.norm.sf(abs(changes - mixed / count) / np.sqrt(variance)))
