"""The parameters that say how plots were laid out, for totals and for the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingAlgorithm

from ..core import options
from . import parameters

if TYPE_CHECKING:
    from ..core.results import Results
    from ..core.sampling import Design
    from .reading import Layer
    from .run import Run

GROUP_BY = "GROUP_BY"
STRATUM = "STRATUM"
STRATUM_AREA = "STRATUM_AREA"
TOTAL_AREA = "TOTAL_AREA"


def add_sampling(algorithm: QgsProcessingAlgorithm) -> None:
    text = (
        "For plots: the hectares that the sample covers. Without it, the results are per hectare."
    )
    parameters.add_number(algorithm, TOTAL_AREA, "Plots: area sampled (ha)", text, advanced=True)
    text = "For a stratified sample: the field with each plot's stratum."
    parameters.add_field(algorithm, STRATUM, "Plots: stratum", text, advanced=True)
    text = "The field of the plots that holds their stratum's area, in hectares."
    parameters.add_field(algorithm, STRATUM_AREA, "Plots: stratum's area (ha)", text, advanced=True)
    parameters.add_choices(algorithm, [options.ESTIMATOR], advanced=True)


def read_results(run: Run, layer: Layer, also: list[str]) -> tuple[Results, Design | None]:
    """The selected rows, with the fields `also`, and the design if they are a sample."""
    from ..core.results import Results, result_columns
    from ..core.sampling import sampling_design

    strata, areas = (next(iter(run.fields(key, layer)), None) for key in (STRATUM, STRATUM_AREA))
    wanted = [*result_columns(layer.names), *also, *filter(None, (strata, areas))]
    table = layer.read(wanted, run.log).selection
    results = Results(table)
    design = sampling_design(
        results,
        run.word(options.ESTIMATOR),
        run.log,
        table[strata] if strata else None,
        table[areas] if areas else None,
        run.number(TOTAL_AREA),
    )
    return results, design
