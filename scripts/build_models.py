"""Write the bundled models, with the oldest supported QGIS: python3 scripts/build_models.py"""

from __future__ import annotations

import checkout  # noqa: F401
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
)
from qgis.PyQt.QtCore import QPointF

from standcarbon.provider import models
from standcarbon.provider.provider import Provider

Source = QgsProcessingModelChildParameterSource


class Builder:
    def __init__(self, name: str, description: str) -> None:
        self.model = QgsProcessingModelAlgorithm(name, "Models", "models")
        self.model.setHelpContent(
            {"ALG_DESC": description, "SHORT_DESCRIPTION": models.TITLES[name]}
        )
        self._inputs: list[str] = []

    def step(
        self,
        name: str,
        asks: tuple[str, ...],
        sources: dict[str, QgsProcessingModelChildParameterSource],
        outputs: dict[str, str],
        x: float,
    ) -> None:
        """`asks` are its parameters that become inputs of the model, with their labels and help."""
        child = QgsProcessingModelChildAlgorithm(f"standcarbon:{name}")
        child.setChildId(name)
        child.setDescription(child.algorithm().displayName())
        y = 60 + 52 * len(self._inputs)
        child.setPosition(QPointF(x, y + 26 * max(len(asks) - 1, 0)))
        for key in asks:
            self._input(child.algorithm().parameterDefinition(key).clone())
            sources[key] = Source.fromModelParameter(key)
        # The modeler calls a step invalid until every required parameter has a value.
        for definition in child.algorithm().parameterDefinitions():
            if definition.defaultValue() is not None and not definition.isDestination():
                sources.setdefault(
                    definition.name(), Source.fromStaticValue(definition.defaultValue())
                )
        for key, source in sources.items():
            child.addParameterSources(key, [source])
        results = {}
        for number, (key, label) in enumerate(outputs.items()):
            results[label] = QgsProcessingModelOutput(label, label)
            results[label].setChildId(name)
            results[label].setChildOutputName(key)
            results[label].setPosition(QPointF(x + 290, child.position().y() + 50 * number))
        child.setModelOutputs(results)
        self.model.addChildAlgorithm(child)

    def _input(self, definition: QgsProcessingParameterDefinition) -> None:
        key = definition.name()
        box = QgsProcessingModelParameter(key)
        box.setPosition(QPointF(130, 60 + 52 * len(self._inputs)))
        self.model.addModelParameter(definition, box)
        self._inputs.append(key)

    def save(self) -> None:
        self.model.setParameterOrder(self._inputs)
        self.model.updateDestinationParameters()
        if not self.model.toFile(str(models.path_of(self.model.name()))):
            raise OSError(f"Cannot write {models.path_of(self.model.name())}")


def main() -> None:
    plan = Builder(
        "plan_to_report",
        "Calculates a plan's stands, adds them up by unit, and writes the report. Group by fields "
        "of the stands, or give zones.",
    )
    stands = Source.fromChildOutput("stands", "OUTPUT")
    plan.step(
        "stands",
        ("INPUT", "COHORTS", "VOLUME_BASIS", "EQUATION_SET", "SPECIES_CODES"),
        {},
        {"OUTPUT": "Stand carbon"},
        440,
    )
    plan.step(
        "summarize", ("GROUP_BY", "ZONES"), {"INPUT": stands}, {"OUTPUT": "Carbon by unit"}, 500
    )
    totals = Source.fromChildOutput("summarize", "OUTPUT")
    plan.step("report", ("TITLE",), {"INPUT": stands, "TOTALS": totals}, {"OUTPUT": "Report"}, 560)
    plan.save()

    today = Builder(
        "plan_to_today",
        "Calculates a Polish plan, brings it to a later year with what has happened since, and "
        "writes the report. For another kind of plan, exchange the first step in the modeler.",
    )
    today.step("bdl", ("INPUT", "THINNING_VOLUME"), {}, {}, 440)
    result = {"INPUT": Source.fromChildOutput("bdl", "OUTPUT")}
    today.step("update", ("YEAR", "EVENTS"), result, {"OUTPUT": "Updated carbon"}, 500)
    result = {"INPUT": Source.fromChildOutput("update", "OUTPUT")}
    today.step("report", ("TITLE",), result, {"OUTPUT": "Report"}, 560)
    today.save()

    sample = Builder(
        "trees_to_estimate",
        "Calculates sample plots from their trees, and estimates the mean and the total with their "
        "intervals. Say how the trees were sampled, unless a field holds each tree's area.",
    )
    asks = (
        "INPUT",
        "TREES",
        "TREE_FILTER",
        "CIRCLES",
        "PLOT_RADIUS",
        "BASAL_AREA_FACTOR",
        "PLOT_AREA",
        "TREE_AREA",
        "PLOT_ID",
        "TREE_PLOT_ID",
        "SPECIES_CODES",
    )
    sample.step("plots", asks, {}, {"OUTPUT": "Plot carbon"}, 440)
    plots = Source.fromChildOutput("plots", "OUTPUT")
    sample.step(
        "summarize",
        ("TOTAL_AREA", "STRATUM", "STRATUM_AREA"),
        {"INPUT": plots},
        {"OUTPUT": "Estimate"},
        500,
    )
    sample.save()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    provider = Provider()
    QgsApplication.processingRegistry().addProvider(provider)
    main()
