"""standcarbon:example"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsWkbTypes

from . import parameters
from .base import Algorithm

if TYPE_CHECKING:
    from .run import Run

# The table of the district, the kind of layer, and the help.
_OUTPUTS = {
    parameters.OUTPUT: ("stands", parameters.POLYGONS, "With main species, sizes and m³/ha."),
    parameters.OUTPUT_COHORTS: ("cohorts", parameters.TABLE, "Each stand's species, by stand_id."),
    "OUTPUT_UNITS": ("units", parameters.POLYGONS, "Three management units."),
    "OUTPUT_PLOTS": ("plots", parameters.POINTS, "Sample plots of 0.05 ha, with their means."),
    "OUTPUT_TREES": ("trees", parameters.POINTS, "The plots' trees of 7 cm and over, by plot_id."),
}


class Example(Algorithm):
    NAME = "example"
    TITLE = "Make an example district"
    HELP = (
        "Makes a small, made-up forest district to try things on. It is not a real forest.",
        "Then open 'Carbon of stands', choose <b>Made-up stands</b> as the stands and <b>Made-up "
        "cohorts</b> as the cohort table, and press Run.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        for key, (table, kind, text) in _OUTPUTS.items():
            needed_first = table in ("stands", "cohorts")
            parameters.add_sink(self, key, f"Made-up {table}", text, kind, by_default=needed_first)

    def calculate(self, run: Run) -> None:
        from ..core import example
        from .features import Geometry

        district = example.example_district()
        run.log.info("The district is made up. Its volumes are over bark.")
        shapes = {
            parameters.POLYGONS: QgsWkbTypes.Type.Polygon,
            parameters.POINTS: QgsWkbTypes.Type.Point,
        }
        for number, (key, (name, kind, _)) in enumerate(_OUTPUTS.items(), start=1):
            table = getattr(district, name)
            geometry = (
                Geometry(
                    list(map(QgsGeometry.fromWkt, table[example.GEOMETRY])),
                    shapes[kind],
                    QgsCoordinateReferenceSystem(example.CRS),
                )
                if kind in shapes
                else None
            )
            run.log.step(100 * number / len(_OUTPUTS))
            run.outputs.write_table(key, table, example.fields_of(table), geometry)
