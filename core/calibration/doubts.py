"""What can make a calibration wrong, and what the log says of one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..answers import unlike
from ..answers.result_layer import Results
from ..feedback import Feedback
from ..language import mark, tr
from ..terms import result_fields
from . import paired_test
from .calibration import Calibration

_FEW_PLOTS = 20
_MOST_BEYOND, _BEYOND_BY_CHANCE = 0.1, 7
"""Of the land, outside the plots' range. By chance, over 7 ÷ the plots lies there once in 140."""
_MOST_ERRORS_APART = 3.5
_MOST_PLAN_OFF = 2
_SAME_WEIGHING = 0.02
_VERDICTS = {
    paired_test.TOO_LOW: mark(
        "The plan is too low: the plots hold {size:.0f} % more carbon than their stands (95 %: "
        "{low:+.0f} to {high:+.0f} %). That is more than chance."
    ),
    paired_test.TOO_HIGH: mark(
        "The plan is too high: the plots hold {size:.0f} % less carbon than their stands (95 %: "
        "{low:+.0f} to {high:+.0f} %). That is more than chance."
    ),
    paired_test.CHANCE: mark(
        "The plots differ from their stands by {percent:+.0f} % (95 %: {low:+.0f} to {high:+.0f} "
        "%). That can be chance, so the plan is not shown to be too low or too high."
    ),
}


def verdict(row: pd.Series) -> str:
    """Of a row of the test."""
    percent, low, high = row[["diff_pc", "diff_lo_pc", "diff_hi_pc"]]
    return tr(_VERDICTS[row["verdict"]], percent=percent, size=abs(percent), low=low, high=high)


def of_sample(calibration: Calibration) -> Iterator[str]:
    pairs, predictors = calibration.pairs, calibration.predictors
    if (count := pairs.count()) < _FEW_PLOTS:
        yield tr(
            "There are under {least} plots or clusters in the forest ({count}), so the estimate "
            "and its interval are weak.",
            least=_FEW_PLOTS,
            count=count,
        )
    hectares = calibration.covered_ha[pairs.covered]
    names = predictors.names or [tr("the plan's carbon")]
    sample = pairs.sample()
    for number, name in enumerate(names):
        of_stands, of_plots = (
            predictors.of_stands[pairs.covered, number],
            pairs.predictors[:, number],
        )
        outside = (of_stands < of_plots.min()) | (of_stands > of_plots.max())
        beyond = hectares[outside].sum() / hectares.sum()
        forest = np.average(of_stands, weights=hectares)
        plots = np.average(of_plots, weights=pairs.design.land)
        error = sample.predictors[:, number].std(ddof=1) / np.sqrt(count)
        is_off = abs(plots - forest) > _MOST_ERRORS_APART * error
        if is_off or beyond > max(_MOST_BEYOND, _BEYOND_BY_CHANCE / count):
            yield tr(
                "The plots miss a part of the forest's range: {name} is {plots:,.1f} on the plots "
                "and {forest:,.1f} in the forest, and {percent:.0f} % of the land lies outside the "
                "plots' values. The estimate may be far off.",
                name=name,
                plots=plots,
                forest=forest,
                percent=100 * beyond,
            )
    times = calibration.estimate.mean / calibration.plan_mean
    if not 1 / _MOST_PLAN_OFF < times < _MOST_PLAN_OFF:
        yield tr(
            "The plots give {times:.2g} times the plan's carbon. Check the plots' size, their "
            "filter for living trees, and the plan's units.",
            times=times,
        )
    bare = (pairs.planned == 0) & (pairs.measured > calibration.estimate.mean / 10)
    if bare.any():
        yield tr(
            "Some plots have trees where the plan has none (plots: {count:,}). That land stays 0 "
            "on the map, and its carbon is spread over the other stands.",
            count=bare.sum(),
        )


def of_dates(stand_year: int | None, plot_years: list[int]) -> Iterator[str]:
    if not plot_years or not stand_year:
        yield tr(
            "The date of the stands or of the plots is not known. If they differ, growth and "
            "fellings look like an error of the plan. Set PLOT_YEAR, and PLAN_YEAR if the stands "
            "have no date."
        )
    elif max(abs(year - stand_year) for year in plot_years) > 1:
        yield tr(
            "The stands are of {stands}, and the plots of {plots}: growth and fellings between "
            "look like an error of the plan. Bring the stands to the plots' year first, with "
            "'Stock in a given year' (update).",
            stands=str(stand_year),
            plots="–".join(dict.fromkeys([str(min(plot_years)), str(max(plot_years))])),
        )


def of_weighing(calibration: Calibration, plots: Results) -> Iterator[str]:
    stands, pairs = calibration.stands, calibration.pairs
    if differing := unlike.different_settings(stands, plots, unlike.OF_THE_EQUATIONS):
        yield tr(
            "The stands and the plots were weighed under different settings: {settings}. That "
            "looks like an error of the plan. Calculate both the same way.",
            settings=differing,
        )
    yield from unlike.other_weighing(stands, plots)
    by_wood = [unlike.part_by_wood(results) > 0.5 for results in (stands, plots)]
    if by_wood[0] == by_wood[1]:
        return
    field = result_fields.BY_STEM_MASS["wood" if by_wood[0] else "equation"]
    alike, land = plots.numbers(field.name)[pairs.plot], pairs.design.land
    if abs(np.dot(alike, land) / np.dot(pairs.measured, land) - 1) < _SAME_WEIGHING:
        return
    text = tr(
        "Of the stands and the plots, one was weighed by wood density and the other by equations. "
        "That looks like an error of the plan: run the plots again with STEM_MASS {word}.",
        word="wood_density" if by_wood[0] else "equation",
    )
    if np.isfinite(alike).all():
        percent = 100 * (np.dot(alike, land) / np.dot(pairs.planned, land) - 1)
        more = tr(
            "Weighed alike, the plots differ from their stands by {percent:+.0f} %.",
            percent=percent,
        )
        text = tr("{first} {second}", first=text, second=more)
    yield text


def report(calibration: Calibration, feedback: Feedback) -> None:
    estimate, alone = calibration.estimate, calibration.plots_alone
    feedback.info(verdict(calibration.test.iloc[0]))
    feedback.info(
        tr(
            "On {area:,.1f} ha, the plan alone gives {plan:,.1f} t C/ha, the plots alone "
            "{plots:,.1f} ± {plots_margin:,.1f}, and both {both:,.1f} ± {margin:,.1f} (95 %, "
            "sampling alone; plots: {count:,}).",
            area=calibration.covered_ha.sum(), plan=calibration.plan_mean, plots=alone.mean[0],
            plots_margin=alone.margin[0], both=estimate.mean, margin=estimate.margin,
            count=len(calibration.pairs.plot),
        )
    )  # fmt: skip
