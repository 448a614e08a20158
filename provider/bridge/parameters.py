"""Processing's parameters and number outputs, built from an algorithm's declarations."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ...algorithms.shared.parameters import Holds, Kind, Parameter
from ...core.language import tr
from ...core.terms import later_fields, result_fields
from .choice_lists import show_in_words

_SOURCE_TYPES = {
    Holds.ROWS: QgsProcessing.SourceType.TypeVector,
    Holds.ANY_GEOMETRY: QgsProcessing.SourceType.TypeVectorAnyGeometry,
    Holds.POLYGONS: QgsProcessing.SourceType.TypeVectorPolygon,
    Holds.POINTS: QgsProcessing.SourceType.TypeVectorPoint,
}


def definition(parameter: Parameter) -> QgsProcessingParameterDefinition:
    result = _bare(parameter)
    result.setHelp(tr(parameter.help))
    if parameter.kind is Kind.CHOICE:
        show_in_words(result)
    if parameter.advanced:
        result.setFlags(result.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return result


def as_value(text: str) -> str:
    """The translation, for where Qt takes a value of any type. It could not read a `Message`."""
    return str(tr(text))


def headline(name: str) -> QgsProcessingOutputNumber:
    fields = (*result_fields.UNIT, *result_fields.CHANGE, *result_fields.BALANCE_TOTALS)
    later = (*later_fields.SCENARIO_UNITS, *later_fields.CALIBRATION_SUMMARY)
    aliases = {field.name: field.shown for field in (*fields, *later)}
    return QgsProcessingOutputNumber(name.upper(), aliases[name])


def _bare(p: Parameter) -> QgsProcessingParameterDefinition:
    names, optional, holds = (p.key, tr(p.label)), not p.required, _SOURCE_TYPES[p.holds]
    if p.kind is Kind.LAYER:
        return QgsProcessingParameterFeatureSource(*names, [holds], optional=optional)
    if p.kind is Kind.FILE:
        return QgsProcessingParameterFile(*names, optional=optional, fileFilter=p.file_filter)
    if p.kind in (Kind.FIELD, Kind.FIELDS):
        # Any type will do: a CSV layer holds its numbers as text.
        return QgsProcessingParameterField(
            *names, None, p.layer, allowMultiple=p.kind is Kind.FIELDS, optional=optional
        )
    if p.kind is Kind.TEXT:
        default = p.default and as_value(str(p.default))
        return QgsProcessingParameterString(*names, default, optional=optional)
    if p.kind is Kind.FILTER:
        return QgsProcessingParameterExpression(*names, None, p.layer, optional)
    if p.kind is Kind.NUMBER:
        types = QgsProcessingParameterNumber.Type
        kind = types.Integer if p.whole else types.Double
        return QgsProcessingParameterNumber(*names, kind, p.default, optional, 0)
    if p.kind is Kind.CHOICE:
        return QgsProcessingParameterEnum(
            *names, p.words, False, p.default, optional, usesStaticStrings=True
        )
    if p.kind is Kind.OUTPUT_FILE:
        return QgsProcessingParameterFileDestination(
            *names, p.file_filter, optional=optional, createByDefault=p.by_default
        )
    return QgsProcessingParameterFeatureSink(
        *names, holds, optional=optional, createByDefault=p.by_default
    )
