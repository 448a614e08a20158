"""Stand Carbon: forest biomass and carbon from management plans.

In QGIS this package is a plugin. Elsewhere it has a function for each job, such as `stands`.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from .core.errors import StandCarbonError as StandCarbonError
from .core.version import VERSION as __version__  # noqa: F401, N811

if TYPE_CHECKING:
    from .geo.api import *  # noqa: F403
    from .geo.calling import Result as Result
    from .provider.plugin import Plugin
else:

    def __getattr__(name: str) -> object:
        """Late, because QGIS must never import geopandas."""
        if name not in _public():
            raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
        return getattr(importlib.import_module(".geo.api", __name__), name)

    def __dir__() -> list[str]:
        return [*globals(), *_public()]

    def _public() -> list[str]:
        from importlib.util import find_spec

        from .core.jobs import JOBS

        return [*JOBS, "Result"] if find_spec(".geo", __name__) else []


def classFactory(iface: object) -> Plugin:  # noqa: N802 - QGIS looks for this name
    """The entry point of the QGIS plugin. The import is late, so that the core needs no QGIS."""
    from .provider.plugin import Plugin

    return Plugin(iface)
