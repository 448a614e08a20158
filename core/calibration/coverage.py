"""Do the plots speak for the whole forest? Each gap is one that chance would seldom leave."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints, sum_by
from ..feedback import listing
from ..language import tr
from .calibration import Calibration
from .paired_test import FEWEST_PLOTS

_MOST_BEYOND, _BY_CHANCE = 0.1, 7
"""Of the land. A part that should hold seven plots holds none once in a thousand samples."""
_MOST_ERRORS_APART = 3.5
_BEYOND_MARGIN, _MUCH = 1.5, 0.05
"""Chance passes so many 95 % margins about once in 300 groups. The other is a part of the mean."""
_SAME_AREA = 0.1
_DIRECTIONS = ((1, 0), (0, 1), (1, 1), (1, -1))


def _is_gap(part_of_land: Floats | float, calibration: Calibration) -> Floats:
    return np.asarray(part_of_land > max(_MOST_BEYOND, _BY_CHANCE / calibration.pairs.count()))


def of_range(calibration: Calibration) -> Iterator[str]:
    pairs, predictors = calibration.pairs, calibration.predictors
    hectares, sample = calibration.covered_ha[pairs.covered], pairs.sample()
    for number, name in enumerate(predictors.names or [tr("the plan's carbon")]):
        of_stands = predictors.of_stands[pairs.covered, number]
        of_plots = pairs.predictors[:, number]
        outside = (of_stands < of_plots.min()) | (of_stands > of_plots.max())
        beyond = hectares[outside].sum() / hectares.sum()
        forest = np.average(of_stands, weights=hectares)
        plots = np.average(of_plots, weights=pairs.design.land)
        error = sample.predictors[:, number].std(ddof=1) / np.sqrt(pairs.count())
        if abs(plots - forest) > _MOST_ERRORS_APART * error or _is_gap(beyond, calibration):
            yield tr(
                "The plots miss a part of the forest's range: {name} is {plots:,.1f} on the plots "
                "and {forest:,.1f} in the forest, and {percent:.0f} % of the land lies outside the "
                "plots' values. The estimate may be far off.",
                name=name,
                plots=plots,
                forest=forest,
                percent=100 * beyond,
            )


def of_land(
    calibration: Calibration, centres: Floats, unit: Ints, names: Sequence[str]
) -> Iterator[str]:
    """`centres` has each stand's x and y, and `unit` its place among the `names`, if any."""
    share, with_plots = (
        calibration.covered_ha / calibration.covered_ha.sum(),
        calibration.pairs.stand,
    )
    by_unit = sum_by(unit, share)
    empty = np.bincount(unit[with_plots], minlength=len(by_unit)) == 0
    if names and (missed := empty & _is_gap(by_unit, calibration)).any():
        yield tr(
            "No plot lies in {units} ({percent:.0f} % of the land). The correction there is only "
            "borrowed from the rest, and the interval does not cover that.",
            units=listing([name for name, is_missed in zip(names, missed) if is_missed], most=5),
            percent=100 * by_unit[missed].sum(),
        )
        return
    sides = []
    for along in (centres @ np.array(_DIRECTIONS).T).T:
        sides += [
            share[along < along[with_plots].min()].sum(),
            share[along > along[with_plots].max()].sum(),
        ]
    if _is_gap(max(sides), calibration):
        yield tr(
            "No plot lies on one side of the forest ({percent:.0f} % of the land). The correction "
            "there is only borrowed from the rest, and the interval does not cover that.",
            percent=100 * max(sides),
        )


def of_predictors_source(calibration: Calibration) -> Iterator[str]:
    """The line is fitted to the plots' values, and read at the stands'."""
    pairs, predictors = calibration.pairs, calibration.predictors
    for number, name in enumerate(predictors.names):
        of_plots, of_stands = pairs.predictors[:, number], predictors.of_stands[pairs.stand, number]
        if _is_off(of_plots, of_stands, 0 * pairs.stand, calibration).any():
            yield tr(
                "'{name}' is {plots:,.1f} on the plots, but {stands:,.1f} in their stands. A "
                "predictor must come from the same source in both, or the estimate is far off.",
                name=name,
                plots=of_plots.mean(),
                stands=of_stands.mean(),
            )


def of_parts(calibration: Calibration, unit: Ints, names: Sequence[str]) -> Iterator[str]:
    """The map goes by one line, but a plan may be wrong in one part of the forest alone."""
    pairs = calibration.pairs
    mapped, measured = calibration.carbon[pairs.stand], pairs.measured
    strata = pairs.design.stratum
    off = np.flatnonzero(_is_off(measured, mapped, unit[pairs.stand], calibration))
    if len(names) > 1 and len(off):
        yield tr(
            "In {units}, the plots do not agree with the corrected map. Its total holds, but not "
            "its totals by unit: take those from the table 'Plan against plots', or check each "
            "unit by itself.",
            units=listing([names[number] for number in off], most=5),
        )
    elif strata.any() and _is_off(measured, mapped, strata, calibration).any():
        yield tr(
            "In some strata, the plots do not agree with the corrected map. Its total holds, but "
            "not the totals of its parts: check each stratum by itself."
        )


def _is_off(own: Floats, of_stands: Floats, group: Ints, calibration: Calibration) -> Bools:
    """For each group of plots: whether they differ from their stands by much, and not by chance."""
    present, place = np.unique(group, return_inverse=True)
    found = calibration.pairs.design.means(own - of_stands, place)
    least = np.maximum(_BEYOND_MARGIN * found.margin, _MUCH * np.abs(of_stands.mean()))
    has_enough = np.bincount(place) >= FEWEST_PLOTS
    return np.isin(np.arange(group.max() + 1), present[has_enough & (np.abs(found.mean) > least)])


def of_strata(calibration: Calibration) -> Iterator[str]:
    design, stands = calibration.pairs.design, calibration.stands
    if not design.in_hectares:
        return
    stated, mapped = design.land.sum(), calibration.covered_ha.sum()
    areas = mapped, np.nansum(stands.hectares), np.nansum(stands.hectares[stands.is_forest])
    if all(abs(stated / area - 1) > _SAME_AREA for area in areas if area):
        yield tr(
            "The plots in the forest stand for {stated:,.0f} ha by STRATUM_AREA, but the stands "
            "have {mapped:,.0f} ha. A wrong area gives its stratum a wrong weight.",
            stated=stated,
            mapped=mapped,
        )
