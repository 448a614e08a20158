"""The five methods, thin cohorts, and what a stand's flags say."""

import numpy as np
import pandas as pd
import pytest

from standcarbon.core.equations import species
from standcarbon.core.errors import StandCarbonError
from standcarbon.core.terms import flags as declared
from support.tables import SETS, SPRUCE, SPRUCE_KG, flags, stand, stands

PINE = {"species": "pine", "dbh": 30, "height": 25}
EVERYTHING = {**PINE, "volume": 300, "stems": 410, "basal_area": 32, "stocking": 0.9}


def test_stems_times_the_mean_tree():
    result = stand({**SPRUCE, "stems": 500, "area_ha": 2.5})
    assert result.agb_t_ha == pytest.approx(SPRUCE_KG / 2)
    assert result.agb_t == pytest.approx(SPRUCE_KG / 2 * 2.5)
    assert result.c_t_ha == pytest.approx(0.51 * (result.agb_t_ha + result.bgb_t_ha))
    assert result.co2_t == pytest.approx(result.c_t_ha * 2.5 * 44 / 12)
    assert (result.sc_method, result.sc_flags) == ("stems", "")


@pytest.mark.parametrize(
    ("method", "stems_ha"),
    [("volume", 300 / 0.7928), ("stems", 410), ("basal_area", 32 / (np.pi * 0.15**2))],
)
def test_a_named_method(method, stems_ha):
    result = stand(EVERYTHING, method=method)
    assert result.sc_n_ha == pytest.approx(stems_ha, rel=1e-3)
    assert result.sc_method == method


def test_auto_takes_the_first_method_that_the_row_allows():
    row = dict(EVERYTHING)
    for method in ("volume", "stems", "basal_area", "stocking"):
        assert stand(row).sc_method == method
        row[method] = None
    assert flags(stand(row)) == {"no_density"}
    assert stand({"species": "pine", "volume": 300}).sc_method == "volume"
    assert stand({"species": "pine", "volume": 300}, stem_mass="equation").sc_method == "bcef"


@pytest.mark.parametrize("method", ["volume", "stems", "basal_area", "stocking", "bcef"])
def test_a_named_method_is_not_swapped_for_another(method):
    result = stand({**EVERYTHING, "volume" if method == "bcef" else method: None}, method=method)
    assert np.isnan(result.agb_t_ha)
    assert flags(result) == {"no_density"}


def test_volume_under_bark_and_the_plans_own_stem_volume():
    row = {**PINE, "volume": 300}
    assert stand(row, volume_basis="under_bark").sc_n_ha == pytest.approx(300 / 0.7035, rel=1e-3)
    assert stand({**row, "stem_volume": 0.75}).sc_n_ha == pytest.approx(400)


@pytest.mark.parametrize(
    ("name", "volume", "bcef", "root_ratio"),
    [("pine", 15, 1.8, 0.40), ("pine", 150, 0.7, 0.29), ("spruce", 150, 0.75, 0.29),
     ("spruce", 400, 0.7, 0.20), ("beech", 30, 1.7, 0.46), ("beech", 90, 1.4, 0.23),
     ("beech", 300, 0.8, 0.24), ("oak", 300, 0.8, 0.30)],
)  # fmt: skip
def test_tier_1(name, volume, bcef, root_ratio):
    alone = stand({"species": name, "volume": volume}, stem_mass="equation")
    by_set = stand({"species": name, "volume": volume, "dbh": 9, "h": 9}, equation_set="ipcc")
    for result in (alone, by_set):
        assert result.agb_t_ha == pytest.approx(volume * bcef)
        assert result.bgb_t_ha == pytest.approx(volume * bcef * root_ratio)
    assert flags(alone) == {"no_parts"}
    assert np.isnan([alone.stem_t_ha, alone.sc_n_ha]).all()


@pytest.mark.parametrize(
    ("name", "settings", "warned"),
    [("BO", {}, True), ("pine", {"crs": "EPSG:5514"}, True), ("pine", {}, False),
     ("BO", {"volume_basis": "under_bark"}, False)],
)  # fmt: skip
def test_a_czech_plan_taken_over_bark_gets_a_warning(name, settings, warned):
    log = stands([{**PINE, "species": name, "volume": 300}], **settings).log
    assert ("looks like a Czech or Slovak plan" in log) == warned


def test_czech_field_names_bring_the_bark_warning_too():
    assert "looks like a Czech" in stands([{"Dřevina": "buk", "zásoba": 300}]).log


def test_tier_1_takes_volume_over_bark():
    result = stand({"species": "pine", "volume": 300}, volume_basis="under_bark", method="bcef")
    assert result.agb_t_ha == pytest.approx(300 * 1.10 * 0.7, rel=1e-3)


def test_tier_1_derives_a_volume_where_the_plan_has_none():
    result = stand({**PINE, "stems": 400}, equation_set="ipcc")
    assert result.agb_t_ha == pytest.approx(400 * 0.7928 * 0.7, rel=1e-3)
    assert result.sc_method == "stems"


def test_ipcc_classes_go_by_the_whole_stand():
    result = stand({"sp1": "spruce", "v1": 290, "sp2": "beech", "v2": 10}, equation_set="ipcc")
    assert result.agb_t_ha == pytest.approx(290 * 0.7 + 10 * 0.8)
    assert result.bgb_t_ha == pytest.approx(203 * 0.2 + 8 * 0.24)


@pytest.mark.parametrize(
    ("name", "stems", "roots", "ratio", "gap"),
    [("spruce", 200, "ipcc2006", 0.29, False), ("spruce", 200, "ipcc2019", 0.34, False),
     ("spruce", 600, "ipcc2019", 0.20, True), ("oak", 500, "ipcc2019", 0.477, False),
     ("oak", 50, "ipcc2006", 0.46, True), ("beech", 500, "ipcc2019", 0.24, True)],
)  # fmt: skip
def test_root_ratios_override_the_set(name, stems, roots, ratio, gap):
    result = stand({**SPRUCE, "species": name, "stems": stems}, roots=roots)
    assert result.bgb_t_ha / result.agb_t_ha == pytest.approx(ratio)
    assert ("ratio_gap" in flags(result)) == gap


@pytest.mark.parametrize("basis", ["over_bark", "under_bark"])
@pytest.mark.parametrize("other", [{"stocking": 1}, {"stems": 3000}, {}])
@pytest.mark.parametrize("name", ["pine", "spruce", "beech", "oak", "birch"])
@pytest.mark.parametrize(("stem_mass", "last"), [("equation", "bcef"), ("auto", "volume")])
def test_thin_cohorts_pass_smoothly_to_the_next_method(name, other, basis, stem_mass, last):
    dbh = np.arange(2, 15, 0.02)
    rows = {"species": name, "dbh": dbh, "height": dbh + 1, "volume": 40, **other}
    result = stands(rows, volume_basis=basis, stem_mass=stem_mass).stands
    assert np.abs(np.diff(np.log(result.agb_t_ha))).max() < 0.05
    assert not (result.sc_n_ha > 12_000).any()
    assert set(result.sc_method[dbh < 10]) == {next(iter(other), last)}
    assert set(result.sc_method[dbh > 10.01]) == {"volume"}
    assert list(result.sc_flags.str.contains("thin")) == list(dbh < 12)


def test_derived_density_is_never_impossible():
    by_basal_area = stand({"species": "pine", "dbh": 1, "height": 2, "basal_area": 20})
    assert by_basal_area.sc_n_ha == 25_000
    assert "capped" in flags(by_basal_area)
    assert stand({"species": "pine", "height": 1, "stocking": 0.8}).sc_n_ha == 8000


def test_a_planting_with_only_an_age_gets_a_flagged_estimate():
    result = stands({"species": "pine", "age": [2, 6, 15, 60]}).stands
    assert 0 < result.agb_t_ha[0] < result.agb_t_ha[1] < result.agb_t_ha[2] < 40
    assert all("planting" in flags(result.iloc[row]) for row in range(3))
    assert np.isnan(result.agb_t_ha[3])
    assert flags(result.iloc[3]) == {"no_size"}


@pytest.mark.parametrize(
    ("row", "agb", "flag"),
    [
        ({"species": None, "volume": 0}, 0, "no_trees"),
        ({"species": "pine", "stocking": 0, "age": 0}, 0, "no_trees"),
        ({"species": "pine", "stems": 0, "age": 90}, np.nan, "no_size"),
        ({"species": "pine", "stems": 0}, 0, "no_trees"),
        ({"species": "holina"}, 0, "no_trees"),
        ({"species": None}, np.nan, "no_species"),
        ({"species": "holina", "volume": 200}, np.nan, "no_species"),
        ({**PINE, "volume": 0}, np.nan, "no_density"),
        ({**PINE, "volume": -4}, np.nan, "invalid"),
        ({**PINE, "volume": 90_000}, np.nan, "invalid"),
        ({**PINE, "stems": "1,200"}, np.nan, "invalid"),
    ],
)
def test_zero_is_no_trees_and_null_is_no_result(row, agb, flag):
    result = stand({"volume": None, **row})
    np.testing.assert_equal([result.agb_t_ha, result.c_t_ha], [agb, agb])
    assert flags(result) == {flag}


def test_an_unbelievable_stand_is_flagged():
    for row in (
        {**PINE, "stems": 4000},
        {**PINE, "volume": 300, "stem_volume": 9},
        {"species": "pine", "age": 3, "height": 40, "stocking": 1},
    ):
        assert "implausible" in flags(stand(row))


def test_a_missing_diameter_follows_the_plans_stem_volume():
    row = {"species": "pine", "height": 25, "volume": 300, "stem_volume": 0.7928}
    assert stands([row]).cohorts.dbh_cm[0] == pytest.approx(30, rel=1e-3)


@pytest.mark.parametrize("blank", [None, 0])
def test_every_species_can_be_planted(blank):
    names = [taxon.name for taxon in species.all_taxa()]
    rows = {"species": names * 2, "age": np.repeat([1, 20], len(names))}
    blanks = dict.fromkeys(["dbh", "height", "volume", "stems", "stocking"], blank)
    result = stands({**rows, **blanks}).stands
    assert result.agb_t_ha.between(1e-5, 130).all()
    assert result.sc_flags.str.contains("planting").all()


def test_a_stand_with_a_cohort_left_out_is_partial():
    result = stand({"sp1": "spruce", "d1": 26.8, "h1": 23, "n1": 500, "sp2": "?", "n2": 90})
    assert result.agb_t_ha == pytest.approx(SPRUCE_KG / 2)
    assert flags(result) == {"partial", "unknown_species"}


def test_area_field_measured_area_and_neither():
    rows = {**SPRUCE, "stems": 500, "area_ha": [2, None, 20_000, None]}
    result = stands(rows, measured=[2.1, 3, 2, np.nan]).stands
    np.testing.assert_equal(list(result.sc_area_ha), [2, 3, 20_000, np.nan])
    assert list(result.sc_flags) == ["", "est_area", "area_diff", "no_area"]
    assert np.isnan(stand({**SPRUCE, "stems": 500}).agb_t)


def test_a_layers_field_called_area_is_not_taken_for_hectares():
    assert stand({**SPRUCE, "stems": 500, "area": 20_000}, measured=[2]).sc_area_ha == 2


def test_all_flags_at_once_fit_a_shapefile_field():
    exclusive = declared.NO_TREES | declared.NO_COHORTS | declared.NO_AREA | declared.AREA_MEASURED
    exclusive |= declared.FILTERED | declared.OTHER_EQUATIONS  # of trees, and of changes
    exclusive |= ~(declared.BARK_ESTIMATED - 1)  # from here on, of felled trees
    assert len(declared.names(~exclusive)) <= 254


@pytest.mark.parametrize(("option", "value"), [("method", "Volume"), ("carbon_fraction", 50)])
def test_a_wrong_option_is_refused(option, value):
    with pytest.raises(StandCarbonError, match=option.upper()):
        stand(EVERYTHING, **{option: value})


def random_plan(seed, size=60):
    random = np.random.default_rng(seed)
    rows = 3 * size

    def sometimes(values, chance=0.6):
        return np.where(random.random(rows) < chance, values, np.nan)

    dbh = np.exp(random.uniform(0, 4.5, rows))
    cohorts = {
        "stand_id": random.integers(0, size, rows),
        "species": random.choice(["spruce", "pine", "beech", "oak", "Douglas fir", "?"], rows),
        "dbh": sometimes(dbh, 0.8),
        "height": sometimes(1.3 + 35 * (1 - np.exp(-dbh / 25)), 0.8),
        "age": sometimes(dbh * 2.5),
        "volume": sometimes(dbh * 3, 0.4),
        "stems": sometimes(2000 / dbh, 0.3),
        "share": sometimes(random.integers(2, 7, rows) * 10),
        "stocking": sometimes(random.uniform(0.3, 1.2, rows)),
    }
    plan = {
        "stand_id": range(size),
        "ba": random.uniform(5, 40, size),
        "area_ha": random.uniform(1, 9, size),
    }
    return pd.DataFrame(plan), pd.DataFrame(cohorts)


@pytest.mark.parametrize("equation_set", SETS)
def test_a_result_depends_on_its_own_stand_alone(equation_set):
    plan, cohorts = random_plan(3)
    random = np.random.default_rng(4)
    # The notes are about the run, and the lists of cohorts and the row numbers follow the plan.
    whole = stands(plan, cohorts, equation_set=equation_set).stands
    whole = whole.drop(columns=["sc_notes", "sc_cohorts", "sc_forest", "sc_row", "sc_stand"])
    assert whole.agb_t_ha.notna().sum() > 40
    assert (whole.sc_flags[whole.agb_t_ha.isna()] != "").all()
    np.testing.assert_allclose(
        (whole.stem_t_ha + whole.crown_t_ha).fillna(whole.agb_t_ha), whole.agb_t_ha, rtol=1e-12
    )

    def same(result, rows):
        pd.testing.assert_frame_equal(
            result.stands[whole.columns].reset_index(drop=True),
            whole.iloc[rows].reset_index(drop=True),
            rtol=1e-12, check_dtype=False,
        )  # fmt: skip

    settings = {"equation_set": equation_set, "share_scale": "percent"}
    for size, block in [(0, 5), (1, 5), (2, 1), (13, 2), (len(plan), 17)]:
        rows = random.permutation(len(plan))[:size]
        shuffled = cohorts.sample(frac=1, random_state=size)
        same(stands(plan.iloc[rows], shuffled, block=block, **settings), rows)
        selected = np.isin(np.arange(len(plan)), rows)
        same(stands(plan, cohorts, selected=selected, equation_set=equation_set), np.sort(rows))


def test_the_summary_adds_up_every_way():
    result = stands(*random_plan(5))
    summary, columns = result.summary, ["area_ha", "agb_t", "bgb_t", "c_t", "co2_t"]
    expected = result.stands.rename(columns={"sc_area_ha": "area_ha"})[columns].sum()
    for group in ("total", "species", "age_class", "method"):
        np.testing.assert_allclose(summary[summary.group_by == group][columns].sum(), expected)
    partial = result.stands[result.stands.sc_flags.str.contains("partial")]
    row = summary.set_index("name").loc["partial"]
    assert (row.stands, row.area_ha) == (len(partial), pytest.approx(partial.sc_area_ha.sum()))
    assert f"partial ({len(partial)} stands, {row.area_ha:.1f} ha)" in result.log


def test_summary_means_leave_out_stands_without_a_result_and_keep_bare_ones():
    rows = {**SPRUCE, "stems": [500, None, 0], "age": [20, 21, None], "area_ha": [1, 5, 3]}
    table = pd.DataFrame(rows)
    table.loc[2, ["dbh", "height"]] = np.nan
    summary = stands(table).summary.set_index(["group_by", "name"])
    assert summary.agb_t_ha["total", "all"] == pytest.approx(SPRUCE_KG / 2 / 4)
    assert summary.area_ha["age_class"].to_dict() == {"1–20": 1, "(no result)": 5, "(no trees)": 3}
    plots = stands(table.drop(columns="area_ha")).summary.iloc[0]
    assert plots.agb_t_ha == pytest.approx(SPRUCE_KG / 2 / 2)
    assert np.isnan(plots.agb_t)
