"""The algorithm `bdl`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.errors import StandCarbonError
from ..core.language import tr
from ..core.terms import map_crs, options, result_fields
from .shared import growth, handing_in, parameters
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, Holds, Kind, Parameter

if TYPE_CHECKING:
    import pandas as pd

    from ..core.plans.bdl_download import Download
    from .shared.run import Run


def calculate(run: Run) -> None:
    from ..core.estimates.stands import start_stands
    from ..core.files import field_names
    from ..core.plans import bdl, unit_names
    from ..core.plans.bdl_download import open_download

    settings = run.options(**bdl.FIXED_OPTIONS)
    download = open_download(run.text(INPUT))
    run.outputs.protect_files(download.sources)
    damaged = tr("G_SUBAREA.shp in {file} is damaged. Download it again.", file=download.root)
    polygons = run.open_shapefile(download.polygons, download.encoding(run.log), map_crs.POLISH)
    if polygons is None:
        raise StandCarbonError(damaged)

    run.log.step(30)
    typed = growth.chosen_fields(run)
    chosen = {key: field_names.existing(key, name, polygons.names) for key, name in typed.items()}
    labels = (unit_names.ADDRESS, *result_fields.NAMED_CODES)
    of_labels = filter(None, (field_names.named(name, polygons.names) for name in labels))
    columns = [*bdl.polygon_columns(polygons.names), *of_labels, *chosen.values()]
    read = polygons.read(columns, run.log, True)
    if len(read.table) < polygons.count:
        raise StandCarbonError(damaged)
    run.log.step(45)
    plan = bdl.bdl_plan(
        download,
        read.table,
        read.measured_ha,
        read.flags,
        run.log,
        settings.species_table,
        with_fellings=True,
        for_later=not settings.years,
        thinning_m3=run.number(growth.THINNING_VOLUME.key),
    )
    growth.add_fields(plan, chosen, read.table)
    plan.labels = unit_names.polish_labels(read.table, _ranges(run, download))
    plan.labels |= unit_names.named_codes(read.table, download)
    plan.addresses = unit_names.polish_addresses(read.table)
    handing_in.head(plan, download.root.name, unit_names.polish_heading(download))
    handing_in.write_plan(run, polygons, start_stands(plan, settings, run.log))


def _ranges(run: Run, download: Download) -> pd.DataFrame | None:
    """The names of the forest ranges, if the download has them."""
    from ..core.feedback import Feedback
    from ..core.plans.unit_names import ADDRESS, RANGE_NAME

    if not download.has(name := "G_FOREST_RANGE.shp"):
        return None
    layer = run.open_shapefile(
        download.for_gdal(name), download.encoding(Feedback()), map_crs.POLISH
    )
    if layer is None or not {ADDRESS, RANGE_NAME} <= set(layer.names):
        return None
    return layer.read([ADDRESS, RANGE_NAME], Feedback()).table


ALGORITHM = Algorithm(
    "bdl",
    "Carbon of a Polish plan (BDL)",
    (
        "Maps the biomass and carbon of a forest district downloaded from Bank Danych o Lasach.",
        "Pick the zip as you downloaded it. If you have unpacked it, pick G_SUBAREA.shp.",
        "The main storeys, residual trees, undergrowth and trees on other land count. Shrubs, "
        "dead wood and species under 5 % (MJS, PJD) do not. Totals use the register's area.",
        growth.HELP,
        "Read the log before you use the numbers: it says what the flags in sc_flags mean. NULL is "
        "no result; 0 is no trees.",
    ),
    (
        Parameter(
            Kind.FILE,
            INPUT,
            "District download (zip, or G_SUBAREA.shp)",
            "The zip, the unpacked folder, or any file in that folder.",
            required=True,
            file_filter="BDL downloads (*.zip *.shp);;All files (*)",
        ),
        *parameters.choices(options.EQUATION_SET),
        growth.YEARS,
        growth.THINNING_VOLUME,
        *parameters.PLAN_TOTALS,
        *growth.ADVANCED,
        growth.THINNING,
        *growth.named_fields("a field that you have added to G_SUBAREA.shp"),
        *parameters.choices(
            options.METHOD,
            options.STEM_MASS,
            options.COMPONENTS,
            options.ROOTS,
            options.COMPARE_SETS,
            advanced=True,
        ),
        parameters.SPECIES_TABLE,
        parameters.EQUATIONS_FILE,
        parameters.CARBON_FRACTION,
        parameters.plan_error(),
        *parameters.stand_outputs(Holds.POLYGONS),
        *handing_in.FOR_PLANS,
    ),
    calculate,
    (*parameters.STOCK, *growth.HEADLINES),
)
