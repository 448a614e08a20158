"""The regression estimator against published controls, and how often its interval is right."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from standcarbon.core.calibration.estimator import Sample, regression_estimate
from standcarbon.core.errors import StandCarbonError

METRICS = ["mean", "stddev", "max", "q75"]


def sample(values, predictors):
    values = np.asarray(values, float)
    return Sample(values, np.asarray(predictors, float).reshape(len(values), -1), 0 * values + 1)


@pytest.mark.parametrize(
    ("area", "names", "expected"),
    [
        ("all", METRICS, (376.7426, 187.2787, 222.4604)),
        ("A", METRICS, (372.6930, 696.5739, 849.1166)),
        ("B", METRICS, (387.5116, 708.1105, 929.2576)),
        ("all", ["mean"], (383.1964, 272.2454, 290.0288)),
    ],
)
def test_the_grisons_controls(data, area, names, expected):
    """The first two figures are those of the R package forestinventory."""
    plots = pd.read_csv(data / "grisons/points.csv").query("phase_id_2p == 2")
    means = pd.read_csv(data / "grisons/true_means.csv", index_col=0).loc[area, names].to_numpy()
    predictors = plots[names]
    if area != "all":
        predictors, means = predictors.assign(inside=plots.smallarea == area), np.append(means, 1)
    found = regression_estimate(sample(plots.tvol, predictors), means)
    assert (found.mean, found.g_variance, found.variance) == pytest.approx(expected, abs=1e-4)


def population(data, name):
    """A measure of each plot, and what predicts it."""
    if name == "vercors":
        plots = pd.read_csv(data / "vercors/plot_metrics.csv")
        return plots.c_t_ha.to_numpy(), plots.chm_sq.to_numpy()
    # A coarse map stands in for a plan: the mean of the four nearest other plots.
    plots = gpd.read_file(data / "krtiny/krtiny_plots.gpkg")
    volume = plots.src_volume_ub_m3_ha.fillna(0).to_numpy()
    place = plots.geometry.x.to_numpy() + 1j * plots.geometry.y.to_numpy()
    nearest = np.abs(place[:, None] - place).argsort(axis=1)[:, 1:5]
    return volume, volume[nearest].mean(axis=1)


@pytest.mark.parametrize("count", [20, 100])
@pytest.mark.parametrize("name", ["vercors", "krtiny"])
def test_the_interval_covers_the_true_mean(data, name, count):
    values, predictor = population(data, name)
    covered = []
    for rows in np.random.default_rng(1).integers(len(values), size=(1000, count)):
        found = regression_estimate(
            sample(values[rows], predictor[rows]), predictor.mean(keepdims=True)
        )
        covered.append(abs(found.mean - values.mean()) <= found.margin)
    assert 0.92 <= np.mean(covered) <= 0.98


def test_clusters_go_in_as_their_means():
    plots = sample([1, 3, 10, 20], [0, 2, 4, 8]).by_cluster(np.array([7, 7, 3, 3]))
    assert (list(plots.values), list(plots.predictors[:, 0])) == ([15, 2], [6, 1])


@pytest.mark.parametrize(
    ("predictor", "cause"),
    [([1, 2, 3, 4], "Too few"), ([5] * 8, "hardly differs"), ([5] * 7 + [9], "hardly differs")],
)
def test_what_cannot_be_estimated_is_refused(predictor, cause):
    with pytest.raises(StandCarbonError, match=cause):
        regression_estimate(sample(range(len(predictor)), predictor), np.array([5.0]))
