"""standcarbon:equations"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core import fields
from . import parameters
from .base import Algorithm

if TYPE_CHECKING:
    from .run import Run


class Equations(Algorithm):
    NAME = "equations"
    TITLE = "List equations"
    HELP = (
        "Writes the catalogue as a table: formula, range, source and corrections of each equation.",
        "Give a file of your own equations to check it, and to see them listed with the others.",
    )

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        parameters.add_equations_file(self, advanced=False)
        parameters.add_sink(self, parameters.OUTPUT, "Equations", "One row for each equation.")

    def calculate(self, run: Run) -> None:
        from ..core.equation_table import equation_table

        table = equation_table(run.text(parameters.EQUATIONS_FILE) or None)
        run.log.step(100)
        run.outputs.write_table(parameters.OUTPUT, table, fields.CATALOGUE)
