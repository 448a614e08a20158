"""standcarbon:trees"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core import fields, inputs, options
from . import parameters
from .base import Algorithm

if TYPE_CHECKING:
    from .run import Run

EQUATION = "EQUATION"


class Trees(Algorithm):
    NAME = "trees"
    TITLE = "Carbon of single trees"
    HELP = (
        "Adds dry mass and carbon, in kg, to a list or layer of trees.",
        "A tree needs a <b>species</b> and a <b>diameter</b>; a <b>height</b> makes it more exact. "
        "Fields with usual English, Czech or Polish names are found by themselves. Choose others "
        "under Advanced parameters.",
        'If the list holds stumps or dead trees, give a <b>filter</b> such as "alive" = 1.',
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        text = "A layer or table with one row for each tree."
        parameters.add_source(self, parameters.INPUT, "Trees", text)
        parameters.add_tree_filter(self, parameters.INPUT)
        parameters.add_choices(self, [options.HEIGHTS, options.EQUATION_SET])
        parameters.add_fields(self, (*inputs.TREE_INPUTS, inputs.TREE_PLOT_ID), parameters.INPUT)
        parameters.add_choices(self, [options.SPECIES_CODES, options.ROOTS], advanced=True)
        text = (
            "An id from 'List equations'. It is applied to every tree exactly as published, and "
            "the result is the field mass_kg, in kg."
        )
        parameters.add_text(self, EQUATION, "One equation only (its id)", text, advanced=True)
        parameters.add_equations_file(self)
        parameters.add_carbon_fraction(self)
        text = "The input's features, with dry mass and carbon in kg, the equations and the flags."
        parameters.add_sink(self, parameters.OUTPUT, "Tree carbon", text, parameters.ANY_GEOMETRY)

    def calculate(self, run: Run) -> None:
        from ..core.trees import calculate_trees, find_tree_fields, warn_of_dead_trees

        settings, equation = run.options(), run.text(EQUATION).strip()
        trees = run.layer(parameters.INPUT)
        found = find_tree_fields(trees.names, run.chosen_fields(), run.log)
        if not (tree_filter := run.text(parameters.TREE_FILTER).strip()):
            warn_of_dead_trees(trees.names, run.log)
        run.log.step(35)
        read = trees.read(list(found.values()), run.log)
        run.log.step(55)
        result = calculate_trees(
            read.table,
            found,
            settings,
            run.log,
            equation_id=equation,
            crs=trees.crs,
            selected=read.selected,
            living=trees.passing(tree_filter, run.context),
        )
        run.log.step(100)
        run.outputs.write_with_results(
            trees, result, fields.ONE_EQUATION if equation else fields.TREE
        )
