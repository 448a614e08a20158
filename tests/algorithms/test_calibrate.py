"""A plan against plots, in both front ends."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import standcarbon
from standcarbon.core.errors import StandCarbonError
from support.files import frame
from support.fronts import query
from support.pages import Page
from support.plans import small_czech_plan

COUNT = 60
AREAS = np.resize([1.0, 2.0, 4.0], COUNT)
VOLUMES = np.append(np.linspace(150, 600, COUNT - 1), 0)
NOISE = np.random.default_rng(2).normal(1, 0.12, COUNT)


def strip(length, number):
    e, s = 500_000 + length, 500_000 + 200 * number
    return f"POLYGON((500000 {s}, {e} {s}, {e} {s + 100}, 500000 {s + 100}, 500000 {s}))"


def stands(volumes, shapes=None, year=2020, **more):
    rows = [
        {"species": ("Picea abies", "Fagus sylvatica")[n % 2], "age": 80, "dbh": 32, "height": 28,
         "volume": volume, "lidar": 2 * VOLUMES[n] + 50, "part": "NS"[n < 30]}
        if volume else {"volume": 0, "lidar": 0, "part": "N"}
        for n, volume in enumerate(volumes)
    ]  # fmt: skip
    table = frame(rows, shapes or [strip(100 * area, n) for n, area in enumerate(AREAS)])
    return standcarbon.stands(table, plan_year=year, compare_sets="no", **more).output


def plots_of(volumes, **more):
    """None lies on the bare land."""
    points = [f"POINT(500050 {500_050 + 200 * n})" for n in range(COUNT - 1)]
    return stands(volumes[:-1], points, **more)


@pytest.fixture(scope="module")
def plan():
    """A fifth too low."""
    return stands(0.8 * VOLUMES)


@pytest.fixture(scope="module")
def plots():
    return plots_of(VOLUMES * NOISE)


def warnings_of(result):
    return "\n".join(result.warnings)


def by_a_line(x, y, stands_x):
    return np.polyval(np.polyfit(x, y, 1), np.average(stands_x[:-1], weights=AREAS[:-1]))


def test_a_low_plan_is_found_and_corrected(front, tmp_path, plan, plots):
    plan.to_file(source := tmp_path / "plan.gpkg")
    plots.to_crs("EPSG:4326").to_file(points := tmp_path / "plots.gpkg")
    test, report = tmp_path / "test.gpkg", tmp_path / "report.html"
    found = front(
        "calibrate", source, PLOTS=points, GROUP_BY="part", OUTPUT_TEST=test, OUTPUT_REPORT=report
    )
    planned, measured = plan.c_t_ha.to_numpy(), plots.c_t_ha.to_numpy()
    tonnes = by_a_line(planned[:-1], measured, planned) * plan.sc_area_ha[:-1].sum()
    assert sum(found["c_t"]) == pytest.approx(tonnes)
    assert (found["c_t"][-1], min(found["c_t"][:-1]) > 0) == (0, True)
    assert found["pln_c_t_ha"] == pytest.approx(list(planned))
    assert found.warnings == ""

    whole, *parts = query(test, "SELECT * FROM test")
    difference = measured - planned[:-1]
    limits = stats.t.interval(0.95, COUNT - 2, difference.mean(), stats.sem(difference))
    in_percent = [100 * x / planned[:-1].mean() for x in limits]
    assert [whole["diff_lo_pc"], whole["diff_hi_pc"]] == pytest.approx(in_percent)
    assert whole["verdict"] == "too_low"
    assert {"Picea abies", "Fagus sylvatica", "N", "S"} < {row["name"] for row in parts}

    page = Page(report)
    assert "Corrected by plots" in page.first_page
    assert "does not cover a plan" not in page.text
    assert "The plan is too low" in page.first_page
    assert "By unit" in page.text

    total = front("summarize", found.path)
    assert (total["c_t"], total.warnings) == (pytest.approx([tonnes]), "")
    later = front("update", found.path, YEAR=2021)
    assert later["was_c_t_ha"] == pytest.approx(found["c_t_ha"])
    assert len(front("scenario", found.path, YEARS=5).rows) == COUNT
    assert "corrected by plots" in front("change", source, LATER=found.path).warnings


def test_the_interval_rests_on_the_plots(plan, plots):
    def margin(**values):
        result = standcarbon.calibrate(stands(0.8 * VOLUMES, **values), plots=plots)
        return result.figures["c_hi_t"] / result.figures["c_t"]

    assert margin(plan_error=5) == pytest.approx(margin(plan_error=40))
    scattered = plots_of(VOLUMES * (1 + 3 * (NOISE - 1)).clip(0.1)).iloc[::3]
    wide = standcarbon.calibrate(plan, plots=scattered).figures
    assert wide["c_hi_t"] / wide["c_t"] > margin() + 0.02


def test_a_plan_that_was_not_corrected_says_so(plan, tmp_path):
    standcarbon.report(plan, tmp_path / "a.html")
    standcarbon.islh(small_czech_plan(tmp_path), output_report=tmp_path / "b.html")
    plain, czech = (Page(tmp_path / f"{x}.html").first_page for x in "ab")
    assert ("too low or too high throughout" in plain, "38.5 %" in plain) == (True, False)
    assert "38.5 % more wood" in czech


def test_any_field_can_predict(plan, plots):
    result = standcarbon.calibrate(plan, plots=plots, predictor="lidar")
    expected = by_a_line(plots.lidar, plots.c_t_ha, plan.lidar.to_numpy())
    assert result.figures["est_c_t_ha"] == pytest.approx(expected)
    assert result.output.c_t.iloc[-1] == 0


def test_a_unit_with_no_plot_and_a_wrong_stratum_area_are_named(plan, plots):
    result = standcarbon.calibrate(plan, plots=plots[plots.part == "N"], group_by="part")
    assert "No plot lies in S (" in warnings_of(result)
    for hectares, is_wrong in ((68, False), (7, True)):
        strata = plots.assign(ha=np.where(plots.part == "N", hectares, 68))
        result = standcarbon.calibrate(plan, plots=strata, stratum="part", stratum_area="ha")
        assert ("by STRATUM_AREA" in warnings_of(result)) == is_wrong


def test_a_poor_predictor_is_doubted_and_land_without_one_stays_unchecked(plan, plots, tmp_path):
    lidar = plan.lidar.mask(plan.index % 5 == 0, 0).mask(plan.index % 5 == 1)
    result = standcarbon.calibrate(
        plan.assign(chm=lidar), plots=plots, predictor="chm", output_report=tmp_path / "r.html"
    )
    for text in (
        "is 0 in some grown stands",
        "fits the plots worse",
        "keeps the plan's own",
        "goes by: chm",
    ):
        assert text in Page(tmp_path / "r.html").first_page
    assert list(result.output.c_t[1::5]) == pytest.approx(list(plan.c_t[1::5]))


def test_a_predictor_as_good_as_the_plan_is_not_called_worse(plan, plots):
    for seed in range(5):
        lidar = plan.c_t_ha * np.random.default_rng(seed).normal(1, 0.02, COUNT)
        result = standcarbon.calibrate(plan.assign(chm=lidar), plots=plots, predictor="chm")
        assert "fits the plots worse" not in warnings_of(result)


def test_a_correction_is_no_growth_and_no_harvest(plan, tmp_path):
    events = pd.DataFrame({"year": range(2020, 2025), "m3": 1000})
    before = standcarbon.update(plan, year=2025, events=events, output_report=tmp_path / "a.html")
    plots = plots_of(VOLUMES * NOISE, year=2025)
    after = standcarbon.calibrate(before.output, plots=plots, output_report=tmp_path / "b.html")
    standcarbon.update(after.output, year=2026, output_report=tmp_path / "c.html")
    for name in ("was_c_t_ha", "grw_c_t_ha", "out_m3_ha"):
        assert list(after.output[name]) == pytest.approx(list(before.output[name]))
    updated, *corrected = (Page(tmp_path / f"{x}.html") for x in "abc")
    assert "We cannot tell" in updated.first_page
    for page in corrected:
        assert "Plots of one date do not measure a change" in page.first_page
        assert "they are a" not in page.text
        assert any("Correction by plots: " in image["alt"] for image in page.images)


def test_a_plan_that_is_wrong_in_one_part_alone(plots):
    plan = stands(VOLUMES * np.resize([0.6, 1], COUNT)).assign(side=np.resize(["W", "E"], COUNT))
    by_unit = standcarbon.calibrate(plan, plots=plots, group_by="side")
    assert "W, the plots do not agree with the corrected map" in warnings_of(by_unit)
    by_stratum = standcarbon.calibrate(plan, plots=plots, stratum="species")
    assert "In some strata" in warnings_of(by_stratum)


def test_a_predictor_from_two_sources_and_a_second_correction_are_named(plan, plots):
    result = standcarbon.calibrate(plan, plots=plots, predictor="volume")
    assert "must come from the same source" in warnings_of(result)
    assert "corrected by plots before" in warnings_of(
        standcarbon.calibrate(result.output, plots=plots)
    )


def test_plots_that_miss_the_thin_trees_of_young_stands():
    young = {"species": "pine", "age": 15, "dbh": 6, "height": 6, "stocking": 1}
    rows = [
        young if n < 15 else {"species": "pine", "age": 80, "volume": v}
        for n, v in enumerate(VOLUMES[:-1])
    ]
    plan = standcarbon.stands(frame(rows)).output
    assert "thin trees" not in warnings_of(standcarbon.calibrate(plan, plots=plan))
    plots = standcarbon.stands(frame([{"volume": 0}] * 15 + rows[15:])).output
    result = standcarbon.calibrate(plan, plots=plots)
    assert "leave out thin trees" in warnings_of(result)
    assert result.outputs["output_test"].diff_lo_pc.min() >= -100


def test_the_test_allows_for_plots_that_were_weighed_by_equations():
    rows = [{"species": "pine", "dbh": 30, "height": 24, "volume": v} for v in VOLUMES[:-1]]
    plan = standcarbon.stands(frame(rows)).output
    plots = standcarbon.stands(frame(rows), stem_mass="equation").output
    result = standcarbon.calibrate(plan, plots=plots)
    assert result.figures["diff_pc"] == pytest.approx(0, abs=1e-6)
    apart = 100 * (plots.c_t.sum() / plan.c_t.sum() - 1)
    assert f"moves the corrected total by about {apart:+.0f} %" in warnings_of(result)


def test_a_plot_that_is_repeated_in_its_cluster_adds_nothing(plan, plots):
    twice = pd.concat([plots, plots], ignore_index=True).assign(tract=np.tile(range(COUNT - 1), 2))
    single = standcarbon.calibrate(plan, plots=plots).figures
    clustered = standcarbon.calibrate(plan, plots=twice, cluster="tract").figures
    for name in ("est_c_t_ha", "est_se", "diff_lo_pc"):
        assert clustered[name] == pytest.approx(single[name])


def test_strata_weigh_by_their_areas(plan, plots):
    hectares = np.where(plots.part == "N", 30.0, 106.0)
    found = standcarbon.calibrate(
        plan, plots=plots.assign(ha=hectares), stratum="part", stratum_area="ha"
    )
    weights = hectares / plots.groupby("part").part.transform("size")
    planned = plan.c_t_ha.to_numpy()[:-1]
    line = np.polyfit(planned, plots.c_t_ha, 1, w=np.sqrt(weights))
    mean = np.average(planned, weights=AREAS[:-1])
    assert found.figures["est_c_t_ha"] == pytest.approx(np.polyval(line, mean))


@pytest.mark.parametrize(
    ("changed", "warning"),
    [
        (lambda plots: plots.iloc[::5], "under 20 plots"),
        (lambda plots: plots.iloc[30:], "miss a part of the forest's range"),
        (lambda plots: plots.set_geometry(plots.translate(0, 1000)), "outside the stands"),
        (lambda _: plots_of(VOLUMES * NOISE, year=2026), "(update)"),
        (lambda _: plots_of(VOLUMES * NOISE, year=None), "is not known"),
        (lambda _: plots_of(VOLUMES * NOISE, equation_set="european"), "different settings"),
        (lambda _: plots_of(VOLUMES * NOISE, stem_mass="equation"), "STEM_MASS wood_density"),
        (lambda plots: plots.iloc[30:], "No plot lies on one side"),
        (lambda plots: plots.assign(cluster_id=np.arange(len(plots)) % 9), "set CLUSTER"),
        (lambda _: plots_of(VOLUMES * NOISE * (np.arange(COUNT) % 4 > 0)), "have no trees where"),
        (lambda plots: pd.concat([plots, plots[:5]]), "spot of another (plots: 5)"),
        (lambda _: plots_of(VOLUMES * NOISE / 4), "times the plan's carbon"),
    ],
)
def test_doubts_travel_with_the_result(plan, plots, changed, warning):
    result = standcarbon.calibrate(plan, plots=changed(plots))
    assert warning in warnings_of(result)
    assert warning in result.output.sc_notes[0]


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        (lambda plots: plots.iloc[:3], "Too few plots"),
        (lambda plots: plots.set_geometry(plots.translate(5000, 0)), "No plot lies"),
        (lambda plots: plots.set_geometry([plots.geometry[0]] * len(plots), crs=2180), "several"),
        (lambda plots: pd.DataFrame(plots.drop(columns="geometry")), "must have geometry"),
        (lambda plots: gpd.GeoDataFrame(plots[["volume", "geometry"]]), "PLOTS"),
    ],
)
def test_what_cannot_be_estimated_is_refused(plan, plots, changed, cause):
    with pytest.raises(StandCarbonError, match=cause):
        standcarbon.calibrate(plan, plots=changed(plots))
