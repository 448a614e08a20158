"""Run by the QGIS program: from a download to this year's report and workbook, and to a reserve."""

import os
import shutil
import time

from at_the_window import FOUND, open_dialog, picture, play, press_run
from qgis import utils
from qgis.core import QgsProcessingContext, QgsProject, QgsVectorLayer


def run(algorithm, **typed):
    """The seconds that it took, until its map was drawn."""
    start, dialog = time.time(), open_dialog(algorithm)
    for key, value in typed.items():
        dialog.mainWidget().wrappers[key].setParameterValue(value, QgsProcessingContext())
    picture(f"{algorithm}-dialog", dialog)
    log = press_run(dialog)
    shutil.copy(dialog.results()["OUTPUT_REPORT"], FOUND.with_name(f"{algorithm}.html"))
    dialog.close()
    picture(f"{algorithm}-map")
    return {"log": log, "seconds": time.time() - start}


def steps():
    cuts = QgsProject.instance().addMapLayer(QgsVectorLayer(os.environ["CUTS"], "zręby"))
    seen = {"bdl": run("bdl", INPUT=os.environ["PLAN"])}
    workbook = str(FOUND.with_name("today.xlsx"))
    plan = utils.iface.activeLayer()
    seen["update"] = run("update", INPUT=plan, YEAR=2026, EVENTS=cuts, OUTPUT_WORKBOOK=workbook)
    today = utils.iface.activeLayer()
    seen["scenario"] = run("scenario", INPUT=today, YEARS=30, WHERE="sc_unit = 'NOSOWO'")
    return {**seen, "styles": today.styleManager().styles()}


play(steps)
