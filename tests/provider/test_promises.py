"""What was released keeps working. The files in tests/released are never edited by hand."""

import math

import public_names
import pytest
from checkout import ROOT

from support.layers import layer, records, run, run_model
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
