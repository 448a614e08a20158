"""provider → algorithms → core ← geo, and nothing in them that breaks another QGIS version."""

import ast
import re

import pytest
from checkout import ROOT

FORBIDDEN = {
    "core": {"algorithms", "provider", "geo", "qgis", "PyQt5", "osgeo", "geopandas", "shapely",
             "pyproj"},
    # pyproj can crash Processing's worker threads; qgis.PyQt works on both Qt 5 and 6.
    "algorithms": {"provider", "geo", "PyQt5", "PyQt6", "geopandas", "pyproj"},
    "geo": {"algorithms", "provider", "qgis", "PyQt5", "PyQt6", "osgeo"},
    "provider": {"geo", "PyQt5", "PyQt6", "geopandas", "pyproj"},
}  # fmt: skip


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level != 1:
            yield from [node.module.split(".")[0]] if node.module else (a.name for a in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_go_one_way(package):
    found = {
        (path.name, name) for path in (ROOT / package).rglob("*.py") for name in imported(path)
    }
    assert found
    assert [item for item in found if item[1] in FORBIDDEN[package]] == []


def test_algorithms_leave_the_project_alone_and_scope_their_enums():
    unsafe = re.compile(r"QgsProject\b|\.project\(\)|int\(\w*[fF]lags|Qgs\w+\.(Flag|Type)[A-Z]\w+")
    sources = [*(ROOT / "algorithms").rglob("*.py"), *(ROOT / "provider").rglob("*.py")]
    assert [path.name for path in sources if unsafe.search(path.read_text("utf-8"))] == []
