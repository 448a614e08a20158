"""Processing parameters, built from the core's declarations."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
)

from ..core.inputs import Input
from ..core.options import Choice

INPUT = "INPUT"
OUTPUT = "OUTPUT"
OUTPUT_COHORTS = "OUTPUT_COHORTS"
OUTPUT_SUMMARY = "OUTPUT_SUMMARY"
EQUATIONS_FILE = "EQUATIONS_FILE"
CARBON_FRACTION = "CARBON_FRACTION"

USUAL_NAME = "Left empty, a field with a usual name is taken, and the log says which."

TABLE = QgsProcessing.SourceType.TypeVector
ANY_GEOMETRY = QgsProcessing.SourceType.TypeVectorAnyGeometry
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon
POINTS = QgsProcessing.SourceType.TypeVectorPoint


def add(
    algorithm: QgsProcessingAlgorithm,
    parameter: QgsProcessingParameterDefinition,
    help_text: str,
    advanced: bool = False,
) -> None:
    parameter.setHelp(help_text)
    if advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    algorithm.addParameter(parameter)


def add_source(
    algorithm: QgsProcessingAlgorithm, key: str, label: str, help_text: str, optional: bool = False
) -> None:
    source = QgsProcessingParameterFeatureSource(key, label, [TABLE], optional=optional)
    add(algorithm, source, help_text)


def add_fields(algorithm: QgsProcessingAlgorithm, items: Iterable[Input], layer: str) -> None:
    # Any type will do: a CSV layer holds its numbers as text.
    for item in items:
        field = QgsProcessingParameterField(item.key, item.title, None, layer, optional=True)
        add(algorithm, field, f"{item.help} {USUAL_NAME}", advanced=True)


def add_choices(
    algorithm: QgsProcessingAlgorithm, choices: Iterable[Choice], advanced: bool = False
) -> None:
    for choice in choices:
        enum = QgsProcessingParameterEnum(
            choice.key, choice.label, choice.words, False, choice.default, usesStaticStrings=True
        )
        add(algorithm, enum, choice.help, advanced)


def add_equations_file(algorithm: QgsProcessingAlgorithm, advanced: bool = True) -> None:
    file = QgsProcessingParameterFile(
        EQUATIONS_FILE,
        "Your own equations",
        optional=True,
        fileFilter="Equation files (*.ini *.txt);;All files (*)",
    )
    add(algorithm, file, "A file of equations, and a set of them. They come before ours.", advanced)


def add_carbon_fraction(algorithm: QgsProcessingAlgorithm) -> None:
    number = QgsProcessingParameterNumber(
        CARBON_FRACTION,
        "Carbon fraction (t C per t of dry mass)",
        QgsProcessingParameterNumber.Type.Double,
        optional=True,
        minValue=0,
        maxValue=1,
    )
    text = "In t C per t of dry mass. Not set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006)."
    add(algorithm, number, text, advanced=True)


def add_sink(
    algorithm: QgsProcessingAlgorithm,
    key: str,
    label: str,
    help_text: str,
    kind: QgsProcessing.SourceType = TABLE,
    by_default: bool = True,
) -> None:
    sink = QgsProcessingParameterFeatureSink(
        key, label, kind, optional=key != OUTPUT, createByDefault=by_default
    )
    add(algorithm, sink, help_text)


def add_stand_outputs(algorithm: QgsProcessingAlgorithm, kind: QgsProcessing.SourceType) -> None:
    text = "The input's features, with biomass and carbon in t/ha and t, the method and the flags."
    add_sink(algorithm, OUTPUT, "Stand carbon", text, kind)
    text = "Hectares, m³ and tonnes: in all, and by species, age class, method and flag."
    add_sink(algorithm, OUTPUT_SUMMARY, "Carbon summary", text)
    text = "One row for each species, age and storey of a stand, in t/ha and t, with its equations."
    add_sink(algorithm, OUTPUT_COHORTS, "Cohort carbon", text, by_default=False)
