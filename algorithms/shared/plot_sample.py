"""The parameters that say how plots were laid out, for totals, changes and the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...core.terms import options
from . import parameters
from .parameters import Kind, Parameter

if TYPE_CHECKING:
    from ...core.answers.result_layer import Results
    from ...core.answers.sampling import Design
    from ...core.files.layer import Layer
    from .run import Run

GROUP_BY = "GROUP_BY"
STRATUM = "STRATUM"
STRATUM_AREA = "STRATUM_AREA"
CLUSTER = "CLUSTER"
TOTAL_AREA = "TOTAL_AREA"
_FIELDS = (STRATUM, STRATUM_AREA, CLUSTER)

PARAMETERS = (
    parameters.number(
        TOTAL_AREA,
        "Plots: area sampled (ha)",
        "For plots: the hectares that the sample covers. Without it, the results are per hectare.",
        advanced=True,
    ),
    Parameter(
        Kind.FIELD,
        STRATUM,
        "Plots: stratum",
        "For a stratified sample: the field with each plot's stratum.",
        advanced=True,
    ),
    Parameter(
        Kind.FIELD,
        STRATUM_AREA,
        "Plots: stratum's area (ha)",
        "The field of the plots that holds their stratum's area, in hectares.",
        advanced=True,
    ),
    Parameter(
        Kind.FIELD,
        CLUSTER,
        "Plots: cluster",
        "The field that names the plots that were sampled together, such as a tract's corners.",
        advanced=True,
    ),
    *parameters.choices(options.ESTIMATOR, advanced=True),
)


def read_results(run: Run, layer: Layer, also: list[str]) -> tuple[Results, Design | None]:
    """The selected rows, with the fields `also`, and the design if they are a sample."""
    results = read_rows(run, layer, [*also, *design_fields(run, layer)])
    return results, design_of(run, layer, results)


def read_rows(run: Run, layer: Layer, also: list[str], key: str = parameters.INPUT) -> Results:
    """The polygons are measured, to see whether they are still those of the calculation."""
    import numpy as np

    from ...core.answers.result_layer import Results
    from ...core.stored.rows import result_columns

    read = layer.read([*result_columns(layer.names, key), *also], run.log, measure=layer.has_crs)
    measured_ha = read.measured_ha
    if measured_ha is None and layer.has_polygons:
        measured_ha = np.full(len(read.table), np.nan)
    return Results(read.selection, None if measured_ha is None else measured_ha[read.selected])


def design_fields(run: Run, layer: Layer) -> list[str]:
    return [name for key in _FIELDS for name in run.fields(key, layer)]


def design_of(run: Run, layer: Layer, results: Results, estimator: str = "") -> Design | None:
    """`results` hold the layer's `design_fields`. An `estimator` replaces the user's choice."""
    from ...core.answers.sampling import check_columns, sampling_design
    from ...core.plans.unread import SAMPLE_ROWS

    strata, areas, clusters = (
        results.table[names[0]] if (names := run.fields(key, layer)) else None for key in _FIELDS
    )
    estimator, total_area = estimator or run.word(options.ESTIMATOR), run.number(TOTAL_AREA)
    design = sampling_design(results, estimator, run.log, strata, areas, total_area, clusters)
    if design:
        check_columns(
            layer.first_rows(SAMPLE_ROWS),
            strata is not None,
            clusters is not None,
            list(results.table),
            run.log,
        )
    return design
