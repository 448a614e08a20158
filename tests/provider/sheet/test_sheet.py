import re

import pytest
from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsProcessingException,
    QgsProject,
)

from support.layers import layer, records, run
from support.tables import STAND


@pytest.fixture(autouse=True)
def empty_project(provider):
    QgsProject.instance().clear()
    yield
    QgsProject.instance().clear()


def layouts():
    return QgsProject.instance().layoutManager().layouts()


def on_page(number, kind):
    return [x for x in layouts()[-1].pageCollection().itemsOnPage(number) if isinstance(x, kind)]


def test_a_page_for_each_unit_with_its_own_totals(tmp_path):
    stand = {"species": "spruce", "dbh": 27, "height": 23, "volume": 300, "area_ha": 1.0}
    rows = [{**stand, "unit": unit} for unit in ("North", "South", "South")]
    result = run("stands", INPUT=layer(rows), OUTPUT=tmp_path / "r.gpkg")["OUTPUT"]
    run("sheet", INPUT=result, GROUP_BY=["unit"], TITLE="[% 1 + 1 %]", OUTPUT=tmp_path / "a.pdf")
    pages = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "a.pdf").read_bytes())
    assert pages == [(b"1191", b"842")] * 2  # A3 in points
    one = records(result)[0]["c_t"]
    for number, (unit, stands) in enumerate((("North", 1), ("South", 2))):
        text = "\n".join(x.currentText() for x in on_page(number, QgsLayoutItemLabel))
        for part in (unit, f"Area: {stands}.0 ha", f"Carbon: {stands * one:.0f} t C", "1 + 1"):
            assert part in text
        assert f"Growing stock: {300 * stands} m³" in text
        for kind in (
            QgsLayoutItemMap,
            QgsLayoutItemLegend,
            QgsLayoutItemPicture,
        ):
            assert len(on_page(number, kind)) == 1
        scales = on_page(number, QgsLayoutItemScaleBar)
        assert sorted(bar.style() for bar in scales) == ["Numeric", "Single Box"]
        (style,) = on_page(number, QgsLayoutItemMap)[0].layerStyleOverrides().values()
        assert 'fieldName="&quot;unit&quot;"' in style


def test_the_title_and_the_legend_follow_the_style():
    rows = [{**STAND, "age": 60}, {**STAND, "age": 60, "species": "?"}]
    result = QgsProject.instance().addMapLayer(run("stands", INPUT=layer(rows), YEARS=5)["OUTPUT"])
    for style, title in (
        ("Carbon", "Carbon in living trees"),
        ("Gross uptake", "Gross uptake of carbon by living trees"),
        ("Stands to check", "Stands to check"),
    ):
        assert result.styleManager().setCurrentStyle(style)
        run("sheet", INPUT=result, OUTPUT=None)
        assert title in [label.text() for label in on_page(0, QgsLayoutItemLabel)]
    rules = result.renderer().rootRule().children()
    drawn = {x.label(): [f.id() for f in result.getFeatures(x.filterExpression())] for x in rules}
    assert drawn == {"The species is not recognised: no result": [2], "Nothing to check": [1]}


def test_a_second_sheet_keeps_the_first_and_speaks_its_language():
    result = QgsProject.instance().addMapLayer(run("stands", INPUT=layer([STAND]))["OUTPUT"])
    for language in ("en", "cs"):
        run("sheet", INPUT=result, LANGUAGE=language, OUTPUT=None)
    assert len({layout.name() for layout in layouts()}) == 2
    assert on_page(0, QgsLayoutItemLegend)[0].title() == "Legenda"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{**STAND, "unit": n} for n in range(101)], "101 pages"),
        ([{**STAND, "species": "?", "unit": 1}], "No row"),
    ],
)
def test_bad_input_leaves_the_project_and_the_old_pdf(tmp_path, rows, message):
    result, old = run("stands", INPUT=layer(rows))["OUTPUT"], tmp_path / "a.pdf"
    old.write_text("earlier")
    with pytest.raises(QgsProcessingException, match=message):
        run("sheet", INPUT=result, GROUP_BY=["unit"], OUTPUT=old)
    assert (old.read_text(), layouts(), QgsProject.instance().count()) == ("earlier", [], 0)


def test_a_filter_on_the_result_is_printed():
    result = run("stands", INPUT=layer([{**STAND, "unit": n} for n in (1, 2)]))["OUTPUT"]
    result.setSubsetString("unit = 1")
    run("sheet", INPUT=QgsProject.instance().addMapLayer(result), OUTPUT=None)
    assert any("Filter: unit = 1" in label.text() for label in on_page(0, QgsLayoutItemLabel))
