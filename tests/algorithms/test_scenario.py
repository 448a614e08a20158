"""A measure against the plan, in both front ends."""

import numpy as np
import pandas as pd
import pytest

import standcarbon
from support.files import frame, layer_file
from support.fronts import RefusedError, query, rows_of
from support.pages import Page

PINE = {"species": "Pinus sylvestris", "age": 95, "dbh": 34, "height": 27, "volume": 380}
POOLS = ("d_c_t_ha", "d_dw_t_ha", "d_hwp_t_ha")
HALF = "POLYGON((500000 500000, 500050 500000, 500050 500100, 500000 500100, 500000 500000))"


@pytest.fixture(scope="module")
def result():
    """Three stands of 2 ha in Poland. The first is to be felled within ten years."""
    rows = [{"stand_id": n, "area_ha": 2, "rotation": 100, "harvest": 0, **PINE} for n in range(3)]
    rows[0]["harvest"], rows[2]["age"] = 900, 60
    return standcarbon.stands(frame(rows), plan_year=2020, compare_sets="no").output


def test_a_reserve(front, tmp_path, result):
    result.to_file(plan := tmp_path / "plan.gpkg")
    years, units, report = (tmp_path / x for x in ("years.gpkg", "units.gpkg", "report.html"))
    outputs = {"OUTPUT_YEARS": years, "OUTPUT_UNITS": units, "OUTPUT_REPORT": report}
    found = front("scenario", plan, YEARS=10, WHERE='"stand_id" = 0', GROUP_BY="age", **outputs)
    row, *others = found.rows
    assert [[x[name] for name in (*POOLS, "d_all_t", "d_m3")] for x in others] == [[0] * 5] * 2
    assert row["d_all_t_ha"] == pytest.approx(sum(row[name] for name in POOLS))
    assert row["d_all_co2"] == pytest.approx(2 * row["d_all_t_ha"] * 44 / 12)

    cut, uncut = (
        standcarbon.stands(x, years=10).output.iloc[0] for x in (result, result.assign(harvest=0))
    )
    assert row["d_c_t_ha"] == pytest.approx(uncut.end_c_t_ha - cut.end_c_t_ha, rel=0.005)
    assert -row["d_m3_ha"] == pytest.approx(cut.cut_m3_ha, rel=0.03)
    # In Poland 8.188 m³ a year leave 5.60 t C in products after ten years.
    assert row["d_hwp_t_ha"] == pytest.approx(row["d_m3_ha"] * 5.60 / 81.88, rel=0.002)
    # Ten years of dying stems leave 0.856 of them, at a rate of 0.032.
    stems = uncut.stem_t_ha / (uncut.agb_t_ha + uncut.bgb_t_ha)
    left = uncut.mor_c_t_ha - 0.1 * cut.mor_c_t_ha
    assert row["d_dw_t_ha"] == pytest.approx(left * stems * 0.856, rel=0.02)

    by_year = rows_of(years)
    assert [x["year"] for x in by_year] == list(range(2020, 2031))
    assert (by_year[0]["d_all_t"], by_year[-1]["d_all_t"]) == pytest.approx((0, row["d_all_t"]))
    assert by_year[0]["plan_c_t"] == pytest.approx(result.c_t.sum())
    assert [(x["sc_unit"], x["d_all_t"]) for x in rows_of(units)] == [
        ("60", 0),
        ("95", row["d_all_t"]),
    ]
    page = Page(report).text
    for words in ("A reserve on 2.0 ha keeps", "forgoes", "no carbon credit", "double the natural"):
        assert words in page
    if not front.outside_qgis:
        (style,) = query(found.path, "SELECT styleQML FROM layer_styles")
        assert "d_all_t_ha&quot; " in style["styleQML"]


def test_the_rules_fell_a_stand_over_its_regeneration_period(result):
    course = standcarbon.scenario(result[1:2], years=40).outputs["output_years"].set_index("years")
    stock = course.plan_c_t / course.plan_c_t[0]
    assert (stock[10] > 1, 0.4 < stock[20] < 0.8, stock[30] < 0.3) == (True, True, True)
    assert stock[40] > stock[30]


def test_zones_take_their_part_of_a_stand(result):
    whole = standcarbon.scenario(result).output
    half = standcarbon.scenario(result, zones=frame([{}], [HALF]).to_crs("EPSG:4326"))
    assert list(half.output.d_all_t) == pytest.approx([whole.d_all_t[0] / 2, 0, 0])
    assert half.figures["measure_ha"] == pytest.approx(1)


def test_later_fellings(result):
    later = standcarbon.scenario(result, measure="later_felling", delay=10, years=20)
    gains = later.outputs["output_years"].set_index("years").d_c_t
    assert gains[10] > result.c_t[0]
    assert later.output.d_m3[0] > 0  # it has been felled by then, and was larger
    assert later.output.d_all_t[2] == pytest.approx(0, abs=1e-9)  # too young for either


def test_a_new_species(result):
    same, other = (
        standcarbon.scenario(result, measure="new_species", new_species=x, years=50)
        for x in ("SO", "Pseudotsuga")
    )
    assert same.figures["d_all_t"] == pytest.approx(0, abs=1e-9)
    assert abs(other.output.d_c_t_ha[0]) > 5


def test_own_events_come_on_top_but_replace_the_plans_cuts_of_their_kind(result):
    events = pd.DataFrame(
        {"year": 2022, "stand_id": [0, 1], "kind": ["felling", "dead"], "percent": [10, 50]}
    )
    found = standcarbon.scenario(result, measure="events", events=events, years=10)
    felled, storm, untouched = found.output.itertuples()
    assert (felled.d_c_t_ha > 80, untouched.d_all_t, untouched.sc_measure) == (True, 0, 0)
    assert storm.d_c_t_ha < -45 < -storm.d_dw_t_ha < -20
    dead_wood = found.outputs["output_years"].set_index("year").d_dw_t
    assert dead_wood[2022] < 0.1 < 50 < dead_wood[2023]


def test_a_sliver_or_one_years_volume_does_not_cancel_the_plan(result):
    sliver = frame([{"year": 2024, "kind": "felling"}], [HALF.replace("500050", "500001")])
    for events in (sliver, pd.DataFrame({"year": [2021], "m3": 1})):
        found = standcarbon.scenario(result, measure="events", events=events, years=10)
        assert abs(found.figures["d_m3"]) < 0.03 * 2 * 380


def test_zones_may_not_divide_a_stand_that_has_a_polygon_of_events(result):
    half = frame([{"year": 2020, "kind": "felling"}], [HALF])
    with pytest.raises(standcarbon.StandCarbonError, match="Clip the events"):
        standcarbon.scenario(result, measure="events", events=half, zones=half)
    in_all, in_zone = (
        standcarbon.scenario(result, measure="events", events=half, zones=zones).figures["d_all_t"]
        for zones in (None, result[["geometry"]])
    )
    assert in_zone == in_all != 0


def test_the_sentence_for_one_year(result):
    assert "after one year" in standcarbon.scenario(result, years=1).outputs["output_report"]


def test_shared_errors_cancel_in_the_interval(result):
    found = standcarbon.scenario(result[2:], measure="later_felling", delay=5, years=50).figures
    stock = result.iloc[2]
    assert 0 < found["d_hi_t"] - found["d_all_t"] < 2 * (stock.c_hi_t_ha - stock.c_t_ha)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"MEASURE": "later_felling"}, "set DELAY"),
        ({"DELAY": 10}, "DELAY is set, but MEASURE is reserve"),
        ({"MEASURE": "new_species", "NEW_SPECIES": "x"}, "not recognised"),
        ({"YEARS": 60}, "at most 50"),
        ({"WHERE": '"age" > 500'}, "applies to no stand"),
    ],
)
def test_what_is_refused(front, tmp_path, values, words):
    plan = front("stands", layer_file(tmp_path / "a.gpkg", [PINE])).path
    with pytest.raises(RefusedError, match=words):
        front("scenario", plan, **values)


@pytest.mark.qgis
def test_bialogards_plain_course_is_that_of_a_working_district(in_processing, data, tmp_path):
    plan = in_processing("bdl", next(data.glob("BDL*.zip")), COMPARE_SETS="no").path
    years = tmp_path / "years.gpkg"
    in_processing("scenario", plan, YEARS=50, WHERE='"spec_age" > 170', OUTPUT_YEARS=years)
    decades = pd.DataFrame(rows_of(years))[::10]
    # Polish forests grow about 9 m³/ha a year, and hold about 100 t C/ha.
    assert (np.diff(decades.plan_m3) / 10 / 20_733).tolist() == pytest.approx([9] * 5, rel=0.2)
    assert (decades.plan_c_t / 20_733).between(80, 105).all()
