"""A QGIS profile of its own with the plugin's zip installed, and qgis_process to run in it."""

from __future__ import annotations

import os
import shutil
import subprocess
import zipfile
from pathlib import Path


class ScratchProfile:
    def __init__(self, folder: Path, plugin_zip: Path) -> None:
        # Debian 12's wrapper passes an option that the program itself rejects.
        self.program = shutil.which("qgis_process.bin") or "qgis_process"
        self.environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(folder.resolve()),
            "QT_QPA_PLATFORM": "offscreen",
            # QGIS looks for its Python on the PATH, and must not find another one first.
            "PATH": f"/usr/bin{os.pathsep}{os.environ.get('PATH', '')}",
        }
        self.plugins = folder / "profiles" / "default" / "python" / "plugins"
        with zipfile.ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugins)
        enabled = self.qgis_process("plugins", "enable", "standcarbon")
        if enabled.returncode:
            raise RuntimeError(
                f"QGIS could not enable the plugin: {enabled.stdout}{enabled.stderr}"
            )

    def qgis_process(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [self.program, *arguments],
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )

    def run(self, algorithm: str, **parameters: object) -> subprocess.CompletedProcess[str]:
        values = [f"{key}={value}" for key, value in parameters.items()]
        return self.qgis_process("run", f"standcarbon:{algorithm}", "--", *values)
