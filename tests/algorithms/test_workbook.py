"""The workbook, read back by another library, and the table of the IPCC's pools."""

import math
import re

import geopandas as gpd
import openpyxl
import pytest

import standcarbon
from support.files import frame, workbook
from support.fronts import RefusedError
from support.pages import Page

PINE = {"species": "SO", "age": 80, "dbh": 30, "height": 24, "volume": 350, "stocking": 0.9}
OWN, NATIONAL, NONE = "calculated for this forest", "national mean", "not estimated"


def sheets(path):
    """By name: the header, and the rows by their first cell."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        header, *rows = sheet.iter_rows(values_only=True)
        assert sheet.freeze_panes == "B2"
        found[sheet.title] = {row[0]: dict(zip(header, row)) for row in rows if row[0]}
    return found


def result_of(rows, **more):
    plan = frame([{**PINE, "area_ha": 1, **row} for row in rows])
    return standcarbon.stands(plan, species_codes="pl", plan_year=2020, **more).output


def pools_of(result, tmp_path, **more):
    standcarbon.report(result, output_workbook=(path := tmp_path / "w.xlsx"), **more)
    rows = sheets(path)["The IPCC's pools"]
    return {name: tuple(row.values())[1:] for name, row in rows.items()}


def test_totals_in_words_and_real_numbers(front, tmp_path):
    owners = ["=1+1", "007", None, "007"]
    result = result_of([{"own/er": x, "volume": 300 + 20 * n} for n, x in enumerate(owners)])
    result.to_file(source := tmp_path / "result.gpkg")
    values = {"OUTPUT": tmp_path / "r.html", "OUTPUT_WORKBOOK": tmp_path / "w.xlsx"}
    front("report", source, GROUP_BY="own/er", **values)
    found, tonnes = sheets(tmp_path / "w.xlsx"), list(result.c_t)

    carbon = {name: row["Carbon (t C)"] for name, row in found["own er"].items()}
    expected = {"007": tonnes[1] + tonnes[3], "=1+1": tonnes[0], "(not given)": tonnes[2]}
    assert {name: carbon[name] for name in expected} == pytest.approx(expected)
    assert found["own er"]["007"]["Growing stock (m³)"] == pytest.approx(680)
    for name in ("own er", "Species", "Age class (years)"):
        assert found[name]["In all"]["Carbon (t C)"] == pytest.approx(sum(tonnes))
    assert found["Summary"]["Carbon"]["Value"] == pytest.approx(sum(tonnes))
    cells = [
        x for sheet in openpyxl.load_workbook(tmp_path / "w.xlsx") for row in sheet for x in row
    ]
    assert [x.value for x in cells if x.data_type == "f"] == []
    assert "General" not in {x.number_format for x in cells if isinstance(x.value, float)}

    front("report", source, LANGUAGE="pl", **values)
    assert "Podsumowanie" in sheets(tmp_path / "w.xlsx")


def test_a_users_own_workbook_is_not_replaced(front, tmp_path):
    result_of([{}]).to_file(source := tmp_path / "result.gpkg")
    report, path = tmp_path / "r.html", tmp_path / "w.xlsx"
    front("report", source, OUTPUT=report, OUTPUT_WORKBOOK=path)
    ours = openpyxl.load_workbook(path)
    ours.create_sheet("My notes")
    ours.save(path)
    theirs = workbook(tmp_path / "theirs.xlsx", a=[[1]], b=[[2]])
    for target, cause in (
        (path, "whole workbook"),
        (theirs, "whole workbook"),
        (tmp_path / "w.csv", "xlsx"),
    ):
        with pytest.raises(RefusedError, match=cause):
            front("report", source, OUTPUT=report, OUTPUT_WORKBOOK=target)


def test_national_means_stay_out_of_the_totals(tmp_path):
    result = result_of([{}, {}])
    pools = pools_of(result, tmp_path)
    assert pools["Trees below ground"] == (
        pytest.approx(0.51 * result.bgb_t.sum()),
        OWN,
        None,
        NONE,
    )
    # The mean of the four classes of decay is 0.236 t/m³ for conifers.
    assert pools["Dead wood"][:2] == (pytest.approx(2 * 8.4 * 0.236 * 0.5), NATIONAL)
    assert (pools["Soil"][:2], pools["Litter"][:2]) == ((176, NATIONAL), (None, NONE))
    assert pools["Wood products"] == (None, NONE, None, NONE)
    assert pools["Living trees: the signed total"][0] == pytest.approx(result.c_t.sum())
    assert "All that is calculated for this forest" not in pools

    pools = pools_of(result, tmp_path, dead_wood=20, country="austria")
    assert pools["Dead wood"][:2] == (pytest.approx(2 * 20 * 0.118), OWN)
    assert pools["Litter"][:2] == (52, NATIONAL)
    assert pools["Living trees: the signed total"][0] == pytest.approx(result.c_t.sum())
    every = pools["All that is calculated for this forest"]
    assert every[0] == pytest.approx(result.c_t.sum() + 4.72)


def test_the_yearly_change_of_each_pool(tmp_path):
    result = result_of([{"harvest": 81.88}], years=10, mortality=0)
    pools = pools_of(result, tmp_path, dead_wood=10)
    assert pools["Wood products"][2:] == (
        pytest.approx(0.190, abs=0.001),
        "calculated from national means",
    )
    assert pools["Dead wood"][2] == pytest.approx(1.18 * math.expm1(-0.32) / 10)
    living = pools["Trees above ground"][2] + pools["Trees below ground"][2]
    assert living == pytest.approx(result.net_c_t_ha[0])

    later = standcarbon.update(result, year=2024).output
    pools = pools_of(later, tmp_path)
    gain = (later.c_t[0] - result.c_t[0]) / 4
    assert pools["Living trees: the signed total"][2] == pytest.approx(gain)
    assert pools["Dead wood"][2:] == (None, NONE)


def test_a_districts_dead_wood_in_all_is_refused(tmp_path):
    with pytest.raises(standcarbon.StandCarbonError, match="per hectare"):
        pools_of(result_of([{}]), tmp_path, dead_wood=170_000)


def test_the_stands_to_check_go_by_their_id_and_the_most_tonnes_first(tmp_path):
    rows = [
        {"kod": "a", "stocking": 0.2},
        {"kod": "b"},
        {"kod": "c", "species": "??"},
        {"kod": "d", "stocking": 0.2, "volume": 400},
    ]
    result = result_of(rows, stand_id="kod")
    standcarbon.report(result, output_workbook=tmp_path / "w.xlsx")
    listed = sheets(tmp_path / "w.xlsx")["Stands to check"]
    assert list(listed)[:4] == ["d", "a", "c", "In all"]
    assert "contradict each other." in listed["d"]["What to check"]


def test_bialogard(data, tmp_path):
    paths = {"output_workbook": tmp_path / "w.xlsx", "output_report": tmp_path / "r.html"}
    standcarbon.bdl(next(data.glob("BDL*.zip")), tmp_path / "b.gpkg", compare_sets="no", **paths)
    found, stands = sheets(tmp_path / "w.xlsx"), gpd.read_file(tmp_path / "b.gpkg")
    fresh = stands.c_t[stands.site_type == "BMŚW"].sum()
    assert found["Site type"]["Bór mieszany świeży (BMŚW)"]["Carbon (t C)"] == pytest.approx(fresh)
    assert {"glebochronne (OCH GLEB)", "(not given)"} < set(found["Protection"])
    assert "lasy gospodarcze (GOSP)" in found["Forest function"]
    addresses = list(found["Stands to check"])
    assert set(addresses[: addresses.index("In all")]) < set(stands.sc_address)
    assert set(stands.sc_land[stands.area_type == "ZRĄB"]) == {"forest"}

    page = Page(tmp_path / "r.html")
    warnings = page.first_page.partition("To check before signing")[2]
    assert re.search(r"each other \(77 stands, 181.3 ha, \d+ t C, 0.7 % of the total\)", warnings)
    assert (warnings.count("stands,"), "Conflict in 75" in page.text) == (2, True)
    assert not re.search(r"\b0\.\d\.0\b", page.text)
