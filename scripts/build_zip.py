"""Build the zip that QGIS installs: python3 scripts/build_zip.py OUTPUT.zip"""

from __future__ import annotations

import importlib.util
import sys
import zipfile
from pathlib import Path

from checkout import ROOT

CONTENT = (
    "__init__.py", "metadata.txt", "LICENSE", "algorithms/**/*.py",
    "core/**/*.py",
    "core/report/*.css", "core/data/**/*.*", "provider/**/*.py", "provider/*.svg",
    "provider/models/*.model3", "examples/**/*.*", "README.md", "docs/**/*.*",
)  # fmt: skip
_DEBIAN_LICENCE = Path("/usr/share/doc/python3-xlsxwriter/copyright")


def build_zip(target: Path) -> Path:
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(path for pattern in CONTENT for path in ROOT.glob(pattern)):
            archive.write(path, f"standcarbon/{path.relative_to(ROOT).as_posix()}")
        for name, path in _xlsxwriter().items():
            archive.write(path, f"standcarbon/libraries/xlsxwriter/{name}")
    return target


def _xlsxwriter() -> dict[str, Path]:
    """Its files and its licence, by name. QGIS does not bring it, and it is pure Python."""
    spec = importlib.util.find_spec("xlsxwriter")
    if spec is None or spec.origin is None:
        sys.exit("The zip holds XlsxWriter. Install it first: python3 -m pip install XlsxWriter")
    folder = Path(spec.origin).parent
    licences = (*folder.parent.glob("[Xx]lsx[Ww]riter-*/**/LICENSE*"), _DEBIAN_LICENCE)
    licence = next(path for path in licences if path.is_file())
    return {"LICENSE.txt": licence, **{path.name: path for path in sorted(folder.glob("*.py"))}}


if __name__ == "__main__":
    print(f"Built {build_zip(Path(sys.argv[1]))}")
