"""The benchmarks that run side by side inside one QGIS. scripts/bench.py starts it.

python3 scripts/bench_in_qgis.py FOLDER [BDL_ZIP] prints their seconds as JSON.
"""

from __future__ import annotations

import json
import sys
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import checkout  # noqa: F401
from qgis.core import QgsApplication, QgsVectorLayer

import standcarbon

ROUNDS = 3
_HEAVY = ("pandas", "scipy", "matplotlib")


def best_times(tasks: dict[str, Callable[[], object]]) -> dict[str, float]:
    """They take turns, so that a busy moment of the machine does not fall on one alone."""
    seconds: dict[str, list[float]] = {name: [] for name in tasks}
    for _ in range(ROUNDS):
        for name, task in tasks.items():
            start = time.perf_counter()
            task()
            seconds[name].append(time.perf_counter() - start)
    return {name: min(times) for name, times in seconds.items()}


def _expressions(layer: QgsVectorLayer) -> list[dict[str, object]]:
    """The layer's own fields, and twelve of made-up coefficients: only their cost matters."""
    mapping = [
        {"name": field.name(), "type": int(field.type()), "expression": f'"{field.name()}"'}
        for field in layer.fields()
    ]
    for number in range(12):
        cases = " ".join(
            f"WHEN species = '{name}' THEN exp(-2.{n}{number} + 2.4 * ln(dbh) + 0.4 * "
            "ln(height / dbh))"
            for n, name in enumerate(("SM", "BO", "BK", "DBZ"))
        )
        text = f"CASE {cases} END * stems / 1000" + " * $area / 10000" * (number % 2)
        mapping.append({"name": f"result{number}", "type": 6, "expression": text})
    return mapping


def _by_zones(folder: Path, download: Path) -> dict[str, Callable[[], object]]:
    """Totals of a district by its site types: as one feature each, and in their parts."""
    import processing

    def made(algorithm: str, source: object, **values: object) -> Any:
        return processing.run(algorithm, {"INPUT": source, "OUTPUT": "memory:", **values})["OUTPUT"]

    (path := folder / "district.gpkg").unlink(missing_ok=True)
    result = made("standcarbon:bdl", str(download), OUTPUT=str(path))
    site_types = made(
        "native:retainfields", made("native:fixgeometries", result), FIELDS=["site_type"]
    )
    dissolved = made("native:dissolve", site_types, FIELD=["site_type"])
    parts = made("native:multiparttosingleparts", dissolved)
    return {
        "dissolved zones": lambda: made("standcarbon:summarize", result, ZONES=dissolved),
        "zones in parts": lambda: made("standcarbon:summarize", result, ZONES=parts),
    }


def measure(folder: Path, download: Path | None) -> dict[str, Any]:
    before = set(sys.modules)
    plugin = standcarbon.classFactory(None)
    plugin.initGui()
    imported = sorted(set(_HEAVY) & (set(sys.modules) - before))
    already = sorted(set(_HEAVY) & before)

    import pandas as pd
    import processing
    from processing.core.Processing import Processing
    from qgis.core import QgsProject

    Processing.initialize()
    QgsProject.instance().setCrs(QgsVectorLayer(str(folder / "single.gpkg")).crs())
    QgsProject.instance().setEllipsoid("EPSG:7004")

    def run(algorithm: str, source: object, **values: object) -> Callable[[], object]:
        def task() -> None:
            (folder / "out.gpkg").unlink(missing_ok=True)
            output = str(folder / "out.gpkg")
            # Processing does not open a path into a zip by itself.
            opened = QgsVectorLayer(source) if isinstance(source, str) else str(source)
            processing.run(algorithm, {"INPUT": opened, "OUTPUT": output, **values})

        return task

    plan = folder / "single.gpkg"
    tasks = {
        "general": run("standcarbon:stands", f"{plan}|subset=fid > 0"),
        "copy": run("native:savefeatures", plan),
        "stands": run("standcarbon:stands", plan),
        "expressions": run(
            "native:refactorfields", plan, FIELDS_MAPPING=_expressions(QgsVectorLayer(str(plan)))
        ),
    }
    if download:
        with zipfile.ZipFile(download) as archive:
            names = archive.namelist()
        polygons = next(name for name in names if name.endswith("G_SUBAREA.shp"))

        def tables() -> None:
            with zipfile.ZipFile(download) as archive:
                for name in names:
                    if name.endswith(("f_storey_species.txt", "f_arod_storey.txt")):
                        pd.read_csv(archive.open(name), sep="\t", low_memory=False)

        tasks["bdl copy"] = run("native:savefeatures", f"/vsizip/{download}/{polygons}")
        tasks["bdl tables"], tasks["bdl"] = tables, run("standcarbon:bdl", download)
        tasks["bdl years"] = run("standcarbon:bdl", download, YEARS=10)
        tasks |= _by_zones(folder, download)
        result, whole = folder / "district.gpkg", {"OUTPUT_REPORT": str(folder / "out.html")}
        tasks["update"] = run("standcarbon:update", result, YEAR=2026)
        tasks["reserve"] = run("standcarbon:scenario", result, YEARS=50)
        tasks["later felling"] = run(
            "standcarbon:scenario", result, YEARS=50, MEASURE="later_felling", DELAY=15, **whole
        )
    return {**best_times(tasks), "imported": imported + already}


if __name__ == "__main__":
    sys.path.append("/usr/share/qgis/python/plugins")
    application = QgsApplication([], False)
    application.initQgis()
    files = [Path(argument).resolve() for argument in sys.argv[1:]]
    print(json.dumps(measure(files[0], next(iter(files[1:]), None))), flush=True)
