"""What holds for every stand, from plantings to veterans. The stands are drawn with a seed."""

import numpy as np
import pandas as pd
import pytest

import standcarbon
from support.tables import flags, stand, stands

SPECIES = ("spruce", "pine", "beech", "oak", "birch", "Alnus glutinosa", "fir", "larch", "aspen")
QUICK = {"compare_sets": "no"}
AMOUNTS = ("volume", "basal_area", "stems", "stocking")


def drawn(count, seed=1):
    """Believable stands, each described in one of six ways."""
    draws = np.random.default_rng(seed)
    age = np.round(np.exp(draws.uniform(np.log(3), np.log(220), count)))
    height = draws.uniform(18, 38, count) * (1 - np.exp(-0.025 * age)) ** 1.3
    dbh = np.where(height > 1.5, (height - 1.3) * draws.uniform(0.8, 1.5, count), np.nan)
    stocking = draws.uniform(0.4, 1.2, count)
    basal_area = stocking * np.minimum(dbh**2 / 2, 10 + 0.9 * height)
    way = np.where(dbh > 2, draws.integers(0, 6, count), 0)
    figures = {
        "height": (height, way < 5),
        "dbh": (dbh, (way > 0) & (way < 5)),
        "stocking": (stocking, (way == 0) | (way == 4)),
        "volume": (basal_area * height * 0.48 * dbh**4 / (dbh**4 + 7**4), (way == 1) | (way >= 4)),
        "basal_area": (basal_area, way == 2),
        "stems": (basal_area / (np.pi * (dbh / 200) ** 2), way == 3),
    }
    columns = {name: np.where(given, x, np.nan) for name, (x, given) in figures.items()}
    return pd.DataFrame({"species": draws.choice(SPECIES, count), "age": age, **columns})


def test_a_growing_stand_takes_up_carbon_and_the_dead_never_shrink():
    plan = drawn(500)
    grown = [stands(plan, years=years, **QUICK).stands for years in (1, 2, 5, 10, 20)]
    assert all((x.up_c_t_ha > 0).all() and (x.up_c_t_ha < 15).all() for x in grown)
    assert (np.diff([x.mor_c_t_ha for x in grown], axis=0) > 0).all()


def test_ten_and_ten_years_are_twenty():
    plan = drawn(400, seed=2)
    start = standcarbon.stands(plan, plan_year=2020, **QUICK).output
    twice = standcarbon.update(standcarbon.update(start, year=2030).output, year=2040).output
    once = stands(plan, years=20, **QUICK).stands
    assert list(twice.c_t_ha) == pytest.approx(list(once.end_c_t_ha), rel=0.02)
    assert list(twice.grw_c_t_ha) == pytest.approx(list(20 * once.up_c_t_ha), rel=0.02)


def test_a_mixture_is_the_sum_of_its_parts():
    first = drawn(300, seed=3).query("height > 0").reset_index(drop=True)
    parts = [first, first.assign(species=np.roll(first.species, 1))]
    halves = pd.concat([x.assign(stand_id=x.index, share=0.5) for x in parts])
    halves[list(AMOUNTS[:3])] /= 2
    mixed = stands({"stand_id": first.index}, halves, years=10, **QUICK).stands
    pure = [stands(x, years=10, **QUICK).stands for x in parts]
    mean = (pure[0].select_dtypes(float) + pure[1].select_dtypes(float)) / 2
    assert list(mixed.c_t_ha) == pytest.approx(list(mean.c_t_ha), rel=0.01)
    # In a thicket the species share one ceiling, so one can use the room that the other leaves.
    for name in ("up_c_t_ha", "end_c_t_ha"):
        off = (mixed[name] / mean[name] - 1).abs()
        assert off[first.height > 10].max() < 0.1
        assert (off.median() < 0.01, off.max() < 0.25) == (True, True)


def test_a_quarter_of_a_thicket_counts_as_a_quarter():
    row = {"age": 10, "height": 7, "dbh": 4}
    names = ("birch", "aspen", "Alnus incana", "spruce")
    cohorts = [{"stand_id": 1, "species": x, "share": 25, "volume": 3, **row} for x in names]
    mixed = stands([{"stand_id": 1}], cohorts, years=10).stands.iloc[0]
    pure = stands([{"species": x, "volume": 12, **row} for x in names], years=10).stands
    assert mixed.agb_t_ha == pytest.approx(pure.agb_t_ha.mean())
    assert mixed.up_c_t_ha == pytest.approx(pure.up_c_t_ha.mean(), rel=0.05)


def test_an_overfull_thicket_grows_no_less_than_a_full_one():
    rows = {"species": "birch", "age": 10, "height": 7, "dbh": 6, "stems": [5000, 2500]}
    dense, full = stands(rows, years=2).stands.up_c_t_ha
    assert dense >= full > 1


def test_a_beech_thicket_with_a_little_volume_gains():
    rows = {"species": "beech", "age": [50, 50, 45], "dbh": [6.8, 7.5, 6.9]}
    rows |= {"height": [6.85, 8.35, 8.65], "volume": [12, 36, 32]}
    grown = stands(rows, years=10, mortality=0).stands
    assert (grown.end_c_t_ha > 1.1 * grown.c_t_ha).all()


def test_an_increment_that_does_not_count_is_flagged():
    thin = {"species": "spruce", "age": 15, "dbh": 4, "height": 4, "stocking": 1, "increment": 12}
    thick = {**thin, "age": 50, "dbh": 22, "height": 21}
    assert "inc_unused" in flags(stand(thin, years=10))
    assert "inc_unused" not in flags(stand(thick, years=10))


def test_a_stand_cannot_pass_its_greatest_basal_area():
    row = {"species": "pine", "age": 50, "dbh": 22, "height": 21, "basal_area": 38}
    start = standcarbon.stands(pd.DataFrame([row]), plan_year=2020).output
    (end,) = standcarbon.update(start, year=2070, mortality=0).output.itertuples()
    cohort = dict(item.split("=") for item in end.sc_forest.removesuffix(";end").split("|")[1:])
    greatest = 47.025 - 184.893 * np.exp(-np.exp(-1.411) * float(cohort["h"]))
    assert float(cohort["g"]) == pytest.approx(greatest, rel=1e-3)
    assert (end.nat_c_t_ha > 20, "crowded" in end.sc_flags) == (True, True)


def test_a_stand_beyond_what_old_forests_hold_is_flagged():
    row = {"species": "beech", "age": 90, "dbh": 38, "height": 33, "volume": 520}
    assert ["too_rich" in flags(stand(row, years=n)) for n in (2, 50)] == [False, True]
