"""The core against yield tables, a plot inventory and felled trees."""

import accuracy
import accuracy_page
import fit_errors
import fit_yield_tables
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import weighed_stands
from coverage_of_intervals import coverage, wood_coverage

import standcarbon
from standcarbon.core.answers import unit_totals
from standcarbon.core.answers.result_layer import Results
from standcarbon.core.answers.sampling import sampling_design
from standcarbon.core.feedback import Feedback
from support.tables import PRODUCT_DATA, SETS, made_up_result, stands


@pytest.mark.parametrize("equation_set", SETS)
def test_the_four_methods_agree_on_the_yield_tables(data, equation_set):
    medians = accuracy.method_medians(pd.read_csv(data / "yield_tables.csv"), equation_set)
    main = medians.loc[
        ["Picea abies", "Pinus sylvestris", "Fagus sylvatica", "Quercus", "Abies alba"]
    ]
    assert (main.max(axis=1) / main.min(axis=1)).max() < 1.15


def test_the_shipped_density_curves_are_what_the_script_fits(data):
    fitted = fit_yield_tables.equation_file(pd.read_csv(data / "yield_tables.csv"))
    assert fitted == (PRODUCT_DATA / "equations/yieldtables.ini").read_text(encoding="utf-8")


def test_under_bark_volumes_are_those_of_the_krtiny_inventory(data):
    trees = pd.read_csv(data / "krtiny" / "krtiny_trees.csv")
    trees = trees.query(
        "alive == 1 and dbh_cm > 12 and species in ['SM', 'BO', 'BK', 'DBZ', 'MD', 'JD']"
    )
    rows = trees[["species", "dbh_cm"]].assign(h=trees.height_model_m, v=trees.src_volume_ub_m3)
    stems = stands(rows, volume_basis="under_bark").stands.sc_n_ha  # one tree's volume is one tree
    np.testing.assert_allclose(stems.groupby(trees.species.to_numpy()).median(), 1, rtol=0.005)


@pytest.mark.parametrize(
    ("equation_set", "name", "bias", "error"),
    [("national", "Picea abies", 6, 27), ("european", "Picea abies", -3, 13),
     ("european", "Pinus sylvestris", -1, 16), ("european", "Abies alba", 4, 15)],
)  # fmt: skip
def test_errors_on_felled_trees_match_a_separate_calculation(data, equation_set, name, bias, error):
    row = accuracy.felled_errors(pd.read_csv(data / "felled_trees.csv"), equation_set).loc[name]
    assert (row.bias, row.error) == pytest.approx((bias, error), abs=1.5)


def test_the_shipped_errors_are_what_the_script_derives(data):
    derived = fit_errors.error_file(
        *(pd.read_csv(data / x) for x in ("felled_trees.csv", "weighed_stands.csv"))
    )
    assert derived == (PRODUCT_DATA / "equation_errors.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("equation_set", ["national", "european"])
def test_about_95_percent_of_stands_from_other_studies_lie_in_their_interval(data, equation_set):
    table = coverage(pd.read_csv(data / "felled_trees.csv"), equation_set)
    assert table.stands["all"] > 100
    assert 0.9 <= table.inside["all"] <= 0.985


def test_the_accuracy_page_is_current(data):
    assert accuracy_page.page(data) == accuracy_page.PAGE.read_text("utf-8")


@pytest.mark.parametrize("by_plot", [False, True])
def test_held_out_heights_on_krtiny(data, by_plot):
    rmse = accuracy.height_errors(pd.read_csv(data / "krtiny" / "krtiny_trees.csv"), by_plot)
    assert rmse["source"] == pytest.approx(3.8, abs=0.05)
    assert rmse["ours"] < rmse["source"]


def test_weighed_stands_agree_with_their_wood(data):
    weighed = pd.read_csv(data / "weighed_stands.csv")
    misses = weighed_stands.misses(weighed, "wood density")
    assert misses.error["all"] <= 13
    assert abs(misses.bias["all"]) <= 5
    assert misses.bias[["Pinus", "Picea", "Fagus", "Quercus", "Betula", "Alnus"]].abs().max() <= 10
    before = weighed_stands.misses(weighed, "equations").loc["all"]
    assert (before.bias, before.error) == pytest.approx((10, 21.5), abs=0.5)
    roots = weighed_stands.misses(weighed, "wood density", roots=True).loc["all"]
    assert abs(roots.bias) < 10
    assert 0.9 <= wood_coverage(weighed).inside["all"] <= 0.985


@pytest.mark.parametrize("equation_set", ["national", "european"])
@pytest.mark.parametrize(
    "given", ["", "age", "d_q_cm h_q_m", "d_q_cm h_q_m age", "d_q_cm h_q_m age n_ha ba_m2_ha"]
)
def test_a_decade_that_gains_wood_gains_carbon_but_for_two_with_no_sizes(data, given, equation_set):
    tables = pd.read_csv(data / "yield_tables.csv")
    rows = accuracy.yield_table_rows(tables)[["species", "v_m3_ha", *given.split()]]
    tables["carbon"] = stands(rows, equation_set=equation_set, compare_sets="no").stands.c_t_ha
    steps = tables.merge(tables.assign(age=tables.age - 10), on=["table", "site_index", "age"])
    gaining = steps[steps.v_m3_ha_y >= 1.05 * steps.v_m3_ha_x]
    assert len(gaining) == 1489
    losing = gaining[gaining.carbon_y <= gaining.carbon_x]
    # By age alone the mean tree is a guess, and a thicker one has fewer roots for its volume.
    known = {"poplar_blume_1949", "spruce_guttenberg_1915"} if given == "age" else set()
    assert set(losing.table) <= known
    assert len(losing) <= 2
    assert (losing.carbon_y > 0.97 * losing.carbon_x).all()


def test_sound_plans_have_few_conflicts(data):
    rows = accuracy.yield_table_rows(pd.read_csv(data / "yield_tables.csv")).assign(stocking=1.0)
    district = standcarbon.bdl(data / "BDL_11_01_BIALOGARD_2020.zip", compare_sets="no").output
    for result in (stands(rows, compare_sets="no").stands, district):
        assert result.sc_flags.str.contains("conflict").mean() < 0.03


def test_the_total_of_a_group_of_plots_lies_in_its_interval_95_times_in_100(data):
    plots = gpd.read_file(data / "krtiny" / "krtiny_plots.gpkg")
    values, groups = (
        plots.src_volume_ub_m3_ha.fillna(0).to_numpy(),
        plots.site_type.astype(str).to_numpy(),
    )
    truth = pd.Series(values).groupby(groups).sum()
    truth = truth[pd.Series(groups).value_counts() >= 20]
    random, inside = np.random.default_rng(4), []
    for _ in range(60):
        drawn = random.integers(0, len(values), len(values))
        results = Results(made_up_result(values[drawn], group=groups[drawn]))
        design = sampling_design(results, "auto", Feedback(), total_area=len(values))
        pieces, keys = unit_totals.by_fields(results.table, ["group"])
        totals = unit_totals.summarize(results, pieces, design, Feedback()).set_index(keys.group)
        inside += list(truth.between(totals.c_lo_t[truth.index], totals.c_hi_t[truth.index]))
    assert len(inside) > 200
    assert 0.92 <= np.mean(inside) <= 0.98
