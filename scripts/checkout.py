"""Makes this checkout importable as `standcarbon`, whatever its folder is called."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

_spec = importlib.util.spec_from_file_location("standcarbon", ROOT / "__init__.py")
# Tests that were copied away from the source take the installed package.
if _spec and _spec.loader and (ROOT / "__init__.py").exists():
    sys.modules["standcarbon"] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules["standcarbon"])
