"""What was released keeps working. The files in tests/released are never edited by hand."""

import math
import re
import shutil

import public_names
import pytest
from checkout import ROOT
from qgis.core import QgsProject

from support.layers import Log, layer, records, run, run_model
from support.pages import Page
from support.tables import SPRUCE_KG, STAND

pytestmark = pytest.mark.usefixtures("provider")
RELEASED = ROOT / "tests" / "released"


def test_no_public_name_is_gone_or_changed():
    assert sorted(public_names.pinned() - public_names.current()) == []


def test_every_public_name_is_pinned():
    """`make reference` adds the new ones."""
    assert sorted(public_names.current() - public_names.pinned()) == []


def test_the_saved_model_for_plans(tmp_path):
    labels = {"Stand carbon": "stands.gpkg", "Carbon by unit": "units.gpkg", "Report": "r.html"}
    outputs = {label: tmp_path / name for label, name in labels.items()}
    run_model(RELEASED / "plan_to_report.model3", outputs, INPUT=layer([{**STAND, "area_ha": 2.0}]))
    assert records(outputs["Carbon by unit"])[0]["agb_t"] == pytest.approx(SPRUCE_KG)


def test_the_saved_model_for_plots(tmp_path):
    outputs = {"Plot carbon": tmp_path / "plots.gpkg", "Estimate": tmp_path / "estimate.gpkg"}
    plots = layer([{"plot_id": 1}], kind="None")
    trees = layer([{"plot_id": 1, **STAND}], kind="None")
    run_model(
        RELEASED / "trees_to_estimate.model3", outputs, INPUT=plots, TREES=trees, PLOT_RADIUS=10
    )
    assert records(outputs["Estimate"])[0]["agb_t_ha"] == pytest.approx(SPRUCE_KG / 10 / math.pi)


def test_an_equation_file_of_format_1():
    beech = layer([{"species": "buk", "d": 20, "h": 20}], kind="None")
    (tree,) = records(run("trees", INPUT=beech, EQUATIONS_FILE=RELEASED / "format_1.ini")["OUTPUT"])
    assert tree["agb_kg"] == pytest.approx(0.0003 * 200**2 * 20 + math.exp(-2) * 400)
    assert tree["sc_bgb_eq"] == "huet2004.beech.roots.d.age25"


def test_a_stored_result_can_be_summed_and_reported(tmp_path):
    path = RELEASED / "result_0.1.0.csv"
    stored, units = records(path), records(run("summarize", INPUT=path, GROUP_BY="unit")["OUTPUT"])
    for name in ("c_t_ha", "c_lo_t_ha", "c_hi_t_ha"):
        assert [u[name] for u in units] == pytest.approx([float(s[name]) for s in stored], rel=1e-4)
    run("report", INPUT=path, OUTPUT=tmp_path / "report.html")
    assert "Fagus" in (tmp_path / "report.html").read_text("utf-8")


def test_results_of_0_2_0_open_whole(tmp_path):
    stands, cohorts, plots = (RELEASED / f"{x}_0.2.0.csv" for x in ("stands", "cohorts", "plots"))
    stored = records(stands)
    for path in (stands, cohorts):
        units = records(run("summarize", INPUT=path, GROUP_BY="stand_id")["OUTPUT"])
        for name in ("c_t", "c_lo_t_ha", "c_hi_t_ha"):
            assert [u[name] for u in units] == pytest.approx([float(s[name]) for s in stored], 1e-4)
    mean = sum(float(plot["c_t_ha"]) for plot in records(plots)) / 3
    assert run("report", INPUT=plots, OUTPUT=tmp_path / "r.html")["C_T_HA"] == pytest.approx(mean)
    assert run("change", INPUT=stands, LATER=stands)["DC_T"] == 0


def test_an_equation_file_that_0_2_0_fitted():
    spruce = layer([{"species": "smrk", "d": 30, "h": 25}], kind="None")
    result = run("trees", INPUT=spruce, EQUATIONS_FILE=RELEASED / "fitted_0.2.0.ini")
    by_hand = math.exp(-3.1595558) * 30**2.7545533 * (25 / 30) ** 0.97172068 * 1.0000212
    assert records(result["OUTPUT"])[0]["agb_kg"] == pytest.approx(by_hand)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
def test_stands_of_0_3_0_open_whole(tmp_path, suffix):
    path, log = shutil.copytree(RELEASED, tmp_path / "copy") / f"stands_0.3.0.{suffix}", Log()
    units = records(run("summarize", log, INPUT=path, GROUP_BY="unit")["OUTPUT"])
    for unit, stored in zip(units, records(RELEASED / "units_0.3.0.csv")):
        figures = [name for name, x in unit.items() if isinstance(x, float)]
        assert len(figures) > (40 if suffix == "gpkg" else 10)
        # A shapefile has shortened the errors, which widens the intervals a little.
        expected = pytest.approx(
            [float(stored[x]) for x in figures], 0.02 if suffix == "shp" else 1e-6
        )
        assert [unit[name] for name in figures] == expected
    assert "Ficus mirabilis" in log.warnings
    assert re.findall("have lost|edited|earlier release|repeat", log.warnings) == []
    run("report", INPUT=path, OUTPUT=tmp_path / "r.html")
    first_page = Page(tmp_path / "r.html").first_page
    assert ("|Source|plan.gpkg" in first_page, "growing stock was weighed" in first_page) == (
        True,
        True,
    )
    assert run("change", INPUT=path, LATER=path)["DC_T"] == pytest.approx(0, abs=1e-6)
    run("sheet", INPUT=path, OUTPUT=tmp_path / "sheet.pdf")
    QgsProject.instance().clear()


def test_cohorts_plots_and_totals_of_0_3_0_open_whole(tmp_path):
    (total,) = records(run("summarize", INPUT=RELEASED / "cohorts_0.3.0.csv")["OUTPUT"])
    stored = records(RELEASED / "summary_0.3.0.csv")[0]
    for name in ("c_t", "c_lo_t", "up_c_t", "nt_hi_t"):
        assert total[name] == pytest.approx(float(stored[name]), 1e-4)
    run("report", INPUT=RELEASED / "plots_0.3.0.csv", OUTPUT=tmp_path / "r.html")
    assert "|Filter|alive = 1" in Page(tmp_path / "r.html").first_page
    stands = shutil.copy(RELEASED / "stands_0.3.0.gpkg", tmp_path)
    run("report", INPUT=stands, TOTALS=RELEASED / "units_0.3.0.csv", OUTPUT=tmp_path / "r.html")
    text = Page(tmp_path / "r.html").text
    assert ("|North|" in text, "do not add up" in text) == (True, False)


@pytest.mark.parametrize("name", ["stands", "updated", "corrected"])
def test_results_of_0_4_0_open_whole_and_go_on_through_time(tmp_path, name):
    path, log = shutil.copy(RELEASED / f"{name}_0.4.0.gpkg", tmp_path), Log()
    tonnes = sum(row["c_t"] for row in records(path))
    documents = {"OUTPUT": tmp_path / "r.html", "OUTPUT_WORKBOOK": tmp_path / "w.xlsx"}
    assert run("report", log, INPUT=path, **documents)["C_T"] == pytest.approx(tonnes)
    first_page = Page(tmp_path / "r.html").first_page
    assert ("Corrected by plots" in first_page) == (name == "corrected")
    assert f"|As of|1 January {2024 if name == 'updated' else 2020}" in first_page
    assert run("update", log, INPUT=path, YEAR=2026)["C_T"] == pytest.approx(tonnes, rel=0.25)
    assert run("scenario", log, INPUT=path, YEARS=10)["D_ALL_T"] > 0
    assert re.findall("have lost|edited|earlier release", log.warnings) == []
