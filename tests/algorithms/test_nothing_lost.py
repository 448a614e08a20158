"""A run that is cancelled or fills the disk leaves every file as it was, in both front ends."""

import itertools

import pytest
from checkout import ROOT

from standcarbon.algorithms import ALGORITHMS
from standcarbon.algorithms.shared.log import Log
from standcarbon.algorithms.shared.parameters import Kind
from support.files import contents, text_file
from support.fronts import RefusedError, as_command, query
from support.plans import small_czech_plan, small_download

resource = pytest.importorskip("resource")
FELLED = ROOT / "examples" / "felled" / "filled"
TREES = "plot_id,species,dbh,height,agb_kg\n" + "".join(
    f"{d % 2},Picea abies,{d},{d * 0.8:.1f},{0.1 * d**2.4 + d % 3:.1f}\n" for d in range(12, 40, 2)
)


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    plan, result = folder / "plan.gpkg", folder / "result.gpkg"
    as_command("example", OUTPUT=plan)
    as_command("stands", INPUT=plan, OUTPUT=result)
    trees = text_file(folder / "trees.csv", TREES)
    plots = text_file(folder / "plots.csv", "plot_id,x\n0,1\n1,2")
    sheets = {name.upper(): FELLED / f"made_up_{name}.csv" for name in ("sections", "branches")}
    return {
        "example": {},
        "equations": {},
        "stands": {"INPUT": plan},
        "bdl": {"INPUT": small_download(folder)},
        "islh": {"INPUT": small_czech_plan(folder)},
        "trees": {"INPUT": trees},
        "plots": {"INPUT": plots, "TREES": trees, "PLOT_AREA": 0.05},
        "summarize": {"INPUT": result},
        "report": {"INPUT": result},
        "change": {"INPUT": result, "LATER": result, "STAND_ID": "stand_id"},
        "update": {"INPUT": result, "PLAN_YEAR": 2020, "YEAR": 2021},
        "scenario": {"INPUT": result, "YEARS": 1, "WHERE": "fid < 5"},
        "calibrate": {"INPUT": result, "PLOTS": result},
        "felled": {"INPUT": FELLED / "made_up_trees.csv", **sheets},
        "fit": {"INPUT": trees, "MASS": "agb_kg"},
        "validate": {"INPUT": trees, "MASS": "agb_kg"},
        "compare": {"INPUT": trees},
    }


def outputs(algorithm, folder):
    """Every one that it has, in several formats."""
    declared = [p for p in ALGORITHMS[algorithm].parameters if p.is_output]
    suffixes = itertools.cycle((".gpkg", ".csv", ".xlsx"))
    return {
        p.key: folder / (p.key + (next(suffixes) if p.kind is Kind.OUTPUT_LAYER else _suffix(p)))
        for p in declared
    }


def _suffix(parameter):
    return next((x for x in (".html", ".xlsx") if x in parameter.file_filter), ".ini")


@pytest.mark.parametrize(
    "algorithm",
    [x if x == "stands" else pytest.param(x, marks=pytest.mark.thorough) for x in ALGORITHMS],
)
def test_cancel_at_each_stage(front, inputs, tmp_path, monkeypatch, algorithm):
    values = {**inputs[algorithm], **outputs(algorithm, tmp_path)}
    source, stages, progress = values.pop("INPUT", None), [], Log.progress
    cancel_at = None

    def watched(log, fraction):
        stages.append((log._span, fraction >= 1))
        if stages[-1] == cancel_at:
            if front.outside_qgis:
                raise KeyboardInterrupt
            log._feedback.cancel()
        progress(log, fraction)

    monkeypatch.setattr(Log, "progress", watched)
    front(algorithm, source, **values)
    for file in tmp_path.iterdir():
        if file.suffix != ".gpkg":
            file.write_text("an earlier result")
    before = contents(tmp_path)
    assert len(before) >= len(outputs(algorithm, tmp_path))

    for cancel_at in dict.fromkeys(stages):
        try:
            said = front(algorithm, source, **values).log[-1]
        except RefusedError as error:
            said = str(error)
        assert "cancelled" in said, cancel_at
        assert contents(tmp_path) == before, cancel_at


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".csv", ".geojson", ".xlsx", ".fgb"])
@pytest.mark.parametrize("part", [0.5, 0.9])
def test_a_disk_that_takes_only_part_of_a_file(front, inputs, tmp_path, suffix, part):
    output = tmp_path / f"carbon{suffix}"
    front("stands", inputs["stands"]["INPUT"], OUTPUT=output)
    before, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    size = max(map(len, before.values()))
    if suffix == ".gpkg" and not front.outside_qgis:  # the style can wait in a journal of its own
        size -= query(output, "SELECT sum(length(styleQML)) AS n FROM layer_styles")[0]["n"]
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(part * size), limits[1]))
    try:
        with pytest.raises(RefusedError, match="written"):
            front("stands", inputs["stands"]["INPUT"], OUTPUT=output)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == before
