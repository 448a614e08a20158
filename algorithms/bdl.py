"""standcarbon:bdl"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingParameterFile, QgsVectorLayer

from ..core import options
from ..core.errors import StandCarbonError
from . import parameters
from .base import Algorithm
from .destinations import Destination

if TYPE_CHECKING:
    from .run import Run


class Bdl(Algorithm):
    NAME = "bdl"
    TITLE = "Carbon of a Polish plan (BDL)"
    HELP = (
        "Maps the biomass and carbon of a forest district downloaded from Bank Danych o Lasach.",
        "Pick the zip as you downloaded it. If you have unpacked it, pick G_SUBAREA.shp.",
        "The main storeys, residual trees, undergrowth and trees on other land count. Shrubs, "
        "dead wood and species under 5 % (MJS, PJD) do not. Totals use the register's area.",
        "Read the log before you use the numbers: it says what the flags in sc_flags mean. NULL is "
        "no result; 0 is no trees.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        download = QgsProcessingParameterFile(
            parameters.INPUT,
            "District download (zip, or G_SUBAREA.shp)",
            fileFilter="BDL downloads (*.zip *.shp);;All files (*)",
        )
        parameters.add(self, download, "The zip, the unpacked folder, or any file in that folder.")
        parameters.add_choices(self, [options.EQUATION_SET])
        parameters.add_choices(
            self, [options.METHOD, options.ROOTS, options.COMPARE_SETS], advanced=True
        )
        parameters.add_equations_file(self)
        parameters.add_carbon_fraction(self)
        parameters.add_plan_error(self)
        parameters.add_stand_outputs(self, parameters.POLYGONS)

    def calculate(self, run: Run) -> None:
        from ..core import bdl
        from ..core.bdl_download import open_download
        from ..core.stands import calculate_stands
        from .reading import Layer

        settings = run.options(**bdl.FIXED_OPTIONS)
        download = open_download(run.text(parameters.INPUT))
        run.outputs.protect([Destination(path) for path in download.sources])
        layer_options = QgsVectorLayer.LayerOptions(run.context.transformContext(), False)
        layer_options.skipCrsValidation = True
        polygons = Layer(QgsVectorLayer(download.polygons, "G_SUBAREA", "ogr", layer_options))
        damaged = f"G_SUBAREA.shp in {download.root} is damaged. Download it again."
        if not polygons.source.isValid():
            raise StandCarbonError(damaged)

        # QGIS does not recognise the national CRS in the wording of the download's .prj.
        national = QgsCoordinateReferenceSystem("EPSG:2180")
        if polygons.crs.removesuffix(" +type=crs") == national.toProj().removesuffix(" +type=crs"):
            polygons.source.setCrs(national)

        run.log.step(30)
        read = polygons.read(bdl.polygon_columns(polygons.names), run.log, measure_in=run.context)
        if len(read.table) < polygons.source.featureCount():
            raise StandCarbonError(damaged)
        run.log.step(55)
        plan = bdl.bdl_plan(download, read.table, read.measured_ha, read.flags, run.log)
        run.outputs.write_stands(polygons, calculate_stands(plan, settings, run.log))
