"""What the algorithms on sample trees share: their parameters, and the reading of the trees."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...core.research import declarations
from ...core.terms import inputs, options
from . import parameters, tree_list
from .parameters import INPUT, Kind, Parameter

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from ...core.equations.equation_set import EquationSet
    from ...core.files.layer import Layer
    from ...core.research.sample import Sample
    from .run import Run

MASS = "MASS"
OUTPUT_REPORT = "OUTPUT_REPORT"

FILTER = replace(parameters.tree_filter(INPUT), label="Filter for the trees")
MASSES = (
    parameters.layer(INPUT, "Weighed trees", "One row for each tree, with its dry mass in kg."),
    Parameter(
        Kind.FIELDS,
        MASS,
        "Dry mass (kg)",
        "One field or several. Left empty, those with usual names are taken: agb_kg, stem_kg, "
        "crown_kg, branch_kg, fol_kg, root_kg.",
    ),
    *parameters.choices(declarations.COMPONENT, declarations.FOLIAGE, advanced=True),
    FILTER,
)
TREES = (
    *parameters.input_fields(inputs.TREE_INPUTS),
    *parameters.choices(options.SPECIES_CODES, *parameters.TREE_FILES, advanced=True),
)
PAGE = parameters.page(OUTPUT_REPORT, "Charts")


def equation_file(key: str, label: str, text: str, by_default: bool = True) -> Parameter:
    return replace(
        parameters.page(key, label),
        help=text,
        file_filter="Equation files (*.ini)",
        by_default=by_default,
    )


def write_page(run: Run, draw: Callable[[], str]) -> None:
    """The last step. Charts are slow, and are drawn only if the page is wanted."""
    run.log.step(100)
    if run.outputs.wants(OUTPUT_REPORT):
        run.outputs.write_file(OUTPUT_REPORT, draw())


def mass_fields(run: Run, layer: Layer) -> dict[str, str]:
    from ...core.research.sample import find_masses

    component = run.word(declarations.COMPONENT)
    return find_masses(layer.names, run.fields(MASS, layer), component, run.log)


def read(
    run: Run, layer: Layer, masses: Mapping[str, str], pooled_as: str = ""
) -> tuple[list[Sample], EquationSet]:
    from ...core.equations.catalogue import load_catalogue
    from ...core.equations.equation_set import EquationSet
    from ...core.estimates.trees import find_tree_fields
    from ...core.research.sample import SHEET_FIELDS, read_samples, warn_of_sheets

    settings = run.options()
    equations = EquationSet(load_catalogue(settings.equations_file), settings.equation_set)
    others = [name for name in layer.names if name not in masses.values()]
    found = find_tree_fields(others, run.chosen_fields(), run.log, inputs.TREE_INPUTS)
    telling = [name for name in SHEET_FIELDS if masses and name in layer.names]
    run.log.step(20)
    rows = layer.read([*found.values(), *masses.values(), *telling], run.log)
    wanted = rows.selected & layer.passing(tree_list.tree_filter(run))
    if masses:
        warn_of_sheets(rows.table, wanted, run.word(declarations.FOLIAGE) == "yes", run.log)
    samples = read_samples(
        rows.table, found, masses, wanted, equations, settings, run.log, layer.crs, pooled_as
    )
    run.log.step(70)
    return samples, equations
