"""standcarbon:trees"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterString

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
        "Every row counts as a living tree: filter out stumps and dead trees first.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        text = "A layer or table with one row for each tree."
        parameters.add_source(self, parameters.INPUT, "Trees", text)
        parameters.add_choices(self, [options.EQUATION_SET])
        parameters.add_fields(self, inputs.TREE_INPUTS, parameters.INPUT)
        parameters.add_choices(self, [options.SPECIES_CODES, options.ROOTS], advanced=True)
        parameters.add(
            self,
            QgsProcessingParameterString(EQUATION, "One equation only (its id)", optional=True),
            "An id from 'List equations'. It is applied to every tree exactly as published, and "
            "the result is the field mass_kg, in kg.",
            advanced=True,
        )
        parameters.add_equations_file(self)
        parameters.add_carbon_fraction(self)
        text = "The input's features, with dry mass and carbon in kg, the equations and the flags."
        parameters.add_sink(self, parameters.OUTPUT, "Tree carbon", text, parameters.ANY_GEOMETRY)

    def calculate(self, run: Run) -> None:
        from ..core.trees import calculate_trees, find_tree_fields

        settings, equation = run.options(), run.text(EQUATION).strip()
        trees = run.layer(parameters.INPUT)
        found = find_tree_fields(trees.names, run.chosen_fields(), run.log)
        run.log.step(35)
        read = trees.read(list(dict.fromkeys(found.values())), run.log)
        run.log.step(55)
        result = calculate_trees(
            read.table,
            found,
            settings,
            run.log,
            equation_id=equation,
            crs=trees.crs,
            selected=read.selected,
        )
        run.log.step(100)
        run.outputs.write_with_results(
            trees, result, fields.ONE_EQUATION if equation else fields.TREE
        )
