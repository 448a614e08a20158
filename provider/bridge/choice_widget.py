"""QGIS's own list for a choice, reworded. Processing has had two ways to ask for it."""

from __future__ import annotations

from typing import Any

from qgis import gui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QComboBox, QWidget

from ...core.terms import words
from .conveniences import if_possible

_waiting: list[tuple[QTimer, object]] = []
"""Timers with their slots. If Python collects a pair before its timer fires, QGIS crashes."""


class WordedListFactory(gui.QgsProcessingParameterWidgetFactoryInterface):
    """From QGIS 3.40 on, a parameter can name a factory."""

    def parameterType(self) -> str:
        return "standcarbon_choice"

    def createWidgetWrapper(self, parameter: Any, mode: Any) -> Any:
        metadata = parameter.metadata()
        parameter.setMetadata({})  # or the registry would ask us again
        try:
            return _worded_wrapper(parameter, mode)
        finally:
            parameter.setMetadata(metadata)


class WordedChoice:
    """Before that, it could name only a Python class."""

    def __new__(cls, parameter: Any, dialog: Any, row: int = 0, column: int = 0) -> Any:
        kind = type(dialog).__name__
        if kind == "ModelerParametersDialog":
            made = gui.QgsGui.processingGuiRegistry().createModelerParameterWidget(
                dialog.model, dialog.childId, parameter, dialog.context
            )
            _reword(made, parameter.name(), parameter.options())
        else:
            modes = gui.QgsProcessingGui.WidgetType
            mode = modes.Batch if kind == "BatchAlgorithmDialog" else modes.Standard
            made = _worded_wrapper(parameter, mode)
        made.setDialog(dialog)
        return made


def _worded_wrapper(parameter: Any, mode: Any) -> Any:
    """A wrapper written in Python would lose its Python half on the way through the registry."""
    wrapper = gui.QgsGui.processingGuiRegistry().createParameterWidgetWrapper(parameter, mode)
    key, options = parameter.name(), parameter.options()
    soon = QTimer(wrapper)  # its list does not exist yet
    soon.setSingleShot(True)

    @if_possible()
    def reword() -> None:
        _reword(soon.parent().wrappedWidget(), key, options)

    _waiting[:] = [x for x in _waiting if not sip.isdeleted(x[0]) and x[0].isActive()]
    _waiting.append((soon, reword))
    soon.timeout.connect(reword)
    soon.start(0)
    return wrapper


def _reword(widget: QWidget | None, key: str, options: list[str]) -> None:
    if widget is None:
        return
    for box in [widget] if isinstance(widget, QComboBox) else widget.findChildren(QComboBox):
        for index in range(box.count()):
            if (word := box.itemData(index)) in options:
                box.setItemText(index, words.shown(key, word))
