"""The algorithm `felled`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.research import declarations
from ..core.terms import inputs, options
from .shared import parameters, sample_trees
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT, Holds

if TYPE_CHECKING:
    import pandas as pd

    from .shared.run import Run

SECTIONS = "SECTIONS"
BRANCHES = "BRANCHES"
WOOD_DENSITY = "WOOD_DENSITY"
BARK_DENSITY = "BARK_DENSITY"
_FIELDS = (declarations.TREE_ID, inputs.SPECIES, inputs.DBH, inputs.HEIGHT)


def calculate(run: Run) -> None:
    from ..core.estimates.trees import find_tree_fields
    from ..core.research import pages
    from ..core.research.felled import Felling, work_up

    def sheet(key: str) -> pd.DataFrame | None:
        layer = run.layer(key) if run.is_set(key) else None
        return layer.read(layer.names, run.log).selection if layer else None

    trees = run.layer(INPUT)
    found = find_tree_fields(trees.names, run.chosen_fields(), run.log, _FIELDS)
    rows = trees.read(trees.names, run.log)
    felling = Felling(
        rows.table,
        found,
        sheet(SECTIONS),
        sheet(BRANCHES),
        run.word(declarations.ROUTE),
        run.number(WOOD_DENSITY),
        run.number(BARK_DENSITY),
    )
    result = work_up(felling, run.options(), run.log)[rows.selected]
    run.log.step(70)
    run.outputs.write_with_results(trees, result, declarations.FELLED)
    sample_trees.write_page(run, lambda: pages.felled_page(result, trees.name))


ALGORITHM = Algorithm(
    "felled",
    "Work up felled trees",
    (
        "Works out the dry mass of felled sample trees from their field and laboratory sheets.",
        "It follows the Czech methodology for spruce (2017): the stem by a volume equation, by "
        "sections or by discs; the crown from its fresh mass and sample branches; and the stump.",
        "Blank sheets and a filled example are in the plugin's folder, under examples/felled.",
        "Pass the result to 'Fit equations' or 'Validate equations'.",
    ),
    (
        parameters.layer(INPUT, "Trees", "One row for each tree, with its branches' fresh mass."),
        parameters.layer(
            SECTIONS, "Stem sections", "One row for each section, with its disc.", optional=True
        ),
        parameters.layer(
            BRANCHES, "Sample branches", "One row for each branch that was dried.", optional=True
        ),
        *parameters.choices(declarations.ROUTE),
        parameters.number(
            WOOD_DENSITY,
            "Basic density of wood (kg/m³)",
            "For trees with no discs. Not set: the species' own, such as 385 for spruce.",
            advanced=True,
        ),
        parameters.number(
            BARK_DENSITY,
            "Basic density of bark (kg/m³)",
            "For trees with no discs. Not set: it is assumed to be the wood's.",
            advanced=True,
        ),
        *parameters.input_fields(_FIELDS),
        *parameters.choices(options.SPECIES_CODES, *parameters.TREE_FILES, advanced=True),
        parameters.output(
            OUTPUT,
            "Felled trees",
            "The trees, with each part's dry mass in kg.",
            Holds.ANY_GEOMETRY,
        ),
        sample_trees.PAGE,
    ),
    calculate,
    packages=("scipy", "matplotlib"),
)
