"""Write the typed Python functions from the jobs' declarations: python3 scripts/build_api.py"""

from __future__ import annotations

import textwrap

from checkout import ROOT

from standcarbon.core.jobs import JOBS
from standcarbon.core.jobs.job import INPUT, OUTPUT, Job, Kind, Parameter
from standcarbon.core.jobs.parameters import USUAL_NAME

TARGET = ROOT / "geo" / "api.py"
_WIDTH = 100
_HEAD = '''"""One function for each job, written by `make reference` from their declarations."""

# fmt: off
from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from .calling import Data, File, Result, call
'''
_TYPES = {
    Kind.LAYER: "Data", Kind.FIELD: "str", Kind.FIELDS: "str | Sequence[str]", Kind.TEXT: "str",
    Kind.FILTER: "str", Kind.NUMBER: "float",
}  # fmt: skip


def _argument(item: Parameter) -> str:
    name, kind = item.key.lower(), _TYPES.get(item.kind, "File")
    if item.words:
        words = ", ".join(f'"{word}"' for word in item.words)
        kind = f"Literal[\n        {words}\n    ]" if len(words) > 55 else f"Literal[{words}]"
    if item.required and item.default is None and not item.is_output:
        return f"{name}: {kind}"
    if item.default is None:
        return f"{name}: {kind} | None = None"
    return f"{name}: {kind} = " + repr(item.default).replace("'", '"')


def _wrapped(text: str, indent: int, hanging: int = 0) -> str:
    return textwrap.fill(
        text, _WIDTH - 3, initial_indent=" " * indent, subsequent_indent=" " * (indent + hanging)
    )


def _function(job: Job) -> str:
    first = [item for key in (INPUT, OUTPUT) if (item := job.parameter(key))]
    rest = [item for item in job.parameters if item not in first]
    arguments = [*map(_argument, first), *(["*"] if rest else []), *map(_argument, rest)]
    meanings = [
        _wrapped(
            f"{item.key.lower()}: {'A file for: ' * item.is_output}{item.label}. "
            + item.help.removesuffix(USUAL_NAME),
            8,
            4,
        )
        for item in (*first, *rest)
    ]
    paragraphs = [
        *(_wrapped(text, 4) for text in job.plain_help),
        "\n".join(["    Args:", *meanings]),
    ]
    text = "\n\n".join(paragraphs).lstrip()
    result = "str" if first[-1].kind is Kind.OUTPUT_FILE else "pd.DataFrame"
    return (
        f"\n\ndef {job.name}(\n{''.join(f'    {a},{chr(10)}' for a in arguments)})"
        f' -> Result[{result}]:\n    """{text}\n    """\n    return call("{job.name}", locals())\n'
    )


def api() -> str:
    return _HEAD + "".join(map(_function, JOBS.values()))


if __name__ == "__main__":
    TARGET.write_text(api(), encoding="utf-8")
