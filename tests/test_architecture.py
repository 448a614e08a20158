"""Imports run one way, and nothing in them breaks another QGIS version."""

import ast
import graphlib
import re

import pytest
from checkout import ROOT

from standcarbon.core.moved_modules import MOVED

# Each imports only from itself and from the lines below it. The two front ends share a line.
ORDER = (
    ("provider", "geo"),
    ("provider.sheet", "provider.window"),
    ("provider.bridge", "provider.display", "provider.models"),
    ("algorithms",),
    ("algorithms.shared",),
    ("core", "core.library"),
    ("core.research",),
    ("core.workbook",),
    ("core.report",),
    ("core.calibration",),
    ("core.answers",),
    ("core.estimates",),
    ("core.stored",),
    ("core.growth",),
    ("core.plans",),
    ("core.mass",),
    ("core.equations",),
    ("core.files",),
    ("core.terms",),
    (
        "core.arrays",
        "core.errors",
        "core.feedback",
        "core.version",
        "core.moved_modules",
        "core.language",
    ),
)
RANK = {name: rank for rank, names in enumerate(ORDER) for name in names}
FORESTRY_ONLY = {"provider", "geo", "qgis", "PyQt5", "osgeo", "geopandas", "shapely", "pyproj"}
FORBIDDEN = {
    "core": {"algorithms", *FORESTRY_ONLY},
    "algorithms": {"PyQt6", *FORESTRY_ONLY},
    "geo": {"provider", "qgis", "PyQt5", "PyQt6", "osgeo"},
    # pyproj can crash Processing's worker threads; qgis.PyQt works on both Qt 5 and 6.
    "provider": {"geo", "PyQt5", "PyQt6", "geopandas", "pyproj"},
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in FORBIDDEN
    for path in (ROOT / package).rglob("*.py")
}


def imported(path):
    """Every module that it imports, late or only for types too. Ours are named from the root."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            yield from (alias.name.removeprefix("standcarbon.") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = path.relative_to(ROOT).parts[: -node.level] if node.level else ()
            base = ".".join(filter(None, [*start, node.module])).removeprefix("standcarbon.")
            for full in (f"{base}.{alias.name}".lstrip(".") for alias in node.names):
                yield full if full in MODULES or full in MOVED else base


def rank(module):
    return RANK[module if module in RANK else module.rpartition(".")[0]]


GRAPH = {name: set(imported(path)) & MODULES.keys() for name, path in MODULES.items()}


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_go_one_way(package):
    paths = (ROOT / package).rglob("*.py")
    found = {(path.name, name.partition(".")[0]) for path in paths for name in imported(path)}
    assert found
    assert [item for item in found if item[1] in FORBIDDEN[package]] == []


def test_a_folder_imports_only_from_those_below_it():
    assert "core.mass.sizes" in GRAPH["core.estimates.weighing"]
    upwards = [(a, b) for a, others in GRAPH.items() for b in others if rank(b) < rank(a)]
    assert upwards == []


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(MODULES)


def test_our_own_code_uses_no_old_path():
    paths = [*MODULES.values(), *ROOT.glob("scripts/*.py"), *ROOT.glob("tests/**/*.py")]
    assert [(p.name, name) for p in paths for name in imported(p) if name in MOVED] == []


def test_every_folder_says_what_belongs_there_and_is_in_the_wheel():
    packages = (ROOT / "pyproject.toml").read_text("utf-8")
    for folder in {path.parent for path in MODULES.values()}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8")))
        assert f'"{".".join(["standcarbon", *folder.relative_to(ROOT).parts])}"' in packages


def test_algorithms_leave_the_project_alone_and_scope_their_enums():
    unsafe = re.compile(r"QgsProject\b|\.project\(\)|int\(\w*[fF]lags|Qgs\w+\.(Flag|Type)[A-Z]\w+")
    sources = [*(ROOT / "algorithms").rglob("*.py"), *(ROOT / "provider").rglob("*.py")]
    found = [path.name for path in sources if unsafe.search(path.read_text("utf-8"))]
    in_the_main_thread = ["layout.py", "loaded_layers.py", "looking.py"]
    assert sorted(found) == in_the_main_thread
