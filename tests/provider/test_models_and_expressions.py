import subprocess
import sys

import build_models
import pytest
from checkout import ROOT
from osgeo import gdal
from qgis.core import QgsExpression, QgsProcessingContext, QgsProcessingParameterFeatureSource
from qgis.core import QgsProcessingModelChildParameterSource as Source

import standcarbon
from standcarbon.provider import models
from support.files import frame
from support.layers import layer, records, run, run_model, save
from support.pages import Page
from support.plans import small_download
from support.tables import SPRUCE_KG, STAND

pytestmark = pytest.mark.usefixtures("provider")


def test_a_batch_of_districts_through_the_plan_model(tmp_path):
    for number, stems in enumerate((200, 500, 700)):
        plan = layer(
            [{**STAND, "stems": stems, "area_ha": 1.0, "unit": u} for u in ("<N>", "S", "S")]
        )
        labels = {"Stand carbon": "stands.gpkg", "Carbon by unit": "units.gpkg", "Report": "r.html"}
        outputs = {label: tmp_path / f"{number}{name}" for label, name in labels.items()}
        run_model(
            models.path_of("plan_to_report"),
            outputs,
            INPUT=plan,
            GROUP_BY=["unit"],
            TITLE=f"District {number}",
        )
        tonnes = SPRUCE_KG * stems / 1000
        assert [row["agb_t"] for row in records(outputs["Carbon by unit"])] == pytest.approx(
            [tonnes, 2 * tonnes]
        )
        page = outputs["Report"].read_text("utf-8")
        assert f"<h1>District {number}</h1>" in page
        assert "<td>&lt;N&gt;</td>" in page


def test_the_source_at_the_end_of_a_model_is_the_users_file(tmp_path):
    plan = save(layer([{**STAND, "area_ha": 1.0}]), tmp_path / "my plan.gpkg")
    outputs = dict.fromkeys(("Stand carbon", "Carbon by unit"), "TEMPORARY_OUTPUT")
    outputs["Report"] = tmp_path / "r.html"
    run_model(models.path_of("plan_to_report"), outputs, INPUT=str(plan))
    assert "|Source|my plan.gpkg" in Page(outputs["Report"]).first_page

    model = build_models.Builder("plan_to_report", "")
    model.input(QgsProcessingParameterFeatureSource("PLAN"))
    mended = model.native("Mend", "fixgeometries", INPUT=Source.fromModelParameter("PLAN"))
    model.step("stands", (), {"INPUT": mended}, {}, 0)
    stands = {"INPUT": Source.fromChildOutput("stands", "OUTPUT")}
    model.step("report", (), stands, {"OUTPUT": "Report"}, 0)
    model.model.updateDestinationParameters()
    model.model.toFile(str(tmp_path / "own.model3"))
    run_model(tmp_path / "own.model3", {"Report": tmp_path / "own.html"}, PLAN=str(plan))
    assert "|Source|my plan.gpkg" in Page(tmp_path / "own.html").first_page


def test_from_a_polish_plan_to_this_years_report_and_workbook(tmp_path):
    download = small_download(tmp_path, f_inspectorate="inspectorate_name a_year\nX 2020")
    labels = {"Updated carbon": "today.gpkg", "Report": "r.html", "Workbook": "w.xlsx"}
    outputs = {label: tmp_path / name for label, name in labels.items()}
    events = layer([{"year": 2022, "kind": "thinning", "m3": 50}], kind="None")
    values = {"INPUT": str(download / "G_SUBAREA.shp"), "YEAR": 2025, "EVENTS": events}
    run_model(models.path_of("plan_to_today"), outputs, **values)
    assert records(outputs["Updated carbon"])[0]["out_m3_ha"] == pytest.approx(50)
    assert (
        "|As of|1 January 2025|Date of the plan|2020|Source|download"
        in Page(outputs["Report"]).text
    )
    assert outputs["Workbook"].read_bytes().startswith(b"PK")


def test_the_cells_of_the_grid_add_up_to_the_total(tmp_path):
    """The second stand is too narrow to hold the middle of any cell."""
    shapes = [
        "POLYGON((500030 500000, 500180 500000, 500180 500100, 500030 500100, 500030 500000))",
        "POLYGON((500200 500000, 500220 500000, 500220 500100, 500200 500100, 500200 500000))",
    ]
    plan = frame([{**STAND, "area_ha": 1.5}, {**STAND, "area_ha": 0.25}], shapes)
    result = standcarbon.stands(plan, tmp_path / "result.gpkg").output
    model, outputs = models.path_of("carbon_on_grid"), {"Carbon on a grid": tmp_path / "c.tif"}
    run_model(model, outputs, INPUT=str(tmp_path / "result.gpkg"), CELL=100)
    cells = gdal.Open(str(tmp_path / "c.tif")).ReadAsArray()
    assert cells.tolist() == [pytest.approx([x * result.c_t_ha[0] for x in (0.7, 0.8, 0.25)])]

    result.to_crs("EPSG:4326").to_file(tmp_path / "degrees.gpkg")
    with pytest.raises(AssertionError, match="is in degrees"):
        run_model(model, outputs, INPUT=str(tmp_path / "degrees.gpkg"), CELL=100)


def test_the_plots_model(tmp_path):
    trees = layer(
        [{"plot_id": n, **STAND, "alive": alive} for n, alive in ((1, 1), (1, 1), (2, 0))],
        kind="None",
    )
    outputs = {"Plot carbon": tmp_path / "plots.gpkg", "Estimate": tmp_path / "estimate.gpkg"}
    plots = layer([{"plot_id": 1}, {"plot_id": 2}], kind="None")
    values = {"TREE_FILTER": "alive = 1", "BASAL_AREA_FACTOR": 4, "TOTAL_AREA": 100}
    run_model(models.path_of("trees_to_estimate"), outputs, INPUT=plots, TREES=trees, **values)
    (estimate,) = records(outputs["Estimate"])
    assert estimate["agb_t"] == pytest.approx(SPRUCE_KG / 1000 * 4 / 0.056410 * 100, rel=1e-4)


def test_the_models_are_in_the_installed_toolbox(installed, tmp_path):
    plan = save(layer([STAND]), tmp_path / "plan.gpkg")
    model = models.load("plan_to_report")
    definitions = model.destinationParameterDefinitions()
    outputs = {
        d.name(): tmp_path / f"{n}.{d.defaultFileExtension()}" for n, d in enumerate(definitions)
    }
    done = installed.run("plan_to_report", INPUT=plan, **outputs)
    assert done.returncode == 0, done.stderr
    assert all(path.exists() for path in outputs.values())


@pytest.mark.parametrize("name", ["report", "sheet", "plan_to_report"])
def test_qgis_can_read_the_default_title(provider, name):
    algorithm = models.ToolboxModel(name) if name in models.TITLES else provider.algorithm(name)
    title = algorithm.parameterAsString({}, "TITLE", QgsProcessingContext())
    assert title == "Carbon in living trees"


@pytest.mark.parametrize(
    ("name", "words"), [("plan_to_report", "adds them up"), ("trees_to_estimate", "sample plots")]
)
def test_a_model_has_its_help(name, words):
    assert words in models.ToolboxModel(name).shortHelpString()


@pytest.mark.parametrize(
    ("text", "kg"),
    [
        ("tree_biomass('Picea abies', 26.8, 23, 'agb')", SPRUCE_KG),
        ("tree_biomass('smrk', '26,8')", 325.6817),
        ("tree_biomass('SM', 26.8, NULL)", 325.6817),
        ("tree_biomass('pine', 26, 22.6, 'FOLIAGE')", 13.11202),
        ("tree_biomass('SO', 20, 19, 'roots', 'pl')", 30.18947),
        ("tree_carbon('Picea abies', 26.8, 23, 'agb')", SPRUCE_KG * 0.51),
        ("tree_carbon(species:='oak', dbh:=29.6, component:='bgb')", 101.8558 * 0.48),
        ("tree_carbon('?', 30, 25)", None),
        ("tree_carbon(NULL, 30, 25)", None),
        ("tree_carbon('oak', -3, 25)", None),
        ("tree_carbon('oak', NULL, NULL)", None),
    ],
)
def test_expression_values(text, kg):
    expression = QgsExpression(text)
    value = expression.evaluate()
    assert not expression.hasEvalError()
    assert (value or None) == (kg and pytest.approx(kg))


def test_an_expression_is_what_the_trees_algorithm_gives():
    (row,) = records(run("trees", INPUT=layer([{"species": "beech", "dbh": 41.0}]))["OUTPUT"])
    assert QgsExpression("tree_carbon('beech', 41)").evaluate() == pytest.approx(row["c_kg"])
    assert "kg" in QgsExpression.Functions()[QgsExpression.functionIndex("tree_biomass")].helpText()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tree_biomass('oak', 30, 25, 'bark')", "must be one of"),
        ("tree_biomass('SO', 30)", "Set species_codes"),
    ],
)
def test_expression_errors(text, message):
    expression = QgsExpression(text)
    expression.evaluate()
    assert message in expression.evalErrorString()


def test_an_expression_in_use_outlives_the_plugin():
    script = """
import gc, checkout, standcarbon
from qgis.core import QgsApplication, QgsExpression
application = QgsApplication([], False)
application.initQgis()
plugin = standcarbon.classFactory(None)
plugin.initGui()
expression = QgsExpression("tree_biomass('spruce', 26.8, 23)")
expression.evaluate()
plugin.unload()
gc.collect()
print(QgsExpression.isFunctionName("tree_biomass"), expression.evaluate())
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT / "scripts", capture_output=True, text=True
    )
    assert done.stdout.startswith("False "), done.stderr
