"""The bundled models. scripts/build_models.py writes their files."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingParameterEnum,
)

from ...core.language import mark, tr
from ..bridge.choice_lists import show_in_words
from ..bridge.conveniences import if_possible
from ..bridge.parameters import as_value

TITLES = {
    "plan_to_report": mark("plan → stands → totals → report"),
    "plan_to_today": mark("Polish plan → update → report"),
    "lidar_to_estimate": mark("lidar canopy → plots → corrected map"),
    "carbon_on_grid": mark("result → carbon on a grid"),
    "trees_to_estimate": mark("tree list → plots → estimate"),
}
IN_DEGREES = mark("The result's CRS is in degrees. Reproject it to one in metres first.")
UNDECLARED_GAPS = mark(
    "The raster has heights far below 0, which probably stand for no data. Declare that value as "
    "'no data' in the raster, or the gaps would count as trees."
)
SURFACE_MODEL = mark(
    "The raster looks like a surface model, with heights above the sea. Subtract the terrain "
    "model from it first."
)


def path_of(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.model3")


def load(name: str) -> QgsProcessingModelAlgorithm:
    """In the user's language."""
    model = QgsProcessingModelAlgorithm()
    _read_into(model, name)
    return model


class ToolboxModel(QgsProcessingModelAlgorithm):
    """With a title and worded choices. A copy that the user saves must not depend on those."""

    def __init__(self, name: str) -> None:
        super().__init__()
        _read_into(self, name)
        for parameter in self.parameterDefinitions():
            if isinstance(parameter, QgsProcessingParameterEnum):
                show_in_words(parameter)

    def createInstance(self) -> ToolboxModel:
        return ToolboxModel(self.name())

    def displayName(self) -> str:
        title = tr(TITLES[self.name()])
        return title[0].upper() + title[1:]

    def shortDescription(self) -> str:
        return ""  # it is the title

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        """QGIS names the layers after the outputs, whose names stay English for scripts."""
        labels = {
            name: output.description()
            for step in self.childAlgorithms().values()
            for name, output in step.modelOutputs().items()
        }
        for details in map(
            context.layerToLoadOnCompletionDetails, context.layersToLoadOnCompletion()
        ):
            details.name = labels.get(details.name, details.name)
        return {}


def _read_into(model: QgsProcessingModelAlgorithm, name: str) -> None:
    if not model.fromFile(str(path_of(name))):
        raise OSError(f"Cannot read {path_of(name)}")
    model.setGroup(tr("Models"))
    model.setHelpContent({key: as_value(text) for key, text in model.helpContent().items()})
    for step in map(model.childAlgorithm, model.childAlgorithms()):
        step.setDescription(tr(step.description()))
        for source in step.parameterSources().get("MESSAGE", ()):
            source.setStaticValue(as_value(source.staticValue()))
            step.addParameterSources("MESSAGE", [source])
        for output in map(step.modelOutput, step.modelOutputs()):
            output.setDescription(tr(output.description()))
    for parameter in model.parameterDefinitions():
        parameter.setDescription(tr(parameter.description()))
        parameter.setHelp(tr(parameter.help()))
        if parameter.type() == "string" and parameter.defaultValue():
            parameter.setDefaultValue(as_value(parameter.defaultValue()))


def open_in_modeler(name: str) -> bool:
    """As a copy with no file of its own, so that saving it leaves ours alone.

    False if that cannot be done: QGIS has no public class that opens the modeler.
    """
    with if_possible():
        from processing.modeler.ModelerDialog import ModelerDialog

        model = load(name)
        model.setSourceFilePath("")
        # Without a provider, QGIS crashes when Run is pressed.
        model.setProvider(QgsApplication.processingRegistry().providerById("model"))
        ModelerDialog.create(model).show()
        return True
    return False
