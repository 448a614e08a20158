"""What can make a calibration wrong, and what the log says of one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..answers import unlike
from ..answers.edits import extent
from ..answers.result_layer import Results
from ..arrays import Floats
from ..estimates.summary_table import age_classes
from ..feedback import Feedback
from ..language import mark, tr
from ..mass.uncertainty import Z_95
from ..stored import settings
from ..terms.result_fields import BY_AGE
from . import paired_test
from .calibration import Calibration

_FEW_PLOTS = 20
_MOST_EMPTY = 0.1
"""Of the plots. A few fall into the gaps of any forest."""
_MOST_PLAN_OFF = 2
_SAME_WEIGHING = 0.02
_LEAST_OF_YOUNG = 0.8
"""Of the plan's figure, or of what the correction leaves of the whole forest if that is less."""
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


def verdict(percent: float, low: float, high: float) -> str:
    """From the `PERCENTS` of the test."""
    text = _VERDICTS[paired_test.verdict_of(low, high)]
    return tr(text, percent=percent, size=abs(percent), low=low, high=high)


def of_stands(stands: Results) -> Iterator[str]:
    if any(settings.CALIBRATED in items for items in stands.settings()):
        yield tr(
            "These stands were corrected by plots before. So 'the plan' here is that corrected "
            "map, and the same plots will find no fault in it."
        )


def of_sample(calibration: Calibration) -> Iterator[str]:
    pairs = calibration.pairs
    if (count := pairs.count()) < _FEW_PLOTS:
        yield tr(
            "There are under {least} plots or clusters in the forest ({count}), so the estimate "
            "and its interval are weak.",
            least=_FEW_PLOTS,
            count=count,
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


def of_empty_plots(calibration: Calibration) -> Iterator[str]:
    pairs = calibration.pairs
    empty = (pairs.measured == 0) & (pairs.planned > calibration.plan_mean / 2)
    if empty.mean() > _MOST_EMPTY:
        yield tr(
            "Many plots have no trees where the plan has a grown stand ({count:,} of {whole:,}). "
            "If they were not measured, remove them. If those stands were felled, update the plan.",
            count=empty.sum(),
            whole=len(empty),
        )


def of_repeated_plots(calibration: Calibration, centres: Floats) -> Iterator[str]:
    """`centres` has the x and y of every plot. A cluster's plots may share one point."""
    pairs = calibration.pairs
    spots = pd.DataFrame(centres[pairs.plot])
    if pairs.design.cluster is not None:
        spots = spots[~spots.assign(cluster=pairs.design.cluster).duplicated()]
    if count := spots.duplicated().sum():
        yield tr(
            "Some plots lie on the very spot of another (plots: {count:,}). If they are copies, "
            "or two surveys of one plot, keep one of each: the interval is too narrow.",
            count=count,
        )


def of_young_stands(calibration: Calibration) -> Iterator[str]:
    """A plan counts the thin trees that most inventories leave out."""
    stands, youngest = calibration.stands, age_classes(np.zeros(1))[0]
    young_ha = calibration.covered_ha * (paired_test.main_keys(stands, BY_AGE) == youngest)
    planned, corrected = (np.nansum(x * young_ha) for x in (stands.carbon, calibration.carbon))
    usual = min(calibration.estimate.mean / calibration.plan_mean, 1)
    if corrected < _LEAST_OF_YOUNG * usual * planned:
        yield tr(
            "The correction lowers the stands of {ages} years from {planned:,.0f} to "
            "{corrected:,.0f} t C. That may be too low: few plots may lie there, or they may "
            "leave out thin trees.",
            ages=youngest,
            planned=planned,
            corrected=corrected,
        )


def of_predictor(calibration: Calibration) -> Iterator[str]:
    """Of one that the user has chosen."""
    stands, pairs, predictors = calibration.stands, calibration.pairs, calibration.predictors
    if not predictors.names:
        return
    is_zero = (predictors.of_stands == 0).all(axis=1)
    if (zeros := pairs.covered & is_zero & (stands.carbon > calibration.plan_mean / 2)).any():
        yield tr(
            "The predictor is 0 in some grown stands ({extent}). If that means 'not known', make "
            "it empty, or their carbon goes to other stands.",
            extent=extent(zeros, stands.hectares),
        )
    if np.ptp(pairs.planned) > 0:
        by_plan = np.polyval(np.polyfit(pairs.planned, pairs.measured, 1), pairs.planned)
        by_predictor = calibration.estimate.predicted(pairs.predictors)
        worse = (pairs.measured - by_predictor) ** 2 - (pairs.measured - by_plan) ** 2
        if worse.mean() > Z_95 * worse.std(ddof=1) / np.sqrt(pairs.count()):
            yield tr(
                "The predictor fits the plots worse than the plan's own carbon does, so the map "
                "is poorer than without it."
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
            "look like an error of the plan. Bring the earlier of them to the other's year "
            "first, with 'Stock in a given year' (update).",
            stands=str(stand_year),
            plots="–".join(dict.fromkeys([str(min(plot_years)), str(max(plot_years))])),
        )


def of_weighing(calibration: Calibration, plots: Results) -> Iterator[str]:
    stands = calibration.stands
    if differing := unlike.different_settings(stands, plots, unlike.OF_THE_EQUATIONS):
        yield tr(
            "The stands and the plots were weighed under different settings: {settings}. That "
            "looks like an error of the plan. Calculate both the same way.",
            settings=differing,
        )
    yield from unlike.other_weighing(stands, plots)
    word = "wood_density" if unlike.is_by_wood(stands) else "equation"
    if (apart := calibration.pairs.weighed_apart) is not None and abs(apart) > _SAME_WEIGHING:
        yield tr(
            "The plots were not weighed in the same way as the stands, which moves the corrected "
            "total by about {percent:+.0f} %. The test of the plan allows for that. For the map, "
            "run the plots again with STEM_MASS {word}.",
            percent=100 * apart,
            word=word,
        )
    elif apart is None:
        yield tr(
            "The plots were not weighed in the same way as the stands, which can look like an "
            "error of the plan. Run the plots again with STEM_MASS {word}.",
            word=word,
        )


def report(calibration: Calibration, feedback: Feedback) -> None:
    estimate, alone = calibration.estimate, calibration.plots_alone
    feedback.info(verdict(*calibration.test.iloc[0][paired_test.PERCENTS]))
    feedback.info(
        tr(
            "On {area:,.1f} ha, the plan alone gives {plan:,.1f} t C/ha, the plots alone "
            "{plots:,.1f} ± {plots_margin:,.1f}, and the corrected plan {both:,.1f} ± "
            "{margin:,.1f} (95 %, sampling alone; plots: {count:,}).",
            area=calibration.covered_ha.sum(), plan=calibration.plan_mean, plots=alone.mean[0],
            plots_margin=alone.margin[0], both=estimate.mean, margin=estimate.margin,
            count=len(calibration.pairs.plot),
        )
    )  # fmt: skip
