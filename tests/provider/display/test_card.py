"""The card, as QGIS works it out from the style in a GeoPackage."""

import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils, QgsVectorLayer

from standcarbon.core.language import spoken
from support.layers import layer, run
from support.plans import small_download

PINE = {"species": "pine", "dbh": 30.0, "height": 25.0, "volume": 300.5, "age": 75, "area_ha": 2.0}


@pytest.fixture
def cards(provider, tmp_path):
    def reopened(rows, **values):
        result = QgsVectorLayer(
            run("stands", INPUT=layer(rows), OUTPUT=tmp_path / "r.gpkg", **values)["OUTPUT"]
        )
        assert result.editFormConfig().tabs()[0].name() in ("Carbon", "Węgiel")
        context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(result))
        for stand in result.getFeatures():
            context.setFeature(stand)
            yield stand, QgsExpression.replaceExpressionText(result.mapTipTemplate(), context)

    return reopened


def test_it_gives_the_cohorts_the_interval_and_the_flags(cards):
    (stand, card), (_, thin), (_, none) = cards(
        [PINE, {**PINE, "height": None}, {**PINE, "species": "?"}], YEARS=10
    )
    for text in (
        f"<h3>{stand['c_t_ha']:.0f} t C/ha</h3>",
        f"95 %: {stand['c_lo_t_ha']:.0f} to {stand['c_hi_t_ha']:.0f}",
        "Pinus sylvestris",
        *(f">{figure}</td>" for figure in (75, 30, 25, 300.5)),
        "growing stock × wood density",
        f"Gross uptake: {stand['up_c_t_ha']:.1f}",
    ):
        assert text in card
    assert "<li>The height is estimated" in thin
    assert "No result" in none
    assert "<li>The species is not recognised" in none


def test_it_gives_the_storey_the_density_and_the_planned_cut(cards, tmp_path):
    ((_, card),) = cards([{**PINE, "storey": "upper", "harvest": 45}])
    assert "(430\xa0kg/m³); storey upper; planned harvest" in card
    assert ": 45\xa0m³/ha" in card
    cues = "arodes_int_num measure_cd cutting_area large_timber_perc\n1 IIIA 1 30"
    result = run("bdl", INPUT=small_download(tmp_path, f_arod_cue=cues) / "G_SUBAREA.shp")["OUTPUT"]
    context = result.createExpressionContext()
    context.setFeature(next(result.getFeatures()))
    card = QgsExpression.replaceExpressionText(result.mapTipTemplate(), context)
    assert "storey DRZEW; planned final felling: 30\xa0%" in card


def test_it_is_in_the_language_of_the_run(cards):
    with spoken("pl"):
        ((_, card),) = cards([PINE])
    assert "sosna zwyczajna" in card
    assert ">300,5</td>" in card


def test_the_users_text_stays_text(cards):
    text = "<img src=x> [% 1 + 1 %]"
    ((_, card),) = cards([{**PINE, "stand_id": text, "species": text}])
    assert "&lt;img src=x&gt; [% 1 + 1 %]" in card
    assert "<img" not in card


def test_carbon_comes_first_in_the_table_and_the_bookkeeping_is_hidden(provider, tmp_path):
    result = QgsVectorLayer(
        run("stands", INPUT=layer([PINE]), OUTPUT=tmp_path / "r.gpkg")["OUTPUT"]
    )
    columns = result.attributeTableConfig().columns()
    assert columns[0].name == "c_t_ha"
    assert {"sc_errors", "sc_notes", "sc_cohorts"} < {x.name for x in columns if x.hidden}


def test_a_plot_has_its_species(provider):
    trees = layer([{"plot_id": 1, "species": "oak", "dbh": 30.0, "height": 25.0}], kind="None")
    result = run("plots", INPUT=layer([{"plot_id": 1}]), TREES=trees, PLOT_AREA=0.05)["OUTPUT"]
    plot, context = next(result.getFeatures()), result.createExpressionContext()
    context.setFeature(plot)
    card = QgsExpression.replaceExpressionText(result.mapTipTemplate(), context)
    assert f"Quercus spp.: {plot['c_t_ha']:.1f} t C/ha" in card
