"""Writing: nothing of the user's is lost, and nothing incomplete is left."""

import pytest
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
    QgsVectorLayerUtils,
)

from support.layers import Log, layer, records, run, save
from support.tables import SPRUCE_KG, STAND

AGB = pytest.approx(SPRUCE_KG / 2)


def test_a_row_that_the_output_refuses_fails_the_run(tmp_path):
    source = layer(
        [STAND], ["GEOMETRYCOLLECTION(POINT(1 2), LINESTRING(0 0, 1 1))"], "GeometryCollection"
    )
    with pytest.raises(QgsProcessingException, match=r"OUTPUT.*written"):
        run("stands", INPUT=source, OUTPUT=tmp_path / "out.shp")
    assert list(tmp_path.iterdir()) == []


def test_a_failed_second_output_takes_the_first_with_it(tmp_path):
    outputs = {"OUTPUT": tmp_path / "a.gpkg", "OUTPUT_SUMMARY": tmp_path / "no" / "b.csv"}
    with pytest.raises(QgsProcessingException, match="OUTPUT_SUMMARY cannot be written"):
        run("stands", INPUT=layer([STAND]), **outputs)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "key", "target"),
    [
        ("plan.gpkg", "OUTPUT", "{}/plan.gpkg"),
        ("plan.gpkg", "OUTPUT", "{}/plan"),
        ("plan.gpkg", "OUTPUT", "ogr:dbname='{}/plan.gpkg' table=\"plan\" (geom)"),
        ("plan.shp", "OUTPUT_SUMMARY", "{}/plan.shp"),
        ("plan.2020.gpkg", "OUTPUT", "{}/plan.2020"),
        ("plan.csv", "OUTPUT_COHORTS", "{}/./plan.csv"),
    ],
)
def test_the_input_is_never_overwritten(tmp_path, name, key, target):
    plan = save(layer([STAND]), tmp_path / name)
    before = records(plan)
    with pytest.raises(QgsProcessingException, match="would overwrite the input"):
        run("stands", INPUT=plan, **{key: target.format(tmp_path)})
    assert records(plan) == before


def test_outputs_may_share_a_geopackage_only_as_named_layers(tmp_path):
    plan = save(layer([STAND]), tmp_path / "plan.gpkg")
    with pytest.raises(QgsProcessingException, match="overwrite each other"):
        run("stands", INPUT=plan, OUTPUT=tmp_path / "a.gpkg", OUTPUT_SUMMARY=tmp_path / "a.gpkg")
    result = run(
        "stands",
        INPUT=plan,
        OUTPUT=f"ogr:dbname='{plan}' table=\"carbon\" (geom)",
        OUTPUT_SUMMARY=f"ogr:dbname='{plan}' table=\"summary\"",
    )
    assert (
        records(result["OUTPUT"])[0]["agb_t_ha"]
        == records(result["OUTPUT_SUMMARY"])[0]["agb_t_ha"]
        == AGB
    )
    assert "agb_t_ha" not in records(f"{plan}|layername=plan")[0]


def test_files_behind_a_join_or_a_query_are_inputs_too(tmp_path):
    project = QgsProject.instance()
    plan, extra = (
        save(layer([STAND]), tmp_path / "plan.gpkg"),
        save(layer([STAND]), tmp_path / "x.gpkg"),
    )
    source, joined = (project.addMapLayer(QgsVectorLayer(str(p), p.stem)) for p in (plan, extra))
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(joined)
    join.setJoinFieldName("fid")
    join.setTargetFieldName("fid")
    assert source.addJoin(join)
    query = project.addMapLayer(QgsVectorLayer("?query=select * from x", "query", "virtual"))
    embedded = QgsVectorLayer(f"?layer=ogr:{extra}:x", "embedded", "virtual")
    for indirect in (source, query, embedded):
        with pytest.raises(QgsProcessingException, match="would overwrite the input"):
            run("stands", INPUT=indirect, OUTPUT=extra)


def test_an_input_named_by_its_layer_number_is_protected(tmp_path):
    plan = save(layer([STAND]), tmp_path / "plan.gpkg")
    second = f"ogr:dbname='{plan}' table=\"second\" (geom)"
    run("stands", INPUT=plan, OUTPUT=second)
    with pytest.raises(QgsProcessingException, match="would overwrite the input"):
        run("stands", INPUT=f"{plan}|layerid=1", OUTPUT=second)


def test_a_geopackage_layer_can_be_written_again_unattended(installed, tmp_path):
    plan = save(layer([STAND]), tmp_path / "plan.gpkg")
    target = f"ogr:dbname='{tmp_path}/out.gpkg' table=\"carbon\" (geom)"
    for _ in range(2):
        assert installed.run("stands", INPUT=plan, OUTPUT=target).returncode == 0
    assert len(records(f"{tmp_path}/out.gpkg|layername=layer_styles")) == 2  # carbon, and doubts


def test_rows_are_appended_to_a_layer_only_if_all_goes_well(tmp_path):
    old = QgsVectorLayer(str(save(layer([STAND]), tmp_path / "old.gpkg")))
    remapping = QgsRemappingSinkDefinition()
    remapping.setDestinationFields(old.fields())
    remapping.setDestinationWkbType(old.wkbType())
    remapping.addMappedField("stems", QgsProperty.fromField("sc_n_ha"))
    appended = QgsProcessingOutputLayerDefinition(old.source())
    appended.setRemappingDefinition(remapping)
    plan, cancelled = layer([{**STAND, "stems": 300}]), Log()
    cancelled.progressChanged.connect(lambda now: now == 100 and cancelled.cancel())
    run("stands", cancelled, INPUT=plan, OUTPUT=appended)
    (tmp_path / "b.csv").mkdir()  # which fails only after the rows were added
    with pytest.raises(QgsProcessingException, match="cannot be written"):
        run("stands", INPUT=plan, OUTPUT=appended, OUTPUT_SUMMARY=tmp_path / "b.csv")
    assert [row["stems"] for row in records(tmp_path / "old.gpkg")] == [500]
    run("stands", INPUT=plan, OUTPUT=appended)
    assert [row["stems"] for row in records(tmp_path / "old.gpkg")] == [500, 300]


@pytest.mark.parametrize("name", ["s.shp", "s.dbf", "s.xlsx", "s.json", "s.2020"])
def test_a_table_is_returned_and_loaded_under_the_name_it_really_got(tmp_path, name):
    result = run("stands", load=True, INPUT=layer([STAND]), OUTPUT_SUMMARY=tmp_path / name)
    assert records(result["OUTPUT_SUMMARY"])[0]["agb_t_ha"] == AGB
    assert len(QgsProject.instance().mapLayers()) == 2


def test_sqlites_own_names_are_kept_as_data(tmp_path):
    source = layer([{"ogc_fid": 5, "geometry": "x", **STAND}] * 2)
    rows = records(run("stands", INPUT=source, OUTPUT=tmp_path / "out.sqlite")["OUTPUT"])
    assert [(row["ogc_fid_1"], row["geometry_1"]) for row in rows] == [(5, "x")] * 2


def test_an_unsaved_feature_is_calculated_too(tmp_path):
    source = QgsVectorLayer(str(save(layer([STAND]), tmp_path / "plan.gpkg")))
    source.startEditing()
    values = {source.fields().indexOf(name): value for name, value in STAND.items()}
    source.addFeature(QgsVectorLayerUtils.createFeature(source, attributes=values))
    assert [row["agb_t_ha"] for row in records(run("stands", INPUT=source)["OUTPUT"])] == [AGB] * 2
    source.rollBack()


def test_a_file_cut_short_gets_a_warning(tmp_path):
    plan, log = save(layer([STAND] * 40), tmp_path / "plan.shp"), Log()
    table = plan.with_suffix(".dbf")
    table.write_bytes(table.read_bytes()[: table.stat().st_size // 2])
    run("stands", log, INPUT=plan)
    assert "of the 40 features" in log.warnings


def test_another_algorithms_flags_are_kept_and_a_trimmed_result_is_still_replaced():
    first = run("stands", INPUT=layer([{**STAND, "stems": None}]))["OUTPUT"]
    assert records(run("trees", INPUT=first)["OUTPUT"])[0]["sc_flags_1"] == "no_density"
    names = first.fields().names()
    first.dataProvider().deleteAttributes([names.index("fol_t_ha")])
    first.updateFields()
    assert run("stands", INPUT=first)["OUTPUT"].fields().names() == names
