"""Processing parameters, built from the core's declarations."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingOutputNumber,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..core import fields
from ..core.inputs import Input
from ..core.options import PLAN_ERROR_PERCENT, Choice

INPUT = "INPUT"
OUTPUT = "OUTPUT"
OUTPUT_COHORTS = "OUTPUT_COHORTS"
OUTPUT_SUMMARY = "OUTPUT_SUMMARY"
EQUATIONS_FILE = "EQUATIONS_FILE"
CARBON_FRACTION = "CARBON_FRACTION"

PLAN_ERROR = "PLAN_ERROR"
TREE_FILTER = "TREE_FILTER"

MEANS = ("agb_t_ha", "c_t_ha")
STOCK = ("area_ha", "agb_t", "bgb_t", "c_t", "co2_t", "c_lo_t", "c_hi_t", *MEANS)
ESTIMATE = (*STOCK, "c_lo_t_ha", "c_hi_t_ha", "c_se_t_ha")
GAIN = ("area_ha", "dc_t", "dco2_t", "dc_lo_t", "dc_hi_t", "dc_t_yr", "dco2_t_yr", "dc_t_ha")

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
    algorithm: QgsProcessingAlgorithm,
    key: str,
    label: str,
    help_text: str,
    optional: bool = False,
    kind: QgsProcessing.SourceType = TABLE,
) -> None:
    source = QgsProcessingParameterFeatureSource(key, label, [kind], optional=optional)
    add(algorithm, source, help_text)


def add_field(
    algorithm: QgsProcessingAlgorithm,
    key: str,
    label: str,
    help_text: str,
    layer: str = INPUT,
    several: bool = False,
    advanced: bool = False,
) -> None:
    # Any type will do: a CSV layer holds its numbers as text.
    field = QgsProcessingParameterField(
        key, label, None, layer, allowMultiple=several, optional=True
    )
    add(algorithm, field, help_text, advanced)


def add_fields(algorithm: QgsProcessingAlgorithm, items: Iterable[Input], layer: str) -> None:
    for item in items:
        add_field(
            algorithm, item.key, item.title, f"{item.help} {USUAL_NAME}", layer, advanced=True
        )


def add_text(
    algorithm: QgsProcessingAlgorithm,
    key: str,
    label: str,
    help_text: str,
    default: str | None = None,
    advanced: bool = False,
) -> None:
    add(
        algorithm,
        QgsProcessingParameterString(key, label, default, optional=True),
        help_text,
        advanced,
    )


def add_number(
    algorithm: QgsProcessingAlgorithm,
    key: str,
    label: str,
    help_text: str,
    default: float | None = None,
    advanced: bool = False,
) -> None:
    """The core checks the value, and says more than QGIS would."""
    double = QgsProcessingParameterNumber.Type.Double
    number = QgsProcessingParameterNumber(key, label, double, default, default is None, minValue=0)
    add(algorithm, number, help_text, advanced)


def add_tree_filter(algorithm: QgsProcessingAlgorithm, layer: str) -> None:
    expression = QgsProcessingParameterExpression(
        TREE_FILTER, "Filter for living trees", None, layer, True
    )
    add(
        algorithm, expression, 'True for the trees to count, such as "alive" = 1. Empty counts all.'
    )


def add_choices(
    algorithm: QgsProcessingAlgorithm, choices: Iterable[Choice], advanced: bool = False
) -> None:
    for choice in choices:
        enum = QgsProcessingParameterEnum(
            choice.key, choice.label, choice.words, False, choice.default, usesStaticStrings=True
        )
        add(algorithm, enum, choice.help, advanced)


def add_equations_file(
    algorithm: QgsProcessingAlgorithm,
    help_text: str = "A file of equations, and a set of them. They come before ours.",
    advanced: bool = True,
) -> None:
    file = QgsProcessingParameterFile(
        EQUATIONS_FILE,
        "Your own equations",
        optional=True,
        fileFilter="Equation files (*.ini *.txt);;All files (*)",
    )
    add(algorithm, file, help_text, advanced)


def add_carbon_fraction(algorithm: QgsProcessingAlgorithm) -> None:
    text = "In t C per t of dry mass. Not set: 0.51 for conifers, 0.48 for broadleaves (IPCC 2006)."
    add_number(
        algorithm, CARBON_FRACTION, "Carbon fraction (t C per t of dry mass)", text, advanced=True
    )


def add_plan_error(algorithm: QgsProcessingAlgorithm, default: float = PLAN_ERROR_PERCENT) -> None:
    text = "The standard error of one stand's or plot's figures, in %. Weaker methods add to it."
    add_number(algorithm, PLAN_ERROR, "Error of the input (%)", text, default, advanced=True)


def add_headlines(algorithm: QgsProcessingAlgorithm, names: Iterable[str]) -> None:
    """Number outputs for models, each named as the field of that figure, in capitals."""
    aliases = {field.name: field.alias for field in (*fields.UNIT, *fields.CHANGE)}
    for name in names:
        algorithm.addOutput(QgsProcessingOutputNumber(name.upper(), aliases[name]))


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
    add_headlines(algorithm, STOCK)
