"""Heights for unmeasured trees, from a curve fitted to the measured ones.

ln(H - 1.3) is the species' published curve, plus a level and a slope fitted for the species, plus
a trend with the plot's mean diameter, a shift for the plot and one for the species on that plot.
Beyond the measured diameters the slopes stop, so the curve goes on in the published shape.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from . import flags
from .arrays import Bools, Floats, Ints, ratio, sum_by
from .chain import BREAST_HEIGHT_M, SMALLEST_DBH_CM
from .equation_set import EquationSet, Trees
from .feedback import Feedback, listing
from .sizes import complete_sizes
from .species import Taxon

FEWEST_HEIGHTS = 10
"""A species with fewer keeps its published curve, shifted only by the plot."""

_PRIOR_TREES = 1.0
"""An assumption. A shift is drawn towards none, as if this many more trees lay on the curve."""

_ROUNDS = 30


def fill_heights(
    table: pd.DataFrame,
    taxa: tuple[Taxon, ...],
    plot: Ints,
    equations: EquationSet,
    feedback: Feedback,
) -> None:
    """Write fitted heights and their flags into a table of trees. `plot` numbers the plots."""
    height, bits = table["height_m"].to_numpy().copy(), table["flags"].to_numpy().copy()
    known = (table["taxon"].to_numpy() >= 0) & (bits & (flags.INVALID | flags.FILTERED) == 0)
    trees = Trees.from_table(table[known], taxa)
    height[known], added = _fitted_heights(trees, plot[known], equations, feedback)
    bits[known] |= added
    table["height_m"], table["flags"] = height, bits


def _fitted_heights(
    trees: Trees, plot: Ints, equations: EquationSet, feedback: Feedback
) -> tuple[Floats, Ints]:
    """Each tree's height, measured or fitted, and the flags. NaN where measurements say nothing."""
    dbh, height = trees.values["D"], trees.values["H"]
    sound = complete_sizes(trees, equations)[1] == 0
    measured = sound & (dbh >= SMALLEST_DBH_CM) & (height > BREAST_HEIGHT_M)
    wanted = np.isnan(height) & (dbh >= SMALLEST_DBH_CM)
    bits = np.zeros(len(trees), dtype=np.int64)
    if not wanted.any() or not measured.any():
        return height, bits

    species = trees.taxon
    published = np.log(np.maximum(equations.simple("height", trees) - BREAST_HEIGHT_M, 1e-6))
    target = np.log(np.where(measured, height - BREAST_HEIGHT_M, np.nan)) - published
    counts = sum_by(species, measured)
    own_curve = counts[species] >= FEWEST_HEIGHTS
    on_plot = pd.factorize(plot * len(trees.taxa) + species)[0]

    size = _within_measured(1 / (dbh + 5), species, measured)
    everywhere = np.zeros(len(trees), dtype=np.int64)
    # A tree of any diameter is taller among thick neighbours, even on a plot with no height.
    neighbours = _within_measured(np.log(_mean(plot, dbh**2) + 1), everywhere, measured)
    by_company, by_plot, by_both = (np.zeros(len(trees)) for _ in range(3))
    for _ in range(_ROUNDS):
        rest = target - by_plot - by_both
        by_species = np.where(own_curve, _line(species, size, rest - by_company), 0)
        trend = _line(everywhere, neighbours, np.where(own_curve, rest - by_species, np.nan))
        by_company = np.where(own_curve, trend, 0)
        curve = by_species + by_company
        by_plot = _shift(plot, target - curve - by_both)
        by_both = _shift(on_plot, target - curve - by_plot)

    above = np.exp(published + curve + by_plot + by_both)
    # Back from logarithms without a bias: the measured trees' heights add up (Marklund's factor).
    above *= (height[measured] - BREAST_HEIGHT_M).sum() / above[measured].sum()
    filled = wanted & (own_curve | (sum_by(plot, measured)[plot] > 0))
    bits[filled] = np.where(own_curve, flags.HEIGHT_FITTED, flags.HEIGHT_ESTIMATED)[filled]

    fitted = [
        f"{trees.taxa[i].name} ({n:,.0f})" for i, n in enumerate(counts) if n >= FEWEST_HEIGHTS
    ]
    feedback.info(
        f"Height curves are fitted for: {listing(fitted) or 'no species'}. A species with under "
        f"{FEWEST_HEIGHTS} measured trees takes its published curve, adjusted to the plot."
    )
    return np.where(filled, BREAST_HEIGHT_M + above, height), bits


def _within_measured(x: Floats, group: Ints, measured: Bools) -> Floats:
    known = pd.Series(np.where(measured, x, np.nan)).groupby(group)
    return np.clip(x, known.transform("min").to_numpy(), known.transform("max").to_numpy())


def _mean(group: Ints, values: Floats, prior: float = 0) -> Floats:
    return np.nan_to_num(ratio(sum_by(group, values), sum_by(group, ~np.isnan(values)) + prior))[
        group
    ]


def _shift(group: Ints, residual: Floats) -> Floats:
    return _mean(group, residual, _PRIOR_TREES)


def _line(group: Ints, x: Floats, y: Floats) -> Floats:
    """Least squares in each group, over the rows that have a y."""
    centred = x - _mean(group, np.where(np.isnan(y), np.nan, x))
    spread = _mean(group, centred**2 + 0 * y)
    slope = np.nan_to_num(ratio(_mean(group, centred * y), np.where(spread > 1e-12, spread, 0)))
    return _mean(group, y) + slope * centred
