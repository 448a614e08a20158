"""The window itself: the tables above, what they give below, and the buttons."""

from __future__ import annotations

import copy
from functools import partial
from pathlib import Path
from typing import Any

from qgis import processing
from qgis.core import QgsMapLayerProxyModel, QgsProcessingUtils, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ...algorithms import ALGORITHMS
from ...algorithms.preview import SECOND_TABLE, Preview
from ...algorithms.shared.parameters import INPUT, READING, Kind
from ...core.errors import StandCarbonError
from ...core.files.staging import Staging
from ...core.language import tr
from ...core.plans import saved_reading
from ...core.plans.saved_reading import SavedReading
from ...core.terms.options import VOLUME_BASIS
from . import doubts, roles
from .columns import Columns
from .looking import Looking
from .settings import OF_ONE_PLAN, Settings
from .species import Species

_PAUSE_MS = 300
"""After a change, so that typing does not start a run at each letter."""


class ReadingWindow(QDialog):
    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self._iface = iface
        self._looking: Looking | None = None
        self._reading = SavedReading("stands")
        self._shown = Preview(self._reading)
        self._proposed = ""
        """The bark basis, until the user chooses one."""
        self._dropped: list[str] = []
        """The columns that the reading has named, and these tables lack."""
        self.is_busy = False
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS, timeout=self._look)

        self.tool = QComboBox()
        self.labels, self.layers = [QLabel(), QLabel()], [_layer_list(), _layer_list()]
        self.tables = [Columns(), Columns()]
        self.settings = {tool: Settings(tool) for tool in SECOND_TABLE}
        self._pages = QStackedWidget()
        self.species, self.figures, self.doubts = Species(), QLabel(), QTextBrowser()
        self.save = _button(tr("Save the reading…"), self._save)
        self.run = _button(tr("Run…"), self._run)
        self._lay_out()
        self._connect()
        if isinstance(iface.activeLayer(), QgsVectorLayer):
            self.layers[0].setLayer(iface.activeLayer())
        self._start_with(self._reading)

    def _lay_out(self) -> None:
        self.setWindowTitle(tr("Read a plan…").rstrip("…"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        for tool, page in self.settings.items():
            self.tool.addItem(tr(ALGORITHMS[tool].title), tool)
            self._pages.addWidget(page)
        self.figures.setWordWrap(True)
        self.figures.setStyleSheet("font-weight: bold")
        parts = QSplitter(Qt.Orientation.Vertical)
        for label, layers, table in zip(self.labels, self.layers, self.tables):
            add = _button(tr("Add a file…"), partial(self._add_file, layers))
            parts.addWidget(_box(QVBoxLayout, _box(QHBoxLayout, label, layers, add), table))
        below = QSplitter()
        for part in (self._pages, self.species, self.doubts):
            below.addWidget(part)
        parts.addWidget(_box(QVBoxLayout, self.figures, below))
        hint = QLabel(
            tr("Click the head of a column to say what it holds, or a species to name it.")
        )
        opener, closer = (
            _button(tr("Open a reading…"), self._open),
            _button(tr("Close"), self.close),
        )
        whole = QVBoxLayout(self)
        whole.addWidget(_box(QHBoxLayout, self.tool, hint))
        whole.addWidget(parts, 1)
        whole.addWidget(_box(QHBoxLayout, opener, QWidget(), self.save, self.run, closer))
        room = self.screen().availableGeometry()
        self.resize(min(1250, room.width() - 40), min(850, room.height() - 60))
        below.setSizes([430, 330, 480])
        parts.setSizes([220, 240, 300])

    def _connect(self) -> None:
        self.tool.activated.connect(
            lambda _: self._start_with(SavedReading(self.tool.currentData()))
        )
        self.species.named.connect(self._name_species)
        for layers, table in zip(self.layers, self.tables):
            layers.layerChanged.connect(self._other_layer)
            layers.model().rowsRemoved.connect(self._other_layer)  # the list moves on unsaid
            table.chosen.connect(self._assign)
        for page in self.settings.values():
            page.changed.connect(self._set)
        self.finished.connect(self._stop)

    def _start_with(self, reading: SavedReading) -> None:
        self._reading, self._proposed = reading, ""
        self.tool.setCurrentIndex(self.tool.findData(reading.tool))
        self._pages.setCurrentWidget(self.settings[reading.tool])
        declared = {p.key: p for p in ALGORITHMS[reading.tool].parameters}
        for label, key in zip(self.labels, self._table_keys):
            label.setText(tr(declared[key].label))
        self._changed()

    @property
    def _table_keys(self) -> tuple[str, str]:
        return INPUT, SECOND_TABLE[self._reading.tool]

    @property
    def _chosen_layers(self) -> dict[str, QgsVectorLayer]:
        layers = zip(self._table_keys, (box.currentLayer() for box in self.layers))
        return {key: layer for key, layer in layers if layer is not None}

    def _other_layer(self, *_: object) -> None:
        """A proposal was for the layer before."""
        if not self.isVisible():
            return
        if self._proposed:
            self._set(VOLUME_BASIS.key, "")
        self._changed()

    def _assign(self, column: str, was: roles.Role | None, role: roles.Role | None) -> None:
        roles.assign(self._reading, column, was, role, self._shown)
        self._changed()

    def _set(self, key: str, value: str) -> None:
        _put(self._reading.parameters, key, value)
        if key == VOLUME_BASIS.key:
            self._proposed = ""
        self._changed()

    def _name_species(self, codes: list[str], name: str) -> None:
        for code in codes:
            _put(self._reading.species, code, name)
        self._changed()

    def _changed(self) -> None:
        """No figure stays on the screen beside a reading that it does not belong to."""
        self._stop()
        self.settings[self._reading.tool].show_values(self._reading.parameters)
        self.is_busy = True
        self.figures.setText(tr("Reading…"))
        for button in (self.save, self.run):
            button.setEnabled(False)
        self._soon.start()

    def _stop(self, *_: object) -> None:
        self._soon.stop()
        if self._looking:
            self._looking.cancel()
        self._looking = None

    def _look(self) -> None:
        preview = Preview(copy.deepcopy(self._reading))
        if INPUT not in self._chosen_layers:
            preview.error = tr("Choose a layer, or add a file.")
            self._show(preview)
            return
        self._looking = Looking(preview, self._chosen_layers)
        self._looking.columns_known.connect(self._show_columns)
        self._looking.ended.connect(self._show)

    def _show_columns(self, preview: Preview) -> None:
        self._shown = preview
        for table, key in zip(self.tables, self._table_keys):
            table.show_table(preview, key)

    def _show(self, preview: Preview) -> None:
        self._show_columns(preview)
        if preview.lacking:
            for key in preview.lacking:
                roles.forget(self._reading, key)
            self._changed()
            self._dropped = list(preview.lacking.values())
            return
        if preview.likely_bark and VOLUME_BASIS.key not in self._reading.parameters:
            self._set(VOLUME_BASIS.key, preview.likely_bark)
            self._proposed = preview.likely_bark
            return
        self.species.show_species(preview.species)
        self.figures.setText("  ·  ".join(preview.figures))
        self.doubts.setHtml(doubts.as_html(preview, self._dropped, self._proposed))
        for button in (self.save, self.run):
            button.setEnabled(not preview.error)
        self.is_busy, self._dropped = False, []

    def _add_file(self, layers: QgsMapLayerComboBox) -> None:
        path = QFileDialog.getOpenFileName(self, tr("Add a file…"))[0]
        if path and (layer := self._iface.addVectorLayer(path, Path(path).stem, "ogr")):
            layers.setLayer(layer)

    def _open(self) -> None:
        path = QFileDialog.getOpenFileName(self, tr("Open a reading…"), "", READING.file_filter)[0]
        try:
            if path and (reading := saved_reading.load(Path(path))):
                self._start_with(reading)
        except StandCarbonError as error:
            QMessageBox.warning(self, self.windowTitle(), str(error))

    def _save(self) -> None:
        path = QFileDialog.getSaveFileName(
            self, self.save.text(), "reading.json", READING.file_filter
        )[0]
        try:
            if path:
                self.save_as(Path(path))
        except StandCarbonError as error:
            QMessageBox.warning(self, self.windowTitle(), str(error))

    def save_as(self, path: Path) -> None:
        reading = roles.pinned(self._reading, self._shown)
        for key in OF_ONE_PLAN:
            reading.parameters.pop(key, None)
        with Staging() as staging:
            staging.write_file(reading.text, path)

    def _run(self) -> None:
        """Opens the tool's own dialog, filled in. The columns go there in a file."""
        reading = roles.pinned(self._reading, self._shown)
        shown = [p for p in ALGORITHMS[reading.tool].parameters if p.kind is Kind.CHOICE]
        values = {
            p.key: reading.parameters.pop(p.key) for p in shown if p.key in reading.parameters
        }
        path = Path(QgsProcessingUtils.generateTempFilename("reading.json"))
        path.write_text(reading.text, "utf-8")
        values |= {**self._chosen_layers, READING.key: str(path)}
        self.dialog = processing.createAlgorithmDialog(f"standcarbon:{reading.tool}", values)
        self.dialog.show()


def _put(items: dict[str, str], key: str, value: str) -> None:
    if value:
        items[key] = value
    else:
        items.pop(key, None)


def _layer_list() -> QgsMapLayerComboBox:
    layers = QgsMapLayerComboBox()
    layers.setFilters(QgsMapLayerProxyModel.Filter.VectorLayer)
    layers.setAllowEmptyLayer(True)
    layers.setLayer(None)
    return layers


def _button(title: str, act: Any) -> QPushButton:
    button = QPushButton(title, autoDefault=False)
    button.clicked.connect(lambda *_: act())
    return button


def _box(layout: Any, *widgets: QWidget) -> QWidget:
    """The second widget takes the spare room."""
    box = QWidget()
    laid = layout(box)
    laid.setContentsMargins(0, 0, 0, 0)
    for number, widget in enumerate(widgets):
        laid.addWidget(widget, int(number == 1))
    return box
