"""The zip, and what it leaves in a running QGIS."""

import configparser
import json
import subprocess
import zipfile
from pathlib import Path

from build_zip import build_zip

OFFLINE = r"""[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
plugin_installer\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
"""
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
        )
    }
    kinds = {".py", ".txt", ".ini", ".csv", ".css", ".svg", ".model3", ""}
    assert [f for f in files if f.suffix not in kinds or f.name.startswith(".")] == []


def test_loading_unloading_and_reloading_leave_nothing(installed, tmp_path):
    # Else QGIS asks for news and for new versions.
    settings = tmp_path / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(OFFLINE)
    script, found = Path(__file__).with_name("inside_qgis.py"), tmp_path / "found.json"
    line = [
        "xvfb-run",
        "--auto-servernum",
        "timeout",
        "90",
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--code",
        str(script),
    ]
    # In a profile of its own, where the plugin is found but not yet switched on.
    own = {
        "QGIS_CUSTOM_CONFIG_PATH": tmp_path,
        "QGIS_PLUGINPATH": installed.plugins,
        "FOUND": found,
    }
    environment = {**installed.environment, **{key: str(value) for key, value in own.items()}}
    environment["QT_QPA_PLATFORM"] = "xcb"
    subprocess.run(line, env=environment, capture_output=True, timeout=120, check=False)
    before, loaded, reloaded, unloaded = json.loads(found.read_text())
    assert (loaded["providers"], loaded["functions"], loaded["menu"]) == (1, 2, 2)
    assert (loaded["heavy"], loaded["algorithms"] > 10) == ([], True)
    assert reloaded == loaded
    assert unloaded == before
    assert not any(before.values())
