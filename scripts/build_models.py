"""Write the bundled models, with the oldest supported QGIS: python3 scripts/build_models.py"""

from __future__ import annotations

import importlib
import re
import sys
from pathlib import Path

import checkout  # noqa: F401
from qgis.core import (
    QgsApplication,
    QgsProcessing,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildDependency,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)
from qgis.core import QgsProcessingModelChildParameterSource as Source
from qgis.PyQt.QtCore import QPointF

from standcarbon.provider import models
from standcarbon.provider.provider import Provider

_COUNT, _MEAN, _VARIANCE = 0, 2, 11
"""Of the zonal statistics."""
_RECTANGLES, _MAP_UNITS = 2, 1


def step_id(name: str) -> str:
    return re.sub(r"\W+", "_", name.lower())


class Builder:
    def __init__(self, name: str, description: str) -> None:
        self.model = QgsProcessingModelAlgorithm(name, "Models", "models")
        self.model.setHelpContent(
            {"ALG_DESC": description, "SHORT_DESCRIPTION": models.TITLES[name]}
        )
        self._inputs: list[str] = []
        self.by_steps = False
        """The steps stand one below the other, and not beside the inputs that they ask for."""

    def step(
        self,
        name: str,
        asks: tuple[str, ...],
        sources: dict[str, Source],
        outputs: dict[str, str],
        x: float,
        native: str = "",
        after: tuple[str, ...] = (),
    ) -> None:
        """`asks` are its parameters that become inputs of the model, with their labels and help.

        A step of QGIS's own is named by its `native` id, and `name` is then its label.
        """
        child = QgsProcessingModelChildAlgorithm(
            (native if ":" in native else f"native:{native}") if native else f"standcarbon:{name}"
        )
        child.setChildId(step_id(name))
        child.setDescription(name if native else child.algorithm().displayName())
        child.setDependencies([QgsProcessingModelChildDependency(step_id(x)) for x in after])
        y = 60 + max(
            52 * len(self._inputs) * (not self.by_steps), 62 * len(self.model.childAlgorithms())
        )
        child.setPosition(QPointF(x, y + 26 * max(len(asks) - 1, 0)))
        for key in asks:
            self.input(child.algorithm().parameterDefinition(key).clone())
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
            results[label].setChildId(step_id(name))
            results[label].setChildOutputName(key)
            results[label].setPosition(QPointF(x + 290, child.position().y() + 50 * number))
        child.setModelOutputs(results)
        self.model.addChildAlgorithm(child)

    def native(
        self, label: str, name: str, after: tuple[str, ...] = (), **sources: Source
    ) -> Source:
        """A step of QGIS's own, and its output."""
        self.step(label, (), sources, {}, 460, name, after)
        return Source.fromChildOutput(step_id(label), "OUTPUT")

    def input(self, definition: QgsProcessingParameterDefinition) -> None:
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


def _lidar() -> None:
    model = Builder(
        "lidar_to_estimate",
        "Corrects a result for stands by plots, with the mean squared height of a lidar canopy "
        "raster as the predictor. The raster must hold heights above the ground in m, in a CRS in "
        "metres. A stand or a plot with heights on under half of its area is left out.",
    )
    model.by_steps = True
    calibrate = QgsApplication.processingRegistry().algorithmById("standcarbon:calibrate")
    for key in ("INPUT", "PLOTS"):
        model.input(calibrate.parameterDefinition(key).clone())
    model.input(QgsProcessingParameterRasterLayer("CANOPY", "Canopy heights (m)"))
    double = QgsProcessingParameterNumber.Type.Double
    model.input(QgsProcessingParameterNumber("RADIUS", "Radius of a plot (m)", double, minValue=1))
    canopy, value, worked_out = (
        Source.fromModelParameter("CANOPY"),
        Source.fromStaticValue,
        Source.fromExpression,
    )

    native = model.native

    native("Heights", "rasterlayerstatistics", INPUT=canopy)
    native("Cells", "rasterlayerproperties", INPUT=canopy)
    guards = {
        "No undeclared gaps": ("@Heights_MIN < -50", models.UNDECLARED_GAPS),
        "No surface model": ("@Heights_MEAN > 60 OR @Heights_MIN > 20", models.SURFACE_MODEL),
    }
    for label, (condition, message) in guards.items():
        native(
            label,
            "raiseexception",
            ("Heights",),
            CONDITION=worked_out(f"if({condition}, 'true', 'false')"),
            MESSAGE=value(message),
        )

    def with_predictor(what: str, layer: Source, area_m2: str) -> Source:
        """The mean of the squares is the squared mean plus the variance."""
        heights = native(
            f"Heights of {what}", "zonalstatisticsfb", tuple(guards), INPUT=layer,
            INPUT_RASTER=canopy, COLUMN_PREFIX=value("chm_"),
            STATISTICS=value([_COUNT, _MEAN, _VARIANCE]),
        )  # fmt: skip
        formula = (
            "'if(chm_count * ' || abs(@Cells_PIXEL_WIDTH * @Cells_PIXEL_HEIGHT) || "
            f"' >= ' || {area_m2} || ' / 2, "
            "chm_mean^2 + coalesce(chm_variance, 0), NULL)'"
        )
        return native(
            f"Predictor of {what}", "fieldcalculator", ("Cells",), INPUT=heights,
            FIELD_NAME=value("chm_sq"), FORMULA=worked_out(formula),
        )  # fmt: skip

    in_metres = native(
        "Plots in metres", "reprojectlayer", INPUT=Source.fromModelParameter("PLOTS"),
        TARGET_CRS=canopy,
    )  # fmt: skip
    circle = worked_out("'buffer(centroid($geometry), ' || @RADIUS || ', 32)'")
    circles = native("Circles", "geometrybyexpression", INPUT=in_metres, EXPRESSION=circle)
    mended = native("Valid polygons", "fixgeometries", INPUT=Source.fromModelParameter("INPUT"))
    sources = {
        "PLOTS": with_predictor("plots", circles, "(pi() * @RADIUS^2)"),
        "INPUT": with_predictor("stands", mended, "'sc_poly_ha * 10000'"),
        "PREDICTOR": value(["chm_sq"]),
    }
    outputs = {
        "OUTPUT": "Corrected carbon",
        "OUTPUT_TEST": "Plan against plots",
        "OUTPUT_REPORT": "Report",
    }
    model.step(
        "calibrate", ("PLOT_YEAR", "STRATUM", "STRATUM_AREA", "CLUSTER"), sources, outputs, 460
    )
    model.save()


def _grid() -> None:
    model = Builder(
        "carbon_on_grid",
        "Writes a GeoTIFF with the tonnes of carbon in each cell. Each stand is shared among the "
        "cells by area, so they add up to the signed total. With cells of 100 m, that is t C per "
        "hectare of land.",
    )
    model.by_steps = True
    polygons = [QgsProcessing.SourceType.TypeVectorPolygon]
    model.input(QgsProcessingParameterFeatureSource("INPUT", "Result", polygons))
    double = QgsProcessingParameterNumber.Type.Double
    model.input(QgsProcessingParameterNumber("CELL", "Cell size (m)", double, 100, minValue=10))
    stands, cell = Source.fromModelParameter("INPUT"), Source.fromModelParameter("CELL")
    value, worked_out = Source.fromStaticValue, Source.fromExpression

    in_degrees = "if(abs(@INPUT_maxx) <= 180 AND abs(@INPUT_maxy) <= 90, 'true', 'false')"
    model.native(
        "A CRS in metres", "raiseexception", CONDITION=worked_out(in_degrees),
        MESSAGE=value(models.IN_DEGREES),
    )  # fmt: skip
    # On whole multiples of the cell, so that the grids of neighbouring districts fit together.
    edges = (("floor", "minx"), ("ceil", "maxx"), ("floor", "miny"), ("ceil", "maxy"))
    extent = " || ',' || ".join(f"({way}(@INPUT_{x} / @CELL) * @CELL)" for way, x in edges)
    grid = model.native(
        "Grid", "creategrid", ("A CRS in metres",), TYPE=value(_RECTANGLES),
        EXTENT=worked_out(extent), HSPACING=cell, VSPACING=cell, CRS=stands,
    )  # fmt: skip
    model.step("summarize", (), {"INPUT": stands, "ZONES": grid}, {}, 460)
    sources = {
        "INPUT": Source.fromChildOutput("summarize", "OUTPUT"), "FIELD": value("c_t"),
        "UNITS": value(_MAP_UNITS), "WIDTH": cell, "HEIGHT": cell, "EXTENT": worked_out(extent),
        "NODATA": value(0), "OPTIONS": value("COMPRESS=DEFLATE"),
    }  # fmt: skip
    model.step("Raster", (), sources, {"OUTPUT": "Carbon on a grid"}, 460, "gdal:rasterize")
    model.save()


def main() -> None:
    _lidar()
    _grid()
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
    documents = {"OUTPUT": "Report", "OUTPUT_WORKBOOK": "Workbook"}
    today.step("report", ("TITLE",), result, documents, 560)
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
    sys.path.append(str(Path(QgsApplication.pkgDataPath(), "python", "plugins")))
    importlib.import_module("processing.core.Processing").Processing.initialize()
    provider = Provider()
    QgsApplication.processingRegistry().addProvider(provider)
    main()
