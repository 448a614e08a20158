"""For scripts that the QGIS program runs: what a user does there. Pictures go beside FOUND."""

import gc
import json
import os
import time
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QTextEdit

FOUND = Path(os.environ["FOUND"])


def wait(condition):
    while not condition():
        QgsApplication.processEvents()
        time.sleep(0.002)


def picture(name, widget=None):
    """Of the widget or the screen, once the map is drawn."""
    until = time.time() + 1
    wait(lambda: time.time() > until and not utils.iface.mapCanvas().isDrawing())
    image = widget.grab() if widget else QgsApplication.primaryScreen().grabWindow(0)
    image.save(str(FOUND.with_name(f"{name}.png")))


def open_dialog(algorithm, **values):
    import processing

    dialog = processing.createAlgorithmDialog(f"standcarbon:{algorithm}", values)
    gc.collect()  # as Python may do at any time: nothing that Qt still calls may be lost
    dialog.show()
    return dialog


def press_run(dialog, meanwhile=None):
    """The log."""
    ended = []
    dialog.algorithmFinished.connect(lambda *_: ended.append(True))
    dialog.runButton().click()
    if meanwhile:
        meanwhile(dialog)
    wait(lambda: ended and not dialog.cancelButton().isEnabled())
    return dialog.findChild(QTextEdit, "txtLog").toPlainText()


def play(steps):
    """Switches the plugin on, and writes what `steps` returns."""

    def played():
        try:
            utils.iface.mainWindow().setGeometry(0, 0, 1400, 900)
            utils.updateAvailablePlugins()
            utils.loadPlugin("standcarbon")
            utils.startPlugin("standcarbon")
            FOUND.write_text(json.dumps(steps()))
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)

    QTimer.singleShot(0, played)
