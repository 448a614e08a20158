"""A real district's result, after QGIS's own tools."""

import pytest
from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsVectorLayer,
)

from support.layers import Log, layer, records, run
from support.tables import STAND, square

ALARMS = ("Dissolve", "repeat the land", "were cut", "edited", "earlier release")


def native(algorithm, **values):
    import processing

    context = QgsProcessingContext()
    context.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)
    values = {"OUTPUT": "memory:", **values}
    return processing.run(f"native:{algorithm}", values, context=context)["OUTPUT"]


@pytest.fixture(scope="module")
def district(provider, data, tmp_path_factory):
    """One forest range of it, and circles that cut through its stands."""
    path = tmp_path_factory.mktemp("district") / "r.gpkg"
    run("bdl", INPUT=next(data.glob("BDL*.zip")), OUTPUT=path, COMPARE_SETS="no")
    stands = native("extractbyexpression", INPUT=str(path), EXPRESSION="adr_for LIKE '11-01-1-01%'")
    stands = native("fixgeometries", INPUT=stands)
    centres = [x.geometry().centroid() for x in stands.getFeatures()][::9]
    circles = QgsGeometry.unaryUnion([centre.buffer(110, 12) for centre in centres])
    return stands, layer([{"storm": 1}], [circles.asWkt()], "MultiPolygon"), circles


def total(source):
    log = Log()
    (row,) = records(run("summarize", log, INPUT=source)["OUTPUT"])
    return row, [alarm for alarm in ALARMS if alarm in log.warnings]


def test_totals_follow_each_overlay(district):
    stands, storm, circles = district
    whole, alarms = total(stands)
    inside = sum(
        (x["c_t"] or 0) * x.geometry().intersection(circles).area() / x.geometry().area()
        for x in stands.getFeatures()
    )
    assert (alarms, 0.05 < inside / whole["c_t"] < 0.2) == ([], True)
    for tool, tonnes in (
        ("clip", inside),
        ("intersection", inside),
        ("difference", whole["c_t"] - inside),
    ):
        row, alarms = total(native(tool, INPUT=stands, OVERLAY=storm))
        assert (row["c_t"], alarms) == (pytest.approx(tonnes, abs=2e-3 * inside), ["were cut"])
    row, alarms = total(native("union", INPUT=stands, OVERLAY=storm))
    names = ("c_t", "c_lo_t", "area_ha", "sc_count", "forest_n")
    assert ([row[x] for x in names], alarms) == (pytest.approx([whole[x] for x in names]), [])


@pytest.mark.parametrize("metres", [0.5, 2, 5])
def test_a_simplified_layer_stays_as_it_was(district, metres):
    row, alarms = total(native("simplifygeometries", INPUT=district[0], TOLERANCE=metres))
    assert (row["c_t"], alarms) == (pytest.approx(total(district[0])[0]["c_t"], 1e-9), [])


def test_simplifying_does_not_hide_many_small_cuts(district):
    stands = district[0]
    centres = [x.geometry().centroid() for x in stands.getFeatures()][::15]
    gaps = layer([{"gap": 1}] * len(centres), [centre.buffer(35, 8).asWkt() for centre in centres])
    cut = native("difference", INPUT=stands, OVERLAY=gaps)
    row, alarms = total(native("simplifygeometries", INPUT=cut, TOLERANCE=2))
    lost = total(stands)[0]["c_t"] - total(cut)[0]["c_t"]
    assert row["c_t"] == pytest.approx(total(cut)[0]["c_t"], abs=0.2 * lost)
    assert "were cut" in alarms


def test_dissolved_compartments_are_named(district):
    dissolved = native("dissolve", INPUT=district[0], FIELD=["sc_subunit"])
    assert total(dissolved)[1] == ["Dissolve"]


def test_dissolved_zones_give_what_their_parts_give(district):
    stands, _, circles = district
    zone = layer([{"zone": 1}], [circles.densifyByDistance(0.2).asWkt()], "MultiPolygon")
    parts = native("multiparttosingleparts", INPUT=district[1])
    tonnes = [
        sum(
            x["c_t"] or 0
            for x in records(run("summarize", INPUT=stands, ZONES=zones)["OUTPUT"])[:-1]
        )
        for zones in (zone, parts)
    ]
    assert tonnes[0] == pytest.approx(tonnes[1], 1e-9)


def test_the_card_of_a_stand_that_was_cut_or_edited(tmp_path):
    path = run("stands", INPUT=layer([STAND] * 3), OUTPUT=tmp_path / "r.gpkg")["OUTPUT"]
    result = QgsVectorLayer(path)
    result.dataProvider().changeGeometryValues({2: QgsGeometry.fromWkt(square(1, 50))})
    result.dataProvider().changeAttributeValues({3: {result.fields().indexOf("c_t_ha"): 7}})
    context, cards = result.createExpressionContext(), []
    for stand in result.getFeatures():
        context.setFeature(stand)
        cards.append(QgsExpression.replaceExpressionText(result.mapTipTemplate(), context))
    assert "<p><b>" not in cards[0]
    assert "for a polygon of 1.00 ha, and this one has 0.25 ha" in cards[1]
    assert f"It was calculated as {records(result)[0]['c_t_ha']:.0f} t C/ha" in cards[2]
