"""A result carries its forest: weighed again, it gives its own carbon."""

import io

import numpy as np
import pandas as pd
import pytest
from checkout import ROOT

from standcarbon import StandCarbonError, core
from standcarbon.core.answers.weighing_again import forests
from standcarbon.core.equations.species import all_taxa
from standcarbon.core.stored.rows import StoredRows
from support.tables import SPRUCE_KG, STAND, plots, stands

OWN_FILE = ROOT / "examples" / "own_equations.ini"
SPECIES = ["Picea abies", "buk", "sosna", "Quercus", "Pinus rigida", "conifers", "a|b;c=", "holina"]


def any_plan(count=400):
    """Seeded, from plantings to veterans, with gaps, zeros, storeys and impossible values."""
    random = np.random.default_rng(17)
    age = random.integers(2, 160, count)
    height = random.uniform(25, 38, count) * (1 - np.exp(-0.025 * age)) ** 1.3
    figures = {
        "age": age,
        "height": height,
        "dbh": height * random.uniform(0.9, 1.4, count),
        "volume": height * random.uniform(0, 9, count),
        "basal_area": random.uniform(1, 20, count),
        "stems": random.integers(0, 900, count),
        "stocking": random.uniform(0.4, 1.1, count),
        "share": random.uniform(0.1, 0.6, count),
        "site_index": random.uniform(20, 36, count),
        "harvest": random.uniform(0, 40, count),
        "increment": random.uniform(0, 8, count),
    }
    cohorts = pd.DataFrame(figures).mask(random.random((count, len(figures))) < 0.35)
    cohorts.loc[::37, "dbh"] = 900
    cohorts["species"] = random.choice(SPECIES, count)
    cohorts["storey"] = random.choice(["1", "2;", ""], count)
    cohorts["stand_id"] = random.integers(0, count // 2, count)
    return pd.DataFrame({"stand_id": range(count // 2), "area_ha": 2.0}), cohorts


def saved(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"equation_set": "european", "volume_basis": "under_bark", "carbon_fraction": 0.47},
        {"equation_set": "ipcc", "amounts_of": "stand"},
        {"stem_mass": "wood_density", "method": "stocking", "roots": "ipcc2019"},
        {"stem_mass": "equation", "method": "bcef"},
    ],
)
def test_any_plan_gives_its_own_figures_again(settings, caplog):
    result = stands(*any_plan(), **settings).stands
    again = core.weigh_again(saved(result))
    assert (result["c_t_ha"] > 0).sum() > 50
    assert result["c_t_ha"].isna().any()
    for name in ("c_t_ha", "agb_t_ha", "bgb_t_ha", "stem_t_ha", "co2_t_ha"):
        np.testing.assert_allclose(again[name], result[name], rtol=1e-12)
    assert "do not give the carbon" not in caplog.text


@pytest.mark.parametrize("amounts_of", ["cohort", "stand"])
def test_a_result_without_a_period_has_its_cuts_and_increments(amounts_of):
    stock, grown = (stands(*any_plan(120), amounts_of=amounts_of, years=x) for x in (None, 8))
    again = core.weigh_again(saved(stock.stands), years=8)
    assert (grown.stands["cut_m3_ha"] > 0).sum() > 10
    for name in ("cut_m3_ha", "inc_m3_ha", "end_c_t_ha"):
        np.testing.assert_allclose(again[name], grown.stands[name], rtol=1e-9)


def test_what_is_wrong_with_the_cuts_is_said_when_they_are_used(caplog):
    result = stands([{**STAND, "age": 60, "harvest": "much"}])
    assert "much" not in result.log
    assert result.stands["sc_flags"][0] == ""
    assert np.isnan(core.weigh_again(result.stands, years=10)["end_c_t_ha"][0])
    assert "unreadable or impossible in 1 of the rows (much)" in caplog.text


def test_a_figure_changed_in_the_forest_is_really_weighed(caplog):
    result = stands([STAND]).stands
    result["sc_forest"] = result["sc_forest"].str.replace("n=500", "n=1000")
    assert core.weigh_again(result)["agb_t_ha"][0] == pytest.approx(SPRUCE_KG)
    assert "do not give the carbon that they were calculated with (rows: 1)" in caplog.text


def test_every_species_comes_back_as_itself():
    names = [taxon.name for taxon in all_taxa()]
    result = stands([{**STAND, "species": name} for name in names]).stands
    (forest,) = forests(StoredRows(result))
    assert [forest.taxa[n].name for n in forest.table["taxon"]] == names


def test_the_users_own_densities_need_no_table():
    own = pd.DataFrame(
        {
            "code": ["A", "B"],
            "species": "spruce",
            "wood_density": [350, 450],
            "carbon_fraction": 0.45,
        }
    )
    plan = pd.DataFrame({"species": ["A", "B"], "dbh": 30, "height": 25, "volume": 400})
    again = core.weigh_again(saved(core.carbon_of_stands(plan, species_table=own).stands))
    assert again["agb_t_ha"][1] / again["agb_t_ha"][0] == pytest.approx(450 / 350)
    assert again["c_t_ha"][0] == pytest.approx(0.45 * (again["agb_t_ha"] + again["bgb_t_ha"])[0])


def test_the_users_own_equations_are_asked_for_by_name():
    result = stands([{**STAND, "species": "beech"}], equations_file=str(OWN_FILE)).stands
    with pytest.raises(StandCarbonError, match=r"EQUATIONS_FILE to the file own_equations\.ini"):
        core.weigh_again(result)
    again = core.weigh_again(result, OWN_FILE)["agb_t_ha"][0]
    assert again == pytest.approx(result["agb_t_ha"][0])
    assert 1 < again / (500 * 0.453 * 26.8**2.139 / 1000) < 1.03  # the stump is added


def test_plots_with_fitted_heights_and_merged_results():
    trees = [
        {"plot_id": d % 3, "species": "oak", "dbh": d, "height": 0.8 * d if d % 2 else None}
        for d in range(10, 40)
    ]
    of_plots = plots({"plot_id": range(4)}, trees, design={"plot_area": 0.05}).stands
    merged = pd.concat([of_plots, stands([STAND], equation_set="ipcc").stands, of_plots])
    np.testing.assert_allclose(core.weigh_again(merged)["c_t_ha"], merged["c_t_ha"], rtol=1e-12)


def test_the_rotation_age_and_the_year():
    plan = pd.DataFrame([{**STAND, "u": 110}, {**STAND, "u": 0}])
    rows = StoredRows(core.carbon_of_stands(plan, rotation="u", plan_year=2019).stands)
    (forest,) = forests(rows)
    np.testing.assert_equal(forest.table["rotation"].tolist(), [110, np.nan])
    assert list(rows.setting("plan_year")) == ["2019"] * 2
    with pytest.raises(StandCarbonError, match="PLAN_YEAR is 19, but"):
        core.carbon_of_stands(plan, plan_year=19)


@pytest.mark.parametrize(
    "damage", [lambda x: x[:-5], lambda x: x.replace("n=500", "n=5x"), lambda x: ""]
)
def test_a_forest_that_is_not_whole_is_refused(damage):
    result = stands([STAND]).stands
    with pytest.raises(StandCarbonError, match="Run the plan again"):
        core.weigh_again(result.assign(sc_forest=result["sc_forest"].map(damage)))


@pytest.mark.parametrize("name", ["stands_0.2.0.csv", "plots_0.3.0.csv"])
def test_an_earlier_release_kept_no_forest(name):
    with pytest.raises(StandCarbonError, match=r"earlier release.*Run the plan again"):
        core.weigh_again(pd.read_csv(ROOT / "tests" / "released" / name))


def test_a_later_format_is_not_misread():
    result = stands([STAND]).stands
    result["sc_setup"] = result["sc_setup"].str.replace("format=3", "format=99")
    with pytest.raises(StandCarbonError, match="Upgrade the plugin"):
        core.weigh_again(result)
