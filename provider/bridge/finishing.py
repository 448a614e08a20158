"""After a layer is written: checks that it is whole, and gives it its aliases and style."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsEditorWidgetSetup,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QTimer

from ...algorithms.shared.destinations import Destination
from ...core.errors import StandCarbonError
from ...core.files.written import check_whole
from ...core.language import tr
from ...core.terms import result_fields
from ...core.terms.later_fields import MEASURE_YEARS
from ...core.terms.quantities import CARBON, UPTAKE
from ...core.terms.result_fields import FLAGS, METHOD, Field
from .loaded_layers import bring_forward
from .saved_files import open_quietly

Style = Callable[[QgsVectorLayer, Sequence[Field]], None]

_STYLE_NAME = "Stand Carbon"
_LONGEST_STYLE_NAME = 30
_FIRST = ("d_all_t_ha", CARBON.per_ha, CARBON.name, UPTAKE.per_ha, FLAGS.name)
_MOST_FIELDS = 2000
"""QGIS takes the square of their number to set up one of them."""
_READ_BACK = (".gpkg", ".shp", ".csv", ".geojson", ".xlsx", ".ods", ".sqlite", ".fgb")

_TWO_DECIMALS = {"Precision": 2, "Min": -1e15, "Max": 1e15, "AllowNull": True, "Style": "SpinBox"}
"""How numbers are shown. They are stored in full."""

_waiting: set[Presenter] = set()
"""QGIS does not keep a post-processor's Python half alive."""


class Presenter(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, ours: Sequence[Field], style: Style) -> None:
        super().__init__()
        # A scenario's fields stand beside those of the result, which keep their labels.
        self._ours = (*result_fields.ANY_STAND, *ours) if MEASURE_YEARS in ours else ours
        self._style = style

    def present(self, layer: QgsVectorLayer) -> None:
        if len(layer.fields()) <= _MOST_FIELDS:
            self._label_fields(layer)
            self._fit_table(layer)
        self._style(layer, self._ours)

    def _label_fields(self, layer: QgsVectorLayer) -> None:
        for field in self._ours:
            if (index := layer.fields().lookupField(field.name)) >= 0:
                layer.setFieldAlias(index, field.shown)
                if field.hidden:
                    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Hidden", {}))
                elif field.kind is float and layer.fields().at(index).isNumeric():
                    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", _TWO_DECIMALS))

    def _fit_table(self, layer: QgsVectorLayer) -> None:
        # The unit stands at the end of an alias, which the table would cut off.
        widths = {field.name: max(130, 8 * len(field.shown) + 20) for field in self._ours}
        hidden = {field.name for field in self._ours if field.hidden}
        table = layer.attributeTableConfig()
        if METHOD in self._ours:  # a result of stands, whose carbon comes first
            places = {name: place for place, name in enumerate(_FIRST)}
            table.setColumns(sorted(table.columns(), key=lambda x: places.get(x.name, len(places))))
        for index, column in enumerate(table.columns()):
            table.setColumnWidth(index, widths.get(column.name, column.width))
            if column.name in hidden:
                table.setColumnHidden(index, True)
        layer.setAttributeTableConfig(table)

    def wait_for(self, name: str, context: QgsProcessingContext) -> None:
        """Presents that layer once QGIS has loaded it."""
        _waiting.add(self)
        context.layerToLoadOnCompletionDetails(name).setPostProcessor(self)

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self.present(layer)
        _waiting.discard(self)
        if layer.isSpatial():
            QTimer.singleShot(0, partial(bring_forward, layer.id()))


def finish(name: str, file: Destination, count: int, presenter: Presenter, what: str) -> str:
    """The name under which the layer opens."""
    check_whole(Path(str(file.path)).parent, what)
    if file.format == ".shp":
        name = _real_shapefile(name)
    if file.format not in _READ_BACK or not (count or file.format == ".gpkg"):
        return name
    layer = open_quietly(name, "result")
    try:
        # A writer that fails as it closes the file, say on a full disk, reports nothing.
        found = layer.featureCount() if layer.isValid() else 0
        if file.format == ".fgb" and found:  # its header has the count that was meant
            found = len(layer.allFeatureIds())
        if 0 <= found < count or not layer.isValid():
            raise StandCarbonError(
                tr(
                    "{what} was not written whole (rows: {found:,} of {rows:,}). The disk may be "
                    "full, or the format cannot hold this layer: a GeoPackage can.",
                    what=what,
                    found=found,
                    rows=count,
                )
            )
        if file.format == ".gpkg":  # so that it opens styled after a batch or a script too
            presenter.present(layer)
            _store_styles(layer, what)
    finally:
        sip.delete(layer)  # closes the file
    return name


def _store_styles(layer: QgsVectorLayer, what: str) -> None:
    styles = layer.styleManager()
    first, save = (
        styles.currentStyle(),
        getattr(layer, "saveStyleToDatabaseV2", layer.saveStyleToDatabase),
    )
    for name in styles.styles():
        styles.setCurrentStyle(name)
        stored = _STYLE_NAME if name == first else f"{_STYLE_NAME}: {name}"
        save(stored if len(stored) <= _LONGEST_STYLE_NAME else name, "", name == first, "")
    if layer.listStylesInDatabase()[0] < len(styles.styles()):
        raise StandCarbonError(
            tr("The style of {what} was not written. Is the disk full?", what=what)
        )


def _real_shapefile(name: str) -> str:
    """GDAL writes the extension in lower case, and a table with no geometry as a .dbf alone."""
    files = (Path(name).with_suffix(suffix) for suffix in (".shp", ".dbf"))
    return name if Path(name).exists() else next((str(f) for f in files if f.exists()), name)
