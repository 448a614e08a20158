"""What users can run. Each job is a Processing algorithm, a command and a Python function.

A job's module declares its parameters with the standard library alone, and imports pandas, and
whatever needs it, only inside `calculate`.
"""

from . import (
    bdl,
    change,
    compare,
    equations,
    example,
    felled,
    fit,
    islh,
    plots,
    report,
    stands,
    summarize,
    trees,
    validate,
)
from .job import Job

_MODULES = (
    stands, bdl, islh, plots, trees, summarize, change, report, equations, compare, validate, fit,
    felled, example,
)  # fmt: skip
JOBS: dict[str, Job] = {module.JOB.name: module.JOB for module in _MODULES}
