"""The growth models against their sources' control values, and against remeasured stands."""

import numpy as np
import pandas as pd
import pytest
import remeasured_stands

from standcarbon import core
from support.tables import flags, stand

ALONE = {"mortality": 0, "compare_sets": "no"}


def test_the_polish_models_control_values():
    height = core.find_equation("krakow.pine.site_height.h_age")
    assert core.evaluate_equation(height, H=32, A=100, A2=102) == pytest.approx(32.24168, abs=1e-5)
    volume = core.find_equation("krakow.pine.table_volume.si_age")
    assert core.evaluate_equation(volume, SI=32, A=100) == pytest.approx(520.87, abs=0.005)
    beech = {"species": "Fagus sylvatica", "age": 102, "height": 34, "volume": 170}
    grown = stand(beech, years=10, growth_model="polish", **ALONE)
    assert 10 * grown.inc_m3_ha == pytest.approx(67.21530, abs=1e-5)


@pytest.mark.parametrize(("part", "expected"), [(1, 10.1), (0.5, 10.1 * 0.5**0.7)])
def test_a_row_of_the_german_tables(part, expected):
    # Pine of class 1, half-way between the rows of 65 and 70 years. The second has 10.1 m³/ha.
    row = {"species": "pine", "age": 67.5, "height": 23.05, "dbh": 27, "volume": 311.5 * part}
    grown = stand(row, years=0.01, growth_model="nwfva", **ALONE)
    assert grown.inc_m3_ha == pytest.approx(expected, rel=0.002)


def test_auto_is_polish_for_a_polish_plan_and_else_the_mean():
    row = {"species": "Picea abies", "age": 60, "height": 24, "dbh": 26, "volume": 400}
    polish, other = stand(row, years=10, crs="EPSG:2180"), stand(row, years=10)
    assert polish.up_c_t_ha == polish.up_pl_t_ha == other.up_pl_t_ha
    assert other.up_c_t_ha == pytest.approx((other.up_pl_t_ha + other.up_nw_t_ha) / 2, rel=0.01)
    assert other.up_nw_t_ha == stand(row, years=10, growth_model="nwfva").up_c_t_ha


def test_a_minor_species_grows_on_its_groups_site():
    row = {"age": 40, "height": 20, "dbh": 22, "volume": 200}
    for minor, group in (("Robinia", "Quercus"), ("Tilia", "Fagus"), ("Quercus rubra", "Quercus")):
        ours, groups = (
            stand({**row, "species": x}, years=1, growth_model="polish", **ALONE).inc_m3_ha
            for x in (minor, group)
        )
        assert ours == pytest.approx(groups)


@pytest.mark.parametrize(
    ("name", "most"), [("pine", 46.609), ("spruce", 61.917), ("beech", 46.623)]
)
def test_the_greatest_basal_area(name, most):
    equation = f"treegross.{name}.max_basal_area.h"
    assert core.evaluate_equation(equation, H=25) == pytest.approx(most, abs=5e-4)


def test_remeasured_stands(data):
    measured = pd.read_csv(data / "remeasured_stands.csv")
    german, austrian = (
        remeasured_stands.grown(measured[measured.dataset == name], "auto")
        for name in ("bwi_1987-2002", "hauersteig_10")
    )
    assert max(abs(remeasured_stands.bias(rows)) for rows in (german, austrian)) < 20
    for name in ("bwi_1987-2002", "hauersteig_10", "hauersteig_30"):
        assert abs(remeasured_stands.end_bias(measured[measured.dataset == name])) < 10
    assert abs(remeasured_stands.bias(german, "our_t", "agb_growth_t_ha")) < 20


@pytest.mark.parametrize("amount", ["ba_m2_ha", "stocking"])
def test_age_and_site_index_give_the_yield_tables_their_size(data, amount):
    ratio = remeasured_stands.without_sizes(pd.read_csv(data / "yield_tables.csv"), amount).ratio
    assert np.abs(ratio.to_numpy() - 1).mean() < 0.12  # NaN if a row has no result


def test_a_size_from_the_site_is_flagged_and_less_sure():
    row = {"species": "Picea abies", "age": 100, "basal_area": 40}
    by_site, sized = stand({**row, "si": 30}), stand({**row, "si": 30, "height": 30, "dbh": 33.6})
    assert by_site.c_t_ha == pytest.approx(sized.c_t_ha, rel=0.002)
    assert (flags(by_site), by_site.c_lo_t_ha < sized.c_lo_t_ha) == ({"by_site", "est_dbh"}, True)
    # Wiedemann's and Vanselow's best spruce of 20 years have 7.1 and 8.2 m, and 63 and 75 t C/ha.
    assert 55 < stand({"species": "smrk", "age": 20, "si": 36, "stocking": 1}).c_t_ha < 80


@pytest.mark.parametrize(
    ("column", "cell", "settings", "height"),
    [("bonitacja", "II", {}, 24.9), ("si", "IA", {}, 31.3),
     ("si", "i", {"species_codes": "pl"}, 28.6),
     ("si", "III.5", {"crs": "EPSG:2180"}, 19.95), ("si", "II", {}, np.nan), ("si", 3, {}, np.nan)],
)  # fmt: skip
def test_only_a_polish_site_class_is_read(column, cell, settings, height):
    row = {"species": "Pinus sylvestris", "age": 100, "stocking": 1}
    expected = stand({**row, "si": height}).c_t_ha
    assert stand({**row, column: cell}, **settings).c_t_ha == pytest.approx(expected, nan_ok=True)
