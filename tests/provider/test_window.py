"""The whole job and its dialogs, in a real window."""

import re
from pathlib import Path

import geopandas as gpd
import openpyxl
import pytest

from support.pages import Page
from support.plans import czech_district
from support.window import in_a_window

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    ("locale", "algorithm", "words"),
    [
        pytest.param(
            "pl_PL",
            "bdl",
            ("Węgiel z polskiego planu", "Automatycznie", "Brak wyniku", "Podpis"),
            marks=pytest.mark.thorough,
        ),
        ("cs_CZ", "islh", ("Uhlík z českého", "Automaticky", "Bez výsledku", "Podpis")),
    ],
)
def test_from_a_plan_to_the_report_and_the_sheet(
    installed, tmp_path, request, locale, algorithm, words
):
    if algorithm == "bdl":
        plan = next(request.getfixturevalue("data").glob("BDL*.zip")).resolve()
    else:
        plan = czech_district(tmp_path)
    script = HERE / "hand_in_in_window.py"
    seen = in_a_window(script, installed, tmp_path, locale, ALGORITHM=algorithm, PLAN=plan)
    title, choice, blank, signature = words
    assert title in seen["plan"]["title"]
    assert choice in seen["plan"]["lists"]
    assert (seen["active"], seen["legend"][-1]) == ([True, True], blank)
    assert (["t C/ha" in card for card in seen["cards"]], seen["layouts"]) == ([True], 1)
    assert signature in Page(tmp_path / "report.html").text
    assert (tmp_path / "sheet.pdf").read_bytes().startswith(b"%PDF")
    assert "cihak" not in seen["plan"]["log"]


def test_from_a_download_to_this_years_workbook_and_to_a_reserve(installed, tmp_path, data):
    plan, cuts = next(data.glob("BDL*.zip")).resolve(), tmp_path / "cuts.gpkg"
    stands = gpd.read_file(f"/vsizip/{plan}/{plan.stem}/G_SUBAREA.shp")
    old = stands[(stands.spec_age > 95) & (stands.area_type == "D-STAN")].iloc[::4]
    years = [2020 + n % 6 for n in range(len(old))]
    old[["geometry"]].assign(year=years, kind="felling").to_crs("EPSG:4326").to_file(cuts)
    script = HERE / "today_in_window.py"
    seen = in_a_window(script, installed, tmp_path, "pl_PL", PLAN=plan, CUTS=cuts)
    assert "1 stycznia 2026" in Page(tmp_path / "update.html").first_page
    assert "Typ siedliskowy lasu" in openpyxl.load_workbook(tmp_path / "today.xlsx").sheetnames
    assert "Wydzielenia do sprawdzenia" in seen["styles"]
    assert "rezerwa" in Page(tmp_path / "scenario.html").text.lower()


def test_a_bundled_model_speaks_the_users_language(installed, tmp_path):
    seen = in_a_window(HERE / "model_in_window.py", installed, tmp_path, "pl_PL")
    assert seen["title"].endswith("Plan → wydzielenia → sumy → raport")
    assert "przyjęto miąższość bez kory" in seen["log"].lower()
    assert seen["layers"] == ["Węgiel w wydzieleniach", "Węgiel według jednostek"]
    assert seen["outputs"][0] == "report:Report"
    assert "Raport" in seen["boxes"]
    assert "t C/ha" in seen["modeler's log"]
    assert "WordedChoice" not in seen["saved"]
    assert "Węgiel w żywych drzewach" in seen["saved"]


def test_the_dialog_speaks_in_labels(installed, tmp_path):
    seen = in_a_window(HERE / "dialogs_in_window.py", installed, tmp_path)
    assert "taken as under bark (“Volume is”)" in seen["log"]
    assert "set “Species”. No field says how dense" in seen["error"]
    assert seen["open after unloading"] is False
    assert seen["batch"] == seen["model"] == "under_bark"


RENAMED = (
    "QgsProcessingAlgorithmDialogBase processing.gui.AlgorithmDialog "
    "processing.modeler.ModelerDialog"
)
PUBLIC = "QgsGui QgsProcessingParameterWidgetFactoryInterface QgsMapToolIdentify"


@pytest.mark.parametrize(
    ("gone", "bark"),
    [(RENAMED, "Over bark"), (f"{RENAMED} {PUBLIC}", "over_bark")],
    ids=["renamed", "more"],
)
def test_a_class_that_is_gone_costs_only_a_convenience(installed, tmp_path, gone, bark):
    seen = in_a_window(HERE / "lacking_in_window.py", installed, tmp_path, GONE=gone)
    assert (seen["errors"], seen["ran"], bark in seen["lists"]) == ([], True, True)
    assert [text for text in seen["advice"] if text.endswith("plan_to_report.model3")]
    assert (seen["unloaded"], seen["provider"], seen["open"]) == (True, False, False)


def test_a_plan_and_an_inventory_are_read_by_clicks(installed, tmp_path):
    tables = {
        "stands": "qa;area_ha\nA;2\nB;5",
        "cohorts": "qa;dřevina;qd;výška;qv;n\nA;SM;300;26;200;3\n"
        ";BK;280;25;100;4\nB;SM;250;22;300;5",
        "whole": "area_ha,species,dbh,height,qv\n2,oak,30,24,500",
        "plain": "area_ha,species,dbh,height,volume\n2,oak,30,24,310",
        "plots": "tract,corner\n1,1\n1,2",
        "trees": "tract,corner,species,dbh,f\n1,1,X7,40,100\n1,2,X7,40,200\n"
        "1,1,X1,20,100\n1,1,X2,20,100\n1,1,X3,20,100",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, "utf-8")
    seen = in_a_window(HERE / "reading_in_window.py", installed, tmp_path)

    first, plan, inventory = seen["first"], seen["plan"], seen["inventory"]
    assert (first["can run"], first["figures"]) == (False, "")
    assert [first["heads"][1][x] for x in ("qv", "n")] == ["not read", "Stems (per ha)"]
    assert [plan["heads"][1][x] for x in ("qd", "n")] == ["Diameter (mm)", "not read"]
    assert "1,900 m³ were read, and the plan states 2,100" in seen["unfilled"]["doubts"]
    assert "Stands: 2  ·  ha: 7.0  ·  m³: 2,100  ·  m³/ha: 300" in plan["figures"]
    assert plan["species"] == {"SM": "Picea abies", "BK": "Fagus sylvatica"}
    assert "“Volume is” is set to “Under bark”" in plan["doubts"]
    tonnes = re.search(r"t C: (\d+)", plan["figures"])[1]
    assert [seen[log].count(f" {tonnes} t C (") for log in ("log", "batch")] == [1, 2]
    assert "agrees with the plan's total" in seen["log"]
    assert "plan's total" not in seen["batch"]

    other, after_removing = seen["other"]
    assert "m³: 620" in other["figures"]
    assert "m³: 620" not in after_removing

    # (100 + 200) × π 0.2² and 300 × π 0.1², on two plots
    assert "Plots: 2  ·  Trees: 5  ·  Trees per ha: 300  ·  m²/ha: 23.6" in inventory["figures"]
    assert seen["open after unloading"] is False
