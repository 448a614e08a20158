"""The zip, and what it leaves in a running QGIS."""

import configparser
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from build_zip import build_zip

from standcarbon.core.workbook import writing
from support.window import in_a_window

REQUIRED = (
    "name description about version qgisminimumversion author email homepage repository tracker"
)


def test_the_zip_meets_the_plugin_repositorys_rules(tmp_path):
    path = build_zip(tmp_path / "plugin.zip")
    with zipfile.ZipFile(path) as archive:
        files = [Path(name) for name in archive.namelist()]
        parser = configparser.ConfigParser()
        parser.read_string(archive.read("standcarbon/metadata.txt").decode())
        licence = archive.read("standcarbon/LICENSE").decode()
    metadata = dict(parser["general"])  # a bare % would fail here
    assert [key for key in REQUIRED.split() if not metadata.get(key)] == []
    assert (metadata["hasprocessingprovider"], metadata["license"]) == ("yes", "GPL-2.0-or-later")
    assert Path("standcarbon", metadata["icon"]) in files
    assert "GNU GENERAL PUBLIC LICENSE" in licence
    assert path.stat().st_size < 25 * 10**6
    assert {file.parts[:2] for file in files} == {
        ("standcarbon", name)
        for name in (
            "__init__.py",
            "metadata.txt",
            "LICENSE",
            "algorithms",
            "core",
            "provider",
            "examples",
            "docs",
            "libraries",
            "README.md",
        )
    }
    kinds = {
        ".py",
        ".txt",
        ".ini",
        ".csv",
        ".css",
        ".svg",
        ".model3",
        ".md",
        ".png",
        ".po",
        ".mo",
        "",
    }
    assert [f for f in files if f.suffix not in kinds or f.name.startswith(".")] == []


def test_the_zip_brings_what_writes_a_workbook(installed):
    """With -S, Python sees none of the machine's own packages."""
    script = "import io, xlsxwriter; xlsxwriter.Workbook(io.BytesIO()).close(); print(xlsxwriter)"
    libraries = installed.plugins / "standcarbon" / writing._SHIPPED.name
    line = [sys.executable, "-S", "-B", "-c", script]
    assert str(libraries) in subprocess.check_output(line, cwd=libraries, text=True)
    assert "Redistribution" in (libraries / "xlsxwriter" / "LICENSE.txt").read_text("utf-8")


def test_loading_unloading_and_reloading_leave_nothing(installed, tmp_path):
    script = Path(__file__).with_name("inside_qgis.py")
    before, loaded, reloaded, unloaded = in_a_window(script, installed, tmp_path)
    assert (loaded["providers"], loaded["functions"], loaded["menu"]) == (1, 2, 5)
    assert (loaded["heavy"], loaded["algorithms"] > 10) == ([], True)
    assert reloaded == loaded
    assert unloaded == before
    assert not any(before.values())


def test_cancel_and_a_rerun_under_a_loaded_result(installed, tmp_path, data):
    script, download = Path(__file__).with_name("rerun_in_window.py"), next(data.glob("BDL*.zip"))
    logs, totals = zip(*in_a_window(script, installed, tmp_path, DOWNLOAD=download.resolve()))
    assert totals[0] == totals[1] == [pytest.approx(2e6, rel=0.1)]
    assert totals[2] == [pytest.approx(2.8e6, rel=0.1)]
    assert ("Execution cancelled" in logs[1], "failed" in logs[1]) == (True, False)
    assert "now shows the new result" in logs[2]
