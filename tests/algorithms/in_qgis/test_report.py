import re

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from support.layers import layer, records, run, save
from support.pages import Page
from support.tables import STAND

PINE = {"species": "pine", "dbh": 30.0, "height": 25.0, "volume": 300, "age": 75, "area_ha": 1.0}


def report(source, tmp_path, **values):
    return Page(run("report", INPUT=source, OUTPUT=tmp_path / "report.html", **values)["OUTPUT"])


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_everything_comes_from_the_result_layer_alone(tmp_path, suffix):
    plan = layer(
        [{**PINE, "unit": "N"}, {**PINE, "unit": "S"}, {**PINE, "species": "?", "unit": "S"}]
    )
    done = run("stands", INPUT=plan, VOLUME_BASIS="under_bark", OUTPUT=tmp_path / f"r.{suffix}")
    european = run("stands", INPUT=plan, VOLUME_BASIS="under_bark", EQUATION_SET="european")["C_T"]
    page = report(done["OUTPUT"], tmp_path, GROUP_BY=["unit"])
    for text in (
        f"{done['C_T']:.0f} t C95 %: {done['C_LO_T']:.0f} to {done['C_HI_T']:.0f}",
        "Living trees are counted, not dead wood",
        f"European: {100 * (european / done['C_T'] - 1):+.0f} %".replace("-", "−"),
        "No result, and left out (1 stand, 1.0 ha, 33.3 % of the land)",
        "Unknown species get no result",
        "|Growing stock|600 m³ under bark",
        f"|S|2|2.0|1.0|{done['C_T'] / 2:.0f}|",
        "|unknown_species|The species is not recognised: no result|1|1|1.0",
        "Sylwan 3: 27–39zasada2008.pine.agb.d_h",
        "|Volume|Under bark",
    ):
        assert text in page.text
    assert "cihak" not in page.text
    carbon_map, species, ages, pools = page.images
    assert all(image["src"].startswith("data:image/png") for image in page.images)
    assert "Map" in carbon_map["alt"]
    assert species["alt"] == f"Pinus sylvestris: {round(done['C_T']):.1f} t C"
    assert ages["alt"].startswith("61–80: ")
    assert sum(map(float, re.findall(r": ([\d.]+)", pools["alt"]))) == pytest.approx(
        done["C_T"], abs=2
    )


def test_users_text_stays_text(tmp_path):
    text = '<script>x</script> & "$a^$" <a href=x>'
    source = run("stands", INPUT=layer([{**STAND, "unit": text}]))["OUTPUT"]
    source.setName(text)
    page = report(
        source,
        tmp_path,
        TITLE=text,
        TOTALS=run("summarize", INPUT=source, GROUP_BY=["unit"])["OUTPUT"],
    )
    assert page.text.count(text) == 3
    assert not page.tags & {"script", "a", "link"}


@pytest.mark.parametrize(("kind", "images"), [("Point", 3), ("None", 2)])
def test_plots_get_means_and_a_sampling_error(tmp_path, kind, images):
    rows = [{**STAND, "stems": stems} for stems in (300, 400, 500)]
    done = run("stands", INPUT=layer(rows, ["POINT(500000 500000)"] * 3, kind))
    page = report(done["OUTPUT"], tmp_path)
    assert f"{done['C_T_HA']:.0f} t C/ha" in page.text
    assert f"standard error of {done['C_T_HA'] / 4 / 3**0.5:.1f}" in page.text
    assert len(page.images) == images


def test_dates_name_units_in_order(tmp_path):
    source = run("stands", INPUT=layer([{**STAND, "month": m} for m in (12, 2)]))["OUTPUT"]
    dated = QgsVectorLayer("None?field=day:date", "", "memory")
    source.addExpressionField("make_date(2020, month, 1)", dated.fields()[0])
    assert re.search(
        r"\|2020-02-01\|.*\|2020-12-01\|", report(source, tmp_path, GROUP_BY=["day"]).text
    )
    rows = records(
        run("summarize", INPUT=source, GROUP_BY=["day"], OUTPUT=tmp_path / "a.gpkg")["OUTPUT"]
    )
    assert [row["day"].month() for row in rows] == [2, 12]


def test_totals_of_other_rows_are_pointed_out(tmp_path):
    one, two = (run("stands", INPUT=layer([STAND] * n))["OUTPUT"] for n in (1, 2))
    assert (
        "do not add up" in report(one, tmp_path, TOTALS=run("summarize", INPUT=two)["OUTPUT"]).text
    )


def test_bad_input_names_its_cause_and_leaves_the_old_report(tmp_path):
    good, empty = (
        run("stands", INPUT=layer([{**STAND, "species": s}]))["OUTPUT"] for s in ("pine", "?")
    )
    target = tmp_path / "report.html"
    target.write_text("earlier")
    for values, message in (
        ({"INPUT": layer([STAND])}, "must be a result of"),
        ({"INPUT": empty}, "nothing to report"),
        ({"TOTALS": good}, "must come from 'Totals by unit'"),
        ({"OUTPUT": tmp_path / "no" / "r.html"}, "OUTPUT cannot be written.*r.html"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            run("report", **{"INPUT": good, "OUTPUT": target, **values})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_filter_on_the_cohorts_survives_a_copy_to_a_shapefile(tmp_path):
    cohorts = layer(
        [{**PINE, "stand_id": 1, "species": x} for x in ("pine", "oak", "?")], kind="None"
    )
    cohorts.setSubsetString(""" "species" <> 'oak' """.strip())
    result = run("stands", INPUT=layer([{"stand_id": 1}]), COHORTS=cohorts)["OUTPUT"]
    for source in (result, save(result, tmp_path / "copy.shp")):
        text = report(source, tmp_path).first_page
        assert """|Filter|"species" <> 'oak'""" in text
        assert "Unknown species" in text
    assert "have lost some" in text
