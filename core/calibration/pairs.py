"""The plots that count, each with its stand, and the land that they speak for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..answers.edits import extent
from ..answers.result_layer import Results
from ..answers.sampling import Design
from ..answers.unlike import is_by_wood
from ..arrays import Bools, Floats, Ints, ratio
from ..errors import StandCarbonError
from ..feedback import Feedback
from ..language import mark, tr
from ..terms.result_fields import BY_STEM_MASS
from .estimator import Sample

_LEFT_OUT = {
    "no result": mark("Some plots have no result, and are left out ({count:,} of {whole:,})."),
    "outside": mark(
        "Some plots lie outside the stands, and are left out ({count:,} of {whole:,})."
    ),
    "no stand": mark(
        "Some plots lie in stands that have no result or no area, and are left out ({count:,} of "
        "{whole:,})."
    ),
    "no predictor": mark(
        "The predictor is empty for some plots or their stands. They are left out ({count:,} of "
        "{whole:,})."
    ),
}


@dataclass(frozen=True)
class Predictors:
    """A column for each."""

    names: list[str]
    """None if it is the plan's own carbon."""
    of_stands: Floats
    of_plots: Floats | None
    """None if each plot takes its stand's."""


@dataclass(frozen=True)
class Pairs:
    plot: Ints
    """Rows of the plots' result. The next five have one value for each."""
    stand: Ints
    measured: Floats
    """In t C/ha, as is `planned`."""
    planned: Floats
    alike: Floats
    """`measured`, as it is when it is weighed in the stands' way. NaN if that is not known."""
    predictors: Floats
    design: Design
    covered: Bools
    """For each stand, whether the plots speak for it."""

    @property
    def weighed_apart(self) -> float | None:
        """How much more the plots hold in their own way of weighing, as a part."""
        own, alike = (np.dot(x, self.design.land) for x in (self.measured, self.alike))
        return None if np.isnan(alike) else float(own / alike - 1) if alike else 0

    def sample(self, predictors: Floats | None = None) -> Sample:
        own = self.predictors if predictors is None else predictors
        plots = Sample(self.measured, own, self.design.land)
        return plots if self.design.cluster is None else plots.by_cluster(self.design.cluster)

    @property
    def compared(self) -> Floats:
        """What the plan is tested against."""
        return self.measured if self.weighed_apart is None else self.alike

    def count(self, rows: Bools | slice = slice(None)) -> int:
        """Of the plots among those that were drawn by themselves, or else of their clusters."""
        cluster = self.design.cluster
        return len(self.plot[rows]) if cluster is None else len(np.unique(cluster[rows]))


def paired(
    stands: Results,
    plots: Results,
    stand_of_plot: Ints,
    predictors: Predictors,
    design: Design,
    feedback: Feedback,
) -> Pairs:
    """`stand_of_plot` is -1 for a plot outside the stands."""
    counts = stands.has_result & (stands.hectares > 0)
    has_predictor = np.isfinite(predictors.of_stands).all(axis=1)
    values = predictors.of_plots
    if values is None:
        values = predictors.of_stands[stand_of_plot]
    kept = np.ones(len(plots), dtype=bool)
    for cause, rows in (
        ("no result", ~plots.has_result),
        ("outside", stand_of_plot < 0),
        ("no stand", ~counts[stand_of_plot]),
        ("no predictor", ~np.isfinite(values).all(axis=1) | ~has_predictor[stand_of_plot]),
    ):
        if lost := np.count_nonzero(kept & rows):
            feedback.warning(tr(_LEFT_OUT[cause], count=lost, whole=len(plots)))
        kept &= ~rows
    if not kept.any():
        raise StandCarbonError(
            tr("No plot lies in a stand with a result and a predictor. Check both layers' CRS.")
        )
    plot, stand = np.flatnonzero(kept), stand_of_plot[kept]
    cluster = None if design.cluster is None else design.cluster[kept]
    own = replace(design, stratum=design.stratum[kept], land=design.land[kept], cluster=cluster)
    covered = _covered(stands, counts & has_predictor, stand)
    _report_uncovered(stands, counts & ~covered, has_predictor, feedback)
    alike = _weighed_like(stands, plots)[kept]
    return Pairs(
        plot, stand, plots.carbon[kept], stands.carbon[stand], alike, values[kept], own, covered
    )


def _weighed_like(stands: Results, plots: Results) -> Floats:
    if is_by_wood(stands) == is_by_wood(plots):
        return plots.carbon
    wood, equation = (plots.numbers(BY_STEM_MASS[way].name) for way in ("wood", "equation"))
    factor = ratio(wood, equation) if is_by_wood(stands) else ratio(equation, wood)
    return np.where(plots.carbon > 0, plots.carbon * factor, plots.carbon)


def _covered(stands: Results, usable: Bools, with_plots: Ints) -> Bools:
    """Plots often lie in stocked forest alone, and then say nothing of bare or other land."""
    kind = 2 * stands.is_forest + (stands.carbon > 0)
    return np.asarray(usable & np.isin(kind, kind[with_plots]))


def _report_uncovered(stands: Results, rows: Bools, has_predictor: Bools, log: Feedback) -> None:
    with_trees = rows & (stands.carbon > 0)
    if (lacking := with_trees & ~has_predictor).any():
        log.warning(
            tr(
                "The predictor is empty for some stands, which keep the plan's figure ({extent}).",
                extent=extent(lacking, stands.hectares),
            )
        )
    if (unsampled := with_trees & has_predictor).any():
        (log.warning if stands.is_forest[unsampled].any() else log.info)(
            tr(
                "No plot lies on some kinds of land, which keep the plan's figure ({extent}).",
                extent=extent(unsampled, stands.hectares),
            )
        )
