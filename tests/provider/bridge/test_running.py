"""The algorithms as analysts run them, and how a run fails."""

import pytest
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingParameterDefinition,
    QgsProject,
)

from support.layers import Log, in_a_worker, layer, records, run
from support.tables import SPRUCE, SPRUCE_KG, STAND

AGB = pytest.approx(SPRUCE_KG / 2)


@pytest.mark.parametrize(("kind", "shape"), [("Point", "POINT(1 2)"), ("None", None)])
def test_points_and_tables_get_totals_only_with_an_area(kind, shape):
    source = layer([{**STAND, "size": 2.0}], [shape], kind)
    (alone,) = records(run("stands", INPUT=source)["OUTPUT"])
    (with_area,) = records(run("stands", INPUT=source, AREA="size")["OUTPUT"])
    assert (alone["agb_t_ha"], alone["agb_t"], alone["sc_flags"]) == (AGB, None, "")
    assert with_area["agb_t"] == pytest.approx(SPRUCE_KG)


@pytest.mark.parametrize("key", ["STEMS", "COHORT_STEMS"])
def test_a_related_table_with_all_three_outputs(key):
    result = run(
        "stands",
        INPUT=layer([{"no": 7}, {"no": 8}]),
        COHORTS=layer([{"of": "7", **SPRUCE, "count": n} for n in (200, 300)], kind="None"),
        STAND_ID="no",
        COHORT_STAND_ID="of",
        OUTPUT_COHORTS="TEMPORARY_OUTPUT",
        OUTPUT_SUMMARY="TEMPORARY_OUTPUT",
        **{key: "count"},
    )
    assert [row["agb_t_ha"] for row in records(result["OUTPUT"])] == [AGB, None]
    cohorts = [(row["stand_id"], row["sc_agb_eq"]) for row in records(result["OUTPUT_COHORTS"])]
    assert cohorts == [("7", "cihak2018.spruce.agb.d_h")] * 2
    assert records(result["OUTPUT_SUMMARY"])[0]["agb_t_ha"] == AGB


def test_a_csv_holds_its_numbers_as_text(tmp_path):
    (tmp_path / "plan.csv").write_text("Dřevina;Tloušťka;Výška;ks_ha\nSM;26,8;23;500\n", "utf-8")
    assert records(run("stands", INPUT=tmp_path / "plan.csv")["OUTPUT"])[0]["agb_t_ha"] == AGB


@pytest.mark.parametrize("algorithm", ["stands", "trees"])
def test_selected_features_only_gives_the_same_rows(algorithm):
    # Alone, the second row would have an ambiguous code, and stocking as a fraction.
    rows = [{**SPRUCE, "species": c, "stocking": k} for c, k in (("ŚW", 8), ("SO", 1), ("BK", 9))]
    source = QgsProject.instance().addMapLayer(layer(rows))

    def without_notes(source):
        return [{**row, "sc_notes": ""} for row in records(run(algorithm, INPUT=source)["OUTPUT"])]

    everything = without_notes(source)
    selection = QgsProcessingFeatureSourceDefinition(source.id(), selectedFeaturesOnly=True)
    for ids, expected in (([2], everything[1:2]), ([], [])):
        source.selectByIds(ids)
        assert without_notes(selection) == expected


def test_an_empty_layer_gives_an_empty_result(tmp_path):
    source = layer([STAND])
    source.dataProvider().truncate()
    assert records(run("stands", INPUT=source, OUTPUT=tmp_path / "out.gpkg")["OUTPUT"]) == []


def test_trees_by_set_and_by_one_equation():
    source = layer([SPRUCE], kind="None")
    assert records(run("trees", INPUT=source)["OUTPUT"])[0]["agb_kg"] == pytest.approx(SPRUCE_KG)
    (row,) = records(run("trees", INPUT=source, EQUATION="cihak2018.spruce.stem.d")["OUTPUT"])
    assert row["mass_kg"] == pytest.approx(236.8695)


def test_the_catalogue_as_a_table():
    rows = {row["id"]: row for row in records(run("equations")["OUTPUT"])}
    repola = rows["repola2009.pine.roots.d"]
    assert (repola["dbh_max"], repola["stump"], repola["sets"]) == (38.5, "yes", "national")
    assert "13.468" in repola["correction"]
    review = {"bolte2004.spruce.roots.d", "huet2004.beech.roots.d.age145"}
    assert all("Vejpustková" in rows[name]["citation"] for name in review)


def test_the_example_district_runs_in_every_shape():
    keys = [f"OUTPUT_{name}" for name in ("COHORTS", "UNITS", "PLOTS", "TREES")]
    made = run("example", **dict.fromkeys(keys, "TEMPORARY_OUTPUT"))
    stands, units = (list(made[key].getFeatures()) for key in ("OUTPUT", "OUTPUT_UNITS"))
    assert all(feature.geometry().isGeosValid() for feature in stands)
    assert sum(f.geometry().area() for f in stands) == pytest.approx(
        sum(f.geometry().area() for f in units)
    )

    def mean(**inputs):
        summary = run("stands", OUTPUT_SUMMARY="TEMPORARY_OUTPUT", **inputs)["OUTPUT_SUMMARY"]
        return records(summary)[0]["c_t_ha"]

    by_cohorts = mean(INPUT=made["OUTPUT"], COHORTS=made["OUTPUT_COHORTS"])
    assert 70 < by_cohorts < 140
    assert mean(INPUT=made["OUTPUT"]) == pytest.approx(by_cohorts, rel=0.1)
    assert mean(INPUT=made["OUTPUT_PLOTS"]) == pytest.approx(by_cohorts, rel=0.25)
    assert all(
        row["c_kg"] > 0 for row in records(run("trees", INPUT=made["OUTPUT_TREES"])["OUTPUT"])
    )


def test_a_saved_model_runs(tmp_path):
    Source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("district", "tests")
    example, stands = (
        QgsProcessingModelChildAlgorithm(f"standcarbon:{n}") for n in ("example", "stands")
    )
    example.setChildId("example")
    stands.setChildId("stands")
    stands.addParameterSources("INPUT", [Source.fromChildOutput("example", "OUTPUT")])
    stands.addParameterSources("COHORTS", [Source.fromChildOutput("example", "OUTPUT_COHORTS")])
    stands.addParameterSources("METHOD", [Source.fromStaticValue("stocking")])
    output = QgsProcessingModelOutput("carbon")
    output.setChildId("stands")
    output.setChildOutputName("OUTPUT")
    stands.setModelOutputs({"carbon": output})
    model.addChildAlgorithm(example)
    model.addChildAlgorithm(stands)
    model.updateDestinationParameters()
    assert model.toFile(str(tmp_path / "m.model3"))

    import processing

    loaded = QgsProcessingModelAlgorithm()
    assert loaded.fromFile(str(tmp_path / "m.model3"))
    key = loaded.destinationParameterDefinitions()[0].name()
    rows = records(processing.run(loaded, {key: str(tmp_path / "out.gpkg")})[key])
    assert {row["sc_method"] for row in rows} == {"stocking", None}


def test_it_runs_in_a_worker_thread(provider, tmp_path):
    result = in_a_worker("stands", INPUT=layer([STAND]), OUTPUT=str(tmp_path / "out.gpkg"))
    assert records(result["OUTPUT"])[0]["agb_t_ha"] == AGB


def test_progress_rises_to_the_end():
    log = Log()
    run("stands", log, INPUT=layer([STAND] * 2500), OUTPUT_SUMMARY="TEMPORARY_OUTPUT")
    assert log.steps == sorted(log.steps)
    assert len(log.steps) > 6
    assert log.steps[-1] == 100


@pytest.mark.parametrize("percent", [5, 60, 92])
@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_cancel_stops_and_leaves_no_file(tmp_path, percent, suffix):
    log = Log()
    log.progressChanged.connect(lambda now: now > percent and log.cancel())
    outputs = {"OUTPUT": tmp_path / f"a.{suffix}", "OUTPUT_COHORTS": tmp_path / "b.csv"}
    assert run("stands", log, INPUT=layer([STAND] * 2500), **outputs) == {}
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"DBH": "nothing"}, "DBH names the field 'nothing'"),
        ({"METHOD": "guess"}, "METHOD"),
        ({"EQUATIONS_FILE": "/no/such.ini"}, "such.ini: it cannot be read"),
        ({"INPUT": "/no/such.gpkg"}, "such.gpkg"),
        ({"COHORTS": "/no/such.csv"}, "such.csv"),
        ({"OUTPUT": "/no/such/folder/out.gpkg"}, "OUTPUT cannot be written.*/no/such/folder"),
    ],
)
def test_a_failure_names_its_cause_without_a_traceback(values, message):
    with pytest.raises(QgsProcessingException, match=message) as failure:
        run("stands", **{"INPUT": layer([STAND]), **values})
    assert "Traceback" not in str(failure.value)


def test_dialogs_ask_for_little_and_explain_everything(provider):
    for algorithm in provider.algorithms():
        if isinstance(
            algorithm, QgsProcessingModelAlgorithm
        ):  # a model has no Advanced section of its own
            continue
        definitions = algorithm.parameterDefinitions()
        advanced = QgsProcessingParameterDefinition.Flag.FlagAdvanced
        assert [d.name() for d in definitions if len(d.help()) < 20] == []
        first = [d.name() for d in definitions if not (d.flags() & advanced or d.isDestination())]
        if algorithm.name() == "stands":
            assert {"READING", "VOLUME_BASIS", "PLAN_AREA", "PLAN_VOLUME"} < set(first)
        assert len(first) <= (8 if algorithm.name() in ("stands", "scenario") else 7)
