"""Stems weighed by wood density, and the finer parts of a tree, against sums by hand."""

import math

import numpy as np
import pytest

from standcarbon.core.equations import species
from standcarbon.core.terms import ledger
from support.tables import SPRUCE, flags, plots, stand, stands, tree

PINE = {"species": "pine", "dbh": 28, "height": 23}
# Zasada et al. 2008, Table 7, for that tree: d is in mm.
WOOD = 0.00041 * 280**1.627725 * 23**1.390374
BARK = 0.000129 * 280**2.117192
FOLIAGE = 0.000212 * 280**2.30978 * 23**-0.58099
LIVE = 0.0000038 * 280**3.653659 * 23**-1.6008
DEAD = 0.0000072 * 280**2.433082
VOLUME = math.pi / 40_000 * 28**2 * 23 / (1 + (28 / (1.2895 + 0.90645 * 28)) ** 4)
VOLUME *= (22 / (0.2834 + 0.988 * 22)) ** 4  # Bruchwald et al. 2000
TIP = 7**4 / (28**2 * 23 / 21.7) ** 2


def test_the_stem_is_the_wood_and_its_tip_and_the_rest_is_in_proportion():
    result, one = stand({**PINE, "volume": 300}), tree(*PINE.values())
    assert result.stem_t_ha == pytest.approx(300 * 0.43 * (1 + TIP))
    assert result.crown_t_ha / result.stem_t_ha == pytest.approx(
        (FOLIAGE + LIVE + DEAD) / (WOOD + BARK)
    )
    assert result.bgb_t_ha == pytest.approx(300 / VOLUME * one.bgb_kg / 1000)
    assert "meandensity.pine.wood_density.basic" in result.sc_eqs


def test_bark_is_put_back_by_the_czech_decree():
    result = stand({**PINE, "volume": 300}, volume_basis="under_bark", components="all")
    assert result.stem_t_ha == pytest.approx(300 * 1.10 * 0.43 * (1 + TIP))
    over, under = (
        stand({**PINE, "species": "oak", "volume": 300}, volume_basis=basis)
        for basis in ("over_bark", "under_bark")
    )
    assert under.c_t_ha / over.c_t_ha == pytest.approx(1.15)
    assert result.bark_t_ha / result.wood_t_ha == pytest.approx(BARK / WOOD)


def test_a_stem_with_thick_branches_gets_its_stump_and_no_tip():
    # Vonderach et al. 2018, beech of 30 cm and 25 m.
    coarse = -4.6332 + 0.019 * 30**2.0861 * 25**0.9502 + 0.0013 * 30**1.9596 * 25**1.099
    stump = 0.0315 * 30**2.1447 * 0.175**0.798 + 0.004 * 30**1.9184 * 0.175**0.8076
    result = stand({"species": "beech", "dbh": 30, "height": 25, "volume": 300})
    assert result.stem_t_ha == pytest.approx(300 * 0.565 * (1 + stump / coarse))


@pytest.mark.parametrize(
    ("name", "dbh", "height", "density"),
    [("Abies alba", 25, 30, 0.39), ("Abies alba", 50, 24, 0.39), ("Larix decidua", 25, 29, 0.47),
     ("Alnus glutinosa", 25, 23, 0.435), ("Carpinus betulus", 25, 20, 0.62)],
)  # fmt: skip
def test_a_cubic_metre_weighs_what_its_wood_does(name, dbh, height, density):
    result = stand({"species": name, "dbh": dbh, "height": height, "volume": 300})
    assert density < result.stem_t_ha / 300 < 1.06 * density


def test_every_species_has_a_density_and_a_stand_in_is_flagged():
    names = [taxon.name for taxon in species.all_taxa()]
    for basis in ("over_bark", "under_bark"):
        result = stands({"species": names, "dbh": 30, "h": 24, "v": 100}, volume_basis=basis).stands
        assert result.stem_t_ha.between(31, 85).all()
    borrowed = dict(zip(names, result.sc_flags.str.contains("other_wood")))
    assert [borrowed[x] for x in ("Ulmus minor", "Pinus nigra", "Quercus rubra")] == [1, 1, 0]


def test_equation_is_the_calculation_of_the_release_and_both_are_in_the_result():
    old, new = (stand({**PINE, "volume": 300}, stem_mass=x) for x in ("equation", "auto"))
    assert old.stem_t_ha == pytest.approx(300 / VOLUME * (WOOD + BARK) / 1000)
    for result in (old, new):
        assert (result.c_eq_t_ha, result.c_wd_t_ha) == (old.c_t_ha, new.c_t_ha)
    assert "stem_mass=equation" in old.sc_setup

    counted = stand({**PINE, "stems": 400}, stem_mass="wood_density")
    assert counted.stem_t_ha == pytest.approx(400 * VOLUME * 0.43 * (1 + TIP))


def test_rows_with_no_volume_and_plots_keep_the_equations():
    kg = WOOD + BARK + FOLIAGE + LIVE + DEAD
    assert stand({**PINE, "stems": 400}).agb_t_ha == pytest.approx(0.4 * kg)
    assert stand({**PINE, "stems": 400, "v": 9}, method="stems").agb_t_ha == pytest.approx(0.4 * kg)
    plot = plots({"plot": [1]}, [{"plot": 1, **PINE}], design={"plot_area": 0.1}).stands.iloc[0]
    assert plot.agb_t_ha == pytest.approx(kg / 100)
    assert plot.c_wd_t_ha < 0.9 * plot.c_t_ha


@pytest.mark.parametrize("more", [{}, {"dbh": 7, "height": 7}, {"dbh": 9, "h": 9, "stocking": 0.2}])
def test_a_thin_or_sizeless_cohort_holds_at_least_its_wood_and_takes_no_tier_1(more):
    result = stand({"species": "oak", "volume": 60, **more})
    assert result.agb_t_ha > result.stem_t_ha > 60 * 0.57
    assert "bcef" not in result.sc_eqs
    assert ("est_size" in flags(result)) == (not more)


def test_a_users_own_equation_is_used_unless_they_ask_for_the_density(tmp_path):
    own = tmp_path / "own.ini"
    own.write_text(
        "[file]\nformat_version = 1\n[equation my.spruce.agb.d]\nspecies = Picea\ncitation = me\n"
        "formula = D^2\nrange = D 5-60\nleaves = yes"
    )
    row = {**SPRUCE, "volume": 300}
    result = stands([row], equations_file=own)
    assert result.stands.agb_t_ha[0] == pytest.approx(result.stands.sc_n_ha[0] * 26.8**2 / 1000)
    assert "Your own equations weigh these instead: Picea abies" in result.log
    assert stand(row, equations_file=own, stem_mass="wood_density").stem_t_ha < 121


def test_the_routes_error_is_the_densitys_and_narrows_a_districts_interval():
    rows = {**PINE, "species": ["pine"] * 500, "volume": 300, "area_ha": 2}
    old, new = (stands(rows, stem_mass=x) for x in ("equation", "auto"))
    errors = ledger.pairs(new.stands.sc_errors[0])
    assert "meandensity.pine.wood_density" in errors
    assert "zasada2008.pine.agb" not in errors
    assert new.summary.c_hi_t[0] / new.summary.c_t[0] < old.summary.c_hi_t[0] / old.summary.c_t[0]


def test_all_components_are_the_papers_and_null_where_no_equation_parts_them():
    pine = tree(*PINE.values(), components="all")
    assert list(pine[["wood_kg", "bark_kg", "lbr_kg", "dbr_kg"]]) == pytest.approx(
        [WOOD, BARK, LIVE, DEAD]
    )
    spruce, lime = (
        stand({**SPRUCE, "species": x, "v": 99}, components="all") for x in ("smrk", "lipa")
    )
    assert spruce.wood_t_ha + spruce.bark_t_ha == pytest.approx(spruce.stem_t_ha)
    assert np.isnan([spruce.dbr_t_ha, lime.bark_t_ha]).all()
    assert "wood_t_ha" not in stand({**SPRUCE, "v": 99})
