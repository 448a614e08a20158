"""One file for each tool of the toolbox, declared once for QGIS, the command and Python.

QGIS must start without pandas, so a file imports the forestry only inside its `calculate`.
"""

from ..core.language import mark
from . import (
    bdl,
    calibrate,
    change,
    compare,
    equations,
    example,
    felled,
    fit,
    islh,
    plots,
    report,
    scenario,
    stands,
    summarize,
    trees,
    update,
    validate,
)
from .shared.algorithm import Algorithm

_MODULES = (
    stands, bdl, islh, plots, trees, summarize, change, report, equations, compare, validate, fit,
    felled, example, update, scenario, calibrate,
)  # fmt: skip
GROUPS = {
    "plans": (mark("1. Carbon of a plan"), ("stands", "bdl", "islh", "example")),
    "inventory": (mark("2. Plots and trees"), ("plots", "trees", "calibrate")),
    "results": (mark("3. Totals, report and map"), ("summarize", "change", "report", "sheet")),
    "later": (mark("4. Today and the years to come"), ("update", "scenario")),
    "research": (mark("Research"), ("equations", "compare", "validate", "fit", "felled")),
}
"""Of the toolbox. `sheet` needs QGIS, and is declared in `provider`."""
ALGORITHMS: dict[str, Algorithm] = {module.ALGORITHM.name: module.ALGORITHM for module in _MODULES}
