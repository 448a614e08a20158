"""The balance of a period: what grows, what is cut and dies, and what is left."""

import numpy as np
import pandas as pd
import pytest

import standcarbon
from standcarbon.core.equations.species import all_taxa
from standcarbon.core.errors import StandCarbonError
from support.tables import flags, stand, stands

SPRUCE = {"species": "Picea abies", "age": 80, "dbh": 32, "height": 28, "volume": 500}
BEECH = {"species": "Fagus sylvatica", "age": 80, "dbh": 28, "height": 26, "volume": 100}
SAPLINGS = {"species": "Fagus sylvatica", "age": 8, "height": 1.5, "stocking": 0.5}


def random_plan(count=600):
    draws = np.random.default_rng(3)
    age = draws.integers(1, 220, count)
    height = draws.uniform(12, 40, count) * (1 - np.exp(-0.025 * age)) ** 1.3
    figures = {
        "height": height,
        "dbh": height * draws.uniform(0.8, 1.6, count) * (height > 2),
        "si": draws.uniform(14, 42, count),
        "volume": np.maximum(height - 7, 0) * draws.uniform(3, 20, count),
        "basal_area": height * draws.uniform(0.3, 1.2, count),
        "stocking": draws.uniform(0.3, 1.2, count),
        "harvest": draws.uniform(0, 300, count),
        "increment": draws.uniform(1, 15, count) * (draws.random(count) < 0.2),
    }
    return {
        "stand_id": np.arange(count) // 2,
        "species": draws.choice([taxon.name for taxon in all_taxa()], count),
        "age": age,
        **{name: np.where(draws.random(count) < 0.35, np.nan, x) for name, x in figures.items()},
    }


@pytest.mark.parametrize(
    "settings",
    [{}, {"years": 50}, {"years": 0.5}, {"stem_mass": "equation"}, {"stem_mass": "wood_density"},
     {"equation_set": "ipcc"}, {"volume_basis": "under_bark"}, {"method": "basal_area"},
     {"method": "volume"}, {"method": "bcef"}],
)  # fmt: skip
def test_it_closes_in_every_stand_and_leaves_the_stock_alone(settings):
    plan, settings = (
        ({"stand_id": range(300)}, random_plan()),
        {"years": 10, "compare_sets": "no", **settings},
    )
    grown, years = stands(*plan, **settings).stands, settings["years"]
    assert grown.c_t_ha.equals(stands(*plan, **{**settings, "years": None}).stands.c_t_ha)
    grown = grown[grown.c_t_ha > 0]
    assert len(grown) > 150
    gain = years * grown.up_c_t_ha - grown.cut_c_t_ha - grown.mor_c_t_ha
    assert list(grown.c_t_ha + gain) == pytest.approx(list(grown.end_c_t_ha))
    assert list(years * grown.net_c_t_ha) == pytest.approx(list(gain))
    amounts = grown[["inc_m3_ha", "up_c_t_ha", "cut_c_t_ha", "mor_c_t_ha", "end_c_t_ha"]]
    assert (amounts.to_numpy() > -1e-9).all()
    assert ((grown.up_lo_t_ha <= grown.up_c_t_ha) & (grown.nt_lo_t_ha <= grown.net_c_t_ha)).all()


def test_a_stand_does_not_depend_on_the_others():
    plan = {"stand_id": range(40)}, random_plan(80)
    whole, in_blocks = (stands(*plan, years=10, block=n).stands.end_c_t_ha for n in (40, 7))
    assert list(whole) == pytest.approx(list(in_blocks), nan_ok=True)


@pytest.mark.parametrize("basis", ["over_bark", "under_bark"])
def test_the_end_is_the_stock_of_the_grown_stand(basis):
    grown = stand({**SPRUCE, "increment": 12}, years=10, mortality=0, volume_basis=basis)
    later = stand(
        {**SPRUCE, "age": 90, "dbh": 34.5, "height": 30, "volume": 620}, volume_basis=basis
    )
    assert grown.inc_m3_ha == pytest.approx(12)
    assert grown.end_c_t_ha == pytest.approx(later.c_t_ha, rel=0.003)
    assert grown.up_bg_t_ha / grown.up_c_t_ha == pytest.approx(0.2, abs=0.05)


def test_each_method_gives_about_the_same_uptake():
    row = {**SPRUCE, "basal_area": 38, "stems": 470, "stocking": 0.82}
    uptake = [
        stand(row, years=10, method=x).up_c_t_ha
        for x in ("volume", "stems", "basal_area", "stocking")
    ]
    assert max(uptake) / min(uptake) < 1.25


def test_mortality_is_a_flagged_assumption():
    dying, alive = (stand({**SPRUCE, "increment": 6}, years=10, mortality=x) for x in (2, 0))
    assert dying.end_c_t_ha / alive.end_c_t_ha == pytest.approx(0.98**10, rel=0.015)
    assert dying.mor_c_t_ha == pytest.approx(
        0.02 * 10 * (dying.c_t_ha + dying.end_c_t_ha) / 2, 0.02
    )
    assert (flags(dying), flags(alive), alive.cut_c_t_ha) == ({"est_dead"}, set(), 0)


def test_a_stands_figures_are_shared_out_and_its_saplings_spared():
    rows = [{"stand_id": 1, "storey": n, **x} for n, x in zip("aab", (SPRUCE, BEECH, SAPLINGS))]
    result = stands([{"stand_id": 1, "harvest": 130, "increment": 10}], rows, years=10)
    assert (result.stands.cut_m3_ha[0], result.stands.inc_m3_ha[0]) == pytest.approx((130, 10))
    assert list(result.cohorts.cut_m3_ha) == pytest.approx([108, 22, 0], abs=1)
    assert "uncut" not in result.log


def test_no_more_is_cut_than_stands_and_the_land_regrows():
    cut = stand({**SPRUCE, "increment": 10, "harvest": 900}, years=10, mortality=0)
    assert (cut.cut_m3_ha, flags(cut)) == (pytest.approx(550), {"cut_short", "regrown"})
    planting = stand({"species": "Picea abies", "age": 5, "si": 31.9})
    assert cut.end_c_t_ha == pytest.approx(planting.c_t_ha, rel=0.05)
    middle = stand({**SPRUCE, "age": 85, "dbh": 33.3, "height": 29, "volume": 550})
    assert (cut.cut_c_t_ha, cut.res_t_ha) == pytest.approx((middle.c_t_ha, middle.crown_t_ha), 0.02)


def test_a_young_stand_with_no_volume_grows_but_does_not_explode():
    rows = {"species": "Pinus sylvestris", "age": range(1, 21), "si": 28, "stocking": 1}
    grown = stands(rows, years=10).stands
    assert grown.up_c_t_ha.between(0.5, 7).all()
    assert grown.inc_m3_ha.between(0.01, 20).all()


def test_what_has_no_balance_is_null_with_a_reason():
    rows = [
        {**SPRUCE, "age": None},
        {"species": "holina"},
        {**SPRUCE, "harvest": "?"},
        {"species": "x"},
    ]
    result = stands(rows, years=10)
    assert list(result.stands.up_c_t_ha) == pytest.approx([np.nan, 0, np.nan, np.nan], nan_ok=True)
    reasons = ["no_age", "no_trees", "ignored", "unknown_species"]
    assert all(map(str.__contains__, result.stands.sc_flags, reasons))
    mixed = [{"stand_id": 1, **SPRUCE}, {"stand_id": 1, **BEECH, "age": None, "volume": 20}]
    both = stands([{"stand_id": 1}], mixed, years=10)
    assert both.cohorts.end_c_t_ha[1] == both.cohorts.c_t_ha[1]
    assert "no_age" in flags(both.stands.iloc[0])


def test_what_the_user_must_know():
    log = stands([SPRUCE], years=30).log
    assert "not meant for over 20 years" in log
    assert "a forest left uncut" in log
    assert "HARVEST is not used" in stands([{**SPRUCE, "x": 5}], HARVEST="x").log
    for years in (0, 51):
        with pytest.raises(StandCarbonError, match="at most 50"):
            stands([SPRUCE], years=years)


def test_the_models_error_is_shared_between_stands():
    def spread(count):
        total = stands([{**SPRUCE, "area_ha": 1}] * count, years=10).summary.iloc[0]
        return np.log(total.up_hi_t / total.up_c_t) / 1.96

    assert spread(1) > 0.33
    # The remeasured sets' 23 %, half a decade's drift of 16 %, and the stock's own errors.
    assert np.hypot(0.23, 0.16 / 2**0.5) < spread(400) < 0.32


def test_intervals_widen_with_the_years_and_the_end_has_one():
    plan = [{**SPRUCE, "age": 50, "area_ha": 1}] * 50
    totals = pd.DataFrame([stands(plan, years=n).summary.iloc[0] for n in (1, 10, 30, 50)])
    for high, value in (("up_hi_t", "up_c_t"), ("en_hi_t", "end_c_t")):
        assert (np.diff(totals[high] / totals[value]) > 0).all()
    first = totals.iloc[0]
    assert first.en_hi_t / first.end_c_t == pytest.approx(first.c_hi_t / first.c_t, rel=0.02)


@pytest.mark.parametrize(
    "row",
    [
        {"age": 20, "si": 28, "basal_area": 20},
        {"age": 10, "height": 2, "dbh": 1.5, "stems": 30_000},
    ],
)
def test_an_overfull_thicket_thins_itself(row):
    assert 1 < stand({"species": "smrk", **row}, years=10).up_c_t_ha < 7


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"přírůst": 44}, "inc_diff"),
        ({"age": 20}, "implausible"),
        ({"Hiebssatz": 50}, "'Hiebssatz' is not read"),
        ({"area_ha": [1, 2, 3, 5], "harvest": [60, 120, 180, 300]}, "may be for the whole stand"),
    ],
)
def test_a_figure_in_another_unit_is_warned_of(more, words):
    plan = pd.DataFrame({**SPRUCE, **more}, range(4))
    assert words in "".join(standcarbon.stands(plan, years=10).warnings)


def test_a_stands_harvest_on_each_cohort_or_in_percent():
    rows = [{"stand_id": 1, "tezba": 50, **x} for x in (SPRUCE, BEECH)]
    assert "same figure for all" in stands([{"stand_id": 1}], rows, years=10).log
    with pytest.raises(StandCarbonError, match="is in percent"):
        stands([{**SPRUCE, "Těžba [%]": 25}], years=10)
