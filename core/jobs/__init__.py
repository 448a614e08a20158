"""What users can run. Each job is a Processing algorithm, a command and a Python function.

A job's module declares its parameters with the standard library alone, and imports pandas, and
whatever needs it, only inside `calculate`.
"""

from . import bdl, change, equations, example, islh, plots, report, stands, summarize, trees
from .job import Job

JOBS: dict[str, Job] = {
    module.JOB.name: module.JOB
    for module in (stands, bdl, islh, plots, trees, summarize, change, report, equations, example)
}
