"""standcarbon:report"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFileDestination

from . import parameters, sampling
from .base import Algorithm

if TYPE_CHECKING:
    from .run import Run

TITLE = "TITLE"
TOTALS = "TOTALS"
UNIT_NAME = "UNIT_NAME"
DEFAULT_TITLE = "Carbon in living trees"


class Report(Algorithm):
    NAME = "report"
    TITLE = "Report"
    HELP = (
        "Writes one HTML file to hand in or print, from a result for stands or plots.",
        "It has the totals with their intervals, a map, charts, data quality, the equations with "
        "their sources, and how far the total moves under the other equation sets.",
        "For a table by unit, choose <b>fields</b>, or give the output of 'Totals by unit'.",
    )
    PACKAGES = (*Algorithm.PACKAGES, "scipy", "matplotlib")

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        text = "Stands or plots with their carbon in t/ha."
        parameters.add_source(self, parameters.INPUT, "Result", text)
        parameters.add_text(self, TITLE, "Title", "The heading of the report.", DEFAULT_TITLE)
        text = "The fields of the result that make the units of the table."
        parameters.add_field(self, sampling.GROUP_BY, "Table by", text, several=True)
        text = "The output of 'Totals by unit', instead of fields: for zones, say."
        parameters.add_source(self, TOTALS, "Totals by unit", text, optional=True)
        text = "The fields of the totals that name a unit. Left empty, its first four are shown."
        parameters.add_field(
            self, UNIT_NAME, "Name of a unit", text, TOTALS, several=True, advanced=True
        )
        sampling.add_sampling(self)
        parameters.add_equations_file(self, "The file that the result was made with, to cite it.")
        output = QgsProcessingParameterFileDestination(
            parameters.OUTPUT, "Report", "HTML files (*.html)"
        )
        parameters.add(self, output, "One file with its pictures inside. It needs no connection.")
        parameters.add_headlines(self, parameters.ESTIMATE)

    def calculate(self, run: Run) -> None:
        from ..core.catalogue import load_catalogue
        from ..core.report import markup, report, units
        from .drawing import map_shapes

        layer = run.layer(parameters.INPUT)
        names = run.fields(sampling.GROUP_BY, layer)
        run.log.step(25)
        results, design = sampling.read_results(run, layer, names)
        results.check(run.log)
        by_unit = None
        if run.is_set(TOTALS):
            totals = run.layer(TOTALS)
            columns, labels = units.unit_columns(totals.names, run.fields(UNIT_NAME, totals))
            by_unit = units.Units(totals.read(columns, run.log).selection, labels)
        elif names:
            by_unit = units.units_by_fields(results, names, design, run.log)

        run.log.step(60)
        content = report.Report(
            run.text(TITLE).strip() or DEFAULT_TITLE,
            layer.source.sourceName(),
            results,
            design,
            load_catalogue(run.text(parameters.EQUATIONS_FILE)),
            map_shapes(layer, run.context, run.log),
            by_unit,
        )
        run.log.step(100)
        text = content.html()
        run.log.progress(1)
        markup.save(text, run.outputs.file(parameters.OUTPUT))
        run.outputs.set_headlines(content.total)
