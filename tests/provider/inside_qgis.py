"""Run by the QGIS program: loads, reloads and unloads the plugin, and notes what is there."""

import json
import os
import sys
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication, QgsExpression
from qgis.PyQt.QtCore import QCoreApplication, QEvent
from qgis.PyQt.QtWidgets import QAction


def state(earlier):
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    registry, window = QgsApplication.processingRegistry(), utils.iface.mainWindow()
    new = set(sys.modules) - earlier
    return {
        "providers": sum(p.id() == "standcarbon" for p in registry.providers()),
        "algorithms": sum(a.id().startswith("standcarbon:") for a in registry.algorithms()),
        "functions": sum(f.group() == "Stand Carbon" for f in QgsExpression.Functions()),
        "menu": sum(a.text().startswith("Open model: ") for a in window.findChildren(QAction)),
        "submenu": sum("Stand Carbon" in a.text() for a in utils.iface.pluginMenu().actions()),
        "modules": sorted(name for name in new if name.startswith("standcarbon")),
        "heavy": sorted(new & {"pandas", "scipy", "matplotlib", "geopandas"}),
    }


try:
    modules = set(sys.modules)
    states = [state(modules)]
    utils.updateAvailablePlugins()
    utils.loadPlugin("standcarbon")
    for step in (utils.startPlugin, utils.reloadPlugin, utils.unloadPlugin):
        step("standcarbon")
        states.append(state(modules))
    Path(os.environ["FOUND"]).write_text(json.dumps(states))
finally:
    os._exit(0)
