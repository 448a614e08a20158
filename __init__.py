"""Stand Carbon: forest biomass and carbon from management plans."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .provider.plugin import Plugin


def classFactory(iface: object) -> Plugin:  # noqa: N802 - QGIS looks for this name
    """The entry point of the QGIS plugin. The import is late, so that the core needs no QGIS."""
    from .provider.plugin import Plugin

    return Plugin(iface)
