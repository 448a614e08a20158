"""Do the plots speak for the whole forest? Each gap is one that chance would seldom leave."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats, Ints, sum_by
from ..feedback import listing
from ..language import tr
from .calibration import Calibration

_MOST_BEYOND, _BY_CHANCE = 0.1, 7
"""Of the land. A part that should hold seven plots holds none once in a thousand samples."""
_MOST_ERRORS_APART = 3.5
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
