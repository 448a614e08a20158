"""The algorithm `validate`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.research import declarations
from .shared import parameters, sample_trees
from .shared.algorithm import Algorithm
from .shared.parameters import INPUT, OUTPUT

if TYPE_CHECKING:
    from .shared.run import Run

OUTPUT_SET = "OUTPUT_SET"


def calculate(run: Run) -> None:
    import pandas as pd

    from ..core.equations.catalogue import load_catalogue
    from ..core.research import pages, validate
    from ..core.research.sample import usable_in_sets

    layer = run.layer(INPUT)
    masses = sample_trees.mass_fields(run, layer)
    if not run.is_set(sample_trees.MASS):
        masses = {component: masses[component] for component in usable_in_sets(masses)}
    samples, equations = sample_trees.read(run, layer, masses)
    foliage = run.word(declarations.FOLIAGE) == "yes"
    results = validate.validate(samples, equations, foliage, run.log)

    run.log.step(80)
    ranking = pd.concat([result.table for result in results], ignore_index=True)
    run.outputs.write_table(OUTPUT, ranking, declarations.VALIDATION)
    catalogue = load_catalogue(run.text(parameters.EQUATIONS_FILE.key))
    run.outputs.write_file(OUTPUT_SET, validate.winners_file(results, catalogue, layer.name))
    sample_trees.write_page(run, lambda: pages.validate_page(results, layer.name))


ALGORITHM = Algorithm(
    "validate",
    "Validate equations",
    (
        "Tests every equation that applies against weighed trees, and ranks them.",
        "An equation passes unless Wilcoxon's paired test tells it from the weighed masses at "
        "α = 0.01. Those that pass are ranked by their relative mean error.",
        "The winners can be saved as a set, to give to any algorithm as 'Your own equations'.",
    ),
    (
        *sample_trees.MASSES,
        *sample_trees.TREES,
        replace(parameters.EQUATIONS_FILE, help="Its equations are tested beside ours."),
        parameters.output(OUTPUT, "Validation", "One row for each species, part and equation."),
        sample_trees.equation_file(
            OUTPUT_SET, "Set of the winners", "An equation file that puts them first.", False
        ),
        sample_trees.PAGE,
    ),
    calculate,
    packages=("scipy", "matplotlib"),
)
